//! A date and clock time, from the one or more columns that hold it.

use crate::Result;
use crate::table::{Cell, Row, Table};
use crate::time::{DAY, Day, Field, HOUR, MINUTE, SECOND, Stamp};

/// Columns that together give a row's time, from the coarsest to the finest.
#[derive(Debug, Clone, Default)]
pub(super) struct Parts(pub(super) Vec<(usize, Part)>);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// A date, a clock time, or both.
    Stamp,
    /// The same in digits alone, as `202403141305`.
    Compact,
    /// A clock time in so many digits, as `1305`.
    CompactClock(u32),
    /// Unix time, in ticks of this many seconds.
    Unix(f64),
    /// A time that has passed, and the seconds in the first of two fields.
    Duration(Option<f64>),
    /// A number under a heading such as `month` or `minute`.
    Field(Field),
}

impl Parts {
    pub(super) fn one(column: usize, part: Part) -> Self {
        Self(vec![(column, part)])
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, _)| *column)
    }

    /// The column that a message about the whole time names.
    pub(super) fn first_column(&self) -> usize {
        self.columns().next().unwrap_or(0)
    }

    /// The columns of plain numbers.
    pub(super) fn fields(&self) -> impl Iterator<Item = usize> {
        let is_field = |(_, part): &&(_, _)| matches!(part, Part::Field(_) | Part::CompactClock(_));
        self.0.iter().filter(is_field).map(|(column, _)| *column)
    }

    /// Minutes and seconds without hours are a stopwatch's.
    pub(super) fn is_stopwatch(&self) -> bool {
        matches!(self.0.first(), Some((_, Part::Field(Field::Minute))))
    }

    /// The seconds in a tick, if this is Unix time.
    pub(super) fn tick(&self) -> Option<f64> {
        match self.0[..] {
            [(_, Part::Unix(tick))] => Some(tick),
            _ => None,
        }
    }

    /// A row's time as it is written.
    pub(super) fn text(&self, table: &Table, row: &Row) -> String {
        let cells: Vec<_> = self
            .columns()
            .map(|at| table.cell(row, at).to_string())
            .collect();
        cells.join(" ")
    }

    /// A row's date and clock time, unless a part is missing.
    pub(super) fn stamp(&self, table: &Table, row: &Row) -> Result<Option<Stamp>> {
        let mut sum = Stamp::default();
        let (mut year, mut month, mut into_year) = (None, 1, None);
        for &(column, part) in &self.0 {
            let cell = table.cell(row, column);
            if cell.is_missing() {
                return Ok(None);
            }
            let fault = |what| {
                (table.fault(row, column, what)).remedy("correct it, or put `#` before the line")
            };
            let no_stamp = || fault("is not a date or a clock time");
            match part {
                Part::Stamp | Part::Compact => {
                    let parse = if part == Part::Stamp {
                        Cell::stamp
                    } else {
                        Cell::compact
                    };
                    let stamp = parse(cell).ok_or_else(no_stamp)?;
                    sum = Stamp {
                        day: sum.day.or(stamp.day),
                        ..stamp
                    };
                }
                Part::CompactClock(width) => {
                    sum.clock = Some(cell.compact_clock(width).ok_or_else(no_stamp)?);
                }
                Part::Unix(tick) => {
                    let ticks = table.any_number(row, column)?;
                    let moment = ticks.is_finite().then(|| from_ticks(ticks, tick));
                    sum.clock = Some(moment.ok_or_else(no_stamp)?);
                    (sum.day, sum.zone) = (Some(Day::Known(0)), Some(0));
                }
                Part::Duration(first_field) => {
                    sum.clock = Some(cell.duration(first_field).ok_or_else(|| {
                        fault("is not a duration like the first")
                            .remedy("write it as hours:minutes:seconds")
                    })?);
                }
                Part::Field(field) => {
                    let no_field =
                        || fault("is not the part of a date or a clock time that its heading says");
                    let value = value_of(field, cell).ok_or_else(no_field)?;
                    let count = |unit: i64| (value * unit as f64).round() as i64;
                    let mut add = |micros| sum.clock = Some(sum.clock.unwrap_or(0) + micros);
                    match (field, year) {
                        (Field::Year, _) => {
                            year = Some(value as i16);
                            sum.day = Day::of(value as i16, 1, 1);
                        }
                        (Field::Month, _) => month = value as i16,
                        (Field::Day, Some(year)) => {
                            sum.day =
                                Some(Day::of(year, month, value as i16).ok_or_else(no_field)?);
                        }
                        (Field::Day | Field::DayOfYear, _) => into_year = Some(count(DAY) - DAY),
                        (Field::Hour | Field::CompactClock, _) => add(count(HOUR)),
                        (Field::Minute, _) => add(count(MINUTE)),
                        (Field::Second, _) => add(count(SECOND)),
                        (Field::Millisecond, _) => add(count(SECOND / 1000)),
                    }
                }
            }
        }
        if let Some(passed) = into_year {
            sum.clock = Some(sum.clock.unwrap_or(0) + passed);
        }
        Ok(Some(sum))
    }
}

pub(super) fn from_ticks(ticks: f64, tick: f64) -> i64 {
    (ticks * (tick * SECOND as f64)).round() as i64
}

/// A cell's number, if it is in the range of this field.
pub(super) fn value_of(field: Field, cell: Cell<'_>) -> Option<f64> {
    let (range, may_have_fraction) = match field {
        Field::Year => (0.0..2200.0, false),
        Field::Month => (1.0..13.0, false),
        Field::Day => (1.0..32.0, false),
        Field::DayOfYear => (0.0..367.0, true),
        Field::Hour | Field::CompactClock => (0.0..24.001, true),
        Field::Minute => (0.0..60.0, false),
        Field::Second => (0.0..60.0, true),
        Field::Millisecond => (0.0..1000.0, true),
    };
    cell.plain()
        .filter(|value| range.contains(value) && (may_have_fraction || value.fract() == 0.0))
}
