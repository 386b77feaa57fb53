//! The first sheet of an xlsx file, streamed out as tab-separated text with the same row numbers.

use std::fmt::Display;
use std::io::{self, Read, Seek, Write};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::cell::is_value;
use super::row::MAX_COLUMNS;
use super::write::{write_clear_number, write_quoted};

use crate::quote::{first_of, quoted};
use crate::{Error, Result};

/// The height of a sheet in the xlsx format.
const ROWS: u32 = 1 << 20;

/// Returns a warning if other sheets hold tables too.
pub(super) fn write_as_text(
    file: impl Read + Seek,
    text: &mut dyn Write,
) -> Result<Option<String>> {
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let names: Vec<String> = (workbook.sheets_metadata().iter())
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    let (name, others) = names
        .split_first()
        .ok_or_else(|| damaged("it has no sheet"))?;
    let others = first_of(
        others
            .iter()
            .filter(|other| holds_table(&mut workbook, other)),
        6,
    );
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut last = None;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if Some((row, column)) <= last || row >= ROWS || column as usize >= MAX_COLUMNS {
            return Err(damaged("its cells are out of order"));
        }
        let (last_row, last_column) = last.unwrap_or_default();
        let tabs = if row == last_row {
            column - last_column
        } else {
            column
        };
        (last_row..row)
            .try_for_each(|_| text.write_all(b"\n"))
            .and_then(|()| (0..tabs).try_for_each(|_| text.write_all(b"\t")))
            .and_then(|()| write_cell(cell.get_value(), text))
            .map_err(not_copied)?;
        last = Some((row, column));
    }
    text.write_all(b"\n").map_err(not_copied)?;
    Ok((!others.is_empty()).then(|| format!("only the first sheet, {}, is read, and not the rows on {others}; if the log goes on there, put all its rows on one sheet", quoted(name))))
}

/// Whether a sheet has two rows with two numbers each near its top, as no list of settings has.
fn holds_table(workbook: &mut Xlsx<impl Read + Seek>, name: &str) -> bool {
    /// Room for a long preamble.
    const CELLS: usize = 20_000;
    let Ok(mut cells) = workbook.worksheet_cells_reader(name) else {
        return false;
    };
    let is_number = |cell: &DataRef<'_>| match cell {
        DataRef::Int(_) | DataRef::Float(_) | DataRef::DateTime(_) | DataRef::DateTimeIso(_) => {
            true
        }
        DataRef::SharedString(text) => is_value(text),
        DataRef::String(text) => is_value(text),
        _ => false,
    };
    let rows: Vec<u32> = std::iter::from_fn(|| cells.next_cell().ok().flatten())
        .take(CELLS)
        .filter(|cell| is_number(cell.get_value()))
        .map(|cell| cell.get_position().0)
        .collect();
    rows.chunk_by(u32::eq).filter(|row| row.len() > 1).count() > 1
}

fn not_copied(cause: io::Error) -> Error {
    Error::new(format!("cannot unpack the spreadsheet: {cause}"))
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("cannot read this as an xlsx spreadsheet: {cause}"))
        .remedy("save the table as CSV (UTF-8) or as xlsx")
}

fn write_cell(cell: &DataRef<'_>, text: &mut dyn Write) -> io::Result<()> {
    let mut words = |words: &str| write_quoted(text, words);
    match cell {
        DataRef::Empty => Ok(()),
        DataRef::SharedString(string) => words(string),
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => {
            words(string)
        }
        DataRef::Bool(value) => words(&value.to_string()),
        DataRef::Error(error) => words(&error.to_string()),
        DataRef::Int(value) => write!(text, "{value}"),
        DataRef::Float(value) => write_clear_number(text, &value.to_string()),
        DataRef::DateTime(moment) => write_moment(moment, text),
    }
}

fn write_moment(moment: &ExcelDateTime, text: &mut dyn Write) -> io::Result<()> {
    let days = moment.as_f64();
    let millis = (days * 86_400_000.0).round();
    if moment.is_duration() {
        let sign = if millis < 0.0 { "-" } else { "" };
        return write!(text, "{sign}PT{}S", millis.abs() / 1000.0);
    }
    // A date in the sheet's first year is a clock time that ran past midnight.
    if (0.0..366.0).contains(&days) {
        let (seconds, millis) = (millis as u64 / 1000, millis as u64 % 1000);
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        return write!(text, "{hours:02}:{minutes:02}:{seconds:02}.{millis:03}");
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    write!(text, "{year:04}-{month:02}-{day:02}")?;
    if (hour, minute, second, milli) != (0, 0, 0, 0) {
        write!(text, "T{hour:02}:{minute:02}:{second:02}.{milli:03}")?;
    }
    Ok(())
}
