//! Logs, as loggers and people save them or as a [`Frame`] of columns, streamed in flat memory.
//!
//! ```
//! use tinyeki::readings::{Expected, Options, Source, read};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("log.csv");
//! std::fs::write(&path, "Time (min);near;far\n1,5;21,3;\n3;22,1;20,4\n")?;
//! let expected = Expected::new(["near", "far"], "s", (0.0, 600.0));
//! let mut times = Vec::new();
//! read(&Source::File(path), &expected, &Options::default(), &mut |reading| {
//!     times.push(reading.time);
//!     Ok(())
//! })?;
//! assert_eq!(times, [90.0, 180.0, 180.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A file goes through `columns` (where the values are), `time_column` (where the time is),
// `timeline` (what the time means) and `log` (row by row). `reader` joins the files of one run.
mod baseline;
mod calendar;
mod candidates;
mod channel;
mod columns;
mod coverage;
mod excerpt;
mod expected;
mod find_parts;
mod find_unit;
mod first_time;
mod log;

mod one_clock;
mod options;
mod origin;
mod own_times;
mod parts;
mod reader;
mod row_types;
mod runs;
mod scan;
mod seen;
mod sort;
mod sorted;
mod source;
mod steps;
mod survey;
#[cfg(test)]
mod tests;
mod time_column;
mod timeline;
mod unit;

pub use crate::table::{DecimalMark, Frame, Remarks, Values};
pub use crate::time::{DateOrder, TimeZero};
pub use expected::Expected;
pub use options::Options;
pub(crate) use reader::read_and_hash;
pub use reader::{HashedInput, Reader, read};
pub(crate) use sorted::Sorted;
pub use source::{Run, Source};

/// One sensor's value at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    /// The sensor's index among the expected ones. Measured series follow the sensors.
    pub sensor: usize,
    /// The time, in the problem's unit.
    pub time: f64,
    /// The value, which is finite.
    pub value: f64,
}
