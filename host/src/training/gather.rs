//! The examples to fit and those held out, from our solver or from anyone's snapshots.

use faer::Mat;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Progress;
use super::examples::{Examples, Solve};
use super::knots;
use crate::problem::{Prior, Problem, Times};
use crate::snapshots::design::{MAX_SOLVES, breaks, last_switch};
use crate::snapshots::{Snapshots, design, draws, training_times};
use crate::statistics::rms;
use crate::{Error, Result};

/// The most solves that are held out. Their mean error is then known to about 5%.
const MOST_HELD_OUT: usize = 256;
/// The readings that training keeps in memory: 400 MB.
const MOST_READINGS: usize = 50_000_000;
/// Times are added until a cubic through them errs by less than this share of a probe's swing.
const TIME_TOLERANCE: f64 = 1e-4;
const MOST_TIMES: usize = 2500;
/// A reading may jump at a switch, as in a pumped well, and no cubic follows that. The model is not
/// judged for this share of the time to the next switch, or that error would end its growth.
const INSTANT: f64 = 1e-5;

/// The examples to fit, and those to judge by.
pub(super) type Split = (Examples, Examples);

/// Solves on the design, and on fresh draws at fresh times.
pub(super) fn solved(
    problem: &Problem,
    solve: &Solve,
    solves: Option<usize>,
    seed: u32,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Split> {
    let times = resolved_times(problem, solve)?;
    let most = MOST_READINGS / (times.len() * problem.sensors().len());
    let usual = if problem.parameters().len() <= 2 {
        2048
    } else {
        4096
    };
    let count = solves.unwrap_or(usual.min(most));
    check_count(problem, count)?;
    if count > most {
        return Err(Error::new(format!(
            "{count} solves are past the limit of {MOST_READINGS} readings in training"
        ))
        .remedy(format!("use at most {} solves", most.min(MAX_SOLVES))));
    }
    let examples = Examples::solve(
        problem,
        solve,
        design(problem, count, seed)?,
        &times,
        progress,
    )?;

    let fresh = draws(problem, (count / 4).clamp(16, MOST_HELD_OUT), seed.into());
    let times = match problem.times() {
        Times::At(_) => times,
        Times::Range { .. } => fresh_times(problem, &times),
    };
    Ok((
        examples,
        Examples::solve(problem, solve, fresh, &times, &|_| ())?,
    ))
}

/// The middles between the training times, but for those in the instant after a switch.
fn fresh_times(problem: &Problem, times: &[f64]) -> Vec<f64> {
    let breaks = breaks(problem, times[0], times[times.len() - 1]);
    let is_in_a_jump = |time: f64| {
        let next = breaks.partition_point(|&switch| switch < time);
        time - last_switch(problem, time) < INSTANT * (breaks[next] - breaks[next - 1])
            && last_switch(problem, time) >= times[0]
    };
    let middles = times.windows(2).map(|t| 0.5 * (t[0] + t[1]));
    middles.filter(|&time| !is_in_a_jump(time)).collect()
}

/// The training times, with more where a few trial solves change too fast between them.
pub(crate) fn resolved_times(problem: &Problem, solve: &Solve) -> Result<Vec<f64>> {
    let mut times = training_times(problem);
    let rounds = if matches!(problem.times(), Times::At(_)) {
        0
    } else {
        6
    };
    for _ in 0..rounds {
        let pairs = times.windows(2).flat_map(|t| [0.5 * (t[0] + t[1]), t[1]]);
        let doubled: Vec<f64> = [times[0]].into_iter().chain(pairs).collect();
        let probes = Examples::solve(problem, solve, design(problem, 8, 0)?, &doubled, &|_| ())?;
        let sensors = probes.sensors();
        let swings: Vec<f64> = (probes.readings.iter())
            .map(|r| {
                rms(r
                    .iter()
                    .zip(r[..sensors].iter().cycle())
                    .map(|(a, b)| a - b))
                .max(1e-4 * r[0].abs())
            })
            .collect();
        let columns = sensors * probes.len();
        let functions = Mat::from_fn(doubled.len(), columns, |time, column| {
            let (probe, sensor) = (column / sensors, column % sensors);
            let size = swings[probe].max(f64::MIN_POSITIVE) * (columns as f64).sqrt();
            probes.readings[probe][time * sensors + sensor] / size
        });
        let missed = knots::missed(problem, &doubled, functions.as_ref(), TIME_TOLERANCE);
        if missed.is_empty() || times.len() + missed.len() > MOST_TIMES {
            break;
        }
        times.extend(missed.into_iter().map(|index| doubled[index]));
        times.sort_by(f64::total_cmp);
        times.dedup();
    }
    Ok(times)
}

/// Takes the snapshots' points and times that the problem covers, and holds an eighth out.
pub(super) fn given(
    problem: &Problem,
    snapshots: Snapshots,
    seed: u32,
    warnings: &mut Vec<String>,
) -> Result<Split> {
    let (parameters, sensors) = (problem.parameters(), problem.sensors().len());
    let slots = snapshots.times.len() * sensors;
    if snapshots.points.len() != snapshots.readings.len()
        || !snapshots.times.is_sorted_by(|a, b| a < b)
        || snapshots
            .points
            .iter()
            .any(|point| point.len() != parameters.len())
        || snapshots
            .readings
            .iter()
            .any(|readings| readings.len() != slots)
    {
        return Err(Error::new(
            "the snapshots do not have the problem's parameters and sensors at rising times",
        ));
    }
    let (places, times) = covered_times(problem, &snapshots.times, warnings)?;

    // A little beyond a bound still helps the fit inside it.
    let is_usable = |(point, readings): &(Vec<f64>, Vec<f64>)| {
        let near = parameters.iter().zip(point).all(|(parameter, &value)| {
            let reach = if matches!(parameter.prior, Prior::Normal { .. }) {
                6.0
            } else {
                1.25
            };
            parameter.prior.input(value).abs() <= reach
        });
        near && readings.iter().all(|reading| reading.is_finite())
    };
    let all = snapshots.points.len();
    let solves = snapshots.points.into_iter().zip(snapshots.readings);
    let mut solves: Vec<_> = solves.filter(is_usable).collect();
    if solves.len() < all {
        warnings.push(format!(
            "{} of the {all} solves lie outside the priors or are not finite, and were dropped.",
            all - solves.len()
        ));
    }
    check_count(problem, solves.len())?;
    for (axis, parameter) in parameters.iter().enumerate() {
        let values = solves.iter().map(|(point, _)| point[axis]);
        let (least, greatest) = values.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
        let covered = parameter.prior.cdf(greatest) - parameter.prior.cdf(least);
        if covered < 0.95 - 8.0 / solves.len() as f64 || least == greatest {
            return Err(Error::new(format!(
                "the snapshots cover `{}` only from {least} to {greatest}, which is {:.0}% of its prior",
                parameter.name,
                100.0 * covered
            ))
            .remedy("narrow the prior to that, or solve at the points that `tinyeki sample` writes"));
        }
    }

    solves.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed.into()));
    let held_out = solves.split_off(solves.len() - (solves.len() / 8).clamp(2, MOST_HELD_OUT));
    let examples = |solves: Vec<(Vec<f64>, Vec<f64>)>| {
        let at_places = |all: Vec<f64>| {
            places
                .iter()
                .flat_map(|t| &all[t * sensors..][..sensors])
                .copied()
                .collect()
        };
        let (points, readings) = solves
            .into_iter()
            .map(|(point, all)| (point, at_places(all)))
            .unzip();
        let times = times.clone();
        Examples::new(
            problem,
            Snapshots {
                points,
                times,
                readings,
            },
        )
    };
    Ok((examples(solves), examples(held_out)))
}

/// The places of the snapshots' times that the model will use, and those times.
fn covered_times(
    problem: &Problem,
    times: &[f64],
    warnings: &mut Vec<String>,
) -> Result<(Vec<usize>, Vec<f64>)> {
    // Other programs print times to about six digits.
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-5 * b;
    let (start, end) = match problem.times() {
        Times::Range { start, end } => (*start, *end),
        Times::At(listed) => {
            let place = |&time: &f64| {
                times.iter().position(|&t| is_near(t, time)).ok_or_else(|| {
                    Error::new(format!("the snapshots have no readings at the time {time}"))
                        .remedy("solve at each time that `at` lists under [time]")
                })
            };
            return Ok((
                listed.iter().map(place).collect::<Result<_>>()?,
                listed.clone(),
            ));
        }
    };
    // From the last time at or before the range to the first at or after it.
    let first = times
        .partition_point(|&t| t <= start || is_near(t, start))
        .saturating_sub(1);
    let last = times.partition_point(|&t| t < end && !is_near(t, end));
    let places: Vec<usize> = (first..times.len().min(last + 1))
        .filter(|&place| times[place] >= 0.0)
        .collect();
    let mut used: Vec<f64> = places.iter().map(|&place| times[place]).collect();
    let [first, _, _, .., last] = used.as_mut_slice() else {
        return Err(Error::new(format!(
            "the snapshots have {} times from {start} to {end}, and a range needs at least 4",
            used.len()
        ))
        .remedy("solve at more times, or list them under [time] as `at = [...]`"));
    };
    for (time, bound) in [(&mut *first, start), (&mut *last, end)] {
        if is_near(*time, bound) {
            *time = bound;
        }
    }
    if *first > start || *last < end {
        warnings.push(format!(
            "The snapshots' times reach only from {first} to {last}, so the model covers only those."
        ));
    }
    Ok((places, used))
}

fn check_count(problem: &Problem, count: usize) -> Result<()> {
    let least = (2 * problem.parameters().len() + 4).max(8);
    if count < least {
        return Err(Error::new(format!(
            "{count} solves are too few: training needs at least {least}"
        ))
        .remedy("some hundreds give a fair model, and some thousands an accurate one"));
    }
    Ok(())
}
