//! Finds a table's separator, its header and its first row of data.
//!
//! Nothing is sniffed from how often a character occurs. Each separator is tried, and the one wins
//! under which a row names the wanted columns and the rows below it fit.

use super::by_position::plausible;
use super::cell::is_value;
use super::columns::{Columns, TimeColumn, Wanted};
use super::label::Labelled;
use super::layout::{
    Layout, MAX_BYTES_ABOVE_HEADER, MAX_ROWS_ABOVE_HEADER, MAX_ROWS_UNDER_HEADER, has_room,
    headings,
};
use super::number::is_missing;
use super::row::{Position, Row, Separator};
use super::rows::Rows;
use super::text::Text;
use crate::quote::listed;
use crate::time::{Stamp, seconds_in};
use crate::{Error, Result};

impl Layout {
    pub(super) fn find(text: &Text, wanted: &Wanted<'_>) -> Result<Self> {
        let present = |byte: &u8| memchr::memchr(*byte, text.head()).is_some();
        let bytes: &[u8] = if text.from_sheet { b"\t" } else { b"\t;,|" };
        let marked = bytes.iter().filter(|byte| text.from_sheet || present(byte));
        let mut separators: Vec<Separator> = marked
            .map(|&byte| Separator::Byte(byte))
            .chain((!text.from_sheet).then_some(Separator::Spaces))
            .collect();
        let mut best: Option<Self> = None;
        let mut failure = None;
        for by_position in [false, true] {
            let search = if by_position {
                Self::by_position
            } else {
                Self::by_names
            };
            if by_position {
                separators = plausible(text, &separators);
            }
            for &separator in &separators {
                match search(text, separator, wanted) {
                    Ok(Some(layout))
                        if !by_position
                            && layout.is_complete(wanted)
                            && layout.fits()
                            && !layout.is_labelled =>
                    {
                        return Ok(layout);
                    }
                    Ok(Some(layout)) => keep_better(&mut best, layout, wanted),
                    Ok(None) => {}
                    Err(error) => failure = Some(error),
                }
            }
            if best
                .as_ref()
                .is_some_and(|best| best.is_complete(wanted) || !wanted.can_go_by_position())
            {
                break;
            }
        }
        match (best, failure) {
            (Some(layout), failure) if layout.is_complete(wanted) || failure.is_none() => {
                Ok(layout)
            }
            (_, Some(error)) => Err(error),
            (_, None) if text.head().is_empty() => {
                let names = listed(wanted.names.list());
                Err(Error::new(format!(
                    "the file is empty; expected columns named {names}"
                )))
            }
            (_, None) => {
                let place = if text.from_sheet {
                    " on the first sheet"
                } else {
                    ""
                };
                let names = listed(wanted.names.list());
                Err(Error::new(format!("found no table{place}; expected columns named {names}")).remedy(format!(
                    "put the names above the numbers, within the limit of {MAX_ROWS_ABOVE_HEADER} rows or {} MiB from the top",
                    MAX_BYTES_ABOVE_HEADER >> 20
                )))
            }
        }
    }

    fn is_complete(&self, wanted: &Wanted<'_>) -> bool {
        self.columns.names_found() > 0
            && (self.columns.time.is_some() || wanted.time == TimeColumn::Absent)
    }

    /// Whether the first row of data has the header's width.
    fn fits(&self) -> bool {
        self.first.as_ref().is_some_and(|first| {
            first.len() >= self.width() && first.filled_len() <= self.headings.len()
        })
    }

    fn merit(&self, wanted: &Wanted<'_>) -> impl Ord + use<> {
        let all_values = self
            .first
            .as_ref()
            .is_some_and(|first| first.cells().all(|cell| is_value(cell) || is_missing(cell)));
        let found = self.columns.names_found();
        (
            self.is_complete(wanted),
            self.fits(),
            !self.is_labelled,
            found,
            all_values,
            self.header.is_some(),
            std::cmp::Reverse(self.headings.len()),
        )
    }

    /// The best row above the data that holds wanted names.
    fn by_names(text: &Text, separator: Separator, wanted: &Wanted<'_>) -> Result<Option<Self>> {
        let mut rows = Rows::new(text, separator, Position::default());
        let mut seen: Vec<Row> = Vec::new();
        let mut best: Option<Self> = None;
        // The last row with wanted names, until the data under it is reached.
        let mut open: Option<Self> = None;
        while has_room(&seen, &rows)
            && let Some(row) = rows.next()?
        {
            if let Some(layout) = open.take_if(|layout| layout.starts_data(row, &seen)) {
                let layout = layout.with_data(&seen, Some(row), wanted);
                // One name alone may be a line of the preamble, as in `near,serial 1234`.
                if layout.is_complete(wanted)
                    && (layout.fits() || layout.columns.used().count() > 1)
                {
                    return Ok(Some(layout));
                }
                keep_better(&mut best, layout, wanted);
            }
            if let Some(mut layout) = Self::headed_by(row, seen.len(), separator, wanted) {
                if layout.is_labelled {
                    layout.header = None;
                    if best.as_ref().is_none_or(|best| !best.is_complete(wanted)) {
                        keep_better(
                            &mut best,
                            layout.with_data(&seen, Some(row), wanted),
                            wanted,
                        );
                    }
                } else if open
                    .as_ref()
                    .is_none_or(|open| layout.outranks(open, row.is_comment))
                {
                    open = Some(layout);
                }
            }
            seen.push(row.clone());
        }
        if let Some(layout) = open {
            keep_better(&mut best, layout.with_data(&seen, None, wanted), wanted);
        }
        Ok(best)
    }

    /// The layout with this row as its header, if it holds any wanted name.
    fn headed_by(
        row: &Row,
        index: usize,
        separator: Separator,
        wanted: &Wanted<'_>,
    ) -> Option<Self> {
        let values = || {
            row.cells()
                .filter(|cell| !cell.is_empty() && Stamp::parse(cell).is_none())
        };
        let is_labelled = values().all(|cell| Labelled::parse(cell).is_some()) && !row.is_comment;
        let headings = if is_labelled {
            row.cells()
                .map(|cell| {
                    Labelled::parse(cell)
                        .map_or("", |cell| cell.label)
                        .to_owned()
                })
                .collect()
        } else {
            headings(row, separator)
        };
        let columns = Columns::find(&headings, wanted);
        let by_name = columns.names_found().saturating_sub(wanted.positions.len());
        (by_name > 0).then(|| Self {
            separator,
            headings,
            columns,
            above: Vec::new(),
            header: Some(index),
            first: None,
            is_labelled,
        })
    }

    /// Of two rows with names and no data between, the one with more wins, else the lower.
    fn outranks(&self, above: &Self, is_comment: bool) -> bool {
        let names = |layout: &Self| (layout.columns.time.is_some(), layout.columns.names_found());
        names(self) > names(above) || names(self) == names(above) && !is_comment
    }

    /// Whether a row under the header is data, and not units or the like.
    fn starts_data(&self, row: &Row, seen: &[Row]) -> bool {
        if row.is_comment {
            return false;
        }
        let is_unit_row = self
            .columns
            .time
            .is_some_and(|time| seconds_in(row.cell(time)).is_some());
        let under = seen[self.header.map_or(0, |header| header + 1)..]
            .iter()
            .filter(|row| !row.is_comment);
        let has_value = || match self.columns.time {
            Some(_) => self.columns.used().any(|column| is_value(row.cell(column))),
            None => row.cells().any(is_value),
        };
        !is_unit_row && has_value()
            || under.filter(|row| row.len() > 1).count() >= MAX_ROWS_UNDER_HEADER
    }
}

fn keep_better(best: &mut Option<Layout>, other: Layout, wanted: &Wanted<'_>) {
    if best
        .as_ref()
        .is_none_or(|best| other.merit(wanted) > best.merit(wanted))
    {
        *best = Some(other);
    }
}
