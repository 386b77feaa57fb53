//! How a table is laid out, and what its cells look like.

use super::columns::Columns;
use super::row::Separator;
use super::{Number, Row, is_missing};
use crate::time::Stamp;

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

    /// The rows between the header and the data.
    pub(super) fn under_header(&self) -> &[Row] {
        self.header.map_or(&[], |header| &self.above[header + 1..])
    }
}

/// Whether a cell holds a number, a date or a time.
pub(crate) fn is_value(cell: &str) -> bool {
    Number::parse(cell).is_some() && !is_missing(cell)
        || Stamp::parse(cell).is_some()
        || crate::time::duration(cell, None).is_some()
}
