//! How much wider the intervals must be, where the noise is not white.
//!
//! The inversion takes each reading's error to be independent of the others, so that it averages
//! out. What moves the parameters is the part of the error that looks like a change of them: a smooth
//! curve. The basis has more smooth curves than there are parameters, and the misfit that is left
//! in those spare directions measures the noise's variance in such a direction. Rounding and a noisy
//! sensor give two more such variances. The intervals follow the largest.

use super::fit::Verdict;
use super::judge::Judge;
use super::warnings::Kind;
use crate::arithmetic::{at_least_one, bounded, larger, smaller, square};
use crate::eki::{by_chance, student_factor};
use crate::elementary::sqrt;
use crate::format::TILE;
use crate::readings::FADING;
use crate::readings::watch::Watch;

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
/// A stated noise allows for correlation if the residual's variance is below this share of it.
const GENEROUS: f32 = 0.25;
/// The surrogate's squared error may well be this many times its typical one.
const EXPECTED_ERROR: f32 = 4.0;
/// A direction that has less weight than this has not been touched by any reading.
const TOUCHED: f32 = 1e-11;
/// A sensor counts as noisier only if its variance passes the test of chance by this factor more.
const NOISIER: f32 = 2.0;
/// A widening of the variance by less than this is not worth a warning.
const NOTICEABLE: f32 = 1.5;
/// From this factor on, it gets one even where the evidence is only a hint.
const LARGE: f32 = 9.0;

/// The sensor that does worst in some way: the variance that follows, and what its warning says.
#[derive(Default)]
pub(crate) struct Worst {
    pub sensor: usize,
    pub variance: f32,
    pub figure: f32,
}

impl Worst {
    #[inline(never)]
    pub fn offer(&mut self, sensor: usize, variance: f32, figure: f32) {
        if variance > self.variance {
            *self = Self {
                sensor,
                variance,
                figure,
            };
        }
    }
}

impl Judge<'_, '_> {
    /// The sensor that is clearly noisier than the others, if any. All have had `count` readings, whose
    /// innovations have the sum of `squares`.
    pub fn noisiest(&mut self, count: f32, squares: f32) -> Worst {
        let mut noisiest = Worst::default();
        // As many readings as there are columns leave no innovation.
        let share = 1.0 - self.noise.columns / count;
        for (sensor, watch) in self.readings.watches.iter_mut().map(Watch::new).enumerate() {
            let (own, others) = (*watch.squares / *watch.count, count - *watch.count);
            let ratio = own * others / (squares - *watch.squares);
            if share > 0.5 && ratio > NOISIER * by_chance(share * *watch.count, share * others) {
                let ratio = bounded(sqrt(ratio), 1.0, f32::MAX);
                noisiest.offer(sensor, self.variance * own * count / squares, ratio);
            }
        }
        noisiest
    }

    /// Returns the factor on the variance that the inversion used, and warns of its cause.
    ///
    /// `residuals` has a row for each of the factor's directions.
    pub(super) fn widening(
        &mut self,
        verdict: &Verdict,
        [roundest, noisiest]: [&Worst; 2],
        residuals: &[[f32; TILE]],
    ) -> f32 {
        let (noise, fit) = (self.noise, self.fit);
        let white = larger(noisiest.variance, self.variance);
        let (smooth, evidence) = self.smooth_noise(residuals, white, verdict);
        // Evidence that chance gives now and then widens only in part, and seldom draws a warning.
        let share = bounded((evidence - HINT) / (1.0 - HINT), 0.0, 1.0);
        let smooth = 1.0 + share * (noise.factor(fit, smooth) - 1.0);
        let rounded = noise.factor(fit, roundest.variance);

        let warnings = &mut self.warnings;
        if rounded > NOTICEABLE {
            warnings.add(Kind::Rounded, roundest.sensor, [roundest.figure, 0.0]);
        }
        let least = if share == 1.0 { NOTICEABLE } else { LARGE };
        if verdict.correlated || (verdict.is_real && smooth > least) {
            let correlation = larger(1.0 - verdict.roughness, 0.0);
            warnings.add(Kind::Correlated, 0, [correlation, 0.0]);
        } else if noisiest.variance > 0.0 && verdict.is_real {
            // Correlated innovations would scatter more than that test allows for.
            warnings.add(Kind::Noisier, noisiest.sensor, [noisiest.figure, 0.0]);
        }
        let white = if verdict.above_noise {
            white
        } else {
            noisiest.variance
        };
        larger(larger(smooth, rounded), noise.factor(fit, white))
    }

    /// The noise's variance in a smooth direction, and the evidence against white noise whose variance
    /// is at most `white`. That passes 1 about three times in a thousand.
    fn smooth_noise(&self, residuals: &[[f32; TILE]], white: f32, verdict: &Verdict) -> (f32, f32) {
        let (noise, fit, totals) = (self.noise, self.fit, &self.readings.totals);
        let (mut touched, mut leading, mut all) = (0.0, 0.0, 0.0);
        for (index, [part, ..]) in residuals.iter().enumerate() {
            if self.readings.factor.diagonal(index) > TOUCHED && touched < noise.count {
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
        let pairs = at_least_one(totals.pairs);
        let covariances = totals.persistence / pairs - blameless / (1.0 - FADING);
        let chance = PERSISTENT[0] / sqrt(pairs) + PERSISTENT[1] / pairs;
        // This test alone depends on the readings' order, so it counts only where it is decisive.
        if covariances > chance * larger(white, noise.least)
            || (verdict.correlated && white > GENEROUS * noise.least)
        {
            let in_time = BEYOND_DRIFT * (white + 2.0 * covariances);
            return (larger(in_time, in_basis), 1.0);
        }
        (in_basis, evidence)
    }
}
