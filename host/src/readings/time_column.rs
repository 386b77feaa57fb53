//! Which column gives the time, where several could.
//!
//! Elapsed time goes before dates and clock times, because it alone says where time zero is.

use super::Options;
use super::origin::Start;
use crate::Result;
use crate::quote::quoted;
use crate::table::{DecimalMark, Number, Row, Table, is_missing};
use crate::time::{DAY, DateOrder, Stamp, TimeKind, duration, seconds_in};

/// Unix time passed this in 2001. Elapsed time does not start so high.
const LEAST_UNIX_TIME: f64 = 1e9;

/// The columns that could give the time, by their headings and one row.
#[derive(Default)]
pub(super) struct Candidates {
    /// Dates, clock times and Unix time.
    moments: Vec<usize>,
    /// Numbers and durations under a heading that speaks of time.
    counts: Vec<usize>,
}

impl Candidates {
    /// Judges by the first row that has a time.
    pub(super) fn of(table: &Table) -> Result<Self> {
        let mut found = Self::default();
        let Some(time) = table.time_column() else {
            return Ok(found);
        };
        table.for_each_while(|row| {
            if is_missing(table.cell(row, time)) {
                return Ok(true);
            }
            (0..table.headings().len())
                .filter(|&column| !table.columns().contains(&Some(column)))
                .for_each(|column| found.consider(table, row, column));
            Ok(false)
        })?;
        // The surest heading comes first.
        for columns in [&mut found.moments, &mut found.counts] {
            columns.sort_by_cached_key(|&column| table.time_name(column).kind);
        }
        Ok(found)
    }

    fn consider(&mut self, table: &Table, row: &Row, column: usize) {
        let (cell, kind) = (table.cell(row, column), table.time_name(column).kind);
        let is_named = kind != TimeKind::Other;
        let number = Number::parse(cell).map(|number| number.with_mark(DecimalMark::Point));
        let is_moment = match Stamp::parse(cell) {
            Some(stamp) => stamp.day.is_some() || kind != TimeKind::Elapsed,
            None => is_named && number.is_some_and(|number| number >= LEAST_UNIX_TIME),
        };
        if is_moment {
            self.moments.push(column);
        } else if is_named
            && (number.is_some() || is_missing(cell) || duration(cell, Some(60.0)).is_some())
        {
            self.counts.push(column);
        }
    }

    /// Whether the table's time column holds dates, clock times or Unix time.
    pub(super) fn tells_moments(&self, table: &Table) -> bool {
        (table.time_column()).is_some_and(|time| self.moments.contains(&time))
    }

    /// Refuses a clock that is spread over columns, as in `hour,minute,second`. Any one of them
    /// would pass for elapsed time.
    pub(super) fn refuse_split_clock(&self, table: &Table) -> Result<()> {
        let unit = |column: usize| seconds_in(table.headings().get(column)?);
        let Some(time) = table.time_column().filter(|&time| unit(time).is_some()) else {
            return Ok(());
        };
        let is_split = |&&column: &&usize| {
            column >= time && unit(column + 1).is_some_and(|fine| unit(column) == Some(60.0 * fine))
        };
        for &coarse in self.counts.iter().filter(is_split) {
            table.for_each(|row| {
                let number = |column| table.number(row, column).ok().flatten();
                match (number(coarse), number(coarse + 1)) {
                    (Some(2.0..), Some(..60.0)) => Err(table
                        .fault(row, coarse, "is only a part of the time")
                        .remedy("join the parts in one column, as in `2024-03-14 13:05:00`, or name a column of elapsed time with --time-column")),
                    _ => Ok(()),
                }
            })?;
        }
        Ok(())
    }

    /// A better time column than the one that the headings alone suggest.
    pub(super) fn better(&self, table: &Table, options: &Options) -> Result<Option<usize>> {
        let (Some(time), None) = (table.time_column(), &options.time_column) else {
            return Ok(None);
        };
        let has_moments = self.tells_moments(table);
        let start = options.start.as_deref().map(Start::parse).transpose()?;
        match start {
            Some(Start::Stamp(_)) if has_moments => Ok(None),
            Some(Start::Stamp(stamp)) => {
                // Beside a column of durations, `00:05:00` is one too.
                let needs_moments = stamp.day.is_some() || has_numbers(table, time)?;
                Ok(self.moments.first().copied().filter(|_| needs_moments))
            }
            Some(Start::Number(start)) if start >= LEAST_UNIX_TIME => Ok(None),
            _ if has_moments => self.elapsed(table, time),
            _ => Ok(None),
        }
    }

    fn elapsed(&self, table: &Table, clock: usize) -> Result<Option<usize>> {
        for &column in &self.counts {
            let name = table.time_name(column);
            let is_elapsed = if name.kind <= TimeKind::Time {
                has_numbers(table, column)?
            } else {
                seconds_in(&name.unit).is_some() && self.runs_with_clock(table, column)?
            };
            if is_elapsed {
                refuse_summaries(table, clock)?;
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    /// A heading such as `ms`, `Day` or `Interval [s]` may stand over a part of the date, or over
    /// a setting. Elapsed time never stands still while the clock moves, and falls only with it.
    fn runs_with_clock(&self, table: &Table, column: usize) -> Result<bool> {
        let (mut last, mut has_moved, mut is_in_step) = (None, false, true);
        table.for_each_while(|row| {
            let Ok(count) = table.number(row, column) else {
                is_in_step = false;
                return Ok(false);
            };
            if let (Some(count), Some((moment, is_dated))) = (count, self.moment(table, row))
                && let Some((last_count, last_moment)) = last.replace((count, moment))
            {
                let step = moment.saturating_sub(last_moment);
                let goes_back = step < 0 && (is_dated || step > -DAY / 2);
                has_moved |= count != last_count;
                is_in_step = count > last_count
                    || count < last_count && goes_back
                    || count == last_count && step == 0;
            }
            Ok(is_in_step)
        })?;
        Ok(has_moved && is_in_step)
    }

    /// A number that puts rows in order, and whether it takes in the day.
    fn moment(&self, table: &Table, row: &Row) -> Option<(i64, bool)> {
        let cells = || self.moments.iter().map(|&column| table.cell(row, column));
        let stamps = || cells().filter_map(Stamp::parse);
        let midnight = stamps().find_map(|stamp| stamp.day).and_then(|day| {
            day.midnight(DateOrder::DayFirst)
                .or(day.midnight(DateOrder::MonthFirst))
        });
        match (midnight, stamps().find_map(|stamp| stamp.clock)) {
            (None, None) => {
                let ticks = cells().find_map(Number::parse)?;
                Some((ticks.with_mark(DecimalMark::Point) as i64, true))
            }
            (_, clock) => Some((
                midnight.unwrap_or(0) + clock.unwrap_or(0),
                midnight.is_some(),
            )),
        }
    }

    /// Those that are neither the table's time column nor `also_read`, from the left.
    pub(super) fn passed_over(self, table: &Table, also_read: Option<usize>) -> Vec<usize> {
        let mut columns = [self.moments, self.counts].concat();
        columns.retain(|&column| ![table.time_column(), also_read].contains(&Some(column)));
        columns.sort_unstable();
        columns
    }
}

/// A row of totals or means has a number for its elapsed time. Only the word in place of its
/// date gives it away.
fn refuse_summaries(table: &Table, clock: usize) -> Result<()> {
    let check = |row: &Row| match table.cell(row, clock) {
        cell if is_missing(cell) || cell.contains(|c: char| c.is_ascii_digit()) => Ok(()),
        _ => Err(table
            .fault(row, clock, "is not a date or a clock time")
            .remedy("correct it, or put `#` before the line")),
    };
    table.for_each(check).map(drop)
}

/// Whether the first cell that is not missing holds a number.
fn has_numbers(table: &Table, column: usize) -> Result<bool> {
    let mut is_number = false;
    table.for_each_while(|row| {
        let cell = table.cell(row, column);
        is_number = !is_missing(cell) && Number::parse(cell).is_some();
        Ok(is_missing(cell))
    })?;
    Ok(is_number)
}

/// Says which column gives the time, where others were `passed_over` or its heading leaves a doubt.
pub(super) fn note(table: &Table, passed_over: &[usize]) -> Option<String> {
    /// More would bury the sentence.
    const MOST_NAMED: usize = 8;
    let time = table.time_column()?;
    let named = |&column: &usize| match table.headings()[column].as_str() {
        // The serial monitor stamps the header too.
        heading if heading.is_empty() || Stamp::parse(heading).is_some() => {
            format!("column {}", column + 1)
        }
        heading => quoted(heading),
    };
    let kind = table.time_name(time).kind;
    let could_be_other = kind == TimeKind::Unit
        || kind == TimeKind::Letter && table.headings()[time].starts_with('T');
    let others: Vec<String> = passed_over.iter().take(MOST_NAMED).map(named).collect();
    let others = match others.as_slice() {
        [] if !could_be_other => return None,
        [] => String::new(),
        _ => format!(", not from {}", others.join(" or ")),
    };
    Some(format!(
        "the time is taken from {}{others}; --time-column names another column",
        named(&time)
    ))
}
