//! The lines of a text under its header, before any is judged to be data.

use std::sync::Arc;

use super::cell::Cell;
use super::label::Labelled;
use super::layout::Layout;
use super::number::is_missing;
use super::row::Row;
use super::rows::Rows;
use super::selection::{Selection, Stretch};
use super::text::Text;
use crate::Result;

pub(super) struct Lines {
    pub(super) text: Arc<Text>,
    pub(super) layout: Layout,
    pub(super) selection: Selection,
    /// The fewest cells in a whole row.
    pub(super) width: usize,
    /// The unit that each column's labelled cells carry, or nothing.
    pub(super) units: Vec<String>,
}

impl Lines {
    pub(super) fn new(text: Arc<Text>, layout: Layout) -> Result<Self> {
        let mut lines = Self {
            text,
            width: layout.width(),
            layout,
            selection: Selection::default(),
            units: Vec::new(),
        };
        lines.units = lines.units_in_cells()?;
        Ok(lines)
    }

    /// Calls `visit` with each selected row from the first row of data on, comments aside.
    pub(super) fn scan(&self, mut visit: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        self.scan_stretch(self.selection.stretch, |row| {
            Ok(!self
                .selection
                .admits(|column| Cell::Text(self.cell(row, column)))
                || visit(row)?)
        })
    }

    /// As [`Self::scan`], with all rows of a stretch, or else of the table.
    pub(super) fn scan_stretch(
        &self,
        stretch: Option<Stretch>,
        mut visit: impl FnMut(&Row) -> Result<bool>,
    ) -> Result<()> {
        let Some(stretch) = stretch.or(self.layout.first.as_ref().map(Stretch::starting_at)) else {
            return Ok(());
        };
        let mut rows = Rows::new(&self.text, self.layout.separator, stretch.start);
        while let Some(row) = rows.next()?
            && stretch.end.is_none_or(|end| row.line < end)
            && (row.is_comment || visit(row)?)
        {}
        Ok(())
    }

    /// A cell's text, without the label and the unit of its column.
    pub(super) fn cell<'a>(&self, row: &'a Row, column: usize) -> &'a str {
        match self.labelled(row, column) {
            Some(cell) if cell.unit == self.units[column] || is_missing(cell.value) => cell.value,
            _ => row.cell(column),
        }
    }

    /// A cell's parts, if it has its column's label.
    pub(super) fn labelled<'a>(&self, row: &'a Row, column: usize) -> Option<Labelled<'a>> {
        if !self.layout.is_labelled {
            return None;
        }
        let heading = self.layout.headings.get(column)?;
        Labelled::parse(row.cell(column)).filter(|cell| cell.label == heading)
    }

    /// The unit behind each column's first value.
    fn units_in_cells(&self) -> Result<Vec<String>> {
        let headings = &self.layout.headings;
        let mut units = vec![String::new(); headings.len()];
        if self.layout.is_labelled {
            let mut open: Vec<usize> = (0..headings.len())
                .filter(|&column| !headings[column].is_empty())
                .collect();
            self.scan(|row| {
                open.retain(|&column| match self.labelled(row, column) {
                    Some(cell) if !is_missing(cell.value) => {
                        cell.unit.clone_into(&mut units[column]);
                        false
                    }
                    _ => true,
                });
                Ok(!open.is_empty())
            })?;
        }
        Ok(units)
    }
}
