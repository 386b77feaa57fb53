//! What a readings file is read against: the model's sensors and times, and the user's options.

use tinyeki_core::Model;

use super::origin::Start;
use crate::model::describe_times;
use crate::quote::{listed, quoted};
use crate::table::{Column, DecimalMark, Names};
use crate::time::{DateOrder, seconds_in};
use crate::{Error, Result};

/// The sensors and times that a model or a problem knows. One serves any number of files.
pub struct Expected<'a> {
    pub(super) sensors: Names,
    pub(super) time_unit: String,
    /// The covered times, in words.
    pub(super) times: String,
    pub(super) covers: Box<dyn Fn(f64) -> bool + Send + Sync + 'a>,
}

impl<'a> Expected<'a> {
    /// The sensors and times of a model.
    pub fn of(model: Model<'a>) -> Self {
        Self {
            sensors: Names::new(model.sensors()),
            time_unit: model.time_unit().to_owned(),
            times: describe_times(&model),
            covers: Box::new(move |time| model.covers(time as f32)),
        }
    }

    /// Sensors by name, and all times from the first of `span` to the second.
    pub fn new(
        sensors: impl IntoIterator<Item = impl Into<String>>,
        time_unit: &str,
        span: (f64, f64),
    ) -> Self {
        Self {
            sensors: Names::new(sensors),
            time_unit: time_unit.to_owned(),
            times: describe_span(span, time_unit),
            covers: Box::new(move |time| (span.0..=span.1).contains(&time)),
        }
    }

    /// The index of a sensor that the user names.
    pub(super) fn sensor(&self, name: &str) -> Result<usize> {
        self.sensors.plainly(name).ok_or_else(|| {
            Error::new(format!("there is no sensor {}", quoted(name)))
                .remedy(format!("the sensors are {}", listed(self.sensors.list())))
        })
    }
}

/// A stretch of time with its unit, for a message.
pub(super) fn describe_span((first, last): (f64, f64), unit: &str) -> String {
    let text = format!("{:?} to {:?} {unit}", first as f32, last as f32);
    text.trim_end().to_owned()
}

/// What the user can say about a file that does not say it itself.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The time column, by name or by its number from 1.
    pub time_column: Option<String>,
    /// Time zero: a date, a clock time, or a number in the time column's unit.
    pub start: Option<String>,
    /// Pairs of a sensor and its column, by name or by its number from 1.
    pub columns: Vec<(String, String)>,
    /// The unit of times in a file whose header names none.
    pub time_unit: Option<String>,
    /// The order of day and month, where the dates do not show it.
    pub date_order: Option<DateOrder>,
    /// The decimal mark in numbers such as `1,234`.
    pub decimal_mark: Option<DecimalMark>,
}

impl Options {
    /// Finds the faults that do not depend on a file. [`read`](super::read) does so too.
    ///
    /// # Errors
    /// An unknown sensor or unit, a sensor or column named twice, or a start that is no time.
    pub fn check(&self, expected: &Expected<'_>) -> Result<()> {
        if let Some(unit) = &self.time_unit
            && seconds_in(unit).is_none()
        {
            return Err(Error::new(format!(
                "--time-unit: {} is not a unit of time",
                quoted(unit)
            ))
            .remedy("use one of us, ms, s, min, h, d or yr"));
        }
        self.start.as_deref().map(Start::parse).transpose()?;
        self.mapped_columns(expected).map(drop)
    }

    /// The pairs in `columns`, with each sensor as its index.
    pub(super) fn mapped_columns(
        &self,
        expected: &Expected<'_>,
    ) -> Result<Vec<(usize, Column<'_>)>> {
        let mut mapped: Vec<(usize, Column<'_>)> = Vec::new();
        for (name, text) in &self.columns {
            let sensor = expected
                .sensor(name)
                .map_err(|error| Error::new(format!("--column: {error}")))?;
            if mapped.iter().any(|(other, _)| *other == sensor) {
                return Err(Error::new(format!(
                    "--column: the sensor {} is given twice",
                    quoted(name)
                )));
            }
            mapped.push((sensor, Column::parse(text)));
        }
        Ok(mapped)
    }
}
