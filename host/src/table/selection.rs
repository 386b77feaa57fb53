//! Reading only some of a table's rows: those with given values, or those of one stretch.

use super::cell::Cell;
use super::number::Number;
use super::row::{Position, Row};
use crate::time::Stamp;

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

    pub(crate) fn end_after(&mut self, row: &Row) {
        self.end = Some(row.line + 1);
    }

    /// No row at all.
    pub(crate) fn empty() -> Self {
        Self {
            start: Position {
                lines: 1,
                ..Position::default()
            },
            end: Some(0),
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

    pub(crate) fn include(&self, cell: Cell<'_>) -> bool {
        let has_word = |text: &str| {
            self.words
                .iter()
                .any(|word| word.eq_ignore_ascii_case(text))
        };
        let has_number = || {
            !self.numbers.is_empty() && cell.plain().is_some_and(|it| self.numbers.contains(&it))
        };
        match cell {
            Cell::Text(text) => has_number() || has_word(text),
            Cell::Number(_) | Cell::Duration(_) => has_number(),
            Cell::Single(single) => self.numbers.iter().any(|&number| number as f32 == single),
            Cell::Boolean(value) => has_number() || has_word(if value { "true" } else { "false" }),
            Cell::Date(_) | Cell::DateTime { .. } => {
                let local = |stamp: Stamp| (stamp.day, stamp.clock.unwrap_or(0));
                let own = cell.stamp().map(local);
                (self.words.iter()).any(|word| Stamp::parse(word).map(local) == own)
            }
        }
    }
}

/// The rows that are read.
#[derive(Default)]
pub(super) struct Selection {
    pub(super) stretch: Option<Stretch>,
    /// Columns, and the values of which each must have one.
    pub(super) conditions: Vec<(usize, Spellings)>,
}

impl Selection {
    /// Whether a row with these cells meets the conditions.
    pub(super) fn admits<'c>(&self, cell: impl Fn(usize) -> Cell<'c>) -> bool {
        (self.conditions.iter()).all(|(column, values)| values.include(cell(*column)))
    }
}
