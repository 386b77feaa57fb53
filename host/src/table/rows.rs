//! Text to rows of cells.

use std::io::BufRead;

use encoding_rs::WINDOWS_1252;

use super::row::{MAX_COLUMNS, MAX_LINE_BYTES, Position, Row, Separator};
use super::text::{Text, unreadable};
use crate::{Error, Result};

/// A quoted cell that runs over more lines than this is taken for a quote left open.
const MAX_LINES_IN_CELL: usize = 50;

/// The rows of a text, without the empty ones.
pub(super) struct Rows<'a> {
    reader: Box<dyn BufRead + 'a>,
    separator: Separator,
    from_sheet: bool,
    added_lines: u64,
    at: Position,
    bytes: Vec<u8>,
    row: Row,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a Text, separator: Separator, start: Position) -> Self {
        Self {
            reader: text.reader(start.bytes),
            separator,
            from_sheet: text.from_sheet,
            added_lines: text.added_lines,
            at: start,
            bytes: Vec::new(),
            row: Row::default(),
        }
    }

    pub(super) fn bytes_read(&self) -> u64 {
        self.at.bytes
    }

    pub(super) fn next(&mut self) -> Result<Option<&Row>> {
        loop {
            self.bytes.clear();
            self.row.position = self.at;
            if !self.append_line()? {
                return Ok(None);
            }
            self.row.line = self.at.lines - self.added_lines;
            while !self.split() {
                let lines = (self.at.lines - self.row.line) as usize + 1;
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
            if std::mem::take(&mut self.at.after_carriage_return) && buffer.first() == Some(&b'\n')
            {
                self.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            self.bytes.extend_from_slice(&buffer[..length]);
            self.at.after_carriage_return = buffer.get(length) == Some(&b'\r');
            self.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > MAX_LINE_BYTES {
                self.drop_zero_padding()?;
            }
            if end.is_some() || length == 0 {
                let found = end.is_some() || self.bytes.len() > start;
                if found {
                    self.at.lines += 1;
                    self.row.is_ended = end.is_some();
                }
                return Ok(found);
            }
        }
    }

    fn consume(&mut self, bytes: usize) {
        self.reader.consume(bytes);
        self.at.bytes += bytes as u64;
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
                self.at.lines + 1,
                MAX_LINE_BYTES >> 20
            ))
            .remedy("put each time on a line of its own"));
        }
        self.bytes.truncate(filled + 1);
        Ok(())
    }
}
