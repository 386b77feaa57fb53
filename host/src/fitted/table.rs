//! The table of fitted curves, and its form as CSV.

use std::io::{self, Write};

use crate::estimate::Row;
use crate::table::{text_cell, write_header};

/// A log's readings beside the fit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// Where the readings came from.
    pub file: String,
    /// The heading of the log's time.
    pub time_heading: String,
    /// The model's sensors, with the virtual ones last.
    pub sensors: Vec<String>,
    /// One for each row of the log, in order of time.
    pub rows: Vec<FittedRow>,
}

/// One row of a [`Fitted`] table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FittedRow {
    /// The time, in the model's unit.
    pub time: f64,
    /// The time as the log has it.
    pub stamp: String,
    /// One for each sensor.
    pub sensors: Vec<Cell>,
}

/// One sensor in one row.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// What it read, in the model's unit.
    pub reading: Option<f32>,
    /// Absent at a time that the model does not cover, and in a gap of the measured series.
    pub band: Option<Band>,
}

/// The fit, and the 95% band of the true value. A reading scatters about that by its noise.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Band {
    /// The fit.
    pub fit: f32,
    /// The band's lower end.
    pub lower: f32,
    /// Its upper end.
    pub upper: f32,
}

/// The table's rows for one time: more than one where a sensor was read more than once.
pub(super) fn rows(row: &Row, stamp: String, bands: Vec<Option<[f32; 3]>>) -> Vec<FittedRow> {
    let mut readings = vec![Vec::new(); bands.len()];
    (row.readings.iter()).for_each(|&(sensor, value)| readings[sensor].push(value));
    let repeat = |repeat: usize| {
        let cell = |(readings, band): (&Vec<f32>, &Option<[f32; 3]>)| Cell {
            reading: readings.get(repeat).copied(),
            band: band.map(|[fit, lower, upper]| Band { fit, lower, upper }),
        };
        FittedRow {
            time: row.time,
            stamp: stamp.clone(),
            sensors: readings.iter().zip(&bands).map(cell).collect(),
        }
    };
    let repeats = readings.iter().map(Vec::len).fold(1, usize::max);
    (0..repeats).map(repeat).collect()
}

/// Writes tables of one model under one header. If there are several, a last column names each row's log.
pub(crate) fn write_csv(out: &mut dyn Write, tables: &[Fitted]) -> io::Result<()> {
    let Some(first) = tables.first() else {
        return Ok(());
    };
    let mut headings = vec![first.time_heading.clone()];
    for name in &first.sensors {
        headings.extend(["", "_fit", "_lower", "_upper"].map(|end| format!("{name}{end}")));
    }
    let is_named = tables.len() > 1;
    write_header(
        out,
        (headings.iter().map(String::as_str)).chain(is_named.then_some("file")),
    )?;
    for table in tables {
        for row in &table.rows {
            out.write_all(stamp_cell(&row.stamp).as_bytes())?;
            for Cell { reading, band } in &row.sensors {
                let band = [
                    band.map(|it| it.fit),
                    band.map(|it| it.lower),
                    band.map(|it| it.upper),
                ];
                for number in [*reading].into_iter().chain(band) {
                    match number {
                        Some(number) => write!(out, ",{number:?}")?,
                        None => write!(out, ",")?,
                    }
                }
            }
            match is_named {
                true => writeln!(out, ",{}", text_cell(&table.file))?,
                false => writeln!(out)?,
            }
        }
    }
    Ok(())
}

/// Numbers and dates need no quotes, and no spreadsheet takes them for a formula.
fn stamp_cell(stamp: &str) -> String {
    let is_date = stamp.starts_with(|c: char| c.is_ascii_digit())
        && (stamp.chars()).all(|c| c.is_ascii_alphanumeric() || " +-./:".contains(c));
    match is_date || stamp.parse::<f64>().is_ok() {
        true => stamp.to_owned(),
        false => text_cell(stamp),
    }
}
