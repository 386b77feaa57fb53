//! Finds a table by its numbers, where no column's name is known.

use super::cell::is_value;
use super::columns::{Columns, TimeColumn, Wanted};
use super::layout::{
    Layout, MAX_ROWS_ABOVE_HEADER, MAX_ROWS_UNDER_HEADER, has_room, headings, lacks_row_names,
};
use super::number::is_missing;
use super::row::{Position, Row, Separator};
use super::rows::Rows;
use super::text::Text;
use crate::Result;
use crate::time::{Stamp, TimeKind, TimeName};

/// As far as a preamble may go, and as far again.
const SAMPLED_ROWS: usize = 2 * MAX_ROWS_ABOVE_HEADER;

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
    let mut digits = 0;
    for _ in 0..SAMPLED_ROWS {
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

/// How a row of data begins. It tells the table from the settings and the headings above it, which
/// may hold numbers too.
#[derive(Clone, Copy, PartialEq)]
struct Lead {
    /// The first column that holds a value.
    column: usize,
    /// Words stand before it.
    has_words: bool,
}

impl Lead {
    /// None for a row with fewer than `least` cells, or with a lone value behind a word.
    fn of(row: &Row, least: usize) -> Option<Self> {
        let column = row.cells().position(is_value)?;
        let has_words = row.cells().take(column).any(|cell| !cell.is_empty());
        let has_more = || row.cells().skip(column + 1).any(is_value);
        (!row.is_comment && row.len() >= least && (!has_words || has_more()))
            .then_some(Self { column, has_words })
    }

    /// That of the longest run of rows that begin alike.
    fn usual(mut rows: Rows<'_>, least: usize) -> Option<Self> {
        /// So many rows that begin with a value are a table, whatever follows.
        const ENOUGH: usize = 20;
        let (mut longest, mut run) = ((0, None), (0, None));
        for _ in 0..SAMPLED_ROWS {
            let has_room = has_room(&[], &rows);
            let (Ok(Some(row)), true) = (rows.next(), has_room) else {
                break;
            };
            let lead = Self::of(row, least);
            run = (if lead == run.1 { run.0 + 1 } else { 1 }, lead);
            match lead {
                Some(lead) if !lead.has_words && run.0 >= ENOUGH => return Some(lead),
                Some(_) if run.0 >= longest.0 => longest = run,
                _ => {}
            }
        }
        longest.1
    }

    /// Whether a row has a word, or a gap above a date, where the rows of data begin otherwise.
    fn rules_out(self, row: &Row, next: Option<&Row>) -> bool {
        let is_word = |cell: &str| !is_value(cell) && !is_missing(cell);
        let heads_dates = row.cell(self.column).is_empty()
            && next.is_some_and(|next| Stamp::parse(next.cell(self.column)).is_some());
        let first_column = if self.has_words { self.column } else { 0 };
        heads_dates || (first_column..=self.column).any(|column| is_word(row.cell(column)))
    }
}

impl Layout {
    /// The first rows of values, under whatever header they have. Where positions will not do,
    /// this still gives the headings for the error message.
    pub(super) fn by_position(
        text: &Text,
        separator: Separator,
        wanted: &Wanted<'_>,
    ) -> Result<Option<Self>> {
        let from_top = || Rows::new(text, separator, Position::default());
        let least = if wanted.time == TimeColumn::Absent {
            1
        } else {
            2
        };
        let usual = Lead::usual(from_top(), least);
        let holds_data = |row: &Row| Lead::of(row, least).is_some();
        let (mut rows, mut above) = (from_top(), Vec::<Row>::new());
        let first = loop {
            let has_room = has_room(&above, &rows);
            let next = rows.next()?;
            // A title may start with a number, but the next row will not have its shape.
            let confirms = |last: &mut Row| {
                let is_all_values = || last.cells().all(|cell| is_value(cell) || is_missing(cell));
                holds_data(last)
                    && usual.is_none_or(|usual| !usual.rules_out(last, next))
                    && (last.len() > 1 && is_all_values()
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
                let is_setting = headings.iter().any(|heading| heading.starts_with('='));
                ((first.filled_len()..=first.len() + 1).contains(&headings.len())
                    || lacks_row_names(headings, &first))
                    && above[*index].filled_len() >= least
                    && !is_setting
            })
            .collect();
        let is_time = |heading: &String| TimeName::of(heading).kind < TimeKind::Unit;
        // Unless it names the time, a row is the header only if no other text follows it.
        let is_next_to_data = |(index, _): &&(usize, _)| {
            let is_text = |row: &Row| row.cells().any(|cell| cell.contains(char::is_alphanumeric));
            (above[index + 1..].iter()).all(|row| row.is_comment || !is_text(row))
        };
        let header = (as_wide.iter())
            .rfind(|(_, headings)| headings.iter().any(is_time))
            .or(as_wide.last().filter(is_next_to_data));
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
