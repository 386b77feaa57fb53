//! Interpolation by doubly stochastic radial basis functions (section 3.2 of the paper).
//!
//! `u(x) = Σ_j c_j φ(ε_j |x − z_j|)`, with a centre `z_j` at each node and no polynomial part. The
//! weights solve the square system `u(z_i) = f_i`, and each shape `ε_j` is drawn from `χ²(ε̄)`.

use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef};
use rand::{Rng, RngExt};
use rand_distr::ChiSquared;

use super::nodes::Nodes;
use super::{Shapes, loocv};
use crate::{Error, Result};

/// A system whose solution misses its own data by this share of them is singular to working precision.
const SINGULAR: f64 = 1e-3;

/// Nodes with a shape each.
pub(crate) struct Dsrbf {
    pub nodes: Nodes,
    pub shapes: Vec<f64>,
    /// `ε̄`, or the one shape of all.
    pub mean_shape: f64,
}

impl Dsrbf {
    /// Chooses the shapes for `values`, which have a row for each node, unless `ε̄` is given.
    pub fn new(
        nodes: Nodes,
        values: MatRef<f64>,
        rule: Shapes,
        mean_shape: Option<f64>,
        generator: &mut impl Rng,
    ) -> Self {
        let mean_shape = mean_shape.unwrap_or_else(|| match rule {
            Shapes::Stochastic => loocv::stochastic(&nodes, values, generator),
            Shapes::Constant => loocv::exact(&nodes, values),
        });
        let law = ChiSquared::new(mean_shape)
            .ok()
            .filter(|_| rule == Shapes::Stochastic);
        let shapes = (0..nodes.len()).map(|_| law.map_or(mean_shape, |law| generator.sample(law)));
        Self {
            shapes: shapes.collect(),
            nodes,
            mean_shape,
        }
    }

    /// The weights `c` for each column of `values`. The error calls the nodes `what`.
    pub fn weights(&self, values: MatRef<f64>, what: &str) -> Result<Mat<f64>> {
        let matrix = self.nodes.matrix(&self.shapes);
        let weights = matrix.partial_piv_lu().solve(values);
        let missed = &matrix * &weights - values;
        if missed.is_all_finite() && missed.norm_l2() <= SINGULAR * values.norm_l2() {
            return Ok(weights);
        }
        Err(Error::new(format!(
            "the kernel system of the {} {what} is singular: with shapes around {:.3}, the kernels are too flat to tell apart",
            self.nodes.len(),
            self.mean_shape
        ))
        .remedy("use a larger ⟨shape⟩, another ⟨kernel⟩ or ⟨seed⟩, fewer ⟨solves⟩, or the default method"))
    }

    /// Each kernel's value, with a row for each of `places`.
    pub fn kernels_at(&self, places: MatRef<f64>) -> Mat<f64> {
        self.nodes.kernels_at(places, &self.shapes)
    }
}
