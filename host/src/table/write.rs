//! Rows of CSV that any program reads, and that this one reads back exactly.

use std::io::{self, Write};

use super::number::Number;

/// Writes a header. A name that a spreadsheet would run as a formula gets an apostrophe in front.
pub(crate) fn write_header<'a>(
    out: &mut dyn Write,
    names: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    let cells: Vec<String> = names.into_iter().map(text_cell).collect();
    writeln!(out, "{}", cells.join(","))
}

pub(crate) fn text_cell(name: &str) -> String {
    let is_formula =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']);
    let guard = if is_formula { "'" } else { "" };
    let is_plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || "_.-".contains(c));
    if is_plain {
        format!("{guard}{name}")
    } else {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    }
}

/// Writes a row of numbers, each with the fewest digits that read back as the same bits.
pub(crate) fn write_numbers(
    out: &mut dyn Write,
    numbers: impl IntoIterator<Item = f64>,
) -> io::Result<()> {
    for (index, number) in numbers.into_iter().enumerate() {
        let separator = if index == 0 { "" } else { "," };
        if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
            write!(out, "{separator}{number}")?;
        } else {
            write!(out, "{separator}{number:e}")?;
        }
    }
    out.write_all(b"\n")
}

/// Writes text as one cell on one line.
pub(super) fn write_quoted(out: &mut dyn Write, text: &str) -> io::Result<()> {
    let one_line = text.replace('"', "\"\"").replace(['\r', '\n'], " ");
    write!(out, "\"{one_line}\"")
}

/// Writes a number's digits so that `1.234` cannot be taken for thousands later.
pub(super) fn write_clear_number(out: &mut dyn Write, digits: &str) -> io::Result<()> {
    match Number::parse(digits) {
        Some(Number::Doubtful { .. }) => write!(out, "{digits}0"),
        _ => out.write_all(digits.as_bytes()),
    }
}
