//! What kind of time a column holds, by its heading and its first time.

use super::calendar::Calendar;
use super::candidates::Time;
use super::origin::Start;
use super::parts::{Part, Parts};
use super::timeline::Timeline;
use super::{Expected, Options, Remarks};
use crate::quote::quoted;
use crate::table::{Row, Table};
use crate::time::{Conversion, DAY, HOUR, TimeKind, TimeName, duration, seconds_in};
use crate::{Error, Result};

/// Unix time in seconds from 2001 to 2100.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4.1e9;
/// A spreadsheet's day numbers from 1982 to 2091.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 30_000.0..70_000.0;
const FOR_DAY_NUMBERS: &str = "for a spreadsheet's day numbers, pass ⟨time_unit⟩ d and the day number of time zero as ⟨start⟩";

impl Timeline {
    /// Judges by the heading and the first time in the column.
    pub(super) fn new(
        table: &Table,
        Time { column, parts }: Time,
        expected: &Expected<'_>,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut name = table.time_name(column);
        match &options.time_unit {
            Some(unit) if seconds_in(&name.unit).is_none() => name.unit.clone_from(unit),
            Some(unit) if seconds_in(unit) != seconds_in(&name.unit) => {
                remarks.notes.push(format!(
                    "the header's unit of time, {}, goes before ⟨time_unit⟩",
                    quoted(&name.unit)
                ));
            }
            _ => {}
        }
        let Some(row) = table.first_row(|row| !table.cell(row, column).is_missing())? else {
            let conversion = Conversion::new("", "", &mut remarks.notes)?;
            return Ok(Self::Numbers {
                column,
                start: 0.0,
                conversion,
            });
        };
        let first = First {
            table,
            row: &row,
            column,
            name: &name,
            start: options.start()?,
            expected,
            options,
        };
        first.timeline(parts, remarks)
    }
}

/// The first row that has a time, and what is known beside it.
struct First<'a> {
    table: &'a Table,
    row: &'a Row,
    column: usize,
    name: &'a TimeName,
    start: Option<Start>,
    expected: &'a Expected<'a>,
    options: &'a Options,
}

impl First<'_> {
    fn timeline(&self, parts: Option<Parts>, remarks: &mut Remarks) -> Result<Timeline> {
        let cell = self.table.cell(self.row, self.column);
        let first_field = match self.name.unit.to_lowercase().as_str() {
            unit if ["mm:", "min:", "m:"]
                .iter()
                .any(|start| unit.starts_with(start)) =>
            {
                Some(60.0)
            }
            unit if unit.starts_with('h') => Some(3600.0),
            unit => seconds_in(unit),
        };
        let is_stopwatch = self.name.kind == TimeKind::Elapsed
            || first_field == Some(60.0) && cell.text().matches(':').count() == 1;
        let could_be_duration = cell.stamp().is_some_and(|stamp| stamp.day.is_none());
        match parts {
            Some(parts) if parts.is_stopwatch() => return self.durations(parts, Some(60.0)),
            Some(parts) if !could_be_duration || !is_stopwatch && !self.outruns_clock()? => {
                return self.moments(parts, remarks);
            }
            _ => {}
        }
        if let Some(number) = cell.plain() {
            return self.of_numbers(number, remarks);
        }
        if cell.duration(first_field).is_some() {
            return self.durations(
                Parts::one(self.column, Part::Duration(first_field)),
                first_field,
            );
        }
        Err(match cell.duration(Some(60.0)) {
            Some(_) => self.fault("could be hours and minutes, or minutes and seconds").remedy("give the first field's unit: ⟨time_unit⟩ h or ⟨time_unit⟩ min"),
            None => self.fault("is not a number, a date or a clock time").remedy("write dates as `2024-03-14 13:05:00`, or name another column with ⟨time_column⟩"),
        })
    }

    fn moments(&self, parts: Parts, remarks: &mut Remarks) -> Result<Timeline> {
        let calendar = Calendar::new(self.table, parts, self.options.date_order, remarks)?;
        Ok(Timeline::Moments {
            calendar,
            unit: self.unit()?,
        })
    }

    fn durations(&self, parts: Parts, first_field: Option<f64>) -> Result<Timeline> {
        let start = match &self.options.start {
            Some(start) => duration(start, first_field).ok_or_else(|| {
                self.fault("is a duration, but ⟨start⟩ is not")
                    .remedy("write ⟨start⟩ as hours:minutes:seconds")
            })?,
            None => 0,
        };
        Ok(Timeline::Durations {
            parts,
            start,
            unit: self.unit()?,
        })
    }

    /// Whether the hours reach 24, which makes `00:01:00` a duration. Some clocks call the hour
    /// after midnight 24 too, but they start again after it, or have a date beside them.
    fn outruns_clock(&self) -> Result<bool> {
        let (mut most, mut last, mut starts_again) = (0, 0, false);
        self.table.for_each_while(|row| {
            if let Some(time) = self.table.cell(row, self.column).duration(Some(3600.0)) {
                starts_again |= time < last - DAY / 2;
                (most, last) = (most.max(time), time.max(0));
            }
            Ok(most < DAY + HOUR)
        })?;
        let has_date = (0..self.table.headings().len())
            .filter_map(|column| self.table.cell(self.row, column).stamp())
            .any(|stamp| stamp.day.is_some());
        Ok(most >= DAY + HOUR || most >= DAY && !starts_again && !has_date)
    }

    fn of_numbers(&self, first: f64, remarks: &mut Remarks) -> Result<Timeline> {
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
        // Under any other heading, it is Unix time if the model could not mean it as it stands.
        let is_misread = |tick: f64| {
            let unit = stated_unit.or(seconds_in(&self.expected.time_unit));
            let is_covered = !self.expected.has_measured() && (self.expected.covers)(first);
            self.start.is_none() && unit.is_some_and(|unit| unit != tick) && !is_covered
        };
        let set = match (is_moment || self.expected.has_measured()) && unix_unit(first).is_none() {
            true => self.after_leap(first)?,
            false => None,
        };
        if let Some(tick) = unix_unit(set.unwrap_or(first))
            && (is_moment || set.is_some() || is_misread(tick))
        {
            return self.moments(Parts::one(self.column, Part::Unix(tick)), remarks);
        }
        let could_be_days = stated_unit.is_none() && SPREADSHEET_DAYS.contains(&first);
        if kind == TimeKind::Date && stated_unit.is_none()
            || kind == TimeKind::Timestamp && could_be_days && first.fract() != 0.0
        {
            let fault = self.fault("is a number where a date is expected");
            return Err(fault.remedy(format!("write the dates out; or, {FOR_DAY_NUMBERS}")));
        }
        if could_be_days && self.start.is_none() {
            let note = format!("the first time, {first}, could also be a date; {FOR_DAY_NUMBERS}");
            remarks.notes.push(note);
        }
        let start = match self.start {
            Some(Start::Stamp(_)) => {
                return Err(self
                    .fault("is a plain number, but ⟨start⟩ is a date or a clock time")
                    .remedy("give ⟨start⟩ as a number in this column's unit"));
            }
            Some(Start::Number(start)) => start,
            None => 0.0,
        };
        let conversion = Conversion::new(
            &self.name.unit,
            &self.expected.time_unit,
            &mut remarks.notes,
        )?;
        Ok(Timeline::Numbers {
            column: self.column,
            start,
            conversion,
        })
    }

    /// The number to which the first rows leap, as Unix time does when its clock is set.
    fn after_leap(&self, first: f64) -> Result<Option<f64>> {
        /// A clock gets its time from the network within the first rows, or never.
        const ROWS: usize = 100;
        /// From 2001 on, Unix time is over 300 times as much as a month of a clock that was not set.
        const LEAP: f64 = 300.0;
        let (mut numbers, mut rows) = (vec![first], 0);
        self.table.for_each_while(|row| {
            numbers.extend(self.table.cell(row, self.column).plain());
            rows += 1;
            Ok(rows < ROWS)
        })?;
        let leaps = |three: &&[f64]| three[1] > LEAP * three[0].max(three[2] - three[1]);
        Ok(numbers.windows(3).find(leaps).map(|three| three[1]))
    }

    /// The seconds in the problem's unit.
    fn unit(&self) -> Result<f64> {
        seconds_in(&self.expected.time_unit).ok_or_else(|| {
            self.fault("cannot be converted, since the problem has no known unit of time")
                .remedy("give times as plain numbers, or set `unit` under [time] in the problem to one of ms, s, min, h, d or yr")
        })
    }

    fn fault(&self, what: &str) -> Error {
        self.table.fault(self.row, self.column, what)
    }
}
