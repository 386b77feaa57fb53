//! Checks on a sensor's longest run of equal readings, which is either a fault or its rounding.

use super::judge::Judge;
use super::warnings::Kind;
use super::widening::Worst;
use crate::arithmetic::{larger, smaller, square};
use crate::elementary::sqrt;
use crate::readings::watch::{Watch, Words};
use crate::readings::weight;

/// The fewest readings whose range is surely wider than their noise.
const FEWEST_IN_RANGE: f32 = 8.0;
/// A sensor's resolution can hide this many of its steps of change, with the model's error.
pub(super) const HIDDEN_STEPS: f32 = 4.0;
/// Noise seldom repeats a reading this often,
const RUN: f32 = 5.0;
/// and never this often.
pub(super) const LONG_RUN: f32 = 20.0;
/// A sensor that has never changed is suspect from this many readings on.
pub(super) const SHORTEST_RUN: f32 = 3.0;
/// Noise does not blur the rounding while the residual's variance is below this share of a squared
/// step. Without noise it is 1/12, and on a plateau midway between two steps it is 1/4.
const UNBLURRED: f32 = 0.3;
/// The fit is level if it moves by less than this share of a step over the later half of a run.
const LEVEL: f32 = 0.1;

/// Whether a sensor's longest run is so much of its readings that the fit rests on it.
pub(super) fn is_much(watch: &Watch) -> bool {
    4.0 * watch.longest_len() >= *watch.count
}

impl Judge<'_, '_> {
    /// The step that a sensor rounds to: as stated, or else its smallest change.
    pub fn resolution(&self, sensor: usize, watch: &Watch) -> f32 {
        match weight::stated(self.model, sensor) {
            [.., 0.0] => larger(watch.resolution(), self.finest),
            [.., stated] => stated,
        }
    }

    /// Warns if the sensor is stuck. Offers the variance that its rounding adds in a smooth direction.
    ///
    /// A DS18B20 rounds to 0.0625 K. While the temperature is steady, every reading has the same
    /// rounding error, so `n` of them act like one error with `n` times the variance `step² / 12`.
    pub fn check_run(&mut self, sensor: usize, words: &mut Words, roundest: &mut Worst) {
        let watch = Watch::new(words);
        let (len, [start, end]) = (watch.longest_len(), &watch.longest_span);
        let ([_, value], scale) = (watch.latest(), self.model.scale);
        let root = self.root_weight(sensor, value);
        let sd = sqrt(self.squares / self.freedom) / root;
        let resolution = self.resolution(sensor, &watch);
        let step = resolution / scale;
        let hidden = larger(HIDDEN_STEPS * step, self.blameless / root);
        let blurred = larger(hidden, sd);

        // A sensor that has come off moves by far less than the fit.
        let mut is_loose = false;
        if let taken @ [[_, low], [_, high], ..] = watch.taken_witnesses()
            && *watch.count >= FEWEST_IN_RANGE
        {
            let (least, greatest) = self.extremes(sensor, taken);
            is_loose = greatest - least > larger(blurred, 3.0 * (high - low) / scale);
        }

        let is_whole = watch.run.abs() == *watch.count;
        let mut is_stuck = false;
        if len >= if is_whole { SHORTEST_RUN } else { RUN } {
            // Uneven shares, so that a periodic heater cannot look steady.
            let mut run = [[**end, value]; 5];
            for ([time, _], share) in run.iter_mut().zip(&[0.0, 0.23, 0.52, 0.71]) {
                *time = **start + share * (**end - **start);
            }
            let (least, greatest) = self.extremes(sensor, &run);
            // A stuck sensor drags the fit and the residual along, so a long run needs less evidence.
            let is_long = is_whole || len >= LONG_RUN;
            is_stuck = greatest - least > larger(hidden, if is_long { 0.5 } else { 2.0 } * sd)
                || (is_whole && larger(greatest, -least) > blurred);

            // Where the fit sweeps through a step, the errors of rounding cancel.
            let [_, _, later @ ..] = &run;
            let (least, greatest) = self.extremes(sensor, later);
            if (0.0..LEVEL * step).contains(&(greatest - least)) && square(sd / step) < UNBLURRED {
                // A plateau near the middle between two steps flickers, so it outlasts its longest run.
                let len = smaller(len * len / RUN, *watch.count);
                // Exact readings that are far apart also differ by large steps, but leave no residual.
                let most = match weight::stated(self.model, sensor) {
                    [.., 0.0] => 2.0 * self.squares,
                    _ => f32::MAX,
                };
                let variance = len * smaller(square(step * root) / 12.0, most);
                roundest.offer(sensor, variance, resolution);
            }
        }
        if is_stuck || (is_loose && !self.is_poor) {
            self.is_spoilt |= is_loose || is_much(&watch);
            self.warnings.add(Kind::Stuck, sensor, [0.0; 2]);
        }
    }
}
