//! A problem file as text: decoding it, and showing a place in it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::problem::expression::Mistake;
use crate::problem::limits;
use crate::{Error, Result};

/// Reads and decodes a file, taking in no more than the limit.
pub(in crate::problem) fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(limits::FILE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|cause| {
            Error::new(format!("cannot read the problem file: {cause}"))
                .remedy("check the path; `tinyeki init` writes a problem file to start from")
                .in_file(path)
        })?;
    check_size(bytes.len()).map_err(|error| error.in_file(path))?;
    let encoding = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        (None, _) if str::from_utf8(&bytes).is_ok() => UTF_8,
        (None, _) => WINDOWS_1252,
    };
    let text = encoding.decode(&bytes).0;
    if text.contains('\0') {
        return Err(Error::new("this is not a text file")
            .remedy("a problem file is TOML; `tinyeki init` writes one to start from")
            .in_file(path));
    }
    Ok(text.into_owned())
}

pub(super) fn check_size(bytes: usize) -> Result<()> {
    if bytes > limits::FILE_BYTES {
        return Err(Error::new(format!(
            "the file is larger than the limit of {} MiB for a problem file",
            limits::FILE_BYTES >> 20
        )));
    }
    Ok(())
}

/// Finds what word processors and web pages put in the place of a plain space, quote or minus sign,
/// on the line that holds `place`. It is hard to see, and TOML's own error does not name it.
pub(super) fn look_alike(text: &str, place: usize) -> Option<Mistake> {
    let before = &text[..text.floor_char_boundary(place)];
    let start = before.rfind('\n').map_or(0, |index| index + 1);
    let mut quote = None;
    for (index, found) in text[start..].char_indices() {
        let plain = match (quote, found) {
            (_, '\n') | (None, '#') => break,
            (None, '“' | '”' | '„' | '‘' | '’') => "quote, `\"`",
            (None, '−' | '–') => "minus sign, `-`",
            (None, _) if found.is_whitespace() && !found.is_ascii() => "space",
            (None, '"' | '\'') => {
                quote = Some(found);
                continue;
            }
            _ => {
                quote = quote.filter(|&open| open != found);
                continue;
            }
        };
        let (at, code) = (start + index, u32::from(found));
        let cause = format!("the character U+{code:04X} only looks like a plain {plain}");
        let mistake = Mistake::new(at..at + found.len_utf8(), cause);
        return Some(
            mistake.remedy("it may have been pasted from a page or a document; type it again"),
        );
    }
    None
}

/// The error for `mistake`: its line and column, its cause, and the line with the place marked.
pub(super) fn explain(mistake: Mistake, text: &str) -> Error {
    /// Bytes of a long line that are shown on each side of the place.
    const CONTEXT: usize = 100;
    let start = text.floor_char_boundary(mistake.span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |index| index + 1);
    let line_end = text[start..]
        .find('\n')
        .map_or(text.len(), |index| start + index);
    let line = text[..start].matches('\n').count() + 1;
    let column = text[line_start..start].chars().count() + 1;
    let from = line_start.max(text.floor_char_boundary(start.saturating_sub(CONTEXT)));
    let to = line_end.min(text.floor_char_boundary(start + CONTEXT));
    let end = text.floor_char_boundary(mistake.span.end).clamp(start, to);
    let snippet = Snippet::source(&text[from..to])
        .line_start(line)
        .annotation(AnnotationKind::Primary.span(start - from..end - from));
    let excerpt = Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)]);
    let cause = mistake.cause.replace(char::is_control, " ");
    let error = Error::new(format!(
        "line {line}, column {column}: {cause}\n{}",
        excerpt.trim_end()
    ));
    match mistake.remedy {
        Some(remedy) => error.remedy(remedy),
        None => error,
    }
}
