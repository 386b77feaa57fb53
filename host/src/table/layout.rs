//! How a text's table is laid out, and the heading of each column.

use super::cell::{Cell, is_value};
use super::columns::{Columns, Wanted};
use super::row::{Row, Separator};
use super::rows::Rows;
use crate::time::{Stamp, TimeKind, TimeName};

/// The header is looked for in this many rows. Loggers' preambles run to about a hundred.
pub(super) const MAX_ROWS_ABOVE_HEADER: usize = 1000;
/// Those rows are kept in memory, up to this many bytes.
pub(super) const MAX_BYTES_ABOVE_HEADER: u64 = 2 << 20;
/// Campbell's TOA5 has two rows between header and data: the units and the kind of processing.
pub(super) const MAX_ROWS_UNDER_HEADER: usize = 3;

/// How a table is laid out.
pub(super) struct Layout {
    pub(super) separator: Separator,
    /// One for each column; all are empty where there is no header.
    pub(super) headings: Vec<String>,
    pub(super) columns: Columns,
    /// The rows before the data, in which the header is at `header`.
    pub(super) above: Vec<Row>,
    pub(super) header: Option<usize>,
    /// The first row of data.
    pub(super) first: Option<Row>,
    /// Each cell carries its own name, as in `t:10,near:21.5`.
    pub(super) is_labelled: bool,
}

impl Layout {
    /// The number of columns up to the last that has a heading or is read.
    pub(super) fn width(&self) -> usize {
        let last = match self.header {
            Some(_) => self
                .headings
                .iter()
                .rposition(|heading| !heading.is_empty()),
            None => self.first.as_ref().map(|first| first.filled_len() - 1),
        };
        self.columns
            .used()
            .chain(last)
            .max()
            .map_or(0, |last| last + 1)
    }

    /// The rows above the header, or above the data if there is none.
    pub(super) fn preamble(&self) -> &[Row] {
        &self.above[..self.header.unwrap_or(self.above.len())]
    }

    /// The further rows of a header that has several: those under it, and one above.
    pub(super) fn around_header(&self) -> impl Iterator<Item = &Row> {
        let over = self.header.and(self.preamble().last());
        (self.under_header().iter().chain(over)).filter(|row| row.len() == self.headings.len())
    }

    /// The rows between the header and the data.
    pub(super) fn under_header(&self) -> &[Row] {
        self.header.map_or(&[], |header| &self.above[header + 1..])
    }

    /// The layout with its headings fitted to the `first` row of data.
    pub(super) fn with_data(
        mut self,
        above: &[Row],
        first: Option<&Row>,
        wanted: &Wanted<'_>,
    ) -> Self {
        if let Some(first) = first {
            // In `#<tab>time<tab>a` the mark is no column, unless the data is as wide.
            let behind_mark = self.header.is_some_and(|header| above[header].is_comment);
            if behind_mark && self.headings.len() == first.len() + 1 && self.headings[0].is_empty()
            {
                self.headings.remove(0);
                self.columns = Columns::find(&self.headings, wanted);
            } else if lacks_row_names(&self.headings, first) {
                self.headings.insert(0, String::new());
                self.columns = Columns::find(&self.headings, wanted);
            }
            let cell = |column| Cell::Text(first.cell(column));
            (self.columns).complete(&self.headings, cell, first.could_be_named, wanted);
        }
        self.above = above.to_vec();
        self.first = first.cloned();
        self
    }

    /// The columns in which a word gives a row away: the time, any date, and a leading number.
    pub(super) fn key_columns(&self) -> Vec<usize> {
        let (Some(time), Some(first)) = (self.columns.time, &self.first) else {
            return Vec::new();
        };
        let is_key = |&column: &usize| {
            let cell = first.cell(column);
            column == time
                || !self.columns.of_names.contains(&Some(column))
                    && (column == 0 && is_value(cell) || Stamp::parse(cell).is_some())
        };
        (0..self.headings.len()).filter(is_key).collect()
    }
}

/// R's `write.table` has no heading over its row names. Only their quotes tell them from a time
/// that stands under its heading, in a row whose last cell has none. Dates are quoted anyway.
pub(super) fn lacks_row_names(headings: &[String], first: &Row) -> bool {
    let is_under_heading = || {
        Stamp::parse(first.cell(0)).is_some()
            && headings
                .iter()
                .any(|heading| TimeName::of(heading).kind != TimeKind::Other)
    };
    first.could_be_named && first.filled_len() == headings.len() + 1 && !is_under_heading()
}

pub(super) fn has_room(above: &[Row], rows: &Rows<'_>) -> bool {
    above.len() <= MAX_ROWS_ABOVE_HEADER && rows.bytes_read() < MAX_BYTES_ABOVE_HEADER
}

/// A row's cells as headings. Between spaces, `t [s]` is one heading, and so is `date time`,
/// whose cells are joined too.
pub(super) fn headings(row: &Row, separator: Separator) -> Vec<String> {
    let mut headings: Vec<String> = Vec::with_capacity(row.len());
    for cell in row.cells() {
        let continues = |last: &&mut String| {
            let is_open = last.matches(['[', '(']).count() > last.matches([']', ')']).count();
            let kinds = || [last.as_str(), cell].map(|heading| TimeName::of(heading).kind);
            is_open
                || cell.starts_with(['[', '(']) && !last.ends_with([']', ')'])
                || matches!(
                    kinds(),
                    [TimeKind::Date | TimeKind::Elapsed, TimeKind::Time]
                )
        };
        match headings
            .last_mut()
            .filter(|_| separator == Separator::Spaces)
            .filter(continues)
        {
            Some(last) => last.extend([" ", cell]),
            None => headings.push(cell.to_owned()),
        }
    }
    headings
}
