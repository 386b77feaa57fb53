//! Finds the columns that together hold a date and clock time.
//!
//! Loggers write `2024-03-14 13:05:09.250` in one cell, as date and time, as date, time and
//! milliseconds, or as `year,month,day,hour,minute,second`. One rule reads them all: take the
//! date, then the clock, then each next finer field that stands beside them and fits its range.

use super::parts::{Part, Parts, value_of};
use crate::Result;
use crate::table::{Cell, Row, Table};
use crate::time::{Field, Stamp, TimeKind, seconds_in, split_unit};

/// So many rows show whether a column holds what its heading says.
const ROWS_TO_JUDGE: usize = 1000;

impl Parts {
    /// The date or clock time in the column `anchor`, with what other columns add to it. Without
    /// an anchor, a time that is split into fields. `first` is the first row that has a time.
    pub(super) fn find(table: &Table, first: &Row, anchor: Option<usize>) -> Result<Option<Self>> {
        let finder = Finder { table, first };
        let anchor = match anchor {
            Some(column) => match finder.stamp_in(column)? {
                None => return Ok(None),
                found => found,
            },
            None => None,
        };
        let (mut parts, mut clock) = match anchor {
            Some((column, part, stamp)) if stamp.day.is_some() => {
                (Self::one(column, part), stamp.clock.map(|_| column))
            }
            Some((column, ..)) => {
                let mut parts = finder.date_beside(column)?;
                parts.0.push((column, Part::Stamp));
                (parts, Some(column))
            }
            None => (finder.split_date()?, None),
        };
        if clock.is_none() && !parts.0.is_empty() {
            clock = finder.add_clock(&mut parts)?;
        }
        finder.add_fields(&mut parts, clock)?;
        Ok((anchor.is_some() || parts.0.len() > 1).then_some(parts))
    }
}

/// Looks for parts among the columns that hold no readings.
struct Finder<'a> {
    table: &'a Table,
    first: &'a Row,
}

impl Finder<'_> {
    fn spare(&self) -> impl Iterator<Item = usize> {
        (0..self.table.headings().len())
            .filter(|&column| !self.table.columns().contains(&Some(column)))
    }

    /// Whether the cells of a column pass a test, but for a few that the reader will refuse.
    fn all(&self, column: usize, mut fits: impl FnMut(Cell<'_>) -> bool) -> Result<bool> {
        let (mut rows, mut misfits) = (0, 0);
        self.table.for_each_while(|row| {
            let cell = self.table.cell(row, column);
            if !cell.is_missing() {
                rows += 1;
                misfits += usize::from(!fits(cell));
            }
            Ok(rows < ROWS_TO_JUDGE)
        })?;
        Ok(50 * misfits < rows)
    }

    fn stamp_in(&self, column: usize) -> Result<Option<(usize, Part, Stamp)>> {
        let cell = self.table.cell(self.first, column);
        if let Some(stamp) = cell.stamp() {
            return Ok(Some((column, Part::Stamp, stamp)));
        }
        let Some(stamp) = cell.compact() else {
            return Ok(None);
        };
        // `20240314` could be a count of milliseconds, but those are not dates row after row.
        let is_compact = seconds_in(&self.table.time_name(column).unit).is_none()
            && self.all(column, |other| other.compact().is_some())?;
        Ok(is_compact.then_some((column, Part::Compact, stamp)))
    }

    /// The date for the clock times in `clock`: the nearest column of dates, or one that is split.
    fn date_beside(&self, clock: usize) -> Result<Parts> {
        let mut others: Vec<usize> = self.spare().filter(|&column| column != clock).collect();
        others.sort_by_key(|column| column.abs_diff(clock));
        for column in others {
            if let Some((_, part, Stamp { day: Some(_), .. })) = self.stamp_in(column)?
                && (part == Part::Stamp || self.table.time_name(column).kind != TimeKind::Other)
            {
                return Ok(Parts::one(column, part));
            }
        }
        // Without its year, a day adds little to a clock that is followed past midnight.
        let date = self.split_date().unwrap_or_default();
        Ok(if date.0.len() > 1 {
            date
        } else {
            Parts::default()
        })
    }

    /// A date from year, month and day, or from the day of the year with or without the year.
    fn split_date(&self) -> Result<Parts> {
        use Field::{Day, DayOfYear, Month, Year};
        let find = |field| self.field(field, |_| true);
        Ok(Parts(match (find(Year)?, find(Month)?, find(Day)?) {
            (Some(year), Some(month), Some(day)) => vec![year, month, day],
            (None, Some((month, _)), Some(_)) => {
                return Err((self
                    .table
                    .fault(self.first, month, "is only a part of the time"))
                .remedy(
                    "add a column `year`, or name a column of elapsed time with ⟨time_column⟩",
                ));
            }
            (year, ..) => match find(DayOfYear)? {
                Some(day) => year.into_iter().chain([day]).collect(),
                None => Vec::new(),
            },
        }))
    }

    /// Adds a column of clock times to a date, and returns it.
    fn add_clock(&self, parts: &mut Parts) -> Result<Option<usize>> {
        let after = parts.columns().max().map(|date| date + 1);
        let clock = self.spare().find(|&column| {
            self.table
                .cell(self.first, column)
                .stamp()
                .is_some_and(|stamp| stamp.day.is_none())
                && (Some(column) == after || self.table.time_name(column).kind == TimeKind::Time)
        });
        if let Some(column) = clock {
            parts.0.push((column, Part::Stamp));
            return Ok(clock);
        }
        let heading = |column: usize| self.table.headings()[column].as_str();
        // Beside a date that is written out, numbers under `time` are elapsed time.
        let is_written_out = parts.0[0].1 == Part::Stamp;
        let compact = self.spare().find(|&column| {
            let name = self.table.time_name(column);
            Field::CompactClock.is_named_by(heading(column))
                && !parts.columns().any(|taken| taken == column)
                && !(name.kind == TimeKind::Time
                    && (is_written_out || seconds_in(&name.unit).is_some()))
        });
        for (column, width) in compact.into_iter().flat_map(|at| [(at, 4), (at, 6)]) {
            let needs_seconds = width == 4 && heading(column).to_lowercase().contains("ss");
            if !needs_seconds && self.all(column, |cell| cell.compact_clock(width).is_some())? {
                parts.0.push((column, Part::CompactClock(width)));
                return Ok(Some(column));
            }
        }
        Ok(None)
    }

    /// Adds the fields that are finer than the `clock` column, or than a day if there is none.
    fn add_fields(&self, parts: &mut Parts, clock: Option<usize>) -> Result<()> {
        use Field::{Hour, Millisecond, Minute, Second};
        let finer: &[Field] = match (clock, parts.0.last()) {
            (Some(_), Some((_, Part::CompactClock(4)))) => &[Second, Millisecond],
            (Some(column), Some((_, Part::Stamp | Part::Compact))) => {
                match self.table.cell(self.first, column).fields_of_clock() {
                    1 => &[Minute, Second, Millisecond],
                    2 => &[Second, Millisecond],
                    3 => &[Millisecond],
                    _ => &[],
                }
            }
            (Some(_), _) => &[Millisecond],
            (None, None) if self.field(Hour, |_| true)?.is_none() => &[Minute, Second, Millisecond],
            (None, _) => &[Hour, Minute, Second, Millisecond],
        };
        for &field in finer {
            let is_beside = |column: usize| {
                parts.columns().all(|taken| taken != column)
                    && (field == Hour
                        || parts.0.is_empty()
                        || parts.columns().any(|taken| taken.abs_diff(column) == 1))
            };
            let Some(next) = self.field(field, is_beside)? else {
                break;
            };
            // A field with a fraction holds the finer ones already.
            if let Some(&(coarser, Part::Field(_))) = parts.0.last()
                && !self.all(coarser, |cell| {
                    cell.plain().is_some_and(|value| value.fract() == 0.0)
                })?
            {
                break;
            }
            parts.0.push(next);
        }
        // With no minutes beside it, `h` is as likely a head, `hours` those of sunshine, and `s` a
        // salinity.
        let has_minutes = parts.0.iter().any(|(_, part)| *part == Part::Field(Minute));
        let is_doubtful = |&(column, part): &(usize, Part)| {
            let name = split_unit(&self.table.headings()[column]).0.to_lowercase();
            matches!(part, Part::Field(_)) && matches!(name.as_str(), "h" | "hours" | "s")
        };
        if let Some(first) = parts
            .0
            .iter()
            .position(is_doubtful)
            .filter(|_| !has_minutes)
        {
            parts.0.truncate(first);
        }
        Ok(())
    }

    /// The first column that is headed as `field`, is in its range, and stands in the right place.
    fn field(
        &self,
        field: Field,
        is_in_place: impl Fn(usize) -> bool,
    ) -> Result<Option<(usize, Part)>> {
        for column in self.spare() {
            if is_in_place(column)
                && field.is_named_by(&self.table.headings()[column])
                && self.all(column, |cell| value_of(field, cell).is_some())?
            {
                return Ok(Some((column, Part::Field(field))));
            }
        }
        Ok(None)
    }
}
