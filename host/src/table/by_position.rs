//! Finds a table by its numbers, where no column's name is known.

use super::cell::is_value;
use super::columns::{Columns, Wanted};
use super::layout::{
    Layout, MAX_ROWS_ABOVE_HEADER, MAX_ROWS_UNDER_HEADER, has_room, headings, lacks_row_names,
};
use super::number::is_missing;
use super::row::{Position, Row, Separator};
use super::rows::Rows;
use super::text::Text;
use crate::Result;
use crate::time::{TimeKind, TimeName};

/// The separators that may be the right one.
///
/// A wrong separator cuts through numbers and dates, or leaves them joined. So those are dropped
/// under which no more than half as many digits stand in values as under the best.
pub(super) fn plausible(text: &Text, separators: &[Separator]) -> Vec<Separator> {
    let digits: Vec<usize> = (separators.iter())
        .map(|&separator| digits_in_values(Rows::new(text, separator, Position::default())))
        .collect();
    let most = digits.iter().copied().max().unwrap_or(0);
    (separators.iter().zip(digits))
        .filter(|&(_, digits)| 2 * digits > most || digits == most)
        .map(|(&separator, _)| separator)
        .collect()
}

/// Counts in the first rows. One with a single value is no data, as in `Serial: 1234`.
fn digits_in_values(mut rows: Rows<'_>) -> usize {
    /// As far as a preamble may go, and as far again.
    const ROWS: usize = 2 * MAX_ROWS_ABOVE_HEADER;
    let mut digits = 0;
    for _ in 0..ROWS {
        let has_room = has_room(&[], &rows);
        let (Ok(Some(row)), true) = (rows.next(), has_room) else {
            break;
        };
        let values = || row.cells().filter(|cell| is_value(cell));
        if !row.is_comment && values().nth(1).is_some() {
            digits += (values().flat_map(str::bytes))
                .filter(u8::is_ascii_digit)
                .count();
        }
    }
    digits
}

impl Layout {
    /// The first rows of values, under whatever header they have. Where positions will not do,
    /// this still gives the headings for the error message.
    pub(super) fn by_position(
        mut rows: Rows<'_>,
        separator: Separator,
        wanted: &Wanted<'_>,
    ) -> Result<Option<Self>> {
        let holds_data = |row: &Row| {
            let values = row.cells().filter(|cell| is_value(cell)).count();
            let starts_with_value = row
                .cells()
                .find(|cell| !cell.is_empty())
                .is_some_and(is_value);
            !row.is_comment && row.len() > 1 && (starts_with_value || values > 1)
        };
        let mut above: Vec<Row> = Vec::new();
        let first = loop {
            let has_room = has_room(&above, &rows);
            let next = rows.next()?;
            // A title may start with a number, but the next row will not have its shape.
            let confirms = |last: &mut Row| {
                holds_data(last)
                    && (last.cells().all(|cell| is_value(cell) || is_missing(cell))
                        || next.is_none_or(|next| next.len() == last.len() && holds_data(next)))
            };
            if let Some(first) = above.pop_if(confirms) {
                break first;
            }
            match next {
                Some(row) if has_room => above.push(row.clone()),
                _ => return Ok(None),
            }
        };
        let near = above.len().saturating_sub(MAX_ROWS_UNDER_HEADER + 1)..above.len();
        let as_wide: Vec<(usize, Vec<String>)> = near
            .map(|index| (index, headings(&above[index], separator)))
            .filter(|(index, headings)| {
                ((first.filled_len()..=first.len() + 1).contains(&headings.len())
                    || lacks_row_names(headings, &first))
                    && above[*index].filled_len() > 1
            })
            .collect();
        let is_time = |heading: &String| TimeName::of(heading).kind < TimeKind::Unit;
        let header = as_wide
            .iter()
            .rfind(|(_, headings)| headings.iter().any(is_time))
            .or(as_wide.last());
        let (header, headings) = match header {
            Some((index, headings))
                if headings.len() <= first.len() || headings.iter().any(String::is_empty) =>
            {
                (Some(*index), headings.clone())
            }
            _ => (None, vec![String::new(); first.len()]),
        };
        let columns = Columns::find(&headings, wanted);
        let layout = Self {
            separator,
            headings,
            columns,
            above: Vec::new(),
            header,
            first: None,
            is_labelled: false,
        };
        Ok(Some(layout.with_data(&above, Some(&first), wanted)))
    }
}
