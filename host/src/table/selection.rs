//! Reading only some of a table's rows: those with given values, or those of one stretch.

use super::row::Position;
use super::{Column, Number, Row, Table};

/// The rows from one on, up to the line of another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub(super) start: Position,
    pub(super) end: Option<u64>,
}

impl Stretch {
    /// From this row to the end of the table.
    pub(crate) fn starting_at(row: &Row) -> Self {
        Self {
            start: row.position,
            end: None,
        }
    }

    pub(crate) fn end_before(&mut self, row: &Row) {
        self.end = Some(row.line);
    }
}

/// What a user says that a cell may hold. Text matches in any case, and `85` matches `85.00`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spellings {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl Spellings {
    pub(crate) fn new(spellings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut all = Self::default();
        for spelling in spellings {
            let spelling = spelling.as_ref().trim();
            all.numbers.extend(Number::plain(spelling));
            all.words.push(spelling.to_owned());
        }
        all
    }

    pub(crate) fn include(&self, cell: &str) -> bool {
        let is_listed = |number| self.numbers.contains(&number);
        !self.numbers.is_empty() && Number::plain(cell).is_some_and(is_listed)
            || (self.words.iter()).any(|word| word.eq_ignore_ascii_case(cell))
    }
}

/// The rows that are read.
#[derive(Default)]
pub(super) struct Selection {
    pub(super) stretch: Option<Stretch>,
    /// Columns, and the values of which each must have one.
    conditions: Vec<(usize, Spellings)>,
}

impl Table {
    /// The same table without the rows outside `stretch`. A header between stretches is no fault.
    pub(crate) fn within(mut self, stretch: Stretch) -> Self {
        self.selection.stretch = Some(stretch);
        self.possibly_joined()
    }

    /// The same table with only the rows that have one of `values` in `column`.
    pub(crate) fn only_where(mut self, column: usize, values: Spellings) -> Self {
        self.selection.conditions.push((column, values));
        self
    }

    /// The columns that select rows.
    pub(crate) fn selecting_columns(&self) -> impl Iterator<Item = usize> {
        self.selection.conditions.iter().map(|(column, _)| *column)
    }

    /// The column that a user means.
    pub(crate) fn find(&self, column: Column<'_>) -> Option<usize> {
        column.among(self.headings())
    }

    pub(super) fn is_selected(&self, row: &Row) -> bool {
        (self.selection.conditions.iter())
            .all(|(column, values)| values.include(self.cell(row, *column)))
    }
}
