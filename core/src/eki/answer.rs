//! The best search so far and its strongest rival, with an interval that covers all rivals.

use super::ensemble::Ensemble;
use super::noise::Fit;
use super::outcome::Outcome;
use crate::arithmetic::{
    at, at_least_one, bounded, dot, larger, nth_row, rows, smaller, square, squares,
};
use crate::elementary::sqrt;
use crate::model::Model;

/// The 97.5% point of the standard normal.
pub(crate) const QUANTILE: f32 = 1.96;
/// A rival counts while twice its log density is within this of the best: odds of about 1 to 30.
const RIVAL_MARGIN: f32 = 7.0;
/// Two searches that end more standard deviations apart than this are rivals,
const DISTINCT: f32 = 1.5;
/// and from this many on they found separate answers.
const SEPARATE: f32 = 5.0;
/// A point that fits lies along a ridge from this many of the answer's standard deviations on, and
/// this many of the prior's.
const FAR: (f32, f32) = (3.0, 1.0);
/// A rival that falls this far short has no share in the mean.
pub(super) const UNLIKELY: f32 = 100.0;
/// A parameter that keeps this much of its prior's standard deviation may lie along a ridge.
pub(crate) const WIDE: f32 = 0.25;

/// One parameter's mean, standard deviation, the ends of its interval, and the rival's mean.
pub(crate) type Numbers = [f32; 5];

/// The default method holds standard normals here, and the paper's the surrogate's inputs.
pub(crate) struct Answer<'b>(pub &'b mut [Numbers]);

impl<'b> Answer<'b> {
    pub fn len(model: &Model) -> usize {
        size_of::<Numbers>() / 4 * model.unknowns()
    }

    pub fn new(words: &'b mut [f32]) -> Self {
        Self(words.as_chunks_mut().0)
    }

    /// Draws the intervals out to a point that fits as well as the best answer.
    pub(super) fn cover(
        &mut self,
        outcome: &mut Outcome,
        point: &[f32],
        matters: impl Fn(usize) -> bool,
    ) {
        for (index, numbers) in self.0.iter_mut().enumerate() {
            let (value, [best, sd, lower, upper, _]) = (at(point, index), *numbers);
            // Readings that say nothing leave the prior's own interval.
            let value = bounded(value, smaller(-QUANTILE, lower), larger(QUANTILE, upper));
            let is_far = (value - best).abs() > larger(FAR.0 * sd, FAR.1);
            if draw_out(numbers, value) && is_far && matters(index) {
                outcome.ambiguous |= 1u32.unbounded_shl(index as u32);
            }
        }
        // The point counts as a rival, so that a later search at the best answer keeps it.
        outcome.rival = smaller(outcome.rival, UNLIKELY);
    }

    /// Draws one parameter's interval out to a standard normal.
    pub(super) fn reach(&mut self, parameter: usize, normal: f32) {
        if let Some(numbers) = self.0.get_mut(parameter) {
            draw_out(numbers, normal);
        }
    }

    /// Weighs the search that ended in `ensemble` against the earlier ones.
    pub(super) fn offer(
        &mut self,
        outcome: &mut Outcome,
        fit: &Fit,
        ensemble: &mut Ensemble,
        first: bool,
    ) {
        let (noise, best) = (&outcome.noise, &outcome.fit);
        let widening = square(noise.widening(fit));
        let precision = larger(noise.precision(fit), noise.precision(best));
        let excess = (precision * (fit.misfit - best.misfit) + fit.penalty - best.penalty)
            / outcome.leniency(fit);
        let wins = first || excess < -RIVAL_MARGIN;
        if !(wins || (fit.settled && excess < RIVAL_MARGIN)) {
            return;
        }
        // Among equals, the earlier stays, unless only the later settled.
        let leads = wins || !best.settled || excess < -1.0;
        let behind = if leads { -excess } else { excess };

        let (mut is_distinct, mut distance, mut rival_distance) = (false, 0.0, 0.0);
        for (index, [best_mean, best_sd, .., rival]) in self.0.iter().enumerate() {
            let mean = at(ensemble.mean, index);
            let (gap, sd) = ((mean - best_mean).abs(), sd(ensemble, index, widening));
            is_distinct |= !wins && gap > DISTINCT * smaller(sd, *best_sd);
            outcome.ambiguous |=
                u32::from(gap > SEPARATE * larger(sd, *best_sd)).unbounded_shl(index as u32);
            distance += square(gap);
            rival_distance += square(rival - best_mean);
        }
        if leads {
            outcome.rival -= excess;
        }
        let is_alone = wins || (leads && !is_distinct && outcome.rival == f32::INFINITY);
        // The rival that is kept is the one that adds most to the variance.
        let is_rival =
            is_distinct && distance * libm::expf(0.5 * (outcome.rival - behind)) > rival_distance;
        for (index, numbers) in self.0.iter_mut().enumerate() {
            let (mean, sd) = (at(ensemble.mean, index), sd(ensemble, index, widening));
            if is_alone {
                *numbers = [mean; 5];
            }
            // Along a ridge, each search sees only a part of a wide parameter's range. Near a
            // bound, a standard normal spans less of the prior.
            if leads || is_distinct || sd > WIDE * at_least_one(mean.abs()) {
                draw_out(numbers, mean - QUANTILE * sd);
                draw_out(numbers, mean + QUANTILE * sd);
            }
            let [best_mean, best_sd, .., rival] = numbers;
            if is_rival {
                *rival = if leads { *best_mean } else { mean };
            }
            if leads {
                (*best_mean, *best_sd) = (mean, sd);
            }
        }
        if wins {
            (outcome.ambiguous, outcome.rival) = (0, f32::INFINITY);
        } else if is_rival {
            outcome.rival = behind;
        }
        if leads {
            outcome.fit = *fit;
            write_products(ensemble.covariance, ensemble.root, ensemble.mean.len());
        }
    }
}

/// What a finished inversion leaves at the front of the scratch.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Posterior<'b> {
    pub numbers: &'b [Numbers],
    /// That of the best answer, before any widening.
    pub covariance: &'b [f32],
}

impl<'b> Posterior<'b> {
    pub fn covariance_len(model: &Model) -> usize {
        model.unknowns().pow(2)
    }

    #[inline(never)]
    pub fn new(model: &Model, scratch: &'b [f32]) -> Option<Self> {
        let (answer, rest) = scratch.split_at_checked(Answer::len(model))?;
        Some(Self {
            numbers: answer.as_chunks().0,
            covariance: rest.get(..Self::covariance_len(model))?,
        })
    }

    /// Twice as far out as one end of an interval, which is not yet widened for noise that is not white.
    pub fn far_end(&self, parameter: usize, is_upper: bool) -> f32 {
        let [mean, _, lower, upper, _] = *self.numbers.get(parameter).unwrap_or(&[0.0; 5]);
        2.0 * if is_upper { upper } else { lower } - mean
    }
}

/// Draws an interval out to `value`, and returns whether that lay outside it.
#[inline(never)]
fn draw_out([.., lower, upper, _]: &mut Numbers, value: f32) -> bool {
    match value {
        _ if value < *lower => *lower = value,
        _ if value > *upper => *upper = value,
        _ => return false,
    }
    true
}

/// Writes `A Aᵀ`, for a row-major matrix `A` of this width.
pub(super) fn write_products(products: &mut [f32], matrix: &[f32], width: usize) {
    let mut products = products.iter_mut();
    for one in rows(matrix, width) {
        for (other, product) in rows(matrix, width).zip(&mut products) {
            *product = dot(one, other);
        }
    }
}

/// A parameter's standard deviation. Only the part of its variance that the noise sets is widened.
#[inline(never)]
fn sd(ensemble: &Ensemble, parameter: usize, widening: f32) -> f32 {
    let root = nth_row(ensemble.root, ensemble.mean.len(), parameter);
    widened(smaller(squares(root), 1.0), widening)
}

/// The standard deviation of a standard normal, once the noise has `widening` times its variance.
/// Only what the readings add to the prior's precision of 1 is weakened.
#[inline(never)]
pub(crate) fn widened(variance: f32, widening: f32) -> f32 {
    sqrt(variance * widening / (1.0 + variance * (widening - 1.0)))
}
