//! The Lagrange basis on the Gauss–Lobatto nodes of [−1, 1].

use std::sync::OnceLock;

use faer::Mat;

use crate::problem::quadrature::{Rule, legendre};

pub(super) const HIGHEST_DEGREE: usize = 64;

/// The tables for one polynomial degree.
#[derive(Debug)]
pub(in crate::solver) struct Basis {
    pub lobatto: Rule,
    /// A finer rule, for the loads.
    pub gauss: Rule,
    /// From values at the nodes to slopes there.
    pub derivative: Mat<f64>,
    /// From values at the nodes to values at the Gauss points.
    pub to_gauss: Mat<f64>,
    barycentric: Vec<f64>,
}

impl Basis {
    /// Degree 0 is a single node: the y axis of a one-dimensional problem.
    pub fn of_degree(degree: usize) -> &'static Self {
        static BASES: [OnceLock<Basis>; HIGHEST_DEGREE + 1] =
            [const { OnceLock::new() }; HIGHEST_DEGREE + 1];
        BASES[degree].get_or_init(|| Self::new(degree))
    }

    fn new(degree: usize) -> Self {
        let (lobatto, gauss) = match degree {
            0 => (Rule::gauss(1), Rule::gauss(1)),
            _ => (Rule::lobatto(degree), Rule::gauss(degree + 2)),
        };
        let nodes = &lobatto.nodes;
        let barycentric: Vec<f64> = nodes
            .iter()
            .map(|&x| legendre(degree, x).0.recip())
            .collect();
        let off_diagonal =
            |i: usize, j: usize| barycentric[j] / barycentric[i] / (nodes[i] - nodes[j]);
        // The diagonal makes each row sum to 0, so that a constant has no slope.
        let derivative = Mat::from_fn(degree + 1, degree + 1, |i, j| match i == j {
            true => -(0..=degree)
                .filter(|&k| k != i)
                .map(|k| off_diagonal(i, k))
                .sum::<f64>(),
            false => off_diagonal(i, j),
        });
        let mut basis = Self {
            lobatto,
            gauss,
            derivative,
            to_gauss: Mat::new(),
            barycentric,
        };
        let rows: Vec<Vec<f64>> = basis.gauss.nodes.iter().map(|&x| basis.at(x)).collect();
        basis.to_gauss = Mat::from_fn(rows.len(), degree + 1, |i, j| rows[i][j]);
        basis
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.lobatto.nodes.len()
    }

    /// The value of each basis function at `x`.
    fn at(&self, x: f64) -> Vec<f64> {
        let nodes = &self.lobatto.nodes;
        if nodes.contains(&x) {
            return nodes.iter().map(|&node| f64::from(node == x)).collect();
        }
        let terms = (nodes.iter().zip(&self.barycentric)).map(|(node, weight)| weight / (x - node));
        let sum: f64 = terms.clone().sum();
        terms.map(|term| term / sum).collect()
    }
}

/// A basis on an interval.
#[derive(Debug, Clone, Copy)]
pub(in crate::solver) struct Element {
    pub bounds: [f64; 2],
    pub basis: &'static Basis,
}

impl Element {
    pub fn width(&self) -> f64 {
        self.bounds[1] - self.bounds[0]
    }

    /// `x`, but moved just inside if it is at an end, so that a coefficient that jumps there is taken
    /// from this element's side.
    pub fn just_inside(&self, x: f64) -> f64 {
        let [lower, upper] = self.bounds;
        let rounding = 64.0 * f64::EPSILON * lower.abs().max(upper.abs());
        let inset = (1e-10 * self.width())
            .max(rounding)
            .min(0.125 * self.width());
        x.max(lower + inset).min(upper - inset)
    }

    /// Each node, [just inside](Self::just_inside), and its weight.
    pub fn nodes(self) -> impl Iterator<Item = (f64, f64)> {
        (self.basis.lobatto.on(self.bounds)).map(move |(x, weight)| (self.just_inside(x), weight))
    }

    /// The value of each basis function at `x`.
    pub fn basis_at(&self, x: f64) -> Vec<f64> {
        self.basis
            .at(2.0 * ((x - self.bounds[0]) / self.width()) - 1.0)
    }
}
