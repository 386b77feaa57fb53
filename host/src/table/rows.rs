//! Text to rows of cells.
//!
//! This is not the `csv` crate, which cannot split on runs of spaces and takes longer to set up
//! its state machine than a small file may take in all.

use std::io::BufRead;
use std::ops::Range;

use encoding_rs::WINDOWS_1252;

use super::label::Labelled;
use super::text::{Text, unreadable};
use crate::time::Stamp;
use crate::{Error, Result};

/// Room for 255 sensors a hundred times over, yet a file without line ends is refused at once.
const MAX_LINE_BYTES: usize = 1 << 20;
/// As many as a spreadsheet has.
pub(super) const MAX_COLUMNS: usize = 1 << 14;
/// A quoted cell that runs over more lines than this is taken for a quote left open.
const MAX_LINES_IN_CELL: usize = 50;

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
    /// The cell in this column, which is empty beyond the row's end.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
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
    fn split(&mut self, line: &str, separator: Separator) -> bool {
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

/// The rows of a text, without the empty ones.
pub(super) struct Rows<'a> {
    reader: Box<dyn BufRead + 'a>,
    separator: Separator,
    from_sheet: bool,
    lines_read: u64,
    bytes_read: u64,
    after_carriage_return: bool,
    bytes: Vec<u8>,
    row: Row,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a Text, separator: Separator) -> Self {
        Self {
            reader: text.reader(),
            separator,
            from_sheet: text.from_sheet,
            lines_read: 0,
            bytes_read: 0,
            after_carriage_return: false,
            bytes: Vec::new(),
            row: Row::default(),
        }
    }

    pub(super) fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Passes over the lines before `line` without splitting them.
    pub(super) fn skip_to(&mut self, line: u64) -> Result<()> {
        while self.lines_read + 1 < line && self.append_line()? {
            self.bytes.clear();
        }
        Ok(())
    }

    pub(super) fn next(&mut self) -> Result<Option<&Row>> {
        loop {
            self.bytes.clear();
            if !self.append_line()? {
                return Ok(None);
            }
            self.row.line = self.lines_read;
            while !self.split() {
                let lines = (self.lines_read - self.row.line) as usize + 1;
                self.bytes.push(b'\n');
                if lines < MAX_LINES_IN_CELL && self.append_line()? {
                    continue;
                }
                if lines > 1 {
                    let cause = format!("line {}: a quote is never closed", self.row.line);
                    return Err(Error::new(cause).remedy("close the quote, or remove it"));
                }
                self.row.is_cut_in_quotes = true;
                break;
            }
            if self.row.len() > MAX_COLUMNS {
                let line = self.row.line;
                let cause = format!("line {line} has more cells than the limit of {MAX_COLUMNS}");
                return Err(Error::new(cause).remedy("put each time on a line of its own"));
            }
            // A sheet's cells stand under their headings, and all its text is quoted.
            self.row.could_be_named &= !self.from_sheet;
            if self.row.filled_len() > 0 {
                return Ok(Some(&self.row));
            }
        }
    }

    /// The encoding is judged by line: one stray byte then spoils no other line's names.
    fn split(&mut self) -> bool {
        let decoded;
        let line = match std::str::from_utf8(&self.bytes) {
            Ok(line) => line,
            Err(_) => {
                decoded = WINDOWS_1252.decode_without_bom_handling(&self.bytes).0;
                &decoded
            }
        };
        self.row
            .split(line.trim_start_matches('\u{feff}'), self.separator)
    }

    /// Reads up to LF, CR or CRLF. Returns false at the end of the text.
    fn append_line(&mut self) -> Result<bool> {
        let start = self.bytes.len();
        loop {
            let buffer = self.reader.fill_buf().map_err(unreadable)?;
            if std::mem::take(&mut self.after_carriage_return) && buffer.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..length]);
            self.bytes_read += length as u64;
            self.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > MAX_LINE_BYTES {
                self.drop_zero_padding()?;
            }
            if end.is_some() || length == 0 {
                let found = end.is_some() || self.bytes.len() > start;
                if found {
                    self.lines_read += 1;
                    self.row.is_ended = end.is_some();
                }
                return Ok(found);
            }
        }
    }

    /// A logger that allocates its file ahead leaves megabytes of zeros. Other long lines are refused.
    fn drop_zero_padding(&mut self) -> Result<()> {
        let filled = self
            .bytes
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last + 1);
        if filled >= MAX_LINE_BYTES {
            return Err(Error::new(format!(
                "line {} is longer than the limit of {} MiB",
                self.lines_read + 1,
                MAX_LINE_BYTES >> 20
            ))
            .remedy("put each time on a line of its own"));
        }
        self.bytes.truncate(filled + 1);
        Ok(())
    }
}
