//! The checks on each sensor, for an experiment and for a station.
//!
//! An experiment's fit can be looked up at the time of any reading, so its sensors are judged against
//! that. A station's cannot, since its old rows are gone.

use super::judge::Judge;
use super::runs::{HIDDEN_STEPS, LONG_RUN, SHORTEST_RUN, is_much};
use super::spikes::Suspects;
use super::warnings::Kind;
use super::widening::Worst;
use crate::arithmetic::{bounded, larger, square};
use crate::readings::watch::Watch;

/// Warns of faulty sensors, and offers the variance that their rounding adds. Returns how many
/// readings are left out, or `None` if it has changed which, so that the estimate is out of date.
pub(crate) type SensorCheck = fn(&mut Judge, &mut Worst) -> Option<u32>;

pub(crate) fn of_an_experiment(judge: &mut Judge, roundest: &mut Worst) -> Option<u32> {
    let (suspects, mut sensor) = (&mut Suspects::default(), 0);
    while let Some(words) = &mut judge.watch(sensor) {
        judge.check_run(sensor, words, roundest);
        judge.hear_witnesses(sensor, words, suspects);
        sensor += 1;
    }
    judge.review_spikes(suspects)
}

/// A sensor is stuck if it repeats one value for much of the time, and rounding cannot explain the
/// residual. If it can, as under snow, that run has one error of rounding, which does not average out.
/// What the screen took for a spike stays out.
pub(crate) fn of_a_station(judge: &mut Judge, roundest: &mut Worst) -> Option<u32> {
    let (mut rejected, mut sensor) = (judge.readings.totals.rejected, 0);
    while let Some(words) = &mut judge.watch(sensor) {
        let watch = &Watch::new(words);
        let (reading @ [_, value], held) = (watch.latest(), -*watch.run);
        let (resolution, len) = (judge.resolution(sensor, watch), watch.longest_len());
        let step = resolution / judge.model.scale * judge.root_weight(sensor, value);
        let hidden = larger(HIDDEN_STEPS * step, judge.blameless);
        if len >= bounded(*watch.count, SHORTEST_RUN, LONG_RUN) && is_much(watch) {
            if judge.squares > judge.freedom * square(hidden) {
                judge.is_spoilt = true;
                judge.warnings.add(Kind::Stuck, sensor, [0.0; 2]);
            } else {
                roundest.offer(sensor, len * square(step) / 12.0, resolution);
            }
        }
        if held > 0.0 {
            rejected = rejected.saturating_add(held as u32);
            judge.warnings.add(Kind::Spike, sensor, reading);
        }
        sensor += 1;
    }
    for spike in judge.readings.spikes.iter().map(|kept| kept.spike()) {
        judge.warnings.add(Kind::Spike, spike.sensor, spike.reading);
    }
    Some(rejected)
}
