//! The best search so far, with an interval that also covers its rivals.

use super::search::Buffers;
use super::{Fit, Outcome};
use crate::Model;
use crate::arithmetic::{bounded, dot, larger, rows, smaller, square};

/// The 97.5% point of the standard normal.
pub(crate) const QUANTILE: f32 = 1.96;
/// A rival counts while twice its log density is within this of the best: odds of about 1 to 30.
const RIVAL_MARGIN: f32 = 7.0;
/// Two searches that end more standard deviations apart than this found separate answers.
const APART: f32 = 3.0;

/// For each parameter: its mean, its standard deviation and the ends of its interval.
///
/// The default method holds them as standard normals, and the paper's as the surrogate's inputs.
pub(crate) struct Answer<'b>(pub &'b mut [[f32; 4]]);

impl<'b> Answer<'b> {
    pub fn len(model: &Model) -> usize {
        4 * model.parameter_count()
    }

    pub fn new(words: &'b mut [f32]) -> Self {
        Self(words.as_chunks_mut().0)
    }

    pub fn mean(&self, parameter: usize) -> f32 {
        self.0.get(parameter).map_or(0.0, |[mean, ..]| *mean)
    }

    /// Weighs the search that ended in `buffers` against the earlier ones.
    #[inline(never)]
    pub(super) fn offer(
        &mut self,
        outcome: &mut Outcome,
        fit: Fit,
        buffers: &Buffers,
        first: bool,
    ) {
        let (noise, best) = (&outcome.noise, &outcome.fit);
        let widening = square(noise.widening(&fit));
        let precision = larger(noise.precision(&fit), noise.precision(best));
        let excess = precision * (fit.misfit - best.misfit) + fit.penalty - best.penalty;
        let margin = RIVAL_MARGIN * widening;
        let wins = first || excess < -margin;
        if !(wins || excess < margin) {
            return;
        }
        // Among equals, the earlier stays, unless only the later settled.
        let leads = wins || (fit.settled && (!best.settled || excess < -1.0));

        let found = buffers
            .mean
            .iter()
            .zip(rows(buffers.root, buffers.mean.len()));
        let found = found.map(|(&mean, root)| {
            // Only the part of the variance that the noise sets is widened.
            let variance = bounded(dot(root, root), 0.0, 1.0);
            (
                mean,
                libm::sqrtf(variance * widening / (1.0 + variance * (widening - 1.0))),
            )
        });
        if wins {
            outcome.ambiguous = 0;
        }
        for (index, ((mean, sd), numbers)) in found.zip(&mut *self.0).enumerate() {
            let [best_mean, best_sd, lower, upper] = numbers;
            let ends = (mean - QUANTILE * sd, mean + QUANTILE * sd);
            let gap = (mean - *best_mean).abs();
            if wins {
                (*lower, *upper) = ends;
            } else if leads || gap > smaller(sd, *best_sd) {
                (*lower, *upper) = (smaller(*lower, ends.0), larger(*upper, ends.1));
                let apart = gap > APART * larger(sd, *best_sd);
                outcome.ambiguous |= u32::from(apart).wrapping_shl(index as u32);
            }
            if leads {
                (*best_mean, *best_sd) = (mean, sd);
            }
        }
        if leads {
            outcome.fit = fit;
        }
    }
}
