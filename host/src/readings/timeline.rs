//! From a row's time cell to a time in the problem's unit.

use super::Options;
use super::calendar::Calendar;
use super::origin::{Origin, Start};
use crate::quote::quoted;
use crate::table::{DecimalMark, Number, Row, Table, is_missing};
use crate::time::{Conversion, DAY, HOUR, SECOND, Stamp, TimeKind, TimeName, duration, seconds_in};
use crate::{Error, Result};

/// Unix time in seconds from 2001 to 2100.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4.1e9;
/// A spreadsheet's day numbers from 1982 to 2091.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 30_000.0..70_000.0;

/// How a file tells time.
pub(super) enum Timeline {
    /// Numbers that count from `start`.
    Numbers {
        column: usize,
        start: f64,
        conversion: Conversion,
    },
    /// Times that have passed, such as `26:05:00`.
    Durations {
        column: usize,
        first_field: Option<f64>,
        start: i64,
        unit: f64,
    },
    /// Moments, which count from an origin that all files share.
    Moments { calendar: Calendar, unit: f64 },
}

impl Timeline {
    /// Judges by the heading and the first time in the column.
    pub(super) fn new(
        table: &Table,
        column: usize,
        problem_unit: &str,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let start = options.start.as_deref().map(Start::parse).transpose()?;
        let mut name = table.time_name(column);
        match &options.time_unit {
            Some(unit) if seconds_in(&name.unit).is_none() => name.unit.clone_from(unit),
            Some(unit) if seconds_in(unit) != seconds_in(&name.unit) => {
                notes.push(format!(
                    "the header's unit of time, {}, goes before --time-unit",
                    quoted(&name.unit)
                ));
            }
            _ => {}
        }
        let mut timeline = None;
        table.for_each_while(|row| {
            if !is_missing(table.cell(row, column)) {
                let first = First {
                    table,
                    row,
                    column,
                    name: &name,
                    start,
                    problem_unit,
                };
                timeline = Some(first.timeline(options, notes)?);
            }
            Ok(timeline.is_none())
        })?;
        match timeline {
            Some(timeline) => Ok(timeline),
            None => Ok(Self::Numbers {
                column,
                start: 0.0,
                conversion: Conversion::new("", "", notes)?,
            }),
        }
    }

    pub(super) fn calendar(&self) -> Option<&Calendar> {
        match self {
            Self::Moments { calendar, .. } => Some(calendar),
            _ => None,
        }
    }

    /// The time of the next row, unless it is missing.
    pub(super) fn time(&mut self, table: &Table, row: &Row, origin: Origin) -> Result<Option<f64>> {
        let in_unit = |micros: i64, unit: f64| micros as f64 / (unit * SECOND as f64);
        match *self {
            Self::Numbers {
                column,
                start,
                conversion,
            } => Ok(table
                .number(row, column)?
                .map(|time| conversion.apply(time - start))),
            Self::Durations { column, .. } if is_missing(table.cell(row, column)) => Ok(None),
            Self::Durations {
                column,
                first_field,
                start,
                unit,
            } => match duration(table.cell(row, column), first_field) {
                Some(passed) => Ok(Some(in_unit(passed.saturating_sub(start), unit))),
                None => Err(table
                    .fault(row, column, "is not a duration like the first")
                    .remedy("write it as hours:minutes:seconds")),
            },
            Self::Moments {
                ref mut calendar,
                unit,
            } => Ok(calendar
                .since(origin, table, row)?
                .map(|passed| in_unit(passed, unit))),
        }
    }
}

/// The first row that has a time, and what is known beside it.
struct First<'a> {
    table: &'a Table,
    row: &'a Row,
    column: usize,
    name: &'a TimeName,
    start: Option<Start>,
    problem_unit: &'a str,
}

impl First<'_> {
    fn timeline(&self, options: &Options, notes: &mut Vec<String>) -> Result<Timeline> {
        let cell = self.table.cell(self.row, self.column);
        if let Some(number) = Number::parse(cell) {
            return self.of_numbers(number.with_mark(DecimalMark::Point), notes);
        }
        let first_field = match self.name.unit.to_lowercase().as_str() {
            unit if unit.starts_with("mm:")
                || unit.starts_with("min:")
                || unit.starts_with("m:") =>
            {
                Some(60.0)
            }
            unit if unit.starts_with('h') => Some(3600.0),
            unit => seconds_in(unit),
        };
        let stamp = Stamp::parse(cell);
        let is_dated = stamp.is_some_and(|stamp| stamp.day.is_some());
        let is_stopwatch = self.name.kind == TimeKind::Elapsed
            || first_field == Some(60.0) && cell.matches(':').count() == 1;
        if let Some(stamp) = stamp
            && (is_dated || !is_stopwatch && !self.outruns_clock()?)
        {
            let calendar = Calendar::of_stamps(
                self.table,
                self.row,
                self.column,
                stamp,
                options.date_order,
                notes,
            )?;
            return Ok(Timeline::Moments {
                calendar,
                unit: self.unit()?,
            });
        }
        if duration(cell, first_field).is_some() {
            let start = match &options.start {
                Some(start) => duration(start, first_field).ok_or_else(|| {
                    self.fault("is a duration, but --start is not")
                        .remedy("write --start as hours:minutes:seconds")
                })?,
                None => 0,
            };
            return Ok(Timeline::Durations {
                column: self.column,
                first_field,
                start,
                unit: self.unit()?,
            });
        }
        Err(match duration(cell, Some(60.0)) {
            Some(_) => self.fault("could be hours and minutes, or minutes and seconds").remedy("give the first field's unit: --time-unit h or --time-unit min"),
            None => self.fault("is not a number, a date or a clock time").remedy("write dates as `2024-03-14 13:05:00`, or name another column with --time-column"),
        })
    }

    /// Whether the hours reach 24, which makes `00:01:00` a duration. Some clocks call the hour
    /// after midnight 24 too, but they start again after it, or have a date beside them.
    fn outruns_clock(&self) -> Result<bool> {
        let (mut most, mut last, mut starts_again) = (0, 0, false);
        self.table.for_each_while(|row| {
            if let Some(time) = duration(self.table.cell(row, self.column), Some(3600.0)) {
                starts_again |= time < last - DAY / 2;
                (most, last) = (most.max(time), time.max(0));
            }
            Ok(most < DAY + HOUR)
        })?;
        let has_date = (0..self.table.headings().len())
            .filter_map(|column| Stamp::parse(self.table.cell(self.row, column)))
            .any(|stamp| stamp.day.is_some());
        Ok(most >= DAY + HOUR || most >= DAY && !starts_again && !has_date)
    }

    fn of_numbers(&self, first: f64, notes: &mut Vec<String>) -> Result<Timeline> {
        let (kind, stated_unit) = (self.name.kind, seconds_in(&self.name.unit));
        let unix_unit = |count: f64| {
            let mut units = [1.0, 1e-3, 1e-6, 1e-9].into_iter();
            units.find(|unit| {
                UNIX_SECONDS.contains(&(count * unit))
                    && stated_unit.is_none_or(|stated| stated == *unit)
            })
        };
        let is_moment = match self.start {
            Some(Start::Stamp(_)) => true,
            Some(Start::Number(start)) => unix_unit(start).is_some(),
            None => {
                matches!(kind, TimeKind::Unix | TimeKind::Timestamp | TimeKind::Date)
                    || self.name.unit == "UTC"
            }
        };
        if is_moment && let Some(tick) = unix_unit(first) {
            let calendar = Calendar::of_unix_time(self.table, self.column, tick)?;
            return Ok(Timeline::Moments {
                calendar,
                unit: self.unit()?,
            });
        }
        let could_be_date = kind == TimeKind::Date
            || kind == TimeKind::Timestamp
                && SPREADSHEET_DAYS.contains(&first)
                && first.fract() != 0.0;
        if could_be_date && stated_unit.is_none() {
            return Err(self.fault("is a number where a date is expected").remedy(
                "write the dates out; or, for a spreadsheet's day numbers, pass --time-unit d and the day number of time zero as --start",
            ));
        }
        let start = match self.start {
            Some(Start::Stamp(_)) => {
                return Err(self
                    .fault("is a plain number, but --start is a date or a clock time")
                    .remedy("give --start as a number in this column's unit"));
            }
            Some(Start::Number(start)) => start,
            None => 0.0,
        };
        let conversion = Conversion::new(&self.name.unit, self.problem_unit, notes)?;
        Ok(Timeline::Numbers {
            column: self.column,
            start,
            conversion,
        })
    }

    /// The seconds in the problem's unit.
    fn unit(&self) -> Result<f64> {
        seconds_in(self.problem_unit).ok_or_else(|| {
            self.fault("cannot be converted, since the problem has no known unit of time")
                .remedy("give times as plain numbers, or set `unit` under [time] in the problem to one of ms, s, min, h, d or yr")
        })
    }

    fn fault(&self, what: &str) -> Error {
        self.table.fault(self.row, self.column, what)
    }
}
