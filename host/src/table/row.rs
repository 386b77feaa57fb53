//! A line to its cells.
//!
//! This is not the `csv` crate, which cannot split on runs of spaces and takes longer to set up
//! its state machine than a small file may take in all.

use std::ops::Range;

use super::label::Labelled;
use crate::time::Stamp;

/// As many as a spreadsheet has.
pub(super) const MAX_COLUMNS: usize = 1 << 14;

/// Room for 255 sensors a hundred times over, yet a file without line ends is refused at once.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// A place between two lines of a text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) lines: u64,
    pub(super) bytes: u64,
    /// A line feed that comes next belongs to the line before.
    pub(super) after_carriage_return: bool,
}

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    fn find(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Byte(separator) => bytes.iter().position(|&byte| byte == separator),
            Self::Spaces => bytes.iter().position(|byte| b" \t".contains(byte)),
        }
    }
}

/// One row, with its cells unquoted and trimmed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line on which it starts, from 1.
    pub(crate) line: u64,
    /// Where to go on reading, to come to this row next.
    pub(super) position: Position,
    /// It stands behind `#`, `%` or `//`.
    pub(super) is_comment: bool,
    /// A line end follows it.
    pub(super) is_ended: bool,
    /// The file ends inside a quoted cell.
    pub(super) is_cut_in_quotes: bool,
    /// Its first cell is quoted and a later one is not, as R writes a row's name before numbers.
    pub(super) could_be_named: bool,
    text: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    /// Makes this the row on a line of a frame, which keeps the cells itself.
    pub(super) fn move_to(&mut self, line: u64) {
        (self.line, self.position.lines) = (line, line - 1);
    }

    /// The cell in this column, which is empty beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    pub(super) fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn filled_len(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Splits `line`. Returns false for a quote that is still open at the end.
    pub(super) fn split(&mut self, line: &str, separator: Separator) -> bool {
        self.text.clear();
        self.text.reserve(line.len());
        self.cells.clear();
        self.could_be_named = false;
        let mut rest = line;
        if let Some((clock, after)) = serial_monitor_clock(rest) {
            self.push(clock);
            rest = after;
        }
        let uncommented = without_comment_mark(rest);
        self.is_comment = uncommented.is_some();
        rest = uncommented.unwrap_or(rest);
        let starts_quoted = self.cells.is_empty() && rest.starts_with('"');
        loop {
            rest = match separator {
                Separator::Byte(b'\t') => rest.trim_start_matches(' '),
                _ => rest.trim_ascii_start(),
            };
            if separator == Separator::Spaces && rest.is_empty() {
                return true;
            }
            let start = self.text.len();
            let mut end_of_quotes = None;
            if let Some(inside) = rest.strip_prefix('"') {
                let Some(after) = self.unquote(inside) else {
                    self.close_cell(start);
                    return self.is_comment;
                };
                rest = after;
                end_of_quotes = Some(self.text.len());
            }
            let end = separator.find(rest.as_bytes());
            let plain = &rest[..end.unwrap_or(rest.len())];
            // Two stray quotes on different lines would swallow the rows between them.
            if end_of_quotes.is_some()
                && !plain.trim().is_empty()
                && self.text[start..].contains('\n')
            {
                return false;
            }
            self.could_be_named |= starts_quoted && end_of_quotes.is_none() && !plain.is_empty();
            self.text.push_str(plain);
            self.close_cell(start);
            if end_of_quotes.is_some() {
                self.drop_inner_quotes();
            }
            if separator == Separator::Spaces {
                self.join_words(&rest[plain.len()..]);
            }
            match end {
                Some(end) if self.cells.len() <= MAX_COLUMNS => rest = &rest[end + 1..],
                _ => return true,
            }
        }
    }

    /// Copies a quoted cell, and returns what follows its closing quote.
    fn unquote<'a>(&mut self, mut inside: &'a str) -> Option<&'a str> {
        loop {
            let (part, after) = inside.split_once('"')?;
            self.text.push_str(part);
            match after.strip_prefix('"') {
                Some(more) => inside = more,
                None => return Some(after),
            }
            self.text.push('"');
        }
    }

    /// A program that quotes what is quoted already writes `"""time"""`.
    fn drop_inner_quotes(&mut self) {
        if let Some(cell) = self.cells.last_mut()
            && let [b'"', inside @ .., b'"'] = &self.text.as_bytes()[cell.clone()]
            && !inside.contains(&b'"')
        {
            *cell = cell.start + 1..cell.end - 1;
        }
    }

    fn push(&mut self, cell: &str) {
        let start = self.text.len();
        self.text.push_str(cell);
        self.close_cell(start);
    }

    fn close_cell(&mut self, start: usize) {
        let range = match self.text.as_bytes()[start..] {
            [b'!'..=b'~', .., b'!'..=b'~'] => start..self.text.len(),
            _ => {
                let cell = self.text[start..].trim_start_matches(is_padding);
                let start = self.text.len() - cell.len();
                start..start + cell.trim_end_matches(is_padding).len()
            }
        };
        self.cells.push(range);
    }

    /// Between spaces, `2024-03-01 10:00 PM` is one cell and not three, and so is `t: 60 s`.
    fn join_words(&mut self, after: &str) {
        let [.., before, last] = self.cells.as_slice() else {
            return;
        };
        let (first, second) = (&self.text[before.clone()], &self.text[last.clone()]);
        let joined = || format!("{first} {second}");
        let could_be_clock =
            second.contains(':') || first.contains(':') && second.starts_with(char::is_alphabetic);
        if could_be_clock && Stamp::parse(first).is_some() && Stamp::parse(&joined()).is_some()
            || Labelled::continues(first, second, after)
        {
            let joined = joined();
            self.cells.truncate(self.cells.len() - 2);
            self.push(&joined);
        }
    }
}

/// Spaces, and what loggers, DOS and joined files leave behind: NUL, Ctrl-Z, a byte-order mark.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\x1a' | '\u{feff}')
}

/// Splits off the `12:34:56.789 ->` that Arduino's serial monitor puts before each line.
fn serial_monitor_clock(line: &str) -> Option<(&str, &str)> {
    let (clock, after) = line.split_at_checked("12:34:56.789".len())?;
    let after = after.strip_prefix(" ->")?;
    Stamp::parse(clock).map(|_| (clock, after))
}

fn without_comment_mark(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(' ');
    // A spreadsheet's errors start with `#` too.
    let is_error = || {
        ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!"]
            .iter()
            .any(|error| line.starts_with(error))
    };
    match line.as_bytes() {
        [b'#', ..] if is_error() => None,
        [b'#' | b'%', ..] | [b'/', b'/', ..] => Some(line.trim_start_matches(['#', '%', '/'])),
        _ => None,
    }
}
