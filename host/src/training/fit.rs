//! The layer's weights by ridge least squares, and the gradient of what that leaves.
//!
//! `loss = Σ_i v_i² |f_i W − c_i|² + η² Σ_j |W_j|² Σ_i v_i² f_ij²`, with features `f` and the examples'
//! weights `v`. The ridge is the expected error if each feature were off by the share `η`, which keeps
//! the model accurate in `f32`. `W` is always at its optimum, so the gradient in the centres, the
//! shapes and the metric needs no derivative of it (variable projection: Golub and Pereyra, 1973).

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, MatRef, Par, Side};
use rayon::prelude::*;

use super::rbf::{Rbf, slope};

/// `η`: some twenty roundings of `f32`, so that rounding stays well below the error of the fit.
const FEATURE_ERROR: f64 = 2e-6;
/// The examples are summed in this many parts, in order, so that any number of threads gives the same bits.
const PARTS: usize = 8;

/// What the layer is fitted to.
#[derive(Clone, Copy)]
pub(super) struct Targets<'t> {
    pub inputs: MatRef<'t, f64>,
    pub coefficients: MatRef<'t, f64>,
    pub weights: &'t [f64],
}

/// The loss, and its gradient in the order of [`pack`].
pub(super) struct Loss {
    pub value: f64,
    pub gradient: Vec<f64>,
}

/// The metric moves all centres at once, so its steps are made smaller by this factor.
fn metric_scale(layer: &Rbf) -> f64 {
    1.0 / (layer.shapes.len().max(1) as f64).sqrt()
}

/// The numbers that are tuned: the metric, the centres and the shapes' logarithms.
pub(super) fn pack(layer: &Rbf) -> Vec<f64> {
    let metric = cells(layer.metric.as_ref()).map(|cell| cell / metric_scale(layer));
    let shapes = layer.shapes.iter().map(|&shape| libm::log(shape));
    metric
        .chain(cells(layer.centres.as_ref()))
        .chain(shapes)
        .collect()
}

pub(super) fn unpack(layer: &mut Rbf, numbers: &[f64]) {
    let (inputs, count, scale) = (layer.inputs(), layer.shapes.len(), metric_scale(layer));
    let (metric, rest) = numbers.split_at(inputs * inputs);
    let (centres, shapes) = rest.split_at(count * inputs);
    layer.metric = MatRef::from_column_major_slice(metric, inputs, inputs) * scale;
    layer.centres = MatRef::from_column_major_slice(centres, count, inputs).to_owned();
    layer.shapes = shapes.iter().map(|&shape| libm::exp(shape)).collect();
}

fn cells(matrix: MatRef<'_, f64>) -> impl Iterator<Item = f64> {
    matrix.col_iter().flat_map(|column| column.iter().copied())
}

/// Sets the layer's weights to their optimum. Gives `None` if the system is singular.
pub(super) fn fit(layer: &mut Rbf, targets: Targets) -> Option<Loss> {
    let size = targets.weights.len().div_ceil(PARTS);
    let parts: Vec<Part> = (targets.weights.par_chunks(size).enumerate())
        .map(|(index, weights)| Part::new(layer, targets, index * size, weights))
        .collect();
    let mut gram = sum(parts.iter().map(|part| &part.gram));
    let right = sum(parts.iter().map(|part| &part.right));
    let mut ridges = Vec::new();
    for diagonal in gram.diagonal_mut().column_vector_mut().iter_mut() {
        ridges.push(FEATURE_ERROR.powi(2) * *diagonal);
        *diagonal = (*diagonal * (1.0 + FEATURE_ERROR.powi(2))).max(f64::MIN_POSITIVE);
    }
    layer.weights = gram.llt(Side::Lower).ok()?.solve(&right);

    let norms: Vec<f64> = layer
        .weights
        .row_iter()
        .map(|w| w.iter().map(|w| w * w).sum())
        .collect();
    let slopes: Vec<Slopes> = parts
        .into_par_iter()
        .map(|part| part.slopes(layer, &norms))
        .collect();
    let ridge: f64 = ridges
        .iter()
        .zip(&norms)
        .map(|(ridge, norm)| ridge * norm)
        .sum();
    let value = ridge + slopes.iter().map(|part| part.squares).sum::<f64>();

    // By the chain rule through the quadratics `[1 + ε² |z|², ε², −2 ε² z]`.
    let quadratics = sum(slopes.iter().map(|part| &part.quadratics));
    let (inputs, count) = (layer.inputs(), layer.shapes.len());
    let centres = Mat::from_fn(count, inputs, |centre, axis| {
        let pull = layer.centres[(centre, axis)] * quadratics[(0, centre)];
        2.0 * layer.shapes[centre].powi(2) * (pull - quadratics[(2 + axis, centre)])
    });
    let values = layer.quadratics();
    let shapes = (0..count).map(|centre| {
        2.0 * (values.col(centre).transpose() * quadratics.col(centre) - quadratics[(0, centre)])
    });
    let metric = sum(slopes.iter().map(|part| &part.metric)) * metric_scale(layer);
    let gradient = cells(metric.as_ref())
        .chain(cells(centres.as_ref()))
        .chain(shapes)
        .collect();
    value.is_finite().then_some(Loss { value, gradient })
}

fn sum<'m>(mut terms: impl Iterator<Item = &'m Mat<f64>>) -> Mat<f64> {
    let first = terms.next().expect("there is at least one example").clone();
    terms.fold(first, |mut sum, term| {
        sum += term;
        sum
    })
}

/// Some of the examples, weighted, with their share of the normal equations.
struct Part<'t> {
    inputs: MatRef<'t, f64>,
    weights: &'t [f64],
    features: Mat<f64>,
    coefficients: Mat<f64>,
    gram: Mat<f64>,
    right: Mat<f64>,
}

/// One part's share of the loss and its derivatives.
struct Slopes {
    squares: f64,
    quadratics: Mat<f64>,
    metric: Mat<f64>,
}

impl<'t> Part<'t> {
    fn new(layer: &Rbf, targets: Targets<'t>, first: usize, weights: &'t [f64]) -> Self {
        let inputs = targets.inputs.subrows(first, weights.len());
        let mut features = layer.features(inputs);
        let mut coefficients = targets
            .coefficients
            .subrows(first, weights.len())
            .to_owned();
        for matrix in [&mut features, &mut coefficients] {
            for column in 0..matrix.ncols() {
                let values = matrix.col_as_slice_mut(column).iter_mut();
                values
                    .zip(weights)
                    .for_each(|(value, weight)| *value *= weight);
            }
        }
        let mut gram = Mat::zeros(features.ncols(), features.ncols());
        let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        matmul(
            &mut gram,
            lower,
            Accum::Replace,
            features.transpose(),
            full,
            &features,
            full,
            1.0,
            Par::Seq,
        );
        Self {
            right: features.transpose() * &coefficients,
            inputs,
            weights,
            features,
            coefficients,
            gram,
        }
    }

    fn slopes(self, layer: &Rbf, norms: &[f64]) -> Slopes {
        let (inputs, count) = (layer.inputs(), layer.shapes.len());
        let residuals = &self.features * &layer.weights - &self.coefficients;
        // The derivative of the loss in each example's `s` for each centre.
        let mut pulls = &residuals * layer.weights.subrows(1 + inputs, count).transpose();
        let inverses: Vec<f64> = self.weights.iter().map(|weight| 1.0 / weight).collect();
        for centre in 0..count {
            let ridge = FEATURE_ERROR.powi(2) * norms[1 + inputs + centre];
            let features = self.features.col_as_slice(1 + inputs + centre);
            let examples = features.iter().zip(self.weights.iter().zip(&inverses));
            for (pull, (feature, (weight, inverse))) in
                pulls.col_as_slice_mut(centre).iter_mut().zip(examples)
            {
                *pull = 2.0
                    * weight
                    * (*pull + ridge * feature)
                    * slope(layer.kernel, feature * inverse);
            }
        }
        let lifted = layer.lift(self.inputs);
        let by_lifted = &pulls * layer.quadratics().transpose();
        let by_mapped = Mat::from_fn(lifted.nrows(), inputs, |row, axis| {
            by_lifted[(row, 2 + axis)] + 2.0 * by_lifted[(row, 1)] * lifted[(row, 2 + axis)]
        });
        Slopes {
            squares: residuals.squared_norm_l2(),
            quadratics: lifted.transpose() * &pulls,
            metric: by_mapped.transpose() * self.inputs,
        }
    }
}

#[cfg(test)]
mod tests {
    use tinyeki_core::format::Kernel;

    use super::*;
    use crate::snapshots::design::sobol;

    #[test]
    fn the_gradient_matches_finite_differences() {
        let inputs = Mat::from_fn(60, 2, |row, axis| 2.0 * sobol(row, axis, 0) - 1.0);
        let coefficients = Mat::from_fn(60, 2, |row, k| {
            libm::sin(3.0 * inputs[(row, k)]) * libm::exp(inputs[(row, 1 - k)])
        });
        let weights: Vec<f64> = (0..60).map(|row| 1.0 + sobol(row, 2, 0)).collect();
        let targets = Targets {
            inputs: inputs.as_ref(),
            coefficients: coefficients.as_ref(),
            weights: &weights,
        };
        use Kernel::*;
        for kernel in [
            InverseQuadratic,
            Multiquadric,
            InverseMultiquadric,
            Gaussian,
        ] {
            let mut layer = Rbf::empty(kernel, 2, 2);
            layer.centres = inputs.subrows(0, 5).to_owned();
            layer.shapes = vec![0.8, 0.9, 1.0, 1.1, 1.2];
            layer.metric[(0, 1)] = 0.3;
            let numbers = pack(&layer);
            let gradient = fit(&mut layer, targets).unwrap().gradient;
            for (index, exact) in gradient.iter().enumerate() {
                let mut loss_at = |step: f64| {
                    let mut moved = numbers.clone();
                    moved[index] += step;
                    unpack(&mut layer, &moved);
                    fit(&mut layer, targets).unwrap().value
                };
                let difference = (loss_at(1e-5) - loss_at(-1e-5)) / 2e-5;
                assert!(
                    (difference - exact).abs() < 1e-5 * (1.0 + exact.abs()),
                    "{kernel:?} {index}"
                );
            }
        }
    }
}
