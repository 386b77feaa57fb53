//! A table in a frame. Each of its rows is whole, and holds data.

use super::cell::Cell;
use super::columns::{Columns, Wanted};
use super::frame::Frame;
use super::row::Row;
use super::selection::Selection;
use crate::Result;

pub(super) struct Typed {
    pub(super) frame: Frame,
    pub(super) columns: Columns,
    pub(super) selection: Selection,
}

impl Typed {
    pub(super) fn find(frame: &Frame, wanted: &Wanted<'_>) -> Self {
        let headings = frame.headings();
        let mut columns = Columns::find(headings, wanted);
        // A column may begin with missing values, which do not show what it holds.
        let first = |column| {
            let mut cells = frame.lines().map(|line| frame.cell(line, column));
            cells.find(|cell| !cell.is_missing()).unwrap_or(Cell::EMPTY)
        };
        columns.complete(headings, first, false, wanted);
        Self {
            frame: frame.clone(),
            columns,
            selection: Selection::default(),
        }
    }

    /// Calls `visit` with each selected row until it returns false.
    pub(super) fn for_each_while(&self, visit: &mut dyn FnMut(&Row) -> Result<bool>) -> Result<()> {
        let (all, mut row) = (self.frame.lines(), Row::default());
        let lines = match self.selection.stretch {
            Some(stretch) => stretch.start.lines + 1..stretch.end.unwrap_or(all.end),
            None => all,
        };
        for line in lines {
            row.move_to(line);
            if self
                .selection
                .admits(|column| self.frame.cell(line, column))
                && !visit(&row)?
            {
                break;
            }
        }
        Ok(())
    }
}
