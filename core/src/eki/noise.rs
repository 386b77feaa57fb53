//! The noise level, stated or estimated, with the surrogate's own error added.
//!
//! All variances are in units of the model's scale, squared.

use super::{Data, Fit};
use crate::arithmetic::{bounded, larger, square};

/// The noise that is assumed when there are too few readings to estimate it: a tenth of the
/// readings' spread over the prior.
const ASSUMED_SD: f32 = 0.1;
/// Keeps the precision and its square finite.
const SD_BOUNDS: (f32, f32) = (1e-9, 1e9);

#[derive(Debug, Default)]
pub(crate) struct Noise {
    /// The variance, where it is stated or assumed.
    pub fixed: Option<f32>,
    /// None is stated, and the readings are too few to estimate it.
    pub is_assumed: bool,
    /// The mean square of the surrogate's error in one reading.
    pub surrogate: f32,
    /// The number of readings.
    pub count: f32,
    /// The squared residual that no coefficients can remove.
    pub floor: f32,
    /// What the surrogate's error adds to the likelihood's variance.
    systematic: f32,
    columns: f32,
}

impl Noise {
    pub fn new(data: &Data, surrogate_error: f32) -> Self {
        let totals = &data.readings.totals;
        let count = totals.weight.value;
        let too_few = count < (data.model.parameter_count() + 1) as f32;
        let stated = data.settings.noise_sd;
        let sd = stated.map(|sd| sd / data.model.payload().scale);
        let variance = |sd| square(bounded(sd, SD_BOUNDS.0, SD_BOUNDS.1));
        let surrogate = variance(surrogate_error);
        // That error does not average out, and about half of it looks like a change of parameters.
        let directions = (2 * data.model.inputs() + 1) as f32;
        let mut repeated = surrogate;
        if totals.station.is_still {
            // Nor does the response to a series' own noise, which may be as large as the residual.
            repeated += totals.floor.value / larger(count - data.model.columns() as f32, 1.0);
        }
        Self {
            fixed: sd.or(too_few.then_some(ASSUMED_SD)).map(variance),
            is_assumed: too_few && stated.is_none(),
            surrogate,
            systematic: repeated * (1.0 + count / directions),
            count,
            floor: totals.floor.value,
            columns: data.model.columns() as f32,
        }
    }

    /// The degrees of freedom that a fit leaves.
    pub fn freedom(&self, fit: &Fit) -> f32 {
        larger(self.count - fit.determined, 1.0)
    }

    /// The variance of the residual that a fit leaves.
    pub fn residual(&self, fit: &Fit) -> f32 {
        (self.floor + fit.misfit) / self.freedom(fit)
    }

    /// The sensors' variance.
    pub fn variance(&self, fit: &Fit) -> f32 {
        self.fixed.unwrap_or_else(|| self.residual(fit))
    }

    /// One over the variance that the likelihood uses.
    #[inline(never)]
    pub fn precision(&self, fit: &Fit) -> f32 {
        1.0 / (self.variance(fit) + self.systematic)
    }

    /// The same before there is a fit, from the floor alone.
    #[inline(never)]
    pub fn first_precision(&self) -> f32 {
        let from_floor = self.floor / larger(self.count - self.columns, 1.0);
        1.0 / (self.fixed.unwrap_or(from_floor) + self.systematic)
    }

    /// Whether noise can account for the misfit: it is below about the 99.9% point of χ².
    pub fn explains(&self, fit: &Fit) -> bool {
        let freedom = larger(self.columns - fit.determined, 1.0);
        fit.misfit * self.first_precision() < 2.0 * freedom + 12.0
    }

    /// How much wider an interval is for the noise being estimated.
    pub fn widening(&self, fit: &Fit) -> f32 {
        match self.fixed {
            Some(_) => 1.0,
            None => student_factor(self.freedom(fit)),
        }
    }
}

/// The 97.5% point of Student's t over that of the normal, within 1.5%.
///
/// The series is Abramowitz and Stegun's 26.7.5, with the last term set to be right at one degree.
#[inline(never)]
pub(crate) fn student_factor(freedom: f32) -> f32 {
    let inverse = 1.0 / larger(freedom, 1.0);
    let tail = 1.304 + inverse * 1.529 * inverse;
    1.0 + inverse * (1.21 + inverse * (1.44 + inverse * tail))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_factor_follows_the_table_of_t() {
        for (freedom, t) in [(1.0, 12.706), (2.0, 4.303), (5.0, 2.571), (25.0, 2.060)] {
            let ratio = super::student_factor(freedom) * 1.96 / t;
            assert!((ratio - 1.0).abs() < 0.015, "{freedom}: {ratio}");
        }
    }
}
