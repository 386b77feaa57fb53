//! Which of a file's readings the model can take.

use super::baseline::Baseline;
use super::log::Log;
use super::origin::Origin;
use super::seen::Seen;
use super::{Expected, Options, Reading, Remarks};
use crate::quote::{listed, quoted};
use crate::table::{Column, Tally};
use crate::{Error, Result};

/// Takes a reading with its file's place among the source's, and its line.
pub(super) type Place<'p> = dyn FnMut(Reading, usize, u64) -> Result<()> + 'p;

/// Hands `take` the readings at times that the model covers, and counts the rest. The log is the
/// source's `file`. `blames_cell` says whether an error of `take` is the reading's fault.
pub(super) fn scan(
    mut log: Log<'_>,
    file: usize,
    origin: Origin,
    seen: &mut Seen,
    take: &mut Place<'_>,
    blames_cell: bool,
) -> Result<Remarks> {
    let (expected, counter) = (log.expected, log.unused_counter.take());
    for index in log.indices() {
        seen.counts[index].get_or_insert(0);
    }
    let mut outside = Tally::default();
    let with_baseline = if expected.has_initial_state {
        expected.sensors
    } else {
        0
    };
    let mut baselines = vec![Baseline::default(); with_baseline];
    let mut remarks = log.stream(origin, &mut |reading, table, row, column| {
        let baseline = baselines.get_mut(reading.sensor);
        if !seen.count(reading, expected) {
            let lost = match baseline.filter(|_| reading.time < 0.0) {
                Some(baseline) => baseline.hold(reading, row.line),
                None => Some(row.line),
            };
            lost.into_iter().for_each(|line| outside.add(line));
            return Ok(());
        }
        if let Some(baseline) = baseline {
            baseline.see(reading);
        }
        take(reading, file, row.line).map_err(|error| match blames_cell {
            true => table.fault(row, column, &format!("is refused: {error}")),
            false => error,
        })
    })?;
    let take = &mut |reading, line| take(reading, file, line);
    (remarks.notes).extend(Baseline::hand_over(baselines, &mut outside, take)?);
    if outside.count > 0 {
        let fault = format!("outside the model's times ({})", expected.times);
        remarks.warnings.extend(outside.skipped("reading", &fault));
        remarks.notes.extend(counter.map(|heading| {
            let heading = quoted(&heading);
            format!("if {heading} counts runs, ⟨each_run⟩ makes one estimate from each")
        }));
    }
    Ok(remarks)
}

/// Refuses files that lack a measured series, or a column that is to select rows.
pub(super) fn check_columns(
    logs: &[Log<'_>],
    expected: &Expected<'_>,
    options: &Options,
) -> Result<()> {
    let header = || match logs {
        [log] => format!("; {}", log.table.describe_header()),
        _ => String::new(),
    };
    for (name, value) in &options.only_where {
        let column = Column::parse(name);
        let mut tables = logs
            .iter()
            .map(|log| &log.table)
            .filter(|table| table.find(column).is_some())
            .peekable();
        if tables.peek().is_none() {
            return Err(Error::new(format!(
                "⟨where⟩: there is no column {column}{}",
                header()
            )));
        }
        if tables.all(|table| matches!(table.first_row(|_| true), Ok(None))) {
            return Err(Error::new(format!(
                "⟨where⟩: no row is left with {} in column {column}",
                quoted(value)
            )));
        }
    }
    let series = expected
        .names
        .list()
        .iter()
        .enumerate()
        .skip(expected.sensors);
    let absent = series.filter(|&(index, _)| {
        logs.iter()
            .flat_map(Log::indices)
            .all(|found| found != index)
    });
    match listed(absent.map(|(_, name)| name)).as_str() {
        "" => Ok(()),
        names => Err(Error::new(format!("no column for the measured series {names}{}", header()))
            .remedy("name the column with ⟨column⟩ NAME=COLUMN, or give a file of time and value as NAME=FILE")),
    }
}
