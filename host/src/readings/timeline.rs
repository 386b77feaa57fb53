//! From a row's time cell to a time in the problem's unit.

use super::calendar::Calendar;
use super::origin::Origin;
use super::parts::Parts;
use super::{Expected, Options, Remarks};
use crate::Result;
use crate::table::{Row, Table, Tally};
use crate::time::{Conversion, SECOND};

/// How a file tells time.
#[derive(Clone)]
pub(super) enum Timeline {
    /// Numbers that count from `start`.
    Numbers {
        column: usize,
        start: f64,
        conversion: Conversion,
    },
    /// Times that have passed, such as `26:05:00`.
    Durations { parts: Parts, start: i64, unit: f64 },
    /// Moments, which count from an origin that all files share.
    Moments { calendar: Calendar, unit: f64 },
    /// No times, but a row after each `spacing`. `last` is the last row's line and its count.
    Rows {
        spacing: f64,
        start: f64,
        last: (u64, f64),
    },
}

impl Timeline {
    /// For a table with no times.
    pub(super) fn of_rows(
        table: &Table,
        spacing: f64,
        expected: &Expected<'_>,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let start = options.start.as_deref().map(|text| {
            expected.time(
                text,
                "a number or a duration, as it must be for a file with no times",
            )
        });
        let start = start
            .transpose()
            .map_err(|error| error.about("start"))?
            .unwrap_or(0.0);
        let (mut first, mut lines, mut uneven) = (Vec::new(), None, Tally::default());
        let mut usual = None;
        table.for_each(|row| {
            if first.len() < 2 {
                first.push(table.cell(row, 0).plain());
            }
            if let Some(step) = lines.replace(row.line).map(|last| row.line - last)
                && *usual.get_or_insert(step) != step
            {
                uneven.add(row.line);
            }
            Ok(())
        })?;
        remarks.warnings.extend(uneven.first_line().map(|line| format!(
        "the rows are not evenly spread over the lines before line {line}; a line without values takes no time, so write `NaN` for a missing reading"
    )));
        let counts_from_zero =
            first == [Some(0.0), Some(1.0)] && !table.columns().contains(&Some(0));
        let before_first = if counts_from_zero { -1.0 } else { 0.0 };
        remarks.notes.push(format!(
            "the first row is taken to be at {}; ⟨start⟩ sets another time zero",
            expected.describe((before_first + 1.0) * spacing - start)
        ));
        Ok(Self::Rows {
            spacing,
            start,
            last: (0, before_first),
        })
    }

    /// Whether a row has no time only because its clock was not yet set, which is said elsewhere.
    pub(super) fn is_unset(&self, table: &Table, row: &Row) -> bool {
        (self.calendar())
            .is_some_and(|calendar| matches!(calendar.parts.stamp(table, row), Ok(Some(_))))
    }

    /// The columns that it reads.
    pub(super) fn columns(&self) -> Vec<usize> {
        match self {
            Self::Numbers { column, .. } => vec![*column],
            Self::Durations { parts, .. } => parts.columns().collect(),
            Self::Moments { calendar, .. } => calendar.parts.columns().collect(),
            Self::Rows { .. } => Vec::new(),
        }
    }

    pub(super) fn calendar(&self) -> Option<&Calendar> {
        match self {
            Self::Moments { calendar, .. } => Some(calendar),
            _ => None,
        }
    }

    pub(super) fn adopt_heading_zone(&mut self) {
        if let Self::Moments { calendar, .. } = self {
            calendar.adopt_heading_zone();
        }
    }

    /// The time of the next row, unless it is missing.
    pub(super) fn time(&mut self, table: &Table, row: &Row, origin: Origin) -> Result<Option<f64>> {
        let in_unit = |micros: i64, unit: f64| micros as f64 / (unit * SECOND as f64);
        Ok(match self {
            Self::Rows {
                spacing,
                start,
                last,
            } => {
                *last = (row.line, last.1 + f64::from(row.line > last.0));
                Some(last.1 * *spacing - *start)
            }
            Self::Numbers {
                column,
                start,
                conversion,
            } => (table.number(row, *column)?).map(|time| conversion.apply(time - *start)),
            Self::Durations { parts, start, unit } => (parts.stamp(table, row)?)
                .and_then(|stamp| stamp.clock)
                .map(|passed| in_unit(passed.saturating_sub(*start), *unit)),
            Self::Moments { calendar, unit } => (calendar.moment(table, row)?)
                .map(|moment| in_unit(moment.saturating_sub(origin.0), *unit)),
        })
    }
}
