//! The shape parameter `ε` by leave-one-out cross-validation, exact or stochastic.
//!
//! Leaving node `i` out of `A c = f` errs there by `e_i = c_i / (A⁻¹)_ii` (Rippa, 1999). The paper's
//! Algorithm 1 estimates both parts from a few products `V = A W` with normal random vectors:
//! `e = W V⁺ f ⊘ (Σ v_k ⊙ w_k ⊘ Σ v_k ⊙ v_k)`. The best shape has the least `|e|`.

use faer::linalg::solvers::{DenseSolveCore, SolveLstsq};
use faer::{Mat, MatRef};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::nodes::Nodes;

/// The paper's `N_rv`.
const RANDOM_VECTORS: usize = 15;
/// The paper's `N_obs`.
pub(crate) const OBSERVATIONS: usize = 10;
/// The paper names no interval to search. This one runs from a kernel that is flat over the prior
/// to one that is a twentieth of it wide, or as wide as the gap between nodes if that is less.
const SHAPES: [f64; 2] = [0.1, 20.0];
/// Golden sections that narrow the interval to a two-thousandth.
const SECTIONS: usize = 16;

/// The one shape with the least exact cost, summed over the columns of `values`.
pub(crate) fn exact(nodes: &Nodes, values: MatRef<f64>) -> f64 {
    minimise(nodes, |matrix| exact_errors(matrix, values).norm_l2())
}

/// The mean of the best shapes under [`OBSERVATIONS`] draws of the stochastic cost.
pub(crate) fn stochastic(nodes: &Nodes, values: MatRef<f64>, generator: &mut impl Rng) -> f64 {
    let count = values.nrows();
    let observe = |_| {
        let vectors = Mat::from_fn(count, RANDOM_VECTORS.min(count - 1), |_, _| {
            generator.sample(StandardNormal)
        });
        minimise(nodes, |matrix| {
            stochastic_errors(matrix, values, &vectors).norm_l2()
        })
    };
    (0..OBSERVATIONS).map(observe).sum::<f64>() / OBSERVATIONS as f64
}

fn exact_errors(matrix: &Mat<f64>, values: MatRef<f64>) -> Mat<f64> {
    let inverse = matrix.partial_piv_lu().inverse();
    let weights = &inverse * values;
    Mat::from_fn(values.nrows(), values.ncols(), |node, column| {
        weights[(node, column)] / inverse[(node, node)]
    })
}

fn stochastic_errors(matrix: &Mat<f64>, values: MatRef<f64>, vectors: &Mat<f64>) -> Mat<f64> {
    let images = matrix * vectors;
    let weights = vectors * images.qr().solve_lstsq(values);
    let diagonal: Vec<f64> = (images.row_iter().zip(vectors.row_iter()))
        .map(|(image, vector)| image * vector.transpose() / image.squared_norm_l2())
        .collect();
    Mat::from_fn(values.nrows(), values.ncols(), |node, column| {
        weights[(node, column)] / diagonal[node]
    })
}

/// A golden-section search over the shape. A tie, as between singular systems, goes to the larger.
fn minimise(nodes: &Nodes, cost: impl Fn(&Mat<f64>) -> f64) -> f64 {
    let golden = 0.5 * (5f64.sqrt() - 1.0);
    // `min` turns NaN into the largest cost.
    let probe = |shape: f64| {
        (
            shape,
            cost(&nodes.matrix(&vec![shape; nodes.len()])).min(f64::MAX),
        )
    };
    let (mut lower, mut upper) = (SHAPES[0], SHAPES[1].max(1.0 / nodes.gap()));
    let mut left = probe(upper - golden * (upper - lower));
    let mut right = probe(lower + golden * (upper - lower));
    for _ in 0..SECTIONS {
        if left.1 < right.1 {
            (upper, right) = (right.0, left);
            left = probe(upper - golden * (upper - lower));
        } else {
            (lower, left) = (left.0, right);
            right = probe(lower + golden * (upper - lower));
        }
    }
    if left.1 < right.1 { left.0 } else { right.0 }
}

#[cfg(test)]
mod tests {
    use faer::linalg::solvers::Solve;
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::snapshots::design::sobol;
    use crate::training::Kernel;

    fn example() -> (Nodes, Mat<f64>) {
        let places = Mat::from_fn(12, 2, |node, axis| sobol(node, axis, 0));
        let values = Mat::from_fn(12, 1, |node, _| {
            (3.0 * places[(node, 0)]).sin() + places[(node, 1)]
        });
        (Nodes::new(Kernel::Multiquadric, places), values)
    }

    #[test]
    fn the_exact_errors_are_those_of_leaving_each_node_out() {
        let (nodes, values) = example();
        let matrix = nodes.matrix(&[3.0; 12]);
        let errors = exact_errors(&matrix, values.as_ref());
        for out in 0..12 {
            let kept = |index: usize| index + usize::from(index >= out);
            let smaller = Mat::from_fn(11, 11, |i, j| matrix[(kept(i), kept(j))]);
            let weights = smaller
                .partial_piv_lu()
                .solve(Mat::from_fn(11, 1, |i, _| values[(kept(i), 0)]));
            let guess: f64 = (0..11)
                .map(|j| matrix[(out, kept(j))] * weights[(j, 0)])
                .sum();
            assert!((values[(out, 0)] - guess - errors[(out, 0)]).abs() < 1e-9);
        }
    }

    /// With `W = A⁻¹ Q` for an orthogonal `Q`, both of Algorithm 1's estimates are exact.
    #[test]
    fn the_stochastic_errors_are_exact_for_a_full_set_of_vectors() {
        let (nodes, values) = example();
        let matrix = nodes.matrix(&[3.0; 12]);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        let orthogonal = Mat::<f64>::from_fn(12, 12, |_, _| generator.sample(StandardNormal))
            .qr()
            .compute_Q();
        let vectors = matrix.partial_piv_lu().solve(orthogonal);
        let errors = stochastic_errors(&matrix, values.as_ref(), &vectors);
        assert!((errors - exact_errors(&matrix, values.as_ref())).norm_max() < 1e-9);
    }

    #[test]
    fn the_search_finds_a_known_minimum() {
        let (nodes, _) = example();
        let target = nodes.matrix(&[4.2; 12]);
        assert!((minimise(&nodes, |matrix| (matrix - &target).norm_l2()) - 4.2).abs() < 0.01);
    }
}
