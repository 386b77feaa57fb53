//! Which stretches of a log get an estimate.

use serde::Serialize;
use tinyeki_core::Model;

use super::plan::{Length, Plan};
use crate::model::as_written;
use crate::readings::{Expected, Reader};
use crate::time::Dates;
use crate::{Error, Result};

/// Overlapping windows each need an estimator of their own.
const MOST_OVERLAPPING: f64 = 400.0;

/// The part of a log that counts, and its division into windows. By default, all of it at once.
///
/// Each is text as a user gives it: a number in the model's unit of time, or a duration such as
/// `36h`. `from` and `to` may also be dates. Where a log has dates, `1mo` and `1yr` are the
/// calendar's months and years.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Windows {
    /// No earlier reading counts. Earlier measured values still drive a station's model.
    pub from: Option<String>,
    /// No later reading counts.
    pub to: Option<String>,
    /// The length of each window. The first starts at `from`, or else at the first row or
    /// with the first whole month or year.
    pub window: Option<String>,
    /// The time from the start of one window to that of the next; by default their length. Without
    /// a `window`, a model that has a drift gives its unknowns this often, from all readings so far.
    pub every: Option<String>,
}

/// The times whose readings gave an estimate, in the model's unit.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Window {
    /// Where it starts.
    pub from: f64,
    /// Where it ends. A reading at the end of one window belongs to the next, but an estimate that tracks
    /// a drift has it.
    pub to: f64,
    /// The same as dates, if the log has those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<[String; 2]>,
    /// The model's unit of time.
    #[serde(skip)]
    unit: String,
}

impl Window {
    pub(super) fn new(from: f64, to: f64, dates: Option<&Dates>, unit: &str) -> Self {
        Self {
            from,
            to,
            dates: dates.map(|dates| [dates.date(from), dates.date(to)]),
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

/// Reads a duration, which may be a whole number of months or years.
fn length(text: &str, expected: &Expected<'_>) -> Result<Length> {
    let (count, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(0));
    let count = count.trim().parse::<u16>().ok().map(i32::from);
    let (months, is_years) = match unit.trim() {
        "mo" | "month" | "months" => (count, false),
        "yr" => (count.map(|years| 12 * years), true),
        _ => (None, false),
    };
    let time = match months.filter(|&months| months > 0 && !is_years) {
        Some(months) => f64::from(months) * Length::DAYS_IN_A_MONTH * expected.duration("1d")?,
        None => expected.duration(text)?,
    };
    Ok(Length {
        time,
        months,
        is_years,
    })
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

    /// Whether each estimate is of the unknowns as they are at its time, from all readings so far.
    pub(crate) fn is_tracking(&self) -> bool {
        self.window.is_none() && self.every.is_some()
    }

    /// A bare number is in the model's unit, so `7` that was meant as days may be less than a row.
    pub(super) fn check(&self, expected: &Expected<'_>, model: &Model<'_>) -> Result<()> {
        let step = as_written(model.step());
        match self.pace(expected)? {
            Some(_) if self.is_tracking() && !model.has_drift() => Err(Error::new(
                "⟨every⟩ needs ⟨window⟩, the length of each window",
            )
            .remedy(
                "or give the unknowns that change a `drift` in the problem file, and train again",
            )),
            Some((length, _)) if length.time < step => Err(Error::new(format!(
                "{} is {}, which is shorter than the model's step of {step}",
                if self.is_tracking() {
                    "⟨every⟩"
                } else {
                    "⟨window⟩"
                },
                length.time
            ))
            .remedy("give its unit, as in `7d` or `36h`")),
            _ => Ok(()),
        }
    }

    fn pace(&self, expected: &Expected<'_>) -> Result<Option<(Length, Length)>> {
        let read = |text: &str| length(text, expected);
        let length = of_option("window", &self.window, read)?;
        let every = of_option("every", &self.every, read)?;
        match (length, every) {
            (None, None) => Ok(None),
            (None, Some(every)) => Ok(Some((every, every))),
            (Some(length), Some(every)) if length.time > MOST_OVERLAPPING * every.time => {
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
        let (mut pace, dates) = (self.pace(expected)?, reader.dates());
        for length in pace.iter_mut().flat_map(|(length, every)| [length, every]) {
            // Without dates, a year is the Julian one.
            if dates.is_none() && length.months.take().is_some() && !length.is_years {
                return Err(Error::new(
                    "⟨window⟩ or ⟨every⟩ counts months, but the log has no dates",
                )
                .remedy("give days, as in `30d`"));
            }
        }
        Ok(Plan {
            from,
            to,
            pace,
            is_tracking: self.is_tracking(),
            dates,
            origin: from.unwrap_or(0.0),
        })
    }
}
