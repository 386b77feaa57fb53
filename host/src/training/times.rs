//! The times at which training solves: dense after each switch, and wherever the readings bend.

use faer::Mat;

use super::examples::{Examples, Solve};
use super::knots;
use super::whitening::Whitening;
use crate::Result;
use crate::problem::{Problem, Times};
use crate::snapshots::design::{breaks, last_switch, times_for_any_front};
use crate::snapshots::{design, training_times};
use crate::solver::Solver;
use crate::statistics::rms;

/// Times are added until a cubic through them errs by less than this share of a probe's swing.
const TOLERANCE: f64 = 1e-4;
const MOST_TIMES: usize = 2500;
/// The trial solves of each round. A front arrives at another time in each, so they must be many.
const PROBES: usize = 24;
/// Each round can halve a gap, so a front may be 250 times as sharp as the first times resolve.
const ROUNDS: u32 = 8;
/// A reading may jump at a switch, as in a pumped well, and no cubic follows that. The model is not
/// judged for this share of the time to the next switch, or that error would end its growth.
const INSTANT: f64 = 1e-5;

/// The times at which snapshots should be solved. Where tinyeki cannot solve the problem itself, it
/// cannot see where the readings bend, and the times are dense enough for a front anywhere.
pub(crate) fn snapshot_times(problem: &Problem) -> Vec<f64> {
    let resolve = |solver: Solver| resolved_times(problem, &|p, times| solver.readings(p, times));
    match problem.times() {
        Times::At(times) => times.clone(),
        _ => (Solver::new(problem).and_then(resolve))
            .unwrap_or_else(|_| times_for_any_front(problem)),
    }
}

/// The training times, with more where trial solves change too fast between them.
pub(crate) fn resolved_times(problem: &Problem, solve: &Solve) -> Result<Vec<f64>> {
    let mut times = training_times(problem);
    if matches!(problem.times(), Times::At(_)) {
        return Ok(times);
    }
    for round in 0..ROUNDS {
        let pairs = times.windows(2).flat_map(|t| [0.5 * (t[0] + t[1]), t[1]]);
        let doubled: Vec<f64> = [times[0]].into_iter().chain(pairs).collect();
        let points = design(problem, PROBES, round)?;
        let mut probes = Examples::solve(problem, solve, points, &doubled, &|_| ())?;
        Whitening::new(problem, &probes).apply(&mut probes);
        let missed = knots::missed(problem, &doubled, functions(&probes).as_ref(), TOLERANCE);
        if missed.is_empty() || times.len() + missed.len() > MOST_TIMES {
            break;
        }
        times.extend(missed.into_iter().map(|index| doubled[index]));
        times.sort_by(f64::total_cmp);
        times.dedup();
    }
    Ok(times)
}

/// A column for each probe and sensor, scaled so that a row's norm is a mean relative error.
fn functions(probes: &Examples) -> Mat<f64> {
    let sensors = probes.sensors();
    let swing = |readings: &Vec<f64>| {
        let changes = readings.iter().zip(readings[..sensors].iter().cycle());
        rms(changes.map(|(reading, first)| reading - first)).max(1e-4 * readings[0].abs())
    };
    let swings: Vec<f64> = probes.readings.iter().map(swing).collect();
    let columns = sensors * probes.len();
    Mat::from_fn(probes.times.len(), columns, |time, column| {
        let (probe, sensor) = (column / sensors, column % sensors);
        let size = swings[probe].max(f64::MIN_POSITIVE) * (columns as f64).sqrt();
        probes.readings[probe][time * sensors + sensor] / size
    })
}

/// The middles between the training times, but for those in the instant after a switch.
pub(super) fn fresh_times(problem: &Problem, times: &[f64]) -> Vec<f64> {
    let breaks = breaks(problem, times[0], times[times.len() - 1]);
    let is_in_a_jump = |time: f64| {
        let next = breaks.partition_point(|&switch| switch < time);
        time - last_switch(problem, time) < INSTANT * (breaks[next] - breaks[next - 1])
            && last_switch(problem, time) >= times[0]
    };
    let middles = times.windows(2).map(|t| 0.5 * (t[0] + t[1]));
    middles.filter(|&time| !is_in_a_jump(time)).collect()
}
