//! The options that say how readings files are read.

use std::path::PathBuf;

use crate::readings::{DateOrder, DecimalMark, Options, Source};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Readings files")]
pub struct FileOptions {
    /// The column that holds a sensor or a measured series, by name or by number from 1 (name:7 is the heading 7); may be repeated
    #[arg(long, value_name = "SENSOR=COLUMN", value_parser = sensor_and_column)]
    column: Vec<(String, String)>,
    /// The column that holds the time, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// The unit of time where the header names none: us, ms, s, min, h, d or yr [default: the model's]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// Time zero: a date, a clock time or a number [default: 0, or the earliest date]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    start: Option<String>,
    /// The time from one row to the next, in a file with no times
    #[arg(long, value_name = "DURATION")]
    row_spacing: Option<String>,
    /// The order in dates such as 01/02/2024: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The decimal mark in numbers such as 1,234: point or comma
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<DecimalMark>,
    /// More spellings of a missing reading, as in 85,-127,ovf
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    missing: Vec<String>,
    /// Read only the rows that have this value in this column; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = column_and_value)]
    r#where: Vec<(String, String)>,
}

fn sensor_and_column(text: &str) -> Result<(String, String)> {
    let pair = text
        .rsplit_once('=')
        .filter(|(sensor, column)| !sensor.is_empty() && !column.is_empty());
    let (sensor, column) = pair.ok_or_else(|| Error::new("write it as SENSOR=COLUMN"))?;
    Ok((sensor.to_owned(), column.to_owned()))
}

fn column_and_value(text: &str) -> Result<(String, String)> {
    let pair = text
        .split_once('=')
        .filter(|(column, _)| !column.is_empty());
    let (column, value) = pair.ok_or_else(|| Error::new("write it as NAME=VALUE"))?;
    Ok((column.to_owned(), value.to_owned()))
}

impl FileOptions {
    pub fn options(&self) -> Options {
        Options {
            columns: self.column.clone(),
            time_column: self.time_column.clone(),
            time_unit: self.time_unit.clone(),
            start: self.start.clone(),
            date_order: self.date_order,
            decimal_mark: self.decimal_mark,
            missing: self.missing.clone(),
            only_where: self.r#where.clone(),
            row_spacing: self.row_spacing.clone(),
            ..Options::default()
        }
    }
}

pub fn sources(paths: &[PathBuf]) -> Vec<Source> {
    paths.iter().cloned().map(Source::File).collect()
}
