//! What the user can say about how to read a file.

use super::Expected;
use super::origin::Start;
use crate::quote::quoted;
use crate::table::{Column, DecimalMark, Table, TimeColumn};
use crate::time::{DateOrder, seconds_in};
use crate::{Error, Result};

/// What the user can say about a file that does not say it itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The time column, by name or by its number from 1.
    pub time_column: Option<String>,
    /// Time zero: a date, a clock time, or a number in the time column's unit.
    pub start: Option<String>,
    /// Pairs of a sensor or a measured series and its column, by name or by its number from 1.
    /// `name:7` is the column headed `7`, and `number:7` the seventh.
    pub columns: Vec<(String, String)>,
    /// The unit of times in a file whose header names none.
    pub time_unit: Option<String>,
    /// The order of day and month, where the dates do not show it.
    pub date_order: Option<DateOrder>,
    /// The decimal mark in numbers such as `1,234`.
    pub decimal_mark: Option<DecimalMark>,
    /// More spellings of a missing value, such as `85` or `ovf`.
    pub missing: Vec<String>,
    /// Pairs of a column and a value. Only the rows that have one of the values for each of these
    /// columns are read.
    pub only_where: Vec<(String, String)>,
    /// The time from one row to the next in a file with no times, such as `0.25s`. The first row
    /// is this long after time zero, unless the first column counts the rows from 0.
    pub row_spacing: Option<String>,
    /// For [`each_run`](super::Source::each_run): a run starts at time zero, and again after each
    /// such length of time.
    pub run_every: Option<String>,
    /// For the same: a column that counts the runs. Each starts at its first row.
    pub run_column: Option<String>,
}

impl Options {
    /// Finds the faults that do not depend on a file. [`read`](super::read) does so too.
    ///
    /// # Errors
    /// An unknown sensor or unit, a sensor or column named twice, or a start that is no time.
    pub fn check(&self, expected: &Expected<'_>) -> Result<()> {
        if let Some(unit) = &self.time_unit
            && seconds_in(unit).is_none()
        {
            return Err(Error::new(format!(
                "⟨time_unit⟩: {} is not a unit of time",
                quoted(unit)
            ))
            .remedy("use one of us, ms, s, min, h, d or yr"));
        }
        if self.row_spacing(expected)?.is_some() && self.time_column.is_some() {
            return Err(Error::new(
                "⟨row_spacing⟩ is for a file with no times, so it cannot go with ⟨time_column⟩",
            ));
        }
        if self.run_every(expected)?.is_some() && self.run_column.is_some() {
            return Err(Error::new(
                "⟨run_every⟩ and ⟨run_column⟩ both divide the runs, so give only one",
            ));
        }
        self.start()?;
        self.mapped_columns(expected).map(drop)
    }

    pub(super) fn start(&self) -> Result<Option<Start>> {
        match self.start.as_deref().map(Start::parse).transpose() {
            // Rows without times take a duration too, and refuse the rest themselves.
            Err(_) if self.row_spacing.is_some() => Ok(None),
            start => start,
        }
    }

    pub(super) fn row_spacing(&self, expected: &Expected<'_>) -> Result<Option<f64>> {
        let length = self
            .row_spacing
            .as_deref()
            .map(|text| expected.duration(text));
        length
            .transpose()
            .map_err(|error| error.about("row_spacing"))
    }

    pub(super) fn run_every(&self, expected: &Expected<'_>) -> Result<Option<f64>> {
        let length = self
            .run_every
            .as_deref()
            .map(|text| expected.duration(text));
        length.transpose().map_err(|error| error.about("run_every"))
    }

    /// The column that counts the runs: the one that is given, or else one that is headed so.
    pub(super) fn counter_of_runs(&self, table: &Table) -> Option<usize> {
        const HEADINGS: [&str; 5] = ["run", "run number", "cycle", "cycle number", "cycle index"];
        let is_counter = |heading: &String| {
            let heading = heading.replace('_', " ");
            HEADINGS
                .iter()
                .any(|name| name.eq_ignore_ascii_case(&heading))
        };
        match &self.run_column {
            Some(column) => table.find(Column::parse(column)),
            None => table.headings().iter().position(is_counter),
        }
    }

    pub(super) fn wanted_time(&self) -> TimeColumn<'_> {
        if self.row_spacing.is_some() {
            return TimeColumn::Absent;
        }
        (self.time_column.as_deref()).map_or(TimeColumn::ByHeading, |column| {
            TimeColumn::Given(Column::parse(column))
        })
    }

    /// The pairs in `columns`, with each sensor as its index.
    pub(super) fn mapped_columns(
        &self,
        expected: &Expected<'_>,
    ) -> Result<Vec<(usize, Column<'_>)>> {
        let mut mapped: Vec<(usize, Column<'_>)> = Vec::new();
        for (name, text) in &self.columns {
            let sensor = expected
                .index(name)
                .map_err(|error| error.about("column"))?;
            if mapped.iter().any(|(other, _)| *other == sensor) {
                return Err(Error::new(format!(
                    "⟨column⟩: the sensor {} is given twice",
                    quoted(name)
                )));
            }
            mapped.push((sensor, Column::parse(text)));
        }
        Ok(mapped)
    }
}
