//! Runs whose clock goes on from one to the next, as in a battery's train of pulses.

use std::collections::{BTreeMap, HashSet};

use super::excerpt::{Excerpt, OnClock, Runs};
use super::log::Log;
use super::origin::Origin;
use super::{Expected, Options};
use crate::quote::quoted;
use crate::table::Stretch;
use crate::{Error, Result};

/// When the runs start, in the whole log's time.
enum Starts {
    Every(f64),
    /// Rising, and at least one.
    At(Vec<f64>),
}

impl Starts {
    /// The index of the run that has a time. The first also has all before it.
    fn run_at(&self, time: f64) -> usize {
        let time = time + OnClock::EDGE * time.abs();
        match self {
            Self::Every(period) => (time / period).min(u32::MAX.into()) as usize,
            Self::At(starts) => starts.partition_point(|&start| start <= time).max(1) - 1,
        }
    }

    fn of(&self, run: usize) -> f64 {
        match self {
            Self::Every(period) => run as f64 * period,
            Self::At(starts) => starts.get(run).copied().unwrap_or(f64::INFINITY),
        }
    }
}

/// The runs, or none if nothing tells of runs on one clock.
pub(super) fn divide(
    logs: &[Log<'_>],
    origin: Origin,
    expected: &Expected<'_>,
    options: &Options,
) -> Result<Option<Runs>> {
    let starts = match options.run_every(expected)? {
        Some(period) => Starts::Every(period),
        None => match counted(logs, origin, options)? {
            Some(starts) => Starts::At(starts),
            None => return Ok(None),
        },
    };
    let without_rows = |run: usize| {
        let zero = starts.of(run);
        let times = if run == 0 { f64::MIN } else { zero }..starts.of(run + 1);
        let excerpt = |log: &Log<'_>| Excerpt {
            input: log.input.clone(),
            stretch: Stretch::empty(),
            on_clock: Some(OnClock {
                timelines: log.timelines(),
                origin,
                times: times.clone(),
                zero,
            }),
        };
        logs.iter().map(excerpt).collect::<Vec<_>>()
    };
    // With each run, whether a sensor has a row after its start. A log often ends on an edge.
    let mut runs: BTreeMap<usize, (Vec<Excerpt>, bool)> = BTreeMap::new();
    for (index, log) in logs.iter().enumerate() {
        let has_sensors = log.indices().any(|name| name < expected.sensors);
        let divided = log.times(origin, &mut |time, row, timelines| {
            let run = starts.run_at(time);
            let (excerpts, has_begun) = runs
                .entry(run)
                .or_insert_with(|| (without_rows(run), false));
            let Excerpt {
                stretch,
                on_clock: Some(on_clock),
                ..
            } = &mut excerpts[index]
            else {
                return;
            };
            if *stretch == Stretch::empty() {
                (*stretch, on_clock.timelines) = (Stretch::starting_at(row), timelines.to_vec());
            }
            stretch.end_after(row);
            *has_begun |= has_sensors && on_clock.time(time).is_some_and(|own| own > 0.0);
        });
        divided.map_err(|error| error.in_file(log.path))?;
    }
    runs.retain(|_, (_, has_begun)| *has_begun);
    if runs.is_empty() {
        return Err(Error::new("no run has a row after its start")
            .remedy("check ⟨run_every⟩ or ⟨run_column⟩, and ⟨start⟩"));
    }
    Ok(Some(
        runs.into_iter()
            .map(|(run, (excerpts, _))| (run + 1, excerpts))
            .collect(),
    ))
}

/// The time of the first row with each value in the column that counts the runs. None if there is
/// no such column, or if the time starts again by itself.
fn counted(logs: &[Log<'_>], origin: Origin, options: &Options) -> Result<Option<Vec<f64>>> {
    let found = (logs.iter()).find_map(|log| Some((log, options.counter_of_runs(&log.table)?)));
    let Some((log, column)) = found else {
        return options.run_column.as_ref().map_or(Ok(None), |name| {
            Err(Error::new(format!(
                "⟨run_column⟩: there is no column {}",
                quoted(name)
            )))
        });
    };
    let (mut seen, mut starts, mut last) = (HashSet::new(), Vec::new(), f64::MIN);
    let mut starts_again = false;
    log.times(origin, &mut |time, row, _| {
        let cell = log.table.cell(row, column);
        if !cell.is_missing() && seen.insert(cell.to_string()) {
            starts_again |= time < last;
            starts.push(time);
        }
        last = time;
    })?;
    let least = if options.run_column.is_some() { 1 } else { 2 };
    Ok((!starts_again && starts.is_sorted() && starts.len() >= least).then_some(starts))
}
