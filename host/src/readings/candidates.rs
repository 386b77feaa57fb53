//! The columns that could give the time, and how each behaves beside the clock.

use super::parts::{Part, Parts};
use super::steps::starts_again;
use crate::Result;
use crate::table::{Row, Table};
use crate::time::{DAY, DateOrder, HOUR, MINUTE, SECOND, Stamp, TimeKind, seconds_in};

/// Unix time passed this in 2001. Elapsed time does not start so high.
pub(super) const LEAST_UNIX_TIME: f64 = 1e9;

/// A column of times, with the columns that complete it if it holds a date or a clock time.
#[derive(Clone)]
pub(super) struct Time {
    pub(super) column: usize,
    pub(super) parts: Option<Parts>,
}

impl Time {
    /// The time in this column, whatever other columns there are.
    pub(super) fn in_column(table: &Table, column: usize) -> Result<Self> {
        let parts = match table.first_row(|row| !table.cell(row, column).is_missing())? {
            Some(first) => Parts::find(table, &first, Some(column))?,
            None => None,
        };
        Ok(Self { column, parts })
    }
}

/// The columns that could give the time, by their headings and the first row that has a time.
pub(super) struct Candidates<'a> {
    table: &'a Table,
    /// Dates, clock times and Unix time, the surest heading first.
    moments: Vec<usize>,
    /// Numbers and durations under a heading that speaks of time, the surest first.
    counts: Vec<usize>,
    /// The surest date or clock time.
    pub(super) clock: Option<Time>,
}

impl<'a> Candidates<'a> {
    pub(super) fn of(table: &'a Table, first: &Row) -> Result<Self> {
        let (mut moments, mut counts) = (Vec::new(), Vec::new());
        let is_spare = |column: &usize| !table.columns().contains(&Some(*column));
        for column in (0..table.headings().len()).filter(is_spare) {
            let (cell, kind) = (table.cell(first, column), table.time_name(column).kind);
            let is_suggested = table.time_column() == Some(column);
            let is_named = kind != TimeKind::Other;
            let number = cell.plain();
            let is_moment = match cell.any_stamp() {
                Some(stamp) => stamp.day.is_some() || kind != TimeKind::Elapsed,
                None if cell.compact().is_some()
                    && (is_named || is_suggested)
                    && Parts::find(table, first, Some(column))?.is_some() =>
                {
                    true
                }
                None => is_named && number.is_some_and(|number| number >= LEAST_UNIX_TIME),
            };
            if is_moment {
                moments.push((!is_suggested, kind, column));
            } else if is_named
                && (number.is_some() || cell.is_missing() || cell.duration(Some(60.0)).is_some())
            {
                counts.push((!is_suggested, kind, column));
            }
        }
        let [moments, counts] = [moments, counts].map(|mut columns| {
            columns.sort_unstable();
            Vec::from_iter(columns.into_iter().map(|(.., column)| column))
        });
        let has_plain_time = counts
            .first()
            .is_some_and(|&column| table.time_name(column).kind < TimeKind::Unit);
        let clock = match moments.first() {
            Some(&column) => Some(Time {
                column,
                parts: Parts::find(table, first, Some(column))?,
            }),
            // Most tables have one plain time column, and are spared the search.
            None if has_plain_time && counts.len() == 1 => None,
            None => match Parts::find(table, first, None) {
                // Beside a plain time column, a date need not be whole.
                Err(_) if has_plain_time => None,
                parts => parts?.map(|parts| Time {
                    column: parts.first_column(),
                    parts: Some(parts),
                }),
            },
        };
        Ok(Self {
            table,
            moments,
            counts,
            clock,
        })
    }

    fn fields(&self) -> Vec<usize> {
        let parts = self.clock.iter().flat_map(|clock| &clock.parts);
        parts.flat_map(Parts::fields).collect()
    }

    /// Whether a column can only be the clock, or a part of it. A lone `ms` or `Hour` beside the
    /// clock may be elapsed time as well.
    pub(super) fn is_clock(&self, column: usize) -> bool {
        let fields = self.fields();
        let is_lone = fields.len() == 1 && self.table.time_name(column).kind == TimeKind::Unit;
        self.moments.contains(&column) || fields.contains(&column) && !is_lone
    }

    /// Whether a heading that only hints at time, such as `Interval [s]`, is belied by the clock.
    pub(super) fn is_no_time(&self, column: usize) -> Result<bool> {
        let may_restart = !self.fields().contains(&column);
        Ok(is_doubtful(self.table, column) && self.course(column, may_restart)? == Course::Apart)
    }

    /// The surest column of elapsed time beside the clock.
    pub(super) fn elapsed(&self, in_runs: bool) -> Result<Option<usize>> {
        for &column in self.counts.iter().filter(|&&column| !self.is_clock(column)) {
            let name = self.table.time_name(column);
            let is_elapsed = if name.kind <= TimeKind::Time {
                let first = self
                    .table
                    .first_row(|row| !self.table.cell(row, column).is_missing())?;
                first.is_some_and(|row| self.table.cell(&row, column).plain().is_some())
            } else {
                let may_restart = in_runs && !self.fields().contains(&column);
                seconds_in(&name.unit).is_some()
                    && self.course(column, may_restart)? == Course::InStep
            };
            if is_elapsed {
                self.refuse_summaries()?;
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    /// A heading such as `ms`, `Day` or `Interval [s]` may stand over a part of the date, or over
    /// a setting. Elapsed time never stands still while the clock moves, and falls only with it.
    fn course(&self, column: usize, may_restart: bool) -> Result<Course> {
        let Some(clock) = &self.clock else {
            return Ok(Course::Unknown);
        };
        let unix = Parts::one(clock.column, Part::Unix(1e-6));
        let parts = clock.parts.as_ref().unwrap_or(&unix);
        let unit = seconds_in(&self.table.time_name(column).unit).unwrap_or(0.0);
        let (mut last, mut course) = (None, Course::Unknown);
        self.table.for_each_while(|row| {
            let count = self.table.number(row, column);
            let (Ok(Some(count)), Ok(Some(stamp))) = (&count, parts.stamp(self.table, row)) else {
                return Ok(count.map_err(|_| course = Course::Apart).is_ok());
            };
            let (count, moment) = (*count, rough_moment(stamp));
            match last.replace((count, moment)) {
                Some((last_count, last_moment)) => {
                    let step = moment.saturating_sub(last_moment);
                    let goes_back = step < 0 && (stamp.day.is_some() || step > -DAY / 2);
                    let restarts = may_restart && starts_again(0.0, last_count, count);
                    if count > last_count || count < last_count && (goes_back || restarts) {
                        course = Course::InStep;
                    } else if count != last_count || step != 0 {
                        course = Course::Apart;
                    }
                }
                None if !self.fields().contains(&column) && is_time_of_day(count * unit, stamp) => {
                    course = Course::Apart
                }
                None => {}
            }
            Ok(course != Course::Apart)
        })?;
        Ok(course)
    }

    /// A row of totals or means has a number for its elapsed time. Only the word in place of its
    /// date gives it away.
    fn refuse_summaries(&self) -> Result<()> {
        let (table, Some(&clock)) = (self.table, self.moments.first()) else {
            return Ok(());
        };
        let check = |row: &Row| match table.cell(row, clock) {
            cell if cell.is_missing() || cell.text().contains(|c: char| c.is_ascii_digit()) => {
                Ok(())
            }
            cell if cell.is_value() => Ok(()),
            _ => Err(table
                .fault(row, clock, "is not a date or a clock time")
                .remedy("correct it, or put `#` before the line")),
        };
        table.for_each(check).map(drop)
    }

    /// The others that could have given the time, from the left.
    pub(super) fn passed_over(&self, time: &Time) -> Result<Vec<usize>> {
        let is_read = |column| {
            column == time.column
                || time
                    .parts
                    .iter()
                    .flat_map(Parts::columns)
                    .any(|part| part == column)
        };
        let mut columns = Vec::new();
        for &column in self.moments.iter().chain(&self.counts) {
            if !is_read(column)
                && (self.moments.contains(&column) || could_be_time(self.table, column)?)
            {
                columns.push(column);
            }
        }
        columns.sort_unstable();
        Ok(columns)
    }
}

/// How a column of numbers moves beside the clock.
#[derive(Clone, Copy, PartialEq)]
enum Course {
    /// Neither has moved.
    Unknown,
    InStep,
    Apart,
}

/// A number that puts rows in order, before the order of day and month is known.
fn rough_moment(stamp: Stamp) -> i64 {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
    let midnight =
        (stamp.day).and_then(|day| orders.into_iter().find_map(|order| day.midnight(order)));
    midnight
        .unwrap_or(0)
        .saturating_add(stamp.clock.unwrap_or(0))
}

/// Whether a count of seconds is the clock over again, as `10.5` hours beside `10:30`. In the
/// first hour of the day, elapsed time may agree with it by design.
fn is_time_of_day(seconds: f64, stamp: Stamp) -> bool {
    let is_near = |clock: i64| (seconds * SECOND as f64 - clock as f64).abs() < MINUTE as f64;
    (stamp.clock).is_some_and(|clock| (HOUR..DAY).contains(&clock) && is_near(clock))
}

/// Whether a heading could as well stand over a setting or a temperature.
pub(super) fn is_doubtful(table: &Table, column: usize) -> bool {
    let kind = table.time_name(column).kind;
    kind == TimeKind::Unit || kind == TimeKind::Letter && table.headings()[column].starts_with('T')
}

/// Under a doubtful heading, only numbers that rise or fall from row to row could be the time.
fn could_be_time(table: &Table, column: usize) -> Result<bool> {
    const ROWS: usize = 20;
    if !is_doubtful(table, column) {
        return Ok(true);
    }
    let (mut numbers, mut rows) = (Vec::new(), 0);
    table.for_each_while(|row| {
        numbers.extend(table.cell(row, column).plain());
        rows += 1;
        Ok(rows < ROWS)
    })?;
    Ok(numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b))
}
