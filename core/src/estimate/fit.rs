//! Checks on the fit as a whole, from the sums that the readings left.

use super::{Warning, Warnings};
use crate::arithmetic::{bounded, smaller, square};
use crate::eki::{Data, Outcome};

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
    pub poor: bool,
    pub correlated: bool,
    /// What the mean adds to the mean squared residual. That of a curved ridge lies beside it.
    pub beside: f32,
}

/// `misfit` is that of the Gaussian's mean.
pub(super) fn judge(
    data: &Data,
    outcome: &Outcome,
    misfit: f32,
    warnings: &mut Warnings,
) -> Verdict {
    let mut warn = |warning| warnings.push(warning).unwrap_or_default();
    let (noise, totals) = (&outcome.noise, &data.readings.totals);
    let freedom = noise.freedom(&outcome.fit);
    // What the surrogate cannot be blamed for.
    let residual = noise.residual(&outcome.fit) - square(SURROGATE_MARGIN) * noise.surrogate;
    let is_stated = data.settings.noise_sd.is_some();
    let mut poor = false;
    // Durbin and Watson's ratio is 1 for white noise, and its logarithm scatters by √(3 / pairs).
    let roughness = totals.roughness / (2.0 * totals.pairs * noise.residual(&outcome.fit));
    let correlated = residual > 0.0
        && totals.pairs >= FEWEST_PAIRS
        && roughness < smaller(libm::expf(-3.0 * libm::sqrtf(3.0 / totals.pairs)), 0.6);

    if noise.is_assumed {
        warn(Warning::NoiseAssumed);
    }
    if is_stated || noise.is_assumed {
        let ratio = residual / noise.variance(&outcome.fit);
        // χ² over its degrees of freedom ν passes this about once in 100 000 times.
        let by_chance = 1.0 + 6.0 / libm::sqrtf(freedom) + 12.0 / freedom;
        if ratio > by_chance && ratio > square(NOTICEABLE_RATIO) {
            poor = ratio > square(POOR_RATIO);
            let ratio = bounded(libm::sqrtf(ratio), 0.0, f32::MAX);
            warn(Warning::AboveNoise { ratio });
        }
    } else if explains_nothing(data, residual, freedom, correlated) {
        poor = true;
        warn(Warning::Unexplained);
    }

    if correlated {
        let correlation = 1.0 - roughness;
        warn(Warning::Correlated { correlation });
    }
    if !outcome.fit.settled {
        warn(Warning::Unsettled);
    }
    Verdict {
        poor,
        correlated,
        beside: (misfit - outcome.fit.misfit) / noise.count,
    }
}

/// With no stated noise, any residual could be noise. It is not believed where it is half the size
/// of the readings, where a constant would do better, or where it is smooth and 15% of their
/// variance.
fn explains_nothing(data: &Data, residual: f32, freedom: f32, correlated: bool) -> bool {
    let totals = &data.readings.totals;
    let variation = totals.variation.value / totals.weight.value;
    let size = square(totals.mean.value) + variation;
    // A steady reading is no better than a constant either, but its noise is small against the
    // readings' spread over the prior, which is 1.
    let is_large = residual > square(0.5);
    let worse_than_constant = residual > variation * if is_large { 0.8 } else { 3.0 };
    let is_misshapen =
        correlated && residual > 0.15 * variation && residual > square(0.05) * smaller(size, 1.0);
    is_misshapen
        || residual > 0.25 * size
        || (worse_than_constant && (is_large || freedom >= FEWEST_FREEDOM))
}
