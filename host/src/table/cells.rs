//! The numbers in a table's cells.

use super::row::Separator;
use super::{DecimalMark, Number, Row, Table, is_missing};
use crate::quote::quoted;
use crate::{Error, Result};

/// After this many rows, a column that has not shown its decimal mark follows the others.
const ROWS_FOR_OWN_MARK: usize = 1000;

impl Table {
    /// A cell's finite number, or `None` where it is missing.
    pub(crate) fn number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let value = self.any_number(row, column)?;
        if value.is_infinite() {
            return Err(self
                .fault(row, column, "is infinite")
                .remedy("correct it, or empty the cell"));
        }
        Ok((!value.is_nan()).then_some(value))
    }

    /// A cell's number, which may be infinite, or NaN where it is missing.
    pub(crate) fn any_number(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = self.cell(row, column);
        match Number::parse(cell) {
            Some(Number::Clear(value)) => Ok(value),
            Some(number @ Number::Doubtful { mark, .. }) => match (self.mark(column)?, mark) {
                (Some(decimal), _) => Ok(number.with_mark(decimal)),
                (None, DecimalMark::Comma) if self.layout.separator != Separator::Byte(b';') => Err(self
                    .fault(row, column, "could hold a decimal comma or a thousands separator")
                    .remedy("write it with a decimal point, or for readings pass ⟨decimal_mark⟩ comma or point")),
                (None, _) => Ok(number.with_mark(mark)),
            },
            None if is_missing(cell) => Ok(f64::NAN),
            None if self.labelled(row, column).is_some() && cell == row.cell(column) => Err(self.fault(row, column, "is not in the unit of the first row").remedy("write the whole column in one unit")),
            None => Err(self.fault(row, column, "is not a number").remedy("correct it, empty the cell, or put `#` before the line; if it stands for a missing reading, name it with ⟨missing⟩")),
        }
    }

    /// An error about one cell: "line 3, column 2 (`near`): `abc` " and then `what`.
    pub(crate) fn fault(&self, row: &Row, column: usize, what: &str) -> Error {
        let heading = match self.layout.headings[column].as_str() {
            "" => String::new(),
            heading => format!(" ({})", quoted(heading)),
        };
        let cell = match row.cell(column) {
            "" => "the cell".to_owned(),
            cell => quoted(cell),
        };
        Error::new(format!(
            "line {}, column {}{heading}: {cell} {what}",
            row.line,
            column + 1
        ))
    }

    fn mark(&self, column: usize) -> Result<Option<DecimalMark>> {
        if self.stated_mark.is_some() {
            return Ok(self.stated_mark);
        }
        if let Some(marks) = self.marks.get() {
            return Ok(marks[column]);
        }
        let mut marks = vec![None; self.layout.headings.len()];
        let (mut any, mut rows) = (None, 0);
        self.scan(|row| {
            for (column, mark) in marks
                .iter_mut()
                .enumerate()
                .filter(|(_, mark)| mark.is_none())
            {
                *mark = Number::mark_shown_by(self.cell(row, column));
            }
            // The columns that are read have the first say.
            any = self.layout.columns.used().find_map(|column| marks[column]);
            rows += 1;
            Ok(any.is_none()
                || rows < ROWS_FOR_OWN_MARK
                    && self
                        .layout
                        .columns
                        .used()
                        .any(|column| marks[column].is_none()))
        })?;
        // Between commas, a quoted `1,5` in a column of remarks says nothing about `1.234`.
        let others_count = self.layout.separator != Separator::Byte(b',');
        let any = any.or(marks
            .iter()
            .find_map(|&mark| mark)
            .filter(|&mark| others_count || mark == DecimalMark::Point));
        Ok(self
            .marks
            .get_or_init(|| marks.into_iter().map(|mark| mark.or(any)).collect())[column])
    }
}
