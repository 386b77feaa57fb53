//! Step responses as sums of exponentials with given rates: `h(t) ≈ H + Σ_p w_p exp(−λ_p t)`.
//!
//! The weights come from ridge least squares, on `h` and on its mean since time 0, which is the
//! response to a ramp over `t`. A series that is linear between its rows sees only that mean. It also
//! holds all that happened before the first time, where a flux may be infinite.

use faer::linalg::solvers::SolveLstsq;
use faer::{Mat, MatRef};

use crate::Result;
use crate::solver::Solver;

/// A line feels only the mean of a response over its interval. A curve feels its course, so the response is
/// fitted from this share of the interval on. That matters for a flux at the face that a series drives.
pub(crate) const WITHIN_A_CURVE: f64 = 0.1;

/// `count` numbers from `first` to `last` with equal ratios.
pub(crate) fn geometric(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> {
    let ratio = libm::log(last / first) / (count.max(2) - 1) as f64;
    (0..count).map(move |index| first * libm::exp(ratio * index as f64))
}

/// The times after a step at which responses are compared. A *sample* is the response at one of
/// them, or, after all of those, its mean up to one of them.
#[derive(Debug, Clone)]
pub(crate) struct Lags(pub Vec<f64>);

impl Lags {
    /// Twenty to a decade, which is more than twice as dense as any set of rates.
    pub fn between(shortest: f64, longest: f64) -> Self {
        let longest = longest.max(10.0 * shortest);
        let count = (20.0 * libm::log10(longest / shortest)).ceil() as usize + 1;
        Self(geometric(shortest, longest, count).collect())
    }

    pub fn decades(&self) -> f64 {
        libm::log10(self.longest() / self.0[0])
    }

    pub fn longest(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    /// The time of each sample.
    pub fn samples(&self) -> impl Iterator<Item = f64> + Clone {
        self.0.iter().chain(&self.0).copied()
    }

    /// Samples by rates.
    pub fn decays(&self, rates: &[f64]) -> Mat<f64> {
        let count = self.0.len();
        Mat::from_fn(2 * count, rates.len(), |sample, rate| {
            let exponent = rates[rate] * self.0[sample % count];
            match sample < count {
                true => libm::exp(-exponent),
                false => mean_decay(exponent),
            }
        })
    }

    /// The solver's responses, as samples by `sensor * series + j`.
    pub fn responses(&self, solver: &Solver, point: &[f64]) -> Result<Mat<f64>> {
        let steps = solver.step_responses(point, &self.0)?;
        let ramps = solver.ramp_responses(point, &self.0)?;
        let (count, width) = (self.0.len(), steps.len() / self.0.len());
        Ok(Mat::from_fn(
            2 * count,
            width,
            |sample, column| match sample.checked_sub(count) {
                None => steps[sample * width + column],
                Some(time) => ramps[time * width + column] / self.0[time],
            },
        ))
    }
}

/// `(1 − exp(−x)) / x`.
pub(super) fn mean_decay(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { -libm::expm1(-x) / x }
}

/// `φₖ(x) = ∫₀¹ exp(−x (1 − s)) sᵏ⁻¹ / (k − 1)! ds` for `k` from 1 to 3. The first is [`mean_decay`].
pub(super) fn decayed_powers(x: f64) -> [f64; 3] {
    let first = mean_decay(x);
    if x > 0.1 {
        let second = (1.0 - first) / x;
        return [first, second, (0.5 - second) / x];
    }
    let series = (4..12).rev();
    let third = series.fold(1.0, |tail, order| 1.0 - x * tail / f64::from(order)) / 6.0;
    [first, 0.5 - x * third, third]
}

/// The least-squares fit of some functions, ready for any number of responses.
#[derive(Debug, Clone)]
pub(crate) struct Exponentials {
    /// Samples by functions.
    functions: Mat<f64>,
    /// Functions by samples.
    inverse: Mat<f64>,
}

impl Exponentials {
    /// Minimises `Σ (importance · misfit)² + Σ (ridge · weight)²`.
    pub fn new(functions: Mat<f64>, importance: &[f64], ridge: f64) -> Self {
        let (samples, count) = functions.shape();
        let right = Mat::from_fn(samples + count, samples, |row, sample| {
            f64::from(row == sample) * importance[sample]
        });
        let system = Self::weighted(functions.as_ref(), importance, ridge);
        let inverse = system.qr().solve_lstsq(right);
        Self { functions, inverse }
    }

    /// The functions times their importance, over the rows of the ridge.
    pub fn weighted(functions: MatRef<f64>, importance: &[f64], ridge: f64) -> Mat<f64> {
        let (samples, count) = functions.shape();
        Mat::from_fn(samples + count, count, |row, function| {
            match row.checked_sub(samples) {
                None => importance[row] * functions[(row, function)],
                Some(row) => f64::from(row == function) * ridge,
            }
        })
    }

    /// The weights for each column of samples, and what they leave of it.
    pub fn fit(&self, samples: MatRef<f64>) -> (Mat<f64>, Mat<f64>) {
        let weights = &self.inverse * samples;
        let misses = &self.functions * &weights - samples;
        (weights, misses)
    }
}
