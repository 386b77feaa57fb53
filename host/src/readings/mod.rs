//! Readings files, as loggers and people save them, streamed in flat memory.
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

mod calendar;
mod expected;
mod origin;
mod restart;
mod series;
mod source;
mod stream;
#[cfg(test)]
mod tests;
mod time_column;
mod timeline;

pub use crate::table::{DecimalMark, Remarks};
pub use crate::time::DateOrder;
pub use expected::{Expected, Options};
pub use source::Source;
pub use stream::read;

/// One sensor's value at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    /// The sensor's index among the expected ones.
    pub sensor: usize,
    /// The time, in the problem's unit.
    pub time: f64,
    /// The value, which is finite.
    pub value: f64,
}
