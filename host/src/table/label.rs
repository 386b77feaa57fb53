//! Cells that carry their own name, as a sketch prints them: `near:21.5`, `t = 60 s`, `t=500ms`.

use super::cell::is_value;
use super::number::{Number, is_missing};

/// Longer than `milliseconds`. It bounds the search for the place where a unit starts.
const MAX_UNIT_CHARACTERS: usize = 16;
/// No sketch prints a longer cell. It bounds the copying in a line of many words.
const MAX_JOINED_BYTES: usize = 256;

/// The parts of such a cell.
pub(super) struct Labelled<'a> {
    pub(super) label: &'a str,
    pub(super) value: &'a str,
    /// Empty where none is given.
    pub(super) unit: &'a str,
}

impl<'a> Labelled<'a> {
    pub(super) fn parse(cell: &'a str) -> Option<Self> {
        if !cell.starts_with(char::is_alphabetic) {
            return None;
        }
        let (label, rest) = cell.split_once([':', '='])?;
        let (label, rest) = (label.trim(), rest.trim());
        let is_marker = |value: &str| is_missing(value) && !value.is_empty();
        let (value, unit) = if is_value(rest) || is_marker(rest) {
            (rest, "")
        } else {
            // The shortest unit wins, so that `1e3ms` keeps its exponent.
            rest.char_indices()
                .rev()
                .take(MAX_UNIT_CHARACTERS)
                .take_while(|&(_, c)| !c.is_whitespace() && !":=,;|".contains(c))
                .filter(|&(_, c)| c.is_alphabetic() || "°*%".contains(c))
                .map(|(at, _)| (rest[..at].trim_end(), &rest[at..]))
                .find(|(value, _)| Number::parse(value).is_some() || is_marker(value))?
        };
        Some(Self { label, value, unit })
    }

    /// Between spaces, whether `word` belongs to the `cell` before it, given the text `after` it.
    pub(super) fn continues(cell: &str, word: &str, after: &str) -> bool {
        if !cell.starts_with(char::is_alphabetic) || cell.len() > MAX_JOINED_BYTES {
            return false;
        }
        if !cell.contains([':', '=']) {
            return word == "=";
        }
        let is_next_label = after.trim_start().starts_with('=');
        let is_second_number = !cell.ends_with([':', '=']) && Number::parse(word).is_some();
        !is_next_label && !is_second_number && Labelled::parse(&format!("{cell} {word}")).is_some()
    }
}
