//! Which stretches of a log get an estimate.

use serde::Serialize;

use crate::readings::{Expected, Reader, TimeZero};
use crate::{Error, Result};

/// Overlapping windows each need an estimator of their own.
const MOST_OVERLAPPING: f64 = 400.0;
/// A time counts as a window's edge within this share of the window, since a unit such as days
/// rounds it.
const EDGE: f64 = 1e-9;

/// The part of a log that counts, and its division into windows. By default, all of it at once.
///
/// Each is text as a user gives it: a number in the model's unit of time, or a duration such as
/// `36h`. `from` and `to` may also be dates.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Windows {
    /// No earlier reading counts. Earlier measured values still drive a station's model.
    pub from: Option<String>,
    /// No later reading counts.
    pub to: Option<String>,
    /// The length of each window. The first starts at `from`, or else at the first row.
    pub window: Option<String>,
    /// The time from the start of one window to that of the next; by default their length.
    pub every: Option<String>,
}

/// The times whose readings gave an estimate, in the model's unit.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Window {
    /// Where it starts.
    pub from: f64,
    /// Where it ends. A reading at the end of one window belongs to the next.
    pub to: f64,
    /// The same as dates, if the log has those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<[String; 2]>,
    /// The model's unit of time.
    #[serde(skip)]
    unit: String,
}

impl Window {
    pub(super) fn new(from: f64, to: f64, time_zero: Option<TimeZero>, unit: &str) -> Self {
        Self {
            from,
            to,
            dates: time_zero.map(|zero| [zero.date(from), zero.date(to)]),
            unit: unit.to_owned(),
        }
    }

    /// Where it starts and ends, and their unit, which dates do not have.
    pub(super) fn edges(&self) -> ([String; 2], &str) {
        match &self.dates {
            Some(dates) => (dates.clone(), ""),
            None => (
                [self.from, self.to].map(|it| (it as f32).to_string()),
                &self.unit,
            ),
        }
    }
}

impl std::fmt::Display for Window {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ([from, to], unit) = self.edges();
        f.write_str(format!("{from} to {to} {unit}").trim_end())
    }
}

/// [`Windows`] in numbers, for one log.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// The length of each window and the time between their starts. None for a single estimate.
    pub pace: Option<(f64, f64)>,
}

fn of_option<T>(
    option: &str,
    text: &Option<String>,
    read: impl Fn(&str) -> Result<T>,
) -> Result<Option<T>> {
    let read = |text: &String| read(text).map_err(|error| error.about(option));
    text.as_ref().map(read).transpose()
}

impl Windows {
    /// Whether a log gets a series of estimates.
    pub fn is_divided(&self) -> bool {
        self.window.is_some() || self.every.is_some()
    }

    /// A bare number is in the model's unit, so `7` that was meant as days may be less than a row.
    pub(super) fn check(&self, expected: &Expected<'_>, step: f64) -> Result<()> {
        match self.pace(expected)? {
            Some((length, _)) if length < step => Err(Error::new(format!(
                "⟨window⟩ is {length}, which is shorter than the model's step of {step}"
            ))
            .remedy("give its unit, as in `7d` or `36h`")),
            _ => Ok(()),
        }
    }

    fn pace(&self, expected: &Expected<'_>) -> Result<Option<(f64, f64)>> {
        let length = of_option("window", &self.window, |text| expected.duration(text))?;
        let every = of_option("every", &self.every, |text| expected.duration(text))?;
        match (length, every) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(Error::new(
                "⟨every⟩ needs ⟨window⟩, the length of each window",
            )),
            (Some(length), Some(every)) if length > MOST_OVERLAPPING * every => {
                Err(Error::new(format!(
                    "⟨every⟩ is too short: more than the limit of {MOST_OVERLAPPING} windows would overlap"
                )))
            }
            (Some(length), every) => Ok(Some((length, every.unwrap_or(length)))),
        }
    }

    pub(super) fn plan(&self, reader: &Reader<'_>, expected: &Expected<'_>) -> Result<Plan> {
        let from = of_option("from", &self.from, |text| reader.time(text))?;
        let to = of_option("to", &self.to, |text| reader.time(text))?;
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            return Err(Error::new("⟨from⟩ is later than ⟨to⟩"));
        }
        let pace = self.pace(expected)?;
        Ok(Plan { from, to, pace })
    }
}

impl Plan {
    /// Whether a reading at this time counts.
    pub fn admits(&self, time: f64) -> bool {
        let slack = 1e-3 * EDGE * time.abs();
        self.from.is_none_or(|from| time + slack >= from)
            && self.to.is_none_or(|to| time - slack <= to)
    }

    /// Whether a window's edge lies before a time by more than rounding.
    pub fn is_before(&self, edge: f64, time: f64) -> bool {
        time - edge > self.pace.map_or(0.0, |(length, _)| EDGE * length)
    }

    /// How many windows are open at once. Window `k` is in the lane `k % lanes`.
    pub fn lanes(&self) -> usize {
        self.pace.map_or(1, |(length, every)| {
            (length / every - EDGE).ceil().max(1.0) as usize
        })
    }

    /// The start and the end of a window, for a log whose first row is at `first`.
    pub fn edges(&self, first: f64, window: u64) -> (f64, f64) {
        let origin = self.from.unwrap_or(first);
        match self.pace {
            Some((length, every)) => {
                let start = origin + window as f64 * every;
                (start, start + length)
            }
            None => (origin, f64::INFINITY),
        }
    }

    /// The number of windows that have started by this time, and of those that have ended.
    pub fn count_by(&self, first: f64, time: f64) -> (u64, u64) {
        let since = time - self.from.unwrap_or(first);
        let Some((length, every)) = self.pace else {
            return (u64::from(self.admits(time) || since > 0.0), 0);
        };
        let count = |since: f64| ((since + EDGE * length) / every + 1.0) as u64;
        (count(since), count(since - length))
    }
}
