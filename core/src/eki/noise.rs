//! The noise level, stated or estimated, with the surrogate's own error added.
//!
//! All variances are those of a reading of weight 1, in units of the model's scale, squared.

use super::data::Data;
use crate::arithmetic::{at_least_one, bounded, larger, smaller, square};
use crate::elementary::sqrt;
use crate::evidence::Record;
use crate::model::Model;
use crate::row::weight;
use crate::wander;

/// The noise that is assumed when there are too few readings to estimate it: a tenth of the
/// readings' spread over the prior.
const ASSUMED_SD: f32 = 0.1;
/// Weather is calm if the readings swing by less than their spread over the prior, divided by this.
const CALM: f32 = 10.0;
/// Keeps the precision and its square finite.
const VARIANCE_BOUNDS: (f32, f32) = (1e-18, 1e18);

/// How well one answer fits.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Fit {
    /// The squared residual above the readings' floor.
    pub misfit: f32,
    /// What the answer pays to the prior: its squared standard normals.
    pub penalty: f32,
    /// The number of parameters that the readings determine, which need not be whole.
    pub determined: f32,
    /// The iteration met its stopping rule.
    pub settled: bool,
    /// The readings are so far from linear across its Gaussian that a tail may be heavier than a normal's.
    pub is_bent: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Noise {
    /// The variance, where the residual has no say in it. It has with `[noise]`, which gives only the
    /// least noise, and with inexact rows, whose errors join the residual.
    pub fixed: Option<f32>,
    /// The variance that is stated or assumed, or zero.
    pub least: f32,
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
    /// The number of the factor's directions.
    pub columns: f32,
    /// The [`precision`](Self::precision) before there is a fit, from the floor alone.
    pub first_precision: f32,
}

impl Noise {
    /// `surrogate` is the mean square of the surrogate's error in one reading.
    pub fn new(data: &Data, surrogate: f32) -> Self {
        let (model, noise_sd) = (data.model, data.settings.noise_sd);
        let Record {
            tally, conditions, ..
        } = &data.evidence.record;
        let count = tally.weight.value;
        let too_few = count < (model.parameter_count() + 1) as f32;
        let has_table = !model.noise.is_empty();
        let is_stated = has_table || noise_sd.is_some();
        let is_binding = is_stated && !has_table && !conditions.are_rows_inexact;
        let held = |variance| bounded(variance, VARIANCE_BOUNDS.0, VARIANCE_BOUNDS.1);
        let least = match (is_stated, too_few) {
            (true, _) => held(weight::reference(model, noise_sd)),
            (false, true) => square(ASSUMED_SD),
            (false, false) => 0.0,
        };
        let surrogate = held(surrogate);
        let (floor, columns) = (larger(tally.floor.value, 0.0), model.columns() as f32);
        let from_floor = floor / at_least_one(count - columns);
        // Nor does the response to a still series' own noise, which may be as large as the residual.
        let repeated = surrogate + if conditions.is_still { from_floor } else { 0.0 };
        let (is_fixed, systematic) = (is_binding || too_few, repeated * repeats(model, count));
        let first = if is_fixed {
            least
        } else {
            larger(from_floor, least)
        };
        Self {
            fixed: is_fixed.then_some(least),
            least,
            is_assumed: too_few && !is_stated,
            surrogate,
            systematic,
            count,
            floor,
            columns,
            first_precision: 1.0 / (first + systematic),
        }
    }

    /// Whether a residual far above the stated or assumed noise is a poor fit.
    pub fn is_binding(&self) -> bool {
        self.fixed == Some(self.least)
    }

    /// The degrees of freedom that a fit leaves.
    pub fn freedom(&self, fit: &Fit) -> f32 {
        at_least_one(self.count - fit.determined)
    }

    /// The variance of the residual that a fit leaves.
    #[inline(never)]
    pub fn residual(&self, fit: &Fit) -> f32 {
        (self.floor + fit.misfit) / self.freedom(fit)
    }

    /// The sensors' variance.
    #[inline(never)]
    pub fn variance(&self, fit: &Fit) -> f32 {
        self.fixed.unwrap_or(larger(self.residual(fit), self.least))
    }

    /// One over the variance that the likelihood uses.
    #[inline(never)]
    pub fn precision(&self, fit: &Fit) -> f32 {
        1.0 / (self.variance(fit) + self.systematic)
    }

    /// The share of the variance that the intervals allow for which is the surrogate's error.
    pub fn surrogate_share(&self, model: &Model, fit: &Fit) -> f32 {
        self.surrogate * repeats(model, self.count) * self.precision(fit)
            / square(self.widening(fit))
    }

    /// Whether noise can account for the misfit: it is below about the 99.9% point of χ².
    pub fn explains(&self, fit: &Fit) -> bool {
        let freedom = at_least_one(self.columns - fit.determined);
        fit.misfit * self.first_precision < 2.0 * freedom + 12.0
    }

    /// How much wider an interval is for the noise being estimated.
    pub fn widening(&self, fit: &Fit) -> f32 {
        match self.fixed {
            None if self.residual(fit) > self.least => student_factor(self.freedom(fit)),
            _ => 1.0,
        }
    }

    /// The evidence against white noise in a misfit along `spare` directions, where the readings touch
    /// `touched` in all. White noise gives 0 on average, and passes 1 about three times in a thousand.
    #[inline(never)]
    pub fn evidence(&self, misfit: f32, spare: f32, touched: f32) -> f32 {
        let freedom = self.count - touched;
        let (variance, freedom) = match self.floor / freedom {
            variance if variance > self.least && freedom >= 1.0 => (variance, freedom),
            _ if self.least > 0.0 && !self.is_assumed => (self.least, f32::MAX),
            _ => return 0.0,
        };
        (misfit / (variance * spare) - 1.0) / (by_chance(spare, freedom) - 1.0)
    }

    /// What a difference in χ² from this fit must be divided by, where the noise is evidently not white.
    pub fn doubt(&self, fit: &Fit) -> f32 {
        match self.evidence(fit.misfit, self.columns, self.columns) > 1.0 {
            true => at_least_one(fit.misfit / self.columns * self.precision(fit)),
            false => 1.0,
        }
    }

    /// By what factor `variance` exceeds the one that the intervals allow for, or else 1.
    #[inline(never)]
    pub fn factor(&self, fit: &Fit, variance: f32) -> f32 {
        let allowed = square(self.widening(fit)) / self.precision(fit);
        bounded((variance + self.systematic) / allowed, 1.0, 1e30)
    }
}

/// How often the square of an error counts that is the same in all of `count` readings. It does not
/// average out, and about half of it looks like a change of parameters.
fn repeats(model: &Model, count: f32) -> f32 {
    1.0 + count / (2 * model.inputs() + 1) as f32
}

/// The mean square of the surrogate's error, from a scout's `error`. With `[noise]`, that is in units of it.
pub(super) fn surrogate_variance(data: &Data, error: f32) -> f32 {
    let (model, tally) = (data.model, &data.evidence.record.tally);
    let mut variance = square(error);
    if !model.noise.is_empty() {
        variance *= weight::reference(model, None);
    }
    // A station's error is in step with the weather, and was measured on weather that fills the series'
    // ranges. Rain fills far less, and an offset that drifts takes up the part that is steady.
    if model.is_station() && wander::offset_rate(model) > 0.0 {
        variance *= smaller(
            square(CALM) * tally.variation.value / tally.precision.value,
            1.0,
        );
    }
    variance
}

/// The ratio of two estimates of one variance, with these degrees of freedom, that chance passes about
/// three times in a thousand. It is a fit to the table of Fisher's F.
#[inline(never)]
pub(crate) fn by_chance(above: f32, below: f32) -> f32 {
    let chi_squared = 1.0 + 3.9 / sqrt(above) + 4.3 / above;
    chi_squared * square(square(square(student_factor(below))))
}

/// The 97.5% point of Student's t over that of the normal, within 1.5%.
///
/// The series is Abramowitz and Stegun's 26.7.5, with the last term set to be right at one degree.
#[inline(never)]
pub(crate) fn student_factor(freedom: f32) -> f32 {
    let inverse = 1.0 / at_least_one(freedom);
    let tail = 1.304 + inverse * 1.529 * inverse;
    1.0 + inverse * (1.21 + inverse * (1.44 + inverse * tail))
}

#[cfg(test)]
mod tests {
    #[test]
    fn chance_follows_the_table_of_f() {
        // The 99.7% points.
        for (above, below, point) in [(2.0, 1e9, 5.81), (8.0, 1e9, 2.91), (8.0, 15.0, 5.2)] {
            let ratio = super::by_chance(above, below) / point;
            assert!((0.95..1.1).contains(&ratio), "{above}, {below}: {ratio}");
        }
    }

    #[test]
    fn the_factor_follows_the_table_of_t() {
        for (freedom, t) in [(1.0, 12.706), (2.0, 4.303), (5.0, 2.571), (25.0, 2.060)] {
            let ratio = super::student_factor(freedom) * 1.96 / t;
            assert!((ratio - 1.0).abs() < 0.015, "{freedom}: {ratio}");
        }
    }
}
