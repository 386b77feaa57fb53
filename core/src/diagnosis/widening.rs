//! How much wider the intervals must be, where the noise is not white.
//!
//! The inversion takes each reading's error to be independent of the others, so that it averages
//! out. What moves the parameters is the part of the error that looks like a change of them: a smooth
//! curve. The basis has more smooth curves than there are parameters, and the misfit that is left
//! in those spare directions measures the noise's variance in such a direction. Rounding, a noisy
//! sensor and noise on the [largest](super::uneven) readings give three more such variances. The intervals follow the largest.

use super::findings::{Culprit, Findings, Pattern};
use super::fit::Texture;
use super::residuals::Residuals;
use super::spikes::Distances;
use super::uneven::LoudNoise;
use crate::arithmetic::{at_least_one, bounded, larger, smaller, square};
use crate::eki::{by_chance, student_factor};
use crate::elementary::sqrt;
use crate::evidence::{FADING, Watch};
use crate::limits::TILE;
use crate::wander;

/// Slow noise is strongest in the smoothest directions, which come first. So many spare ones count.
const LEADING: f32 = 4.0;
// The next three were set by trials with several kinds of slow noise on problems of several kinds.
/// The parameters' own directions are smoother still, and have about this much more noise.
const BEYOND_BASIS: f32 = 1.25;
/// The same for the innovations' drift, which spans only some twenty readings.
const BEYOND_DRIFT: f32 = 2.5;
/// Widening sets in at this share of full evidence, which white noise reaches about once in thirty times.
const HINT: f32 = 0.55;

/// The sum of the faded autocorrelations of `n` white readings passes `a / √n + b / n` about once in
/// two thousand times. These `a` and `b` are from a simulation.
const PERSISTENT: [f32; 2] = [12.5, 60.0];
/// A misfit of less than this share of the residual adds under a sixth to its size.
const SMALL_MISFIT: f32 = 0.25;
/// A stated noise allows for correlation if the residual's variance is below this share of it.
const GENEROUS: f32 = 0.25;
/// The surrogate's squared error may well be this many times its typical one.
const EXPECTED_ERROR: f32 = 4.0;
/// A direction that has less weight than this has not been touched by any reading.
const TOUCHED: f32 = 1e-11;
/// A sensor counts as noisier only if its variance passes the test of chance by this factor more.
const NOISIER: f32 = 2.0;
/// An allowance that would widen the intervals by less than a tenth is not made. They still hold the truth
/// 92 times in a hundred, and the allowance itself is known no better.
pub(super) const NEGLIGIBLE: f32 = 1.1 * 1.1;
/// A widening of the variance by less than this is not worth a warning.
const NOTICEABLE: f32 = 1.5;
/// From this factor on, it gets one even where the evidence is only a hint.
const LARGE: f32 = 9.0;

/// The sensor that does worst in some way, and the variance that follows.
#[derive(Default)]
pub(super) struct Worst {
    culprit: Culprit,
    variance: f32,
}

impl Worst {
    #[inline(never)]
    pub fn offer(&mut self, sensor: u8, variance: f32, figure: f32) {
        if variance > self.variance {
            *self = Self {
                culprit: Culprit { sensor, figure },
                variance,
            };
        }
    }
}

impl Residuals<'_, '_> {
    /// Finds the factor on the variance that the inversion used, and its cause.
    ///
    /// `directions` has the residual in each of the factor's directions.
    pub(super) fn widen(
        &self,
        texture: &Texture,
        roundest: &Worst,
        distances: &Distances,
        directions: &[[f32; TILE]],
        findings: &mut Findings,
    ) {
        let (noise, fit, noisiest) = (self.noise, self.fit, &self.noisiest());
        let white = larger(noisiest.variance, self.variance);
        // A tracked parameter that changes smoothly doubles this factor, though its drift is right.
        let noticeable = NOTICEABLE
            * if self.rows.model.tracked() > 0 {
                2.0
            } else {
                1.0
            };
        // Evidence that chance gives now and then widens only in part, and seldom draws a warning.
        let graded = |variance: f32, evidence: f32| {
            let share = bounded((evidence - HINT) / (1.0 - HINT), 0.0, 1.0);
            let factor = 1.0 + share * (noise.factor(fit, variance) - 1.0);
            (
                factor,
                texture.is_real && factor > if share == 1.0 { noticeable } else { LARGE },
            )
        };
        let (smooth, evidence) = self.smooth_noise(directions, white, texture);
        let (smooth, is_smooth) = graded(smooth, evidence);
        let (loud_noise, ratio) = self.loud_noise(distances);
        let (loud, is_loud) = match loud_noise {
            LoudNoise::Even => (1.0, false),
            LoudNoise::Measured { variance, evidence } => graded(variance, evidence),
            LoudNoise::Weighed {
                variance,
                is_likely,
            } => match noise.factor(fit, variance) {
                ..=NEGLIGIBLE => (1.0, false),
                factor => (factor, texture.is_real && (is_likely || factor > LARGE)),
            },
        };
        let rounded = noise.factor(fit, roundest.variance);

        if rounded > NOTICEABLE {
            findings.rounded = roundest.culprit;
        }
        let Culprit { sensor, figure } = noisiest.culprit;
        // Correlated innovations would scatter more than the other tests allow for.
        findings.pattern = if texture.correlated || (is_smooth && !is_loud) {
            Pattern::Correlated {
                correlation: bounded(1.0 - texture.roughness, 0.0, 1.0),
            }
        } else if noisiest.variance > 0.0 && texture.is_real {
            Pattern::Noisier {
                sensor,
                ratio: figure,
            }
        } else if is_loud {
            Pattern::Uneven { ratio }
        } else {
            Pattern::None
        };
        let white = if findings.above_noise > 0.0 {
            white
        } else {
            noisiest.variance
        };
        findings.widening = larger(
            larger(larger(smooth, loud), rounded),
            noise.factor(fit, white),
        );
    }

    /// The sensor that is clearly noisier than the others, if any.
    fn noisiest(&self) -> Worst {
        let watches = || self.evidence.watches.iter().map(Watch::read);
        let add = |(count, squares), watch: Watch| (count + watch.count, squares + watch.squares);
        let ((count, squares), mut noisiest) = (watches().fold((0.0, 0.0), add), Worst::default());
        // As many readings as there are columns leave no innovation.
        let share = 1.0 - self.noise.columns / count;
        for (watch, sensor) in watches().zip(0..=u8::MAX) {
            let (own, others) = (watch.squares / watch.count, count - watch.count);
            let ratio = own * others / (squares - watch.squares);
            if share > 0.5 && ratio > NOISIER * by_chance(share * watch.count, share * others) {
                let ratio = bounded(sqrt(ratio), 1.0, f32::MAX);
                noisiest.offer(sensor, self.variance * own * count / squares, ratio);
            }
        }
        noisiest
    }

    /// The noise's variance in a smooth direction, and the evidence against white noise whose variance
    /// is at most `white`. That passes 1 about three times in a thousand.
    fn smooth_noise(
        &self,
        directions: &[[f32; TILE]],
        white: f32,
        texture: &Texture,
    ) -> (f32, f32) {
        let (noise, fit, tally) = (self.noise, self.fit, &self.evidence.record.tally);
        let (mut touched, mut leading, mut all) = (0.0, 0.0, 0.0);
        for (index, [part, ..]) in directions.iter().enumerate() {
            if self.evidence.factor.diagonal(index) > TOUCHED && touched < noise.count {
                touched += 1.0;
                all += square(*part);
                if touched < fit.determined + LEADING + 0.5 {
                    leading = all;
                }
            }
        }
        let spare = at_least_one(touched - fit.determined);
        let few = smaller(spare, LEADING);
        // The mean of a bent posterior lies beside its ridge. What that adds is no sign of slow noise.
        let misfit = smaller(fit.misfit, all);
        let leading = leading - (all - misfit);
        let in_basis =
            BEYOND_BASIS * larger(leading / few, misfit / spare) * square(student_factor(few));
        let blameless = EXPECTED_ERROR * noise.surrogate;
        let share = larger(1.0 - noise.count * blameless / misfit, 0.0) * self.variance / white;
        let evidence = larger(
            noise.evidence(share * leading, few, touched),
            noise.evidence(share * misfit, spare, touched),
        );

        // Slow noise that the basis cannot follow shows in the innovations instead (Newey and West).
        let pairs = at_least_one(tally.pairs);
        let covariances = tally.persistence / pairs - blameless / (1.0 - FADING);
        let chance = PERSISTENT[0] / sqrt(pairs) + PERSISTENT[1] / pairs;
        // This test depends on the readings' order, so it counts only where it is decisive.
        if covariances > chance * larger(white, noise.least)
            || (texture.correlated && white > GENEROUS * noise.least)
        {
            // A parameter that is tracked takes up whatever is slower than that span.
            let beyond = if self.rows.model.tracked() > 0 {
                1.0
            } else {
                BEYOND_DRIFT
            };
            let in_time = beyond * (white + 2.0 * covariances);
            return (larger(in_time, in_basis), 1.0);
        }
        // Where an offset drifts so fast that the fit forgets it within that span, the walk is the model
        // of the slow noise, and the innovations are its check. A small misfit is then quick, not slow.
        let ratio = wander::offset_ratio(self.rows.model, &self.evidence.record, white);
        let is_modelled = ratio > square(1.0 - FADING) && misfit < SMALL_MISFIT * self.squares;
        (in_basis, if is_modelled { 0.0 } else { evidence })
    }
}
