//! A layer of radial functions with a linear tail, in `f64`.
//!
//! `c(x) = w₀ + Σ_i x_i w_i + Σ_j φ(1 + ε_j² |M x − z_j|²) w_j`.

use faer::{Mat, MatRef};
use tinyeki_core::format::Kernel;

#[derive(Debug, Clone)]
pub(crate) struct Rbf {
    pub kernel: Kernel,
    /// `M`: inputs by inputs.
    pub metric: Mat<f64>,
    /// `z`: a row per centre, where `M` maps the inputs to.
    pub centres: Mat<f64>,
    /// `ε` of each centre.
    pub shapes: Vec<f64>,
    /// `w`: the constant, the inputs and the centres, by coefficients.
    pub weights: Mat<f64>,
}

impl Rbf {
    /// A layer with no centres, whose coefficients are all zero.
    pub fn empty(kernel: Kernel, inputs: usize, rank: usize) -> Self {
        Self {
            kernel,
            metric: Mat::identity(inputs, inputs),
            centres: Mat::zeros(0, inputs),
            shapes: Vec::new(),
            weights: Mat::zeros(1 + inputs, rank),
        }
    }

    pub fn inputs(&self) -> usize {
        self.metric.ncols()
    }

    /// A row `[1, |y|², y]` for each row of inputs, with `y = M x`.
    pub fn lift(&self, inputs: MatRef<f64>) -> Mat<f64> {
        let mapped = inputs * self.metric.transpose();
        Mat::from_fn(
            mapped.nrows(),
            2 + self.inputs(),
            |row, column| match column {
                0 => 1.0,
                1 => mapped.row(row).iter().map(|y| y * y).sum(),
                _ => mapped[(row, column - 2)],
            },
        )
    }

    /// A column for each centre, which turns a lifted row into `1 + ε² |y − z|²`.
    pub fn quadratics(&self) -> Mat<f64> {
        Mat::from_fn(2 + self.inputs(), self.shapes.len(), |row, centre| {
            let (shape, place) = (self.shapes[centre].powi(2), self.centres.row(centre));
            match row {
                0 => 1.0 + shape * place.iter().map(|z| z * z).sum::<f64>(),
                1 => shape,
                _ => -2.0 * shape * place[row - 2],
            }
        })
    }

    /// A row `[1, x, φ]` for each row of inputs.
    pub fn features(&self, inputs: MatRef<f64>) -> Mat<f64> {
        let tail = 1 + self.inputs();
        let mut features = Mat::ones(inputs.nrows(), tail + self.shapes.len());
        features.subcols_mut(1, self.inputs()).copy_from(inputs);
        faer::linalg::matmul::matmul(
            features.subcols_mut(tail, self.shapes.len()),
            faer::Accum::Replace,
            self.lift(inputs),
            self.quadratics(),
            1.0,
            faer::Par::Seq,
        );
        for column in tail..features.ncols() {
            let values = features.col_as_slice_mut(column).iter_mut();
            match self.kernel {
                Kernel::InverseQuadratic => values.for_each(|s| *s = 1.0 / *s),
                kernel => values.for_each(|s| *s = radial(kernel, *s)),
            }
        }
        features
    }

    /// A row of coefficients for each row of inputs.
    pub fn evaluate(&self, inputs: MatRef<f64>) -> Mat<f64> {
        self.features(inputs) * &self.weights
    }
}

/// The kernel `φ` at `s = 1 + ε² r²`.
pub(crate) fn radial(kernel: Kernel, s: f64) -> f64 {
    match kernel {
        Kernel::Multiquadric => s.sqrt(),
        Kernel::InverseMultiquadric => 1.0 / s.sqrt(),
        Kernel::Gaussian => libm::exp(1.0 - s),
        _ => 1.0 / s,
    }
}

/// `dφ/ds`, from the value of `φ`.
#[inline(always)]
pub(super) fn slope(kernel: Kernel, value: f64) -> f64 {
    match kernel {
        Kernel::Multiquadric => 0.5 / value,
        Kernel::InverseMultiquadric => -0.5 * value * value * value,
        Kernel::Gaussian => -value,
        _ => -value * value,
    }
}
