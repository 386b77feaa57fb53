//! Noise that grows with the reading, where the problem has not said so.
//!
//! The largest readings, such as a tracer's peak, mostly tell the most. The many quiet ones say nothing
//! of their noise, and would make the intervals far too narrow. So the noise is measured on the *loud*
//! readings too, each of which counts by the square of its size (after Breusch and Pagan, 1979).
//!
//! A few loud readings often fit well by chance, so no test could be relied on there. Each one's variance
//! is instead taken as `σ² (1 + k² size²)`, with the largest size as 1. The residuals give each of several
//! `k` a probability, and the intervals cover the answer under all of them together.

use heapless::Vec;

use super::residuals::Residuals;
use super::spikes::Distances;
use crate::arithmetic::{bounded, larger, smaller, square};
use crate::eki::{by_chance, student_factor};
use crate::elementary::{ln, sqrt};
use crate::evidence::Watch;

/// Up to so many loud readings, the basis follows them exactly and leaves them no innovation. They then
/// have the largest jumps, so the quarantine holds them.
const FEW: f32 = 8.0;
/// Among those, a reading is loud from this share of the largest one's squared size on: a sixth of its
/// size. Under a relative noise, the others together have under a tenth of the loud ones' variance.
const LOUD: f32 = 1.0 / 36.0;
/// The `k` that are weighed, from the least up.
const GROWTHS: [f32; 7] = [4.0, 8.0, 16.0, 32.0, 64.0, 160.0, 400.0];
/// The odds of each against even noise, before the residuals are seen.
const ODDS: f32 = 0.1;
/// They fall beyond this `k`. Such noise seldom hides, so its odds would only widen the intervals of a
/// peak that is too short to show any noise.
const USUAL_GROWTH: f32 = 10.0;
/// They also fall where the noise would be above this share of the reading. Few instruments are so poor.
const POOREST: f32 = 0.06;
/// Odds that have fallen below this are not followed to a larger `k`.
const HOPELESS: f32 = 1e-3;
/// No more is needed of a logarithm of odds, and its exponential stays finite.
const MOST_EVIDENCE: f32 = 80.0;
/// The noise is called uneven from this probability on, which even noise reaches in under one log of a hundred.
const LIKELY: f32 = 0.8;

/// The noise on the loud readings.
pub(super) enum LoudNoise {
    Even,
    /// From many of them, with the `evidence` that it is above the others'. Even noise gives 0 on average,
    /// and seldom passes 1.
    Measured {
        variance: f32,
        evidence: f32,
    },
    /// From a few. The variance already allows for how `is_likely` it is.
    Weighed {
        variance: f32,
        is_likely: bool,
    },
}

/// A reading of the quarantine that is in the fit.
struct Sample {
    /// Its squared size, over the largest reading's.
    loudness: f32,
    /// Its squared residual, less what the surrogate can be blamed for.
    squared: f32,
}

/// A few loud readings among many quiet ones.
struct Peak {
    samples: Vec<Sample, { u8::BITS as usize }>,
    /// The squared residuals of all other readings.
    rest: f32,
    /// The freedom that the fit spends on a reading of the largest size.
    leverage: f32,
    /// The squared size of the readings that the fit rests on.
    typical: f32,
}

impl Residuals<'_, '_> {
    /// A reading's weighted square, in units of the model's scale.
    #[inline(never)]
    pub(super) fn loudness(&self, sensor: u8, value: f32) -> f32 {
        square(self.root_weight(sensor, value) * value / self.rows.model.scale)
    }

    /// That noise, and its size over the quiet readings'.
    #[inline(never)]
    pub(super) fn loud_noise(&self, distances: &Distances) -> (LoudNoise, f32) {
        let tally = &self.evidence.record.tally;
        let mut loudest = 0.0;
        for (words, sensor) in self.evidence.watches.iter().zip(0..=u8::MAX) {
            let watch = Watch::read(words);
            if watch.least <= watch.greatest {
                let largest = larger(-watch.least, watch.greatest);
                loudest = larger(self.loudness(sensor, largest), loudest);
            }
        }
        // The number of readings that share the total, as for a bell-shaped peak.
        let count = core::f32::consts::SQRT_2 * tally.loudness() / loudest;
        // A reading that is loud for its noise alone would prove itself noisy.
        let found = match (LOUD * loudest > 9.0 * self.variance, count <= FEW) {
            (false, _) => None,
            (true, true) => self.weigh_few(distances, loudest),
            (true, false) => self.measure_many(count),
        };
        found.unwrap_or((LoudNoise::Even, 1.0))
    }

    /// The quiet readings mislead only where they outvote the `loud` ones, which have `own` degrees of freedom.
    fn are_outvoted(&self, loud: f32, own: f32) -> bool {
        self.freedom - own >= 2.0 * loud
    }

    fn measure_many(&self, count: f32) -> Option<(LoudNoise, f32)> {
        let tally = &self.evidence.record.tally;
        let variance = tally.loud_squares / tally.loudness();
        let ratio = (variance - square(self.blameless)) / larger(self.variance, self.noise.least);
        let noise = LoudNoise::Measured {
            variance: variance * square(student_factor(count)),
            evidence: (ratio - 1.0) / (by_chance(count, self.freedom - count) - 1.0),
        };
        (self.are_outvoted(count, count)).then_some((noise, bounded(sqrt(ratio), 1.0, f32::MAX)))
    }

    fn weigh_few(&self, distances: &Distances, loudest: f32) -> Option<(LoudNoise, f32)> {
        let mut samples = Vec::new();
        let (mut loud, mut rest, mut powers) = (0.0, self.squares, [0.0; 3]);
        for (suspect, distance) in self.suspects().iter().zip(distances) {
            if let (false, Some(distance)) = (suspect.is_held, distance) {
                let loudness = self.loudness(suspect.sensor, suspect.value) / loudest;
                let squared = larger(square(*distance) - square(self.blameless), 0.0);
                let _ = samples.push(Sample { loudness, squared });
                let ([sizes, squares, cubes], size) = (powers, sqrt(loudness));
                powers = [sizes + size, squares + loudness, cubes + size * loudness];
                rest -= square(*distance);
                loud += f32::from(loudness > LOUD);
            }
        }
        // The fit spends its freedom on the loud readings, about in proportion to their size.
        let [sizes, squares, cubes] = powers;
        let spent = self.fit.determined * squares * loudest / self.evidence.record.tally.loudness();
        if !(loud > 0.0 && self.are_outvoted(loud, loud - spent)) {
            return None;
        }
        let peak = &Peak {
            samples,
            rest: larger(rest, 0.0),
            leverage: spent / sizes,
            typical: cubes / sizes,
        };

        let (even, _) = self.judge(peak, 0.0);
        let (mut weighed, mut uneven) = ([[0.0; 3]; GROWTHS.len()], 0.0);
        for (place, &growth) in weighed.iter_mut().rev().zip(&GROWTHS) {
            let (cost, quiet) = self.judge(peak, growth);
            let poorness = square(growth / POOREST) * quiet / loudest;
            // NaN counts as no evidence.
            let evidence = libm::expf(bounded(0.5 * (even - cost), -MOST_EVIDENCE, MOST_EVIDENCE));
            let odds = evidence * ODDS / (1.0 + square(growth / USUAL_GROWTH) + poorness);
            *place = [odds, quiet, 1.0 + square(growth) * peak.typical];
            uneven += odds;
            if odds < HOPELESS {
                break;
            }
        }

        let (mut probability, mut variance, mut likeliest) = (0.0, 0.0, (0.0, 1.0));
        // From the largest `k` down, so that `probability` is that of each or a larger one.
        for &[odds, quiet, factor] in &weighed {
            probability += odds / (1.0 + uneven);
            variance = larger(quiet * factor * needed_share(probability), variance);
            if odds > likeliest.0 {
                likeliest = (odds, factor);
            }
        }
        let noise = LoudNoise::Weighed {
            variance: variance * square(self.noise.widening(self.fit)),
            is_likely: uneven > LIKELY * (1.0 + uneven),
        };
        Some((noise, sqrt(likeliest.1)))
    }

    /// Minus twice the logarithm of the likelihood under one `k`, and the `σ²` that goes with it.
    #[inline(never)]
    fn judge(&self, peak: &Peak, growth: f32) -> (f32, f32) {
        let (mut cost, mut sum) = (0.0, peak.rest);
        for &Sample { loudness, squared } in &peak.samples {
            // The fit passes on to each residual some of the noise of the readings that it rests on.
            let leverage = smaller(peak.leverage * sqrt(loudness), 1.0);
            let mixed = (loudness + leverage * peak.typical) / (1.0 + leverage);
            let factor = 1.0 + square(growth) * mixed;
            cost += (1.0 - leverage) * ln(factor);
            sum += squared / factor;
        }
        let least = larger(self.noise.least, self.noise.surrogate);
        let quiet = larger(sum / self.freedom, least);
        (cost + self.freedom * ln(quiet) + sum / quiet, quiet)
    }
}

/// A 95% interval may miss 5% in all. If the noise has some variance or more with this `probability`, the
/// interval must allow for this share of that variance. It is a fit to the normal's quantiles.
fn needed_share(probability: f32) -> f32 {
    let share = ln(larger(20.0 * probability, 1.0)) / ln(20.0);
    share * sqrt(share)
}
