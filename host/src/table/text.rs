//! A file's contents as text that can be read many times, whatever form it came in.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use tempfile::SpooledData;

use super::{digest, json, sheet};
use crate::{Error, Result};

/// A file up to this size is held in memory; of a larger one, this much is.
const HEAD_BYTES: usize = 64 * 1024;
/// The most that a pipe or a spreadsheet may unpack to, so that neither can fill the disk.
const MAX_COPY_BYTES: u64 = 2 << 30;

/// Lines of UTF-8 or Windows-1252.
pub(crate) struct Text {
    head: Vec<u8>,
    /// The whole text, where it is longer than the head.
    file: Option<Mutex<File>>,
    /// It came from a spreadsheet or from JSON, so it has tabs and no row is too short or too long.
    pub(super) from_sheet: bool,
    /// That of the bytes as they came.
    pub(super) sha256: String,
    /// The lines at its top that the file does not have, and that no message counts.
    pub(super) added_lines: u64,
    /// What was left out when it was made.
    pub(super) warning: Option<String>,
}

impl Text {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let text = if path.as_os_str() == "-" {
            Self::from_stream(Vec::new(), &mut io::stdin().lock())?
        } else {
            let mut file = File::open(path).map_err(unreadable)?;
            let head = read_head(&mut file, Vec::new())?;
            if head.len() < HEAD_BYTES {
                Self::new(head, None)
            } else if file.metadata().is_ok_and(|about| about.is_file()) {
                Self::new(head, Some(file))
            } else {
                Self::from_stream(head, &mut file)?
            }
        };
        let form = Form::of(&text.head)?;
        let sha256 = digest::of_bytes(text.reader(0)).map_err(unreadable)?;
        let text = match form {
            Form::Plain => text,
            Form::Utf16(encoding) => Self::copied(|copy| {
                let mut decoder = DecodeReaderBytesBuilder::new();
                let mut decoded = decoder.encoding(Some(encoding)).build(text.reader(0));
                io::copy(&mut decoded, copy).map(drop).map_err(unreadable)
            })?,
            Form::Spreadsheet => Self::tabbed(0, |copy| match &text.file {
                Some(file) => sheet::write_as_text(BufReader::new(&*lock(file)), copy),
                None => sheet::write_as_text(Cursor::new(&text.head), copy),
            })?,
        };
        let text = match !text.from_sheet && json::is_json_lines(&text.head) {
            true => Self::tabbed(1, |copy| {
                json::write_as_text(|| text.reader(0), copy).map_err(unreadable)
            })?,
            false => text,
        };
        Ok(Self { sha256, ..text })
    }

    /// The table that `fill` writes with tabs, and the warning that it returns.
    fn tabbed(
        added_lines: u64,
        fill: impl FnOnce(&mut dyn Write) -> Result<Option<String>>,
    ) -> Result<Self> {
        let mut warning = None;
        let text = Self::copied(|copy| fill(copy).map(|said| warning = said))?;
        Ok(Self {
            from_sheet: true,
            added_lines,
            warning,
            ..text
        })
    }

    /// The first bytes.
    pub(super) fn head(&self) -> &[u8] {
        &self.head
    }

    /// A reader from the byte `at` on, independent of any other.
    pub(super) fn reader(&self, at: u64) -> Box<dyn BufRead + '_> {
        match &self.file {
            None => Box::new(self.head.get(at as usize..).unwrap_or_default()),
            Some(file) => Box::new(BufReader::with_capacity(HEAD_BYTES, Place { file, at })),
        }
    }

    fn new(head: Vec<u8>, file: Option<File>) -> Self {
        Self {
            head,
            file: file.map(Mutex::new),
            from_sheet: false,
            sha256: String::new(),
            added_lines: 0,
            warning: None,
        }
    }

    /// Keeps a copy of what can be read only once.
    fn from_stream(start: Vec<u8>, stream: &mut dyn Read) -> Result<Self> {
        let head = read_head(stream, start)?;
        if head.len() < HEAD_BYTES {
            return Ok(Self::new(head, None));
        }
        Form::of(&head)?;
        let mut whole = head.as_slice().chain(stream);
        Self::copied(|copy| io::copy(&mut whole, copy).map(drop).map_err(unreadable))
    }

    /// The text that `fill` writes, in memory or, when long, in a temporary file without a name.
    fn copied(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let mut spool = tempfile::spooled_tempfile(HEAD_BYTES);
        let mut copy = BufWriter::new(Capped {
            inner: &mut spool,
            written: 0,
        });
        fill(&mut copy)?;
        copy.flush().map_err(unreadable)?;
        drop(copy);
        Ok(match spool.into_inner() {
            SpooledData::InMemory(bytes) => Self::new(bytes.into_inner(), None),
            SpooledData::OnDisk(mut file) => {
                file.rewind().map_err(unreadable)?;
                let head = read_head(&mut file, Vec::new())?;
                Self::new(head, Some(file))
            }
        })
    }
}

pub(super) fn unreadable(error: io::Error) -> Error {
    Error::new(format!("cannot read the file: {error}"))
}

fn read_head(from: &mut (impl Read + ?Sized), mut head: Vec<u8>) -> Result<Vec<u8>> {
    // With room for a page, a small file costs one read and one more that finds its end.
    head.reserve(4096);
    let room = (HEAD_BYTES - head.len()) as u64;
    from.take(room).read_to_end(&mut head).map_err(unreadable)?;
    Ok(head)
}

enum Form {
    Plain,
    Utf16(&'static Encoding),
    Spreadsheet,
}

impl Form {
    fn of(head: &[u8]) -> Result<Self> {
        let refuse = |what| {
            let cause = format!("this is {what}, not a table that tinyeki reads");
            Err(Error::new(cause).remedy("save the table as CSV (UTF-8) or as xlsx"))
        };
        match head {
            [b'P', b'K', 3, 4, ..] => Ok(Self::Spreadsheet),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => refuse("an old or password-protected Excel file"),
            [0x1f, 0x8b, ..] => refuse("a gzip archive"),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => refuse("UTF-32 text"),
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Ok(Self::Utf16(UTF_16LE)),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Ok(Self::Utf16(UTF_16BE)),
            _ if is_binary(head) => refuse("binary data"),
            _ => Ok(Self::Plain),
        }
    }
}

/// Random bytes hold 11% control characters. Text holds none, but for a little line noise and
/// the zeros with which a logger pads its file.
fn is_binary(head: &[u8]) -> bool {
    if head.starts_with(&[0; 16]) {
        return true;
    }
    let end = head
        .iter()
        .rposition(|&byte| byte != 0)
        .map_or(0, |last| last + 1);
    let start = &head[..end.min(1024)];
    let is_control = |&byte: &u8| u16::from((byte < b' ') & !(b'\t'..=b'\r').contains(&byte));
    usize::from(start.iter().map(is_control).sum::<u16>()) > 4 + start.len() / 16
}

/// A file has no state that a panic could spoil, since each read seeks first.
fn lock(file: &Mutex<File>) -> MutexGuard<'_, File> {
    file.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A position of its own in a shared file.
struct Place<'a> {
    file: &'a Mutex<File>,
    at: u64,
}

impl Read for Place<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = lock(self.file);
        file.seek(SeekFrom::Start(self.at))?;
        let count = file.read(buffer)?;
        self.at += count as u64;
        Ok(count)
    }
}

/// A writer that stops at [`MAX_COPY_BYTES`].
struct Capped<W> {
    inner: W,
    written: u64,
}

impl<W: Write> Write for Capped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written += bytes.len() as u64;
        if self.written > MAX_COPY_BYTES {
            return Err(io::Error::other(format!(
                "only a plain text file may be longer than the limit of {} GiB",
                MAX_COPY_BYTES >> 30
            )));
        }
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
