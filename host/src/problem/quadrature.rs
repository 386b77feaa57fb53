//! Gauss and Gauss–Lobatto rules on [−1, 1], by Newton's method on the Legendre polynomials.

use std::f64::consts::PI;

/// From the cosine guesses below, Newton's method reaches rounding error in five steps.
const NEWTON_STEPS: usize = 7;

/// A quadrature rule on [−1, 1], with its nodes in rising order.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The Legendre polynomial of this degree at `x`, and its slope.
pub(crate) fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut previous, mut value, mut slope) = (0.0, 1.0, 0.0);
    for order in (1..=degree).map(|order| order as f64) {
        slope = x * slope + order * value;
        let next = ((2.0 * order - 1.0) * x * value - (order - 1.0) * previous) / order;
        previous = std::mem::replace(&mut value, next);
    }
    (value, slope)
}

impl Rule {
    /// The rule with `count` nodes that is exact to degree `2 count − 1`.
    pub fn gauss(count: usize) -> Self {
        let (nodes, weights) = (0..count)
            .map(|index| {
                let mut x = -(PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
                for _ in 0..NEWTON_STEPS {
                    let (value, slope) = legendre(count, x);
                    x -= value / slope;
                }
                (x, 2.0 / ((1.0 - x * x) * legendre(count, x).1.powi(2)))
            })
            .unzip();
        Self { nodes, weights }
    }

    /// The rule with `degree + 1` nodes, the ends among them, that is exact to `2 degree − 1`.
    pub fn lobatto(degree: usize) -> Self {
        let eigenvalue = (degree * (degree + 1)) as f64;
        let (nodes, weights) = (0..=degree)
            .map(|index| {
                let mut x = -(PI * index as f64 / degree as f64).cos();
                for _ in 0..NEWTON_STEPS {
                    // The nodes are the zeros of (1 − x²) P′, whose slope is −n (n + 1) P.
                    let (value, slope) = legendre(degree, x);
                    x += (1.0 - x * x) * slope / (eigenvalue * value);
                }
                (x, 2.0 / (eigenvalue * legendre(degree, x).0.powi(2)))
            })
            .unzip();
        Self { nodes, weights }
    }

    /// Each node and its weight, moved to the interval between `lower` and `upper`.
    pub fn on(&self, [lower, upper]: [f64; 2]) -> impl Iterator<Item = (f64, f64)> {
        let half = 0.5 * (upper - lower);
        (self.nodes.iter().zip(&self.weights))
            .map(move |(node, weight)| (lower + half * (node + 1.0), half * weight))
    }
}
