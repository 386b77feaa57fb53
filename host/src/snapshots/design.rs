//! Where and when the full-order equation is solved for training.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::problem::{Prior, Problem, Times};
use crate::{Error, Result};

/// The length of the Sobol sequence.
pub(crate) const MAX_SOLVES: usize = 1 << 16;
/// The design is this much denser at a bound, where a fit has neighbours on one side only.
const EDGE_PULL: f64 = 0.5;
/// The first time after a switch, as a share of the time to the next.
const FIRST_GAP: f64 = 3e-4;
/// Times for each factor of ten since the last switch. A cubic then errs by about 1e-5.
const PER_DECADE: f64 = 10.0;
/// The same where a front may pass. A pulse at a Péclet number of 500 then errs by about 1e-3.
const FRONT_PER_DECADE: f64 = 90.0;
/// A front is taken to arrive no sooner after a switch than this share of the time to the next.
const EARLIEST_FRONT: f64 = 5e-3;
/// Evenly spaced times over the whole range, for forcing that swings.
const EVEN: f64 = 48.0;
/// With many switches, the times after each are thinned to about this total.
const MOST_TIMES: f64 = 1200.0;
/// The rows that stand for a station's log, which has no last time.
const ENDLESS_ROWS: f64 = 1e4;

/// `count` points that fill the prior evenly: a scrambled Sobol sequence, a little denser near bounds.
pub fn design(problem: &Problem, count: usize, seed: u32) -> Result<Vec<Vec<f64>>> {
    if !(1..=MAX_SOLVES).contains(&count) {
        return Err(Error::new(format!(
            "a design has from 1 to {MAX_SOLVES} points, not {count}"
        )));
    }
    let value = |index: usize, axis: usize, prior: Prior| {
        let share = sobol(index, axis, seed);
        prior.quantile(match prior {
            Prior::Normal { .. } => share,
            _ => share - EDGE_PULL * libm::sin(TAU * share) / TAU,
        })
    };
    let point = |index| {
        let parameters = problem.parameters().iter().enumerate();
        let values = parameters.map(|(axis, parameter)| value(index, axis, parameter.prior));
        problem.within_reach(values.collect())
    };
    Ok((0..count).map(point).collect())
}

/// One coordinate of a scrambled Sobol point, strictly between 0 and 1.
pub(crate) fn sobol(index: usize, axis: usize, seed: u32) -> f64 {
    // The sequence has 23 bits, and this is the middle of a cell.
    f64::from(sobol_burley::sample(index as u32, axis as u32, seed)) + 0.5f64.powi(24)
}

/// `count` independent draws from the prior.
pub fn draws(problem: &Problem, count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut value = |prior: Prior| prior.quantile(generator.sample(rand::distr::Open01));
    let parameters = problem.parameters();
    (0..count)
        .map(|_| problem.within_reach(parameters.iter().map(|p| value(p.prior)).collect()))
        .collect()
}

/// The times at which training needs readings: those listed, or for a range, times that are dense
/// after the start and after each switch, and that include the switches. Where there is no last
/// time, they span ten thousand steps.
pub fn training_times(problem: &Problem) -> Vec<f64> {
    spaced_times(problem, 0.0)
}

/// As [`training_times`], but dense enough for a sharp front wherever it passes.
pub(crate) fn times_for_any_front(problem: &Problem) -> Vec<f64> {
    spaced_times(problem, FRONT_PER_DECADE)
}

fn spaced_times(problem: &Problem, front_per_decade: f64) -> Vec<f64> {
    let (start, end) = match problem.times() {
        Times::At(times) => return times.clone(),
        Times::Range { start, end } => (*start, *end),
    };
    let end = match problem.step() {
        Some(step) if end.is_infinite() => start + ENDLESS_ROWS * step,
        _ => end,
    };
    let breaks = breaks(problem, start, end);
    let most = (MOST_TIMES / (breaks.len() - 1) as f64).max(5.0);
    let mut times = vec![start];
    for pair in breaks.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let gap = (from - last_switch(problem, from)).max(FIRST_GAP * (to - from));
        // A start long after time 0 keeps its decades, however many there are.
        let gap = if from > 0.0 { gap.min(from) } else { gap };
        let gap = gap.max(1e-6 * from);
        let front_gap = match from - last_switch(problem, from) {
            0.0 => EARLIEST_FRONT * (to - from),
            _ => gap,
        };
        let position = |time: f64| {
            PER_DECADE * libm::log10(1.0 + (time - from) / gap)
                + front_per_decade * libm::log10(1.0 + (time - from) / front_gap)
                + EVEN * (time - from) / (end - start)
        };
        let count = position(to).clamp(5.0, most).ceil();
        for step in 1..count as usize {
            let wanted = position(to) * step as f64 / count;
            let (mut low, mut high) = (from, to);
            for _ in 0..80 {
                let middle = 0.5 * (low + high);
                *(if position(middle) < wanted {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            times.push(high);
        }
        times.push(to);
    }
    times
}

/// `start`, the switches after it that `f32` can tell apart, and `end`.
pub(crate) fn breaks(problem: &Problem, start: f64, end: f64) -> Vec<f64> {
    let mut breaks = vec![start];
    for &switch in problem.switches() {
        let apart = 1e-4 * switch;
        if switch > breaks[breaks.len() - 1] + apart && switch < end - apart {
            breaks.push(switch);
        }
    }
    breaks.push(end);
    breaks
}

/// The last switch at or before `time`.
pub(crate) fn last_switch(problem: &Problem, time: f64) -> f64 {
    let earlier = problem.switches().iter().filter(|&&switch| switch <= time);
    earlier.fold(0.0, |last, &switch| switch.max(last))
}
