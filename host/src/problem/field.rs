//! Random fields as Karhunen–Loève sums: `field(x, y) = sd · Σ_k θ_k √(λ_i λ_j) φ_i(x) φ_j(y)`.
//!
//! The covariance `exp(−d² / (2 length²))` is a product over the axes, so its modes are products of
//! the one-dimensional eigenfunctions φ. Those come from Nyström's method on a Gauss rule.

use std::ops::Range;

use faer::{Mat, Side};

use super::Domain;
use super::quadrature::Rule;

/// Below this share of the largest eigenvalue, a mode is rounding error and counts as 0.
const NEGLIGIBLE_VARIANCE: f64 = 1e-14;

/// A random field whose weights θ are some of the problem's parameters.
#[derive(Debug)]
pub(crate) struct Field {
    sd: f64,
    axes: Vec<Modes>,
    /// The mode along each axis, for each term.
    terms: Vec<[usize; 2]>,
    first_parameter: usize,
}

/// The leading eigenfunctions along one axis.
#[derive(Debug)]
struct Modes {
    lower: f64,
    length: f64,
    /// The quadrature nodes, in correlation lengths from the lower end.
    nodes: Vec<f64>,
    /// `√λ φ(x)` is the sum of these times the covariance between x and each node.
    weights: Vec<Vec<f64>>,
    eigenvalues: Vec<f64>,
}

fn covariance(distance: f64) -> f64 {
    (-0.5 * distance * distance).exp()
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

impl Modes {
    fn new([lower, upper]: [f64; 2], length: f64, count: usize) -> Option<Self> {
        let extent = (upper - lower) / length;
        // Three nodes to a correlation length integrate the covariance to rounding error.
        let size = 16 + count + (3.0 * extent) as usize;
        let (nodes, roots): (Vec<f64>, Vec<f64>) = (Rule::gauss(size).on([0.0, extent]))
            .map(|(node, weight)| (node, (weight * length).sqrt()))
            .unzip();
        let operator = Mat::from_fn(size, size, |i, j| {
            roots[i] * covariance(nodes[i] - nodes[j]) * roots[j]
        });
        let eigen = operator.self_adjoint_eigen(Side::Lower).ok()?;
        let at_lower_end: Vec<f64> = nodes.iter().map(|&node| covariance(node)).collect();
        let (weights, eigenvalues) = (size - count..size)
            .rev()
            .map(|mode| {
                let eigenvalue = eigen.S()[mode];
                if eigenvalue < NEGLIGIBLE_VARIANCE * eigen.S()[size - 1] {
                    return (vec![0.0; size], 0.0);
                }
                let weights: Vec<f64> = (0..size)
                    .map(|node| roots[node] * eigen.U()[(node, mode)] / eigenvalue.sqrt())
                    .collect();
                let sign = dot(&weights, &at_lower_end).signum();
                (weights.iter().map(|w| sign * w).collect(), eigenvalue)
            })
            .unzip();
        Some(Self {
            lower,
            length,
            nodes,
            weights,
            eigenvalues,
        })
    }

    /// `√λ φ(x)` for each mode.
    fn at(&self, x: f64) -> Vec<f64> {
        let x = (x - self.lower) / self.length;
        let near: Vec<f64> = self.nodes.iter().map(|node| covariance(x - node)).collect();
        self.weights.iter().map(|mode| dot(mode, &near)).collect()
    }
}

impl Field {
    /// The field with one term for each of `parameters`, sorted by eigenvalue.
    pub(super) fn new(
        domain: &Domain,
        sd: f64,
        length: f64,
        parameters: Range<usize>,
    ) -> Option<Self> {
        let count = parameters.len();
        let axes: Vec<Modes> = (domain.bounds().iter())
            .map(|&bounds| Modes::new(bounds, length, count))
            .collect::<Option<_>>()?;
        let across = if axes.len() == 2 { count } else { 1 };
        let mut terms: Vec<[usize; 2]> = (0..count)
            .flat_map(|i| (0..across).map(move |j| [i, j]))
            .collect();
        // In f32, so that a tie stays one whatever the rounding, and goes to the smaller x index.
        let variance = |term: &[usize; 2]| {
            let shares = axes.iter().zip(term);
            let shares = shares.map(|(axis, &mode)| axis.eigenvalues[mode] / axis.eigenvalues[0]);
            shares.product::<f64>() as f32
        };
        terms.sort_by(|a, b| variance(b).total_cmp(&variance(a)));
        terms.truncate(count);
        Some(Self {
            sd,
            axes,
            terms,
            first_parameter: parameters.start,
        })
    }

    /// Where its weights are in a point.
    pub(super) fn parameters(&self) -> Range<usize> {
        self.first_parameter..self.first_parameter + self.terms.len()
    }

    /// The field at each pair of `xs` and `ys`, with x running fastest.
    pub(super) fn on_grid(&self, point: &[f64], xs: &[f64], ys: &[f64]) -> Vec<f64> {
        let along: Vec<Vec<f64>> = xs.iter().map(|&x| self.axes[0].at(x)).collect();
        let mut values = Vec::with_capacity(xs.len() * ys.len());
        for &y in ys {
            let across = self.axes.get(1).map_or(vec![1.0], |axis| axis.at(y));
            let mut weights = vec![0.0; self.terms.len()];
            for (&[i, j], weight) in self.terms.iter().zip(&point[self.parameters()]) {
                weights[i] += self.sd * weight * across[j];
            }
            values.extend(along.iter().map(|modes| dot(modes, &weights)));
        }
        values
    }
}
