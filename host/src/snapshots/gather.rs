//! Puts rows that come in any order together into solves.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::Snapshots;
use crate::{Error, Result};

/// 1 GiB of numbers, which is 4096 solves of 255 sensors at some 120 times.
const MAX_VALUES: usize = 1 << 27;
/// Times this close, relative to their size, differ only by rounding, as `3 * 0.1` and `0.3` do.
const SAME_TIME: f64 = 1e-12;
/// Repeats of a solve that differ by less than this share of the largest reading are one solve.
const SAME_READING: f64 = 1e-6;

/// Rows of parameters, time and readings, end to end.
pub(super) struct Gathered<'a> {
    parameters: &'a [String],
    sensors: usize,
    values: Vec<f64>,
}

/// One point's sound rows, one for each time.
struct Solve<'a> {
    point: &'a [f64],
    /// Indices into the list of all times.
    times: Vec<usize>,
    readings: Vec<&'a [f64]>,
    has_failed: bool,
    has_conflict: bool,
}

impl<'a> Gathered<'a> {
    pub(super) fn new(parameters: &'a [String], sensors: usize) -> Self {
        Self {
            parameters,
            sensors,
            values: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, row: &[f64]) -> Result<()> {
        if self.values.len() + row.len() > MAX_VALUES {
            let cause = format!("the snapshots hold more than the limit of {MAX_VALUES} numbers");
            return Err(Error::new(cause).remedy("use fewer solves or fewer times"));
        }
        // Adding zero turns -0 into 0, which sorts as its equal.
        self.values.extend(row.iter().map(|value| value + 0.0));
        Ok(())
    }

    pub(super) fn into_snapshots(self, warnings: &mut Vec<String>) -> Result<Snapshots> {
        let time_at = self.parameters.len();
        let mut rows: Vec<&[f64]> = self.values.chunks(time_at + 1 + self.sensors).collect();
        rows.sort_unstable_by(|one, other| compare(one, other));
        let mut times: Vec<f64> = rows.iter().map(|row| row[time_at]).collect();
        times.sort_unstable_by(f64::total_cmp);
        times.dedup_by(|later, kept| *later - *kept <= SAME_TIME * kept.abs());
        let by_point = rows.chunk_by(|one, other| one[..time_at] == other[..time_at]);
        let solves: Vec<Solve<'_>> = by_point
            .map(|rows| Solve::new(rows, time_at, &times))
            .collect();

        let shared = self.shared_times(&solves)?;
        let has_all = |solve: &&Solve<'_>| {
            shared
                .iter()
                .all(|time| solve.times.binary_search(time).is_ok())
        };
        let (kept, dropped): (Vec<_>, Vec<_>) = solves.iter().partition(has_all);
        let (failed, incomplete): (Vec<_>, Vec<_>) =
            dropped.into_iter().partition(|solve| solve.has_failed);
        let mut report = |some: &[&Solve<'_>], before: &str, after: &str| {
            if let Some(first) = some.first() {
                let (count, all, point) = (some.len(), solves.len(), self.describe(first));
                warnings.push(format!(
                    "{before}{count} of {all} solves {after}, such as the one at {point}"
                ));
            }
        };
        report(&failed, "dropped ", "that failed (NaN, infinite or empty)");
        report(&incomplete, "dropped ", "that lack some of the times");
        let having = |has: &dyn Fn(&Solve<'_>) -> bool| {
            kept.iter()
                .copied()
                .filter(|solve| has(solve))
                .collect::<Vec<_>>()
        };
        report(
            &having(&|solve| solve.times.len() > shared.len()),
            "",
            "have further times, which are not used",
        );
        report(
            &having(&|solve| solve.has_conflict),
            "",
            "are repeated with other readings, of which one set is used",
        );

        let readings = |solve: &&Solve<'_>| {
            let rows = solve
                .times
                .iter()
                .zip(&solve.readings)
                .filter(|(time, _)| shared.binary_search(time).is_ok());
            rows.flat_map(|(_, row)| row.iter().copied()).collect()
        };
        Ok(Snapshots {
            points: kept.iter().map(|solve| solve.point.to_vec()).collect(),
            times: shared.iter().map(|&time| times[time]).collect(),
            readings: kept.iter().map(readings).collect(),
        })
    }

    /// The list of times that most of the sound solves have.
    fn shared_times<'s>(&self, solves: &'s [Solve<'_>]) -> Result<&'s [usize]> {
        let sound = || solves.iter().filter(|solve| !solve.has_failed);
        let mut counts = BTreeMap::<&[usize], usize>::new();
        sound().for_each(|solve| *counts.entry(&solve.times).or_default() += 1);
        let Some((shared, count)) = counts
            .into_iter()
            .max_by_key(|(times, count)| (*count, times.len()))
        else {
            return Err(Error::new(match solves.len() {
                0 => "there are no snapshots under the header".to_owned(),
                all => format!("all {all} solves have readings that are NaN, infinite or empty"),
            }));
        };
        if 2 * count < sound().count()
            && let Some(odd) = sound().find(|solve| solve.times != shared)
        {
            return Err(Error::new(format!(
                "the points do not share their times: only {count} of {} have the commonest list, which the one at {} does not",
                sound().count(), self.describe(odd),
            ))
            .remedy("write every solve at the same times, and its parameters with the same digits in every row"));
        }
        Ok(shared)
    }

    fn describe(&self, solve: &Solve<'_>) -> String {
        let pairs = self
            .parameters
            .iter()
            .zip(solve.point)
            .map(|(name, value)| format!("{name}={value:?}"));
        pairs.collect::<Vec<_>>().join(",")
    }
}

impl<'a> Solve<'a> {
    /// `rows` are sorted. A sound row makes up for a failed one, so a job can simply be run again.
    fn new(rows: &[&'a [f64]], time_at: usize, all_times: &[f64]) -> Self {
        let index = |row: &[f64]| all_times.partition_point(|&time| time <= row[time_at]) - 1;
        let readings = |row: &&'a [f64]| &row[time_at + 1..];
        let finite = rows
            .iter()
            .flat_map(readings)
            .filter(|value| value.is_finite());
        let tolerance = SAME_READING * finite.fold(0.0, |largest, value| value.abs().max(largest));
        let mut solve = Self {
            point: &rows[0][..time_at],
            times: Vec::new(),
            readings: Vec::new(),
            has_failed: false,
            has_conflict: false,
        };
        for repeats in rows.chunk_by(|one, other| index(one) == index(other)) {
            let mut sound = repeats
                .iter()
                .map(readings)
                .filter(|row| row.iter().all(|value| value.is_finite()));
            let Some(first) = sound.next() else {
                solve.has_failed = true;
                continue;
            };
            solve.has_conflict |= sound.any(|row| {
                row.iter()
                    .zip(first)
                    .any(|(one, other)| (one - other).abs() > tolerance)
            });
            solve.times.push(index(repeats[0]));
            solve.readings.push(first);
        }
        solve
    }
}

fn compare(one: &[f64], other: &[f64]) -> Ordering {
    let mut orders = one
        .iter()
        .zip(other)
        .map(|(one, other)| one.total_cmp(other));
    orders
        .find(|order| order.is_ne())
        .unwrap_or(Ordering::Equal)
}
