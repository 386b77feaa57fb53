//! A table of typed columns in memory.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::cell::Cell;
use super::digest;
use super::values::Values;
use crate::quote::quoted;
use crate::time::SECOND;
use crate::{Error, Result};

/// A log as named columns in memory. It is read as a file with these headings would be, but it is
/// never turned into text. In messages, line 2 is its first row. Clones share the columns.
///
/// ```
/// use tinyeki::readings::{Expected, Frame, Options, Source, Values, read};
///
/// let log = Frame::new("bench", [
///     ("time", Values::Durations(vec![60.0, 120.0])),
///     ("near [cm]", Values::F32(vec![f32::NAN, 50.0])),
/// ])?;
/// let expected = Expected::new(["near"], "min", (0.0, 10.0)).with_units(["m"]);
/// read(&Source::Frame(log), &expected, &Options::default(), &mut |reading| {
///     assert_eq!((reading.time, reading.value), (2.0, 0.5));
///     Ok(())
/// })?;
/// # Ok::<(), tinyeki::Error>(())
/// ```
#[derive(Clone)]
pub struct Frame(Arc<Contents>);

struct Contents {
    name: String,
    headings: Vec<String>,
    columns: Vec<Values>,
    /// Whether each column has only dates, so that the clock time may stand in another.
    are_dates: Vec<bool>,
    sha256: OnceLock<String>,
}

impl Frame {
    /// The line of the first row, as in a file with a header.
    const FIRST_LINE: u64 = 2;

    /// Pairs of a heading and its values. Results and errors call the frame `name`.
    ///
    /// # Errors
    /// The columns differ in length.
    pub fn new(
        name: &str,
        columns: impl IntoIterator<Item = (impl Into<String>, Values)>,
    ) -> Result<Self> {
        let (headings, columns): (Vec<String>, Vec<Values>) = (columns.into_iter())
            .map(|(heading, values)| (heading.into().trim().to_owned(), values))
            .unzip();
        for (heading, values) in headings.iter().zip(&columns) {
            let (name, rows, count) = (|| quoted(heading), columns[0].len(), values.len());
            let cause = match values {
                _ if count != rows => {
                    let first = quoted(&headings[0]);
                    format!("{first} has {rows} values, but {} has {count}", name())
                }
                Values::DateTimes {
                    offsets: Some(offsets),
                    ..
                } if offsets.len() != rows => {
                    format!("{} has {rows} times, but {} offsets", name(), offsets.len())
                }
                _ => continue,
            };
            return Err(Error::new(cause)
                .remedy("give all arrays one length, with NaN for a missing reading"));
        }
        Ok(Self(Arc::new(Contents {
            name: name.to_owned(),
            are_dates: columns.iter().map(Values::are_dates).collect(),
            sha256: OnceLock::new(),
            headings,
            columns,
        })))
    }

    /// What results and errors call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Each heading with its values.
    pub fn columns(&self) -> impl Iterator<Item = (&str, &Values)> {
        (self.0.headings.iter().map(String::as_str)).zip(&self.0.columns)
    }

    pub(super) fn sha256(&self) -> &str {
        (self.0.sha256).get_or_init(|| digest::of_columns(self.columns()))
    }

    pub(super) fn headings(&self) -> &[String] {
        &self.0.headings
    }

    /// The lines that hold its rows.
    pub(super) fn lines(&self) -> std::ops::Range<u64> {
        let rows = self.0.columns.first().map_or(0, Values::len);
        Self::FIRST_LINE..Self::FIRST_LINE + rows as u64
    }

    /// The unit that a column has by its type, or nothing.
    pub(super) fn unit(&self, column: usize) -> &'static str {
        match self.0.columns[column] {
            Values::Durations(_) => "s",
            _ => "",
        }
    }

    /// The cell on one of its [lines](Self::lines).
    pub(super) fn cell(&self, line: u64, column: usize) -> Cell<'_> {
        let row = (line - Self::FIRST_LINE) as usize;
        let cell = self.0.columns.get(column).and_then(|values| match values {
            Values::Durations(all) => (!all[row].is_nan()).then_some(Cell::Duration(all[row])),
            Values::F64(numbers) => (!numbers[row].is_nan()).then_some(Cell::Number(numbers[row])),
            Values::F32(numbers) => (!numbers[row].is_nan()).then_some(Cell::Single(numbers[row])),
            Values::Booleans(values) => values[row].map(Cell::Boolean),
            Values::Labels(labels) => Some(Cell::Text(labels[row].trim())),
            Values::DateTimes { micros, .. } if self.0.are_dates[column] => {
                micros[row].map(Cell::Date)
            }
            Values::DateTimes { micros, offsets } => {
                let zone = offsets.as_ref().map(|all| i64::from(all[row]) * SECOND);
                let local = micros[row]?.saturating_add(zone.unwrap_or(0));
                Some(Cell::DateTime { local, zone })
            }
        });
        cell.unwrap_or(Cell::EMPTY)
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_tuple("Frame").field(&self.0.name))
            .field(&self.0.headings)
            .finish()
    }
}

/// A frame equals only its clones.
impl PartialEq for Frame {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Frame {}
