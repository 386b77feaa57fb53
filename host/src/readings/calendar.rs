//! Dates, clock times and Unix time: the order of day and month, midnight and zones.
//!
//! A moment is microseconds from 1970, or from the first midnight where there are no dates.

use super::origin::Origin;
use crate::Result;
use crate::table::{Row, Table, is_missing};
use crate::time::{DAY, DateOrder, Day, SECOND, Stamp, TimeKind, TimeName};

/// Reads one file's moments.
#[derive(Debug, Clone)]
pub(super) struct Calendar {
    column: usize,
    pub(super) form: Form,
    /// The order of day and month, where it is stated or the file shows it.
    pub(super) order: Option<DateOrder>,
    /// The zone of the first row.
    pub(super) zone: Option<i64>,
    /// The earliest moment, and how it is written.
    pub(super) earliest: Option<(i64, String)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Ticks of this many seconds.
    Unix(f64),
    /// Dates, with their clock times in the same column or in this other one.
    Dated { clock_column: Option<usize> },
    /// Clock times alone, with what the rows so far have shown.
    Clock(Midnights),
}

/// Follows clock times past midnight.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Midnights {
    passed: i64,
    last: Option<i64>,
    has_leapt: bool,
    has_gone_back: bool,
}

impl Midnights {
    /// `None` where rows both leap by half a day and go back: then nothing tells which day is meant.
    fn moment(&mut self, clock: i64) -> Option<i64> {
        let last = self.last.replace(clock).unwrap_or(clock);
        let step = clock - last;
        self.has_leapt |= step.abs() > DAY / 2;
        self.has_gone_back |= (-DAY / 2..0).contains(&step);
        self.passed += i64::from(step < -DAY / 2);
        (!(self.has_leapt && self.has_gone_back))
            .then_some(self.passed.saturating_mul(DAY).saturating_add(clock))
    }
}

impl Calendar {
    pub(super) fn of_unix_time(table: &Table, column: usize, tick: f64) -> Result<Self> {
        Self {
            column,
            form: Form::Unix(tick),
            order: None,
            zone: Some(0),
            earliest: None,
        }
        .surveyed(table, &mut Vec::new())
    }

    /// `stamp` is in `column` of the `first` row. Another column may hold the half that it lacks.
    pub(super) fn of_stamps(
        table: &Table,
        first: &Row,
        column: usize,
        stamp: Stamp,
        order: Option<DateOrder>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let others = || {
            (0..table.headings().len())
                .filter_map(|other| Some((other, Stamp::parse(table.cell(first, other))?)))
                .filter(|(other, _)| *other != column)
        };
        let is_time = |other: usize| {
            other == column + 1 || TimeName::of(&table.headings()[other]).kind == TimeKind::Time
        };
        let (column, form, zone) = match (stamp.day, stamp.clock) {
            (Some(_), Some(_)) => (column, Form::Dated { clock_column: None }, stamp.zone),
            (Some(_), None) => {
                let clock = others().find(|(other, stamp)| stamp.day.is_none() && is_time(*other));
                (
                    column,
                    Form::Dated {
                        clock_column: clock.map(|(other, _)| other),
                    },
                    clock.and_then(|(_, stamp)| stamp.zone),
                )
            }
            (None, _) => match others()
                .filter(|(_, stamp)| stamp.day.is_some())
                .min_by_key(|(other, _)| other.abs_diff(column))
            {
                Some((date, _)) => (
                    date,
                    Form::Dated {
                        clock_column: Some(column),
                    },
                    stamp.zone,
                ),
                None => (column, Form::Clock(Midnights::default()), stamp.zone),
            },
        };
        let mut calendar = Self {
            column,
            form,
            order,
            zone,
            earliest: None,
        };
        if order.is_none()
            && matches!(
                Stamp::parse(table.cell(first, column)).and_then(|stamp| stamp.day),
                Some(Day::Numbers { .. })
            )
        {
            calendar.order = date_order(table, column, notes)?;
        }
        calendar.surveyed(table, notes)
    }

    /// Of a date column and a clock column, the one that is not the table's time column.
    pub(super) fn second_column(&self, table: &Table) -> Option<usize> {
        match self.form {
            Form::Dated {
                clock_column: Some(clock),
            } if table.time_column() == Some(self.column) => Some(clock),
            _ => Some(self.column),
        }
    }

    /// The microseconds from `origin` to the next row.
    pub(super) fn since(
        &mut self,
        origin: Origin,
        table: &Table,
        row: &Row,
    ) -> Result<Option<i64>> {
        Ok(self
            .moment(table, row)?
            .map(|moment| moment.saturating_sub(origin.0)))
    }

    /// Reads all rows once, to find the earliest.
    fn surveyed(mut self, table: &Table, notes: &mut Vec<String>) -> Result<Self> {
        let mut reader = self.clone();
        table.for_each(|row| {
            if let Some(moment) = reader.moment(table, row)?
                && self
                    .earliest
                    .as_ref()
                    .is_none_or(|(earliest, _)| moment < *earliest)
            {
                let mut text = table.cell(row, self.column).to_owned();
                if let Form::Dated {
                    clock_column: Some(clock),
                } = self.form
                {
                    text.extend([" ", table.cell(row, clock)]);
                }
                self.earliest = Some((moment, text));
            }
            Ok(())
        })?;
        if let Form::Clock(Midnights {
            passed: passed @ 1..,
            ..
        }) = reader.form
        {
            let times = if passed == 1 {
                "once".to_owned()
            } else {
                format!("{passed} times")
            };
            notes.push(format!("the clock is taken to pass midnight {times}"));
        }
        Ok(self)
    }

    fn moment(&mut self, table: &Table, row: &Row) -> Result<Option<i64>> {
        let stamp_in = |column| match table.cell(row, column) {
            cell if is_missing(cell) => Ok(None),
            cell => Stamp::parse(cell).map(Some).ok_or_else(|| {
                table
                    .fault(row, column, "is not a date or a clock time")
                    .remedy("correct it, or put `#` before the line")
            }),
        };
        let fault = |what| table.fault(row, self.column, what);
        let (local, zone) = match &mut self.form {
            Form::Unix(tick) => {
                return Ok(table
                    .number(row, self.column)?
                    .map(|ticks| from_ticks(ticks, *tick)));
            }
            Form::Clock(midnights) => match stamp_in(self.column)? {
                None => return Ok(None),
                Some(Stamp {
                    day: None,
                    clock: Some(clock),
                    zone,
                }) => {
                    let doubt = || {
                        fault("could be on either of two days, since the rows are out of order")
                            .remedy("add a column of dates, or sort the rows by time")
                    };
                    (midnights.moment(clock).ok_or_else(doubt)?, zone)
                }
                Some(_) => return Err(fault("has a date, but the first row has none")),
            },
            Form::Dated { clock_column } => {
                let Some(date) = stamp_in(self.column)? else {
                    return Ok(None);
                };
                let clock = match *clock_column {
                    Some(column) => stamp_in(column)?,
                    None => Some(date),
                };
                let Some(clock) = clock else {
                    return Ok(None);
                };
                let day = date
                    .day
                    .ok_or_else(|| fault("has no date, but the first row has one"))?;
                (
                    midnight(day, self.order).map_err(|what| fault(what).remedy(ORDER_REMEDY))?
                        + clock.clock.unwrap_or(0),
                    clock.zone,
                )
            }
        };
        if zone.is_some() != self.zone.is_some() {
            return Err(fault("differs from the first row in naming a time zone")
                .remedy("give a zone in every row, or in none"));
        }
        Ok(Some(local.saturating_sub(zone.unwrap_or(0))))
    }
}

pub(super) const ORDER_REMEDY: &str =
    "pass --date-order dmy or --date-order mdy, or write dates as 2024-03-14";
const SWAPPED: &str = "is ambiguous: day and month could be swapped";

pub(super) fn from_ticks(ticks: f64, tick: f64) -> i64 {
    (ticks * (tick * SECOND as f64)).round() as i64
}

/// A day's midnight, or what is wrong with the date.
pub(super) fn midnight(
    day: Day,
    order: Option<DateOrder>,
) -> std::result::Result<i64, &'static str> {
    let [one, other] = match order {
        Some(order) => [day.midnight(order); 2],
        None => [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| day.midnight(order)),
    };
    match (one, other, day) {
        (Some(one), Some(other), Day::Numbers { dotted: false, .. }) if one != other => {
            Err(SWAPPED)
        }
        _ => one.or(other).ok_or(
            "is no date when day and month are in the order of the other rows, or of --date-order",
        ),
    }
}

/// The order that the first date with a day past the 12th shows. Failing that, dates with dots
/// have the day first, as in every country that writes them so.
fn date_order(table: &Table, column: usize, notes: &mut Vec<String>) -> Result<Option<DateOrder>> {
    let (mut order, mut is_dotted, mut has_short_year) = (None, false, false);
    table.for_each_while(|row| {
        if let Some(Day::Numbers { numbers, dotted }) =
            Stamp::parse(table.cell(row, column)).and_then(|stamp| stamp.day)
        {
            (is_dotted, has_short_year) = (dotted, numbers[2] < 100);
            order = match numbers {
                [13..=99, ..] => Some(DateOrder::DayFirst),
                [_, 13..=99, _] => Some(DateOrder::MonthFirst),
                _ => None,
            };
        }
        Ok(order.is_none())
    })?;
    if order.is_none() && is_dotted || order == Some(DateOrder::DayFirst) && has_short_year {
        notes.push("dates are read as day, month, year; --date-order changes that".to_owned());
        order = Some(DateOrder::DayFirst);
    }
    Ok(order)
}
