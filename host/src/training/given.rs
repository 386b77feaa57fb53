//! The examples to fit and those held out, from snapshots that the user gives.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::examples::Examples;
use super::gather::{MOST_HELD_OUT, Split, check_count};
use super::{coverage, outliers};
use crate::problem::{Prior, Problem, Times};
use crate::snapshots::Snapshots;
use crate::{Error, Result};

/// Holds an eighth of the sound snapshots out, once it is certain that they cover the prior.
pub(super) fn split(
    problem: &Problem,
    snapshots: Snapshots,
    seed: u32,
    warnings: &mut Vec<String>,
) -> Result<Split> {
    let mut examples = sound(problem, snapshots, seed, warnings)?;
    // Nothing else would tell the user why solves that they gave are missing.
    let with_warnings = |error: Error| match warnings.is_empty() {
        true => error,
        false => Error::new(format!("{}\nnote: {}", error.marked(), warnings.join(" "))),
    };
    let count = examples.len();
    let doubt = check_count(problem, count).and_then(|()| coverage::check(problem, &examples));
    warnings.extend(doubt.map_err(with_warnings)?);
    let held_out = examples.split_off(count - (count / 8).clamp(2, MOST_HELD_OUT));
    Ok((examples, held_out))
}

/// The solves that can be used, in random order, at the times that the problem covers.
fn sound(
    problem: &Problem,
    snapshots: Snapshots,
    seed: u32,
    warnings: &mut Vec<String>,
) -> Result<Examples> {
    let (parameters, sensors) = (problem.parameters(), problem.sensors().len());
    let slots = snapshots.times.len() * sensors;
    if snapshots.points.len() != snapshots.readings.len()
        || !snapshots.times.is_sorted_by(|a, b| a < b)
        || (snapshots.points.iter()).any(|point| point.len() != parameters.len())
        || (snapshots.readings.iter()).any(|readings| readings.len() != slots)
    {
        return Err(Error::new(
            "the snapshots do not have the problem's parameters and sensors at rising times",
        ));
    }
    let (places, times) = covered_times(problem, &snapshots.times, warnings)?;
    let at_places = |all: Vec<f64>| -> Vec<f64> {
        let rows = places.iter().flat_map(|t| &all[t * sensors..][..sensors]);
        rows.copied().collect()
    };

    // A little beyond a bound still helps the fit inside it.
    let is_usable = |(point, readings): &(Vec<f64>, Vec<f64>)| {
        let near = parameters.iter().zip(point).all(|(parameter, &value)| {
            let is_normal = matches!(parameter.prior, Prior::Normal { .. });
            parameter.prior.input(value).abs() <= if is_normal { 6.0 } else { 1.25 }
        });
        near && readings.iter().all(|reading| reading.is_finite())
    };
    let all = snapshots.points.len();
    let readings = snapshots.readings.into_iter().map(at_places);
    let solves = snapshots.points.into_iter().zip(readings);
    let mut solves: Vec<_> = solves.filter(is_usable).collect();
    if solves.len() < all {
        warnings.push(format!(
            "{} of the {all} solves lie outside the priors or are not finite, and were dropped.",
            all - solves.len()
        ));
    }
    // A point that was both fitted and held out would flatter the model.
    let mut seen = std::collections::HashSet::new();
    solves.retain(|(point, _)| seen.insert(point.iter().map(|v| v.to_bits()).collect::<Vec<_>>()));
    check_count(problem, solves.len())?;

    solves.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed.into()));
    let (points, readings) = solves.into_iter().unzip();
    let snapshots = Snapshots {
        points,
        times,
        readings,
    };
    let mut examples = Examples::new(problem, snapshots);
    warnings.extend(outliers::remove(problem, &mut examples));
    Ok(examples)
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
