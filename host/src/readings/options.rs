//! What the user can say about how to read a file.

use super::Expected;
use super::origin::Start;
use crate::quote::quoted;
use crate::table::{Column, DecimalMark, TimeColumn};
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
        self.start()?;
        self.mapped_columns(expected).map(drop)
    }

    pub(super) fn start(&self) -> Result<Option<Start>> {
        self.start.as_deref().map(Start::parse).transpose()
    }

    pub(super) fn wanted_time(&self) -> TimeColumn<'_> {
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
