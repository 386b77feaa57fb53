//! Noise that grows with the reading, where the problem has not said so.
//!
//! The largest readings, such as a tracer's peak, mostly tell the most. The many quiet ones say nothing
//! of their noise, and would make the intervals far too narrow. So the noise is measured on the *loud*
//! readings too, each of which counts by the square of its size (after Breusch and Pagan, 1979).

use super::residuals::Residuals;
use super::spikes::Distances;
use crate::arithmetic::{bounded, larger, square};
use crate::eki::{by_chance, student_factor};
use crate::elementary::sqrt;
use crate::evidence::Watch;

/// Up to so many loud readings, the basis follows them exactly and leaves them no innovation. They then
/// have the largest jumps, so the quarantine holds them.
const FEW: f32 = 8.0;
/// Among those, a reading is loud from this share of the largest one's squared size on: a sixth of its
/// size. Under a relative noise, the others together have under a tenth of the loud ones' variance.
const LOUD: f32 = 1.0 / 36.0;
/// The quarantine holds this share of the readings' squares, or more, where the fit rests on it alone.
const NEARLY_ALL: f32 = 0.95;
/// So few readings often fit well by chance, and a miss there is by far. This factor on the evidence has
/// even noise pass the test once in a hundred times.
const KEEN: f32 = 1.8;

/// The noise on the loud readings.
#[derive(Default)]
pub(super) struct LoudNoise {
    /// Its variance, with what Student's t adds for having few of them.
    pub variance: f32,
    /// That it is above the others'. Even noise gives 0 on average, and seldom passes 1.
    pub evidence: f32,
    /// Its size over theirs.
    pub ratio: f32,
}

impl Residuals<'_, '_> {
    /// A reading's weighted square, in units of the model's scale.
    #[inline(never)]
    pub(super) fn loudness(&self, sensor: u8, value: f32) -> f32 {
        square(self.root_weight(sensor, value) * value / self.rows.model.scale)
    }

    #[inline(never)]
    pub(super) fn loud_noise(&self, distances: &Distances) -> LoudNoise {
        let tally = &self.evidence.record.tally;
        let mut loudest = 0.0;
        for (watch, sensor) in self
            .evidence
            .watches
            .iter()
            .map(Watch::read)
            .zip(0..=u8::MAX)
        {
            if watch.least <= watch.greatest {
                loudest = larger(
                    self.loudness(sensor, larger(-watch.least, watch.greatest)),
                    loudest,
                );
            }
        }
        let total = tally.loudness();
        // The number of readings that share the total, as for a bell-shaped peak.
        let shared_by = core::f32::consts::SQRT_2 * total / loudest;

        let (mut count, mut squares) = (shared_by, shared_by * tally.loud_squares / total);
        let (mut own, mut rest, mut keenness) = (count, self.variance, 1.0);
        if shared_by <= FEW {
            let mut share = 0.0;
            (count, squares) = (0.0, 0.0);
            for (suspect, distance) in self.suspects().iter().zip(distances) {
                let loudness = self.loudness(suspect.sensor, suspect.value);
                if let (false, Some(distance), true) =
                    (suspect.is_held, distance, loudness > LOUD * loudest)
                {
                    (count, squares) = (count + 1.0, squares + square(*distance));
                    share += loudness / total;
                }
            }
            // The fit spends its freedom on the loud readings.
            own = count - share * self.fit.determined;
            keenness = if share > NEARLY_ALL { KEEN } else { 1.0 };
            rest = (self.squares - squares) / (self.freedom - own);
        }
        let others = self.freedom - own;
        // The quiet readings mislead only where they outvote the loud ones. And a reading that is loud
        // for its noise alone would prove itself noisy.
        if !(own >= 0.5 && others >= 2.0 * count && LOUD * loudest > 9.0 * self.variance) {
            return LoudNoise::default();
        }
        let ratio = (squares - count * square(self.blameless))
            / larger(own, 1.0)
            / larger(rest, self.noise.least);
        LoudNoise {
            variance: squares / own * square(student_factor(larger(own, 2.0))),
            evidence: keenness * (ratio - 1.0) / (by_chance(larger(own, 1.0), others) - 1.0),
            ratio: bounded(sqrt(ratio), 1.0, f32::MAX),
        }
    }
}
