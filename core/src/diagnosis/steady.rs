//! A sensor whose readings stand still is either stuck or rounds coarsely.
//!
//! One rule tells which. Over a stretch in which the readings keep within a band, the fit of a sound
//! sensor keeps near that band too. The stretches are the longest run of equal readings, whose band is
//! the sensor's step, and the whole log, whose band is the readings' range.

use super::findings::Findings;
use super::residuals::Residuals;
use super::widening::Worst;
use crate::arithmetic::{larger, smaller, square};
use crate::elementary::sqrt;
use crate::evidence::Watch;
use crate::row::weight;

/// Rounding hides one step of change. Hysteresis and an imperfect model add a few more on real logs.
const HIDDEN_STEPS: f32 = 4.0;
/// The range of a noisy sensor already holds its noise, so it needs a smaller margin.
const HIDDEN_RANGES: f32 = 3.0;
/// The fewest readings whose range is surely wider than their noise.
const FEWEST_IN_RANGE: f32 = 8.0;
/// Noise of one step repeats a reading this often about once in a hundred times,
const RUN: f32 = 5.0;
/// and this often never.
const LONG_RUN: f32 = 20.0;
/// A sensor that has never changed is suspect from this many readings on: the paper's have no more.
const SHORTEST_RUN: f32 = 3.0;
/// Noise does not blur the rounding while the residual's variance is below this share of a squared
/// step. Without noise it is 1/12, and on a plateau midway between two steps it is 1/4.
const UNBLURRED: f32 = 0.3;
/// The fit is level if it moves by less than this share of a step over the later half of a run. The
/// errors of rounding then still correlate by over a half.
const LEVEL: f32 = 0.1;

impl Residuals<'_, '_> {
    /// Names the stuck sensors. Returns the one whose rounding adds the most variance in a smooth direction.
    pub(super) fn check_steady(&mut self, findings: &mut Findings) -> Worst {
        let (mut roundest, finest) = (Worst::default(), self.finest_step());
        for (words, sensor) in self.evidence.watches.iter().zip(0..=u8::MAX) {
            let watch = &Watch::read(words);
            let resolution = match weight::stated(self.rows.model, sensor.into()) {
                [.., 0.0] => larger(watch.step, finest),
                [.., stated] => stated,
            };
            let (scale, root) = (self.rows.model.scale, self.root_weight(sensor, watch.value));
            let sensor = &Sensor {
                index: sensor,
                watch,
                step: resolution / scale,
                root,
                sd: sqrt(self.squares / self.freedom) / root,
                hidden: larger(HIDDEN_STEPS * resolution / scale, self.blameless / root),
            };
            let is_loose = !findings.is_poor && self.is_loose(sensor);
            let run = self.check_run(sensor);
            if is_loose || matches!(run, Run::Stuck) {
                findings.is_spoilt |= is_loose || sensor.rests_on_its_run();
                let _ = findings.stuck.push(sensor.index);
            } else if let Run::Rounded { variance } = run {
                roundest.offer(sensor.index, variance, resolution);
            }
        }
        roundest
    }

    /// Whether a sensor moves far less than its fit, as one does that has come off.
    fn is_loose(&mut self, sensor: &Sensor) -> bool {
        let Watch {
            count,
            least,
            greatest,
            ..
        } = *sensor.watch;
        if count < FEWEST_IN_RANGE || least > greatest {
            return false;
        }
        let band = (greatest - least) / self.rows.model.scale;
        // Its fit differs from its readings by so much that the whole residual shows it.
        let limit = larger(larger(sensor.hidden, sensor.sd), HIDDEN_RANGES * band);
        self.squares > square(0.5 * limit * sensor.root)
            && (self.over(sensor.index, greatest, self.evidence.record.times))
                .is_some_and(|[least, greatest]| greatest - least > limit)
    }

    fn check_run(&mut self, sensor: &Sensor) -> Run {
        let Watch {
            count,
            value,
            longest,
            longest_start: start,
            longest_end: end,
            ..
        } = *sensor.watch;
        let (
            is_whole,
            &Sensor {
                step, sd, hidden, ..
            },
        ) = (longest == count, sensor);
        if longest < if is_whole { SHORTEST_RUN } else { RUN } {
            return Run::Sound;
        }
        let is_long = is_whole || longest >= LONG_RUN;
        // Readings that share one error of rounding act like one, with so many times its variance.
        let rounding = square(step * sensor.root) / 12.0;
        let Some([least, greatest]) = self.over(sensor.index, value, [start, end]) else {
            // The rows of the run are gone. If it is much of the log, the whole residual stands for theirs.
            return match (is_long && sensor.rests_on_its_run(), sd > hidden) {
                (true, true) => Run::Stuck,
                (true, false) => Run::Rounded {
                    variance: longest * rounding,
                },
                (false, _) => Run::Sound,
            };
        };
        // A stuck sensor drags the fit and the residual along, so a long run needs less evidence.
        if greatest - least > larger(hidden, if is_long { 0.5 } else { 2.0 } * sd)
            || (is_whole && larger(greatest, -least) > larger(hidden, sd))
        {
            return Run::Stuck;
        }
        // Where the fit sweeps through a step, the errors of rounding cancel.
        let later = self.over(sensor.index, value, [0.5 * (start + end), end]);
        if later.is_none_or(|[least, greatest]| greatest - least >= LEVEL * step)
            || square(sd) >= UNBLURRED * square(step)
        {
            return Run::Sound;
        }
        // A plateau near the middle between two steps flickers, so it outlasts its longest run.
        let len = smaller(longest * longest / RUN, count);
        // Exact readings that are far apart also differ by large steps, but leave no residual.
        let most = match weight::stated(self.rows.model, sensor.index.into()) {
            [.., 0.0] => 2.0 * self.squares,
            _ => f32::MAX,
        };
        Run::Rounded {
            variance: len * smaller(rounding, most),
        }
    }
}

/// One sensor's figures, in units of the model's scale.
struct Sensor<'w> {
    index: u8,
    watch: &'w Watch,
    step: f32,
    /// The root of its weight, and the size of its residual.
    root: f32,
    sd: f32,
    /// The change that its rounding, or the surrogate's error, can hide.
    hidden: f32,
}

impl Sensor<'_> {
    /// Whether its longest run is a quarter of its readings, or more.
    fn rests_on_its_run(&self) -> bool {
        4.0 * self.watch.longest >= self.watch.count
    }
}

/// What a sensor's longest run of equal readings is.
enum Run {
    Sound,
    Stuck,
    /// A DS18B20 rounds to 0.0625 K. While the temperature is steady, every reading has the same
    /// rounding error, which adds this variance in a smooth direction.
    Rounded {
        variance: f32,
    },
}
