//! Checks on the fit as a whole, from the sums that the readings left.

use super::judge::Judge;
use super::warnings::Kind;
use crate::arithmetic::{bounded, smaller, square};
use crate::elementary::sqrt;

/// A residual of more than this many times the stated noise is a poor fit.
const POOR_RATIO: f32 = 2.0;
/// From this ratio on, the intervals are noticeably too narrow.
const NOTICEABLE_RATIO: f32 = 1.25;
/// No residual counts against a fit up to this many times the surrogate's typical error.
pub(super) const SURROGATE_MARGIN: f32 = 4.0;
/// The fewest pairs of neighbouring readings from which a correlation is judged.
const FEWEST_PAIRS: f32 = 12.0;
/// The fewest degrees of freedom from which a fit is compared with a constant.
const FEWEST_FREEDOM: f32 = 4.0;

pub(super) struct Verdict {
    /// The residual is more than the surrogate's error.
    pub is_real: bool,
    /// It is noticeably above the noise that the caller stated, or that was assumed.
    pub above_noise: bool,
    /// Its variance over that of the noise.
    ratio: f32,
    /// One less the correlation between neighbouring residuals (Durbin and Watson).
    pub roughness: f32,
    /// That is far too low for white noise.
    pub correlated: bool,
}

impl Judge<'_, '_> {
    pub(super) fn check_fit(&mut self) -> Verdict {
        let (noise, totals, freedom) = (self.noise, &self.readings.totals, self.freedom);
        // What the surrogate cannot be blamed for.
        let residual = self.variance - square(SURROGATE_MARGIN) * noise.surrogate;
        let roughness = match totals.pairs >= FEWEST_PAIRS {
            true => totals.roughness / (2.0 * totals.pairs * self.variance),
            false => 1.0,
        };
        // The roughness is 1 for white noise, and its logarithm scatters by √(3 / pairs).
        let least = smaller(libm::expf(-3.0 * sqrt(3.0 / totals.pairs)), 0.6);
        let correlated = residual > 0.0 && roughness < least;

        let ratio = residual / noise.least;
        // χ² over its degrees of freedom ν passes this about once in 100 000 times.
        let by_chance = 1.0 + 6.0 / sqrt(freedom) + 12.0 / freedom;
        let is_above = ratio > by_chance && ratio > square(NOTICEABLE_RATIO);
        self.is_poor = is_above
            && ratio > square(POOR_RATIO)
            && (noise.is_binding() || self.explains_nothing(residual, correlated));
        Verdict {
            is_real: residual > 0.0,
            above_noise: is_above && (noise.is_assumed || self.readings.noise_sd.is_some()),
            ratio,
            roughness,
            correlated,
        }
    }

    /// Gives the warnings on the fit. They follow those on the sensors, which are their likeliest cause.
    pub(super) fn warn_of_fit(&mut self, verdict: &Verdict) {
        if self.is_poor && !self.noise.is_binding() {
            self.warnings.flag(Kind::Unexplained);
        }
        if self.noise.is_assumed {
            self.warnings.flag(Kind::NoiseAssumed);
        }
        if verdict.above_noise {
            let ratio = bounded(sqrt(verdict.ratio), 0.0, f32::MAX);
            self.warnings.add(Kind::AboveNoise, 0, [ratio, 0.0]);
        }
        if !self.fit.settled {
            self.warnings.flag(Kind::Unsettled);
        }
    }

    /// Unless a stated noise binds it, any residual could be noise. It is not believed where it is half
    /// the size of the readings, where a constant would do better, or where it is smooth and 15% of
    /// their variance.
    fn explains_nothing(&self, residual: f32, correlated: bool) -> bool {
        let totals = &self.readings.totals;
        let residual = residual * self.noise.count / totals.precision.value;
        let variation = totals.variation.value / totals.precision.value;
        let size = square(totals.mean.value) + variation;
        // A steady reading is no better than a constant either, but its noise is small against the
        // readings' spread over the prior, which is 1.
        let is_large = residual > square(0.5);
        let worse_than_constant = residual > variation * if is_large { 0.8 } else { 3.0 };
        // On a dull day a station's readings vary little, and what its model lacks weighs more.
        let share = if self.model.is_station() { 0.5 } else { 0.15 };
        let is_misshapen = correlated
            && residual > share * variation
            && residual > square(0.05) * smaller(size, 1.0);
        is_misshapen
            || residual > 0.25 * size
            || (worse_than_constant && (is_large || self.freedom >= FEWEST_FREEDOM))
    }
}
