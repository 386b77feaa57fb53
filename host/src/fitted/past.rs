//! Fits the unknown past of a station, after its start or a gap, to the readings that follow.
//!
//! The past is a few standard normals `a`, which add `T a` to the readings of all sensors, the virtual
//! ones too. Given a member's residuals `r`, with weights `W`, they have the precision
//! `P = I + Tᵀ W T` and the mean `P⁻¹ Tᵀ W r`.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};

pub(super) struct Past {
    /// The mean of `a`, with a row for each member.
    means: Mat<f64>,
    /// `P⁻¹`.
    covariance: Mat<f64>,
}

/// The sums from which a [`Past`] follows.
pub(super) struct Sums {
    precision: Mat<f64>,
    /// `Tᵀ W r`, with a row for each member.
    pulls: Mat<f64>,
}

impl Sums {
    pub fn new(amplitudes: usize, members: usize) -> Self {
        Self {
            precision: Mat::identity(amplitudes, amplitudes),
            pulls: Mat::zeros(members, amplitudes),
        }
    }

    /// Takes a reading with this noise: its row of `T`, and each member's residual.
    pub fn add(&mut self, transients: &[f64], residuals: &[f64], sd: f64) {
        for (column, transient) in transients.iter().enumerate() {
            let factor = transient / (sd * sd);
            add_scaled(self.precision.col_as_slice_mut(column), factor, transients);
            add_scaled(self.pulls.col_as_slice_mut(column), factor, residuals);
        }
    }

    /// None if the readings are so exact that `P` is singular in `f64`.
    pub fn solve(self) -> Option<Past> {
        let covariance = self.precision.llt(Side::Lower).ok()?.inverse();
        Some(Past {
            means: self.pulls * &covariance,
            covariance,
        })
    }
}

impl Past {
    /// Adds the fitted past to the first members' readings.
    pub fn add_to(&self, readings: &mut [f64], transients: &[f64]) {
        for (column, &transient) in transients.iter().enumerate() {
            add_scaled(readings, transient, self.means.col_as_slice(column));
        }
    }

    /// The variance that the past leaves in a reading.
    pub fn variance(&self, transients: &[f64]) -> f64 {
        let along = |(column, transient): (usize, &f64)| {
            let pairs = self.covariance.col_as_slice(column).iter().zip(transients);
            transient * pairs.map(|(a, b)| a * b).sum::<f64>()
        };
        (transients.iter().enumerate().map(along).sum::<f64>()).max(0.0)
    }

    /// The number of amplitudes that the readings determine, which need not be whole.
    pub fn determined(&self) -> f64 {
        let diagonal = (0..self.covariance.ncols()).map(|it| self.covariance[(it, it)]);
        diagonal.map(|variance| 1.0 - variance).sum()
    }
}

fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += factor * term);
}
