//! What a readings file is read against: the model's sensors, measured series and times.

use tinyeki_core::Model;

use crate::model::describe_times;
use crate::quote::{listed, quoted};
use crate::table::Names;
use crate::time::{seconds_in, seconds_of};
use crate::{Error, Result};

/// The sensors and times that a model or a problem knows. One serves any number of files.
pub struct Expected<'a> {
    /// The sensors, then the measured series.
    pub(super) names: Names,
    pub(super) sensors: usize,
    /// The unit for each name, as far as any are known.
    pub(super) units: Vec<String>,
    pub(super) time_unit: String,
    /// The covered times, in words.
    pub(super) times: String,
    pub(super) covers: Box<dyn Fn(f64) -> bool + Send + Sync + 'a>,
    /// Time 0 is covered, and is the state that held before the experiment.
    pub(super) has_initial_state: bool,
    /// The indices of the series that hold their value until the next.
    pub(super) held: Vec<usize>,
}

impl<'a> Expected<'a> {
    /// The sensors, measured series, units and times of a model.
    pub fn of(model: Model<'a>) -> Self {
        let (first, last) = model.time_span();
        let mut expected = Self::new(
            model.sensors().take(model.sensors_read()),
            model.time_unit(),
            (first.into(), last.into()),
        );
        if !model.is_station() {
            expected.times = describe_times(&model);
            expected.has_initial_state = model.covers(0.0);
            expected.covers = Box::new(move |time| model.covers(time as f32));
        }
        let of_series = model.units().skip(model.sensors().count());
        let series = (expected.sensors..).zip(model.measured());
        expected.held = series
            .filter_map(|(index, series)| series.hold.then_some(index))
            .collect();
        expected
            .with_measured(model.measured().map(|series| series.name))
            .with_units(model.units().take(model.sensors_read()).chain(of_series))
    }

    /// Sensors by name, and all times from the first of `span` to the second, which may be infinite.
    pub fn new(
        sensors: impl IntoIterator<Item = impl Into<String>>,
        time_unit: &str,
        span: (f64, f64),
    ) -> Self {
        let names = Names::new(sensors);
        Self {
            sensors: names.list().len(),
            names,
            units: Vec::new(),
            has_initial_state: false,
            held: Vec::new(),
            time_unit: time_unit.to_owned(),
            times: describe_span(span, time_unit),
            covers: Box::new(move |time| (span.0..=span.1).contains(&time)),
        }
    }

    /// Also expects these measured series, whose indices follow the sensors'. Each must have a
    /// column, and readings then come in order of time.
    #[must_use]
    pub fn with_measured(mut self, series: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let known = self.names.list().iter().cloned();
        self.names = Names::new(known.chain(series.into_iter().map(Into::into)));
        self
    }

    /// Gives the unit of each sensor and then of each series; an empty one is not checked. A column
    /// that names another unit is converted, or refused if it cannot be.
    #[must_use]
    pub fn with_units(mut self, units: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.units = units.into_iter().map(Into::into).collect();
        self
    }

    /// A length of time in the model's unit, from a number in that unit or a text such as `36h`.
    ///
    /// # Errors
    /// The text is neither, or it is not longer than zero.
    pub fn duration(&self, text: &str) -> Result<f64> {
        match self.time(text, "a number, or a duration such as `36h`")? {
            length if length > 0.0 => Ok(length),
            _ => Err(Error::new(format!(
                "{} is not longer than zero",
                quoted(text)
            ))),
        }
    }

    /// As [`Self::duration`], of any sign. `forms` says what else the text could have been.
    pub(super) fn time(&self, text: &str, forms: &str) -> Result<f64> {
        let number = text
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        match (number, seconds_of(text.trim()), seconds_in(&self.time_unit)) {
            (Some(number), ..) => Ok(number),
            (None, Some(seconds), Some(unit)) => Ok(seconds / unit),
            (None, Some(_), None) => Err(Error::new(format!(
                "{} cannot be converted, since the problem has no known unit of time",
                quoted(text)
            ))
            .remedy("give a plain number, or set `unit` under [time] in the problem")),
            (None, None, _) => Err(Error::new(format!("{} is not {forms}", quoted(text)))),
        }
    }

    /// A time with its unit, for a message.
    pub(super) fn describe(&self, time: f64) -> String {
        format!("{} {}", time as f32, self.time_unit)
            .trim_end()
            .to_owned()
    }

    pub(super) fn has_measured(&self) -> bool {
        self.names.list().len() > self.sensors
    }

    /// The index of a sensor or a measured series that the user names.
    pub(super) fn index(&self, name: &str) -> Result<usize> {
        self.names.plainly(name).ok_or_else(|| {
            let [one, many] = match self.has_measured() {
                true => ["sensor or measured series", "names"],
                false => ["sensor", "sensors"],
            };
            Error::new(format!("there is no {one} {}", quoted(name)))
                .remedy(format!("the {many} are {}", listed(self.names.list())))
        })
    }
}

/// A stretch of time with its unit, for a message.
pub(super) fn describe_span((first, last): (f64, f64), unit: &str) -> String {
    let text = match last {
        f64::INFINITY => {
            format!("from {:?} {unit}", first as f32)
                .trim_end()
                .to_owned()
                + " on"
        }
        _ => format!("{:?} to {:?} {unit}", first as f32, last as f32),
    };
    text.trim_end().to_owned()
}
