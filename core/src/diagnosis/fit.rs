//! Checks on the fit as a whole, from the sums that the readings left.

use super::findings::Findings;
use super::residuals::{Residuals, SURROGATE_MARGIN};
use crate::arithmetic::{bounded, smaller, square};
use crate::elementary::sqrt;

/// A residual of more than this many times the stated noise is a poor fit. No honest guess at a
/// sensor's noise is so far off.
const POOR_RATIO: f32 = 2.0;
/// From this ratio on, fewer than 88% of the 95% intervals would hold the truth.
const NOTICEABLE_RATIO: f32 = 1.25;
/// The fewest pairs of neighbouring readings from which a correlation is judged, to about 0.3.
const FEWEST_PAIRS: f32 = 12.0;
/// The fewest degrees of freedom from which a fit is compared with a constant.
const FEWEST_FREEDOM: f32 = 4.0;

/// What the residual is like.
pub(super) struct Texture {
    /// It is more than the surrogate's error.
    pub is_real: bool,
    /// One less the correlation between neighbouring residuals (Durbin and Watson).
    pub roughness: f32,
    /// That is far too low for white noise.
    pub correlated: bool,
}

impl Residuals<'_, '_> {
    pub(super) fn check_fit(&self, findings: &mut Findings) -> Texture {
        let (noise, tally, freedom) = (self.noise, &self.evidence.record.tally, self.freedom);
        // What the surrogate cannot be blamed for.
        let residual = self.variance - square(SURROGATE_MARGIN) * noise.surrogate;
        let roughness = match tally.pairs >= FEWEST_PAIRS {
            true => tally.roughness / (2.0 * tally.pairs * self.variance),
            false => 1.0,
        };
        // The roughness is 1 for white noise, and its logarithm scatters by √(3 / pairs).
        let least = smaller(libm::expf(-3.0 * sqrt(3.0 / tally.pairs)), 0.6);
        let correlated = residual > 0.0 && roughness < least;

        let ratio = residual / noise.least;
        // χ² over its degrees of freedom ν passes this about once in 100 000 times.
        let by_chance = 1.0 + 6.0 / sqrt(freedom) + 12.0 / freedom;
        let is_above = ratio > by_chance && ratio > square(NOTICEABLE_RATIO);
        findings.is_poor = is_above
            && ratio > square(POOR_RATIO)
            && (noise.is_binding() || self.explains_nothing(residual, correlated));
        if is_above && (noise.is_assumed || self.rows.noise_sd.is_some()) {
            findings.above_noise = bounded(sqrt(ratio), 1.0, f32::MAX);
        }
        Texture {
            is_real: residual > 0.0,
            roughness,
            correlated,
        }
    }

    /// Unless a stated noise binds it, any residual could be noise. It is not believed where it is half
    /// the size of the readings, where a constant would do better, or where it is smooth and 15% of
    /// their variance. These shares part wrong units and wrong models from the field data.
    fn explains_nothing(&self, residual: f32, correlated: bool) -> bool {
        let record = &self.evidence.record;
        let tally = &record.tally;
        let residual = residual * self.noise.count / tally.precision.value;
        let variation = tally.variation.value / tally.precision.value;
        let size = square(tally.mean.value) + variation;
        // A steady reading is no better than a constant either, but its noise is small against the
        // readings' spread over the prior, which is 1.
        let is_large = residual > square(0.5);
        let worse_than_constant = residual > variation * if is_large { 0.8 } else { 3.0 };
        // On a dull day the readings vary little, and the errors of inexact rows weigh more.
        let share = if record.conditions.are_rows_inexact {
            0.5
        } else {
            0.15
        };
        let is_misshapen = correlated
            && residual > share * variation
            && residual > square(0.05) * smaller(size, 1.0);
        is_misshapen
            || residual > 0.25 * size
            || (worse_than_constant && (is_large || self.freedom >= FEWEST_FREEDOM))
    }
}
