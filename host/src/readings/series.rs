//! Which times each sensor's column goes by.

use super::time_column::{self, Candidates};
use super::timeline::Timeline;
use super::{Expected, Options};
use crate::table::{Table, Wanted};
use crate::{Error, Result};

/// A time column and the sensors that go by it.
pub(super) struct Series {
    pub(super) timeline: Timeline,
    /// Pairs of a sensor and its column.
    pub(super) columns: Vec<(usize, usize)>,
}

/// One series for all `columns`, unless the table gives them elapsed times of their own.
pub(super) fn series(
    table: &mut Table,
    wanted: &Wanted<'_>,
    columns: Vec<(usize, usize)>,
    expected: &Expected<'_>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<Series>> {
    let is_open = options.time_column.is_none();
    let candidates = Candidates::of(table)?;
    let own_times =
        (is_open && !candidates.tells_moments(table)).then(|| table.claim_time_columns());
    table.check(wanted)?;
    if let Some(times) = own_times.flatten() {
        return own_series(table, &times, &columns, expected, options, notes);
    }

    if let Some(column) = candidates.better(table, options)? {
        table.set_time_column(column);
    }
    if is_open {
        candidates.refuse_split_clock(table)?;
    }
    let time = (table.time_column()).ok_or_else(|| Error::new("found no time column"))?;
    let timeline = Timeline::new(table, time, &expected.time_unit, options, notes)?;
    let second = (timeline.calendar()).and_then(|calendar| calendar.second_column(table));
    let mut passed_over = Vec::new();
    if is_open {
        passed_over = candidates.passed_over(table, second);
        notes.splice(..0, time_column::note(table, &passed_over));
    }
    notes.extend(table.skipped_columns(passed_over.into_iter().chain(second)));
    Ok(vec![Series { timeline, columns }])
}

/// A series for each of the columns `times` that has sensors between it and the next.
fn own_series(
    table: &Table,
    times: &[usize],
    columns: &[(usize, usize)],
    expected: &Expected<'_>,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Vec<Series>> {
    if let Some((_, column)) = columns.iter().find(|(_, column)| *column < times[0]) {
        return Err(Error::new(format!(
            "there are several time columns, and none on the left of column {}",
            column + 1
        ))
        .remedy(
            "put each time column before its readings, or name one for all with --time-column",
        ));
    }
    notes.push("each sensor takes its times from the nearest time column on its left".to_owned());
    notes.extend(table.skipped_columns(times.iter().copied()));
    let mut all = Vec::new();
    for (index, &time) in times.iter().enumerate() {
        let behind = time..times.get(index + 1).copied().unwrap_or(usize::MAX);
        let is_behind = |(_, column): &(usize, usize)| behind.contains(column);
        let columns: Vec<_> = columns.iter().copied().filter(is_behind).collect();
        if columns.is_empty() {
            continue;
        }
        let timeline = Timeline::new(table, time, &expected.time_unit, options, notes)?;
        if timeline.calendar().is_some() {
            return Err(Error::new(format!(
                "column {} has dates or clock times, and another elapsed time",
                time + 1
            ))
            .remedy("save each sensor in a file of its own, and give those as SENSOR=FILE"));
        }
        all.push(Series { timeline, columns });
    }
    Ok(all)
}
