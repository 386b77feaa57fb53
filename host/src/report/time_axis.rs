//! The axis of a log's time.

use tinyeki_core::Model;

use super::axis::Axis;
use crate::estimate::Estimate;
use crate::time::seconds_in;

/// An axis in a unit that suits the log's length.
pub(super) struct TimeAxis {
    pub axis: Axis,
    /// The axis' unit, in the model's.
    unit: f64,
}

impl TimeAxis {
    /// For these estimates, and rows up to the time `last`.
    pub fn new(model: &Model, estimates: &[Estimate], last: f64) -> Self {
        let ends = estimates.iter().filter_map(|it| it.window.as_ref());
        let last = ends.map(|it| it.to).fold(last, f64::max);
        let suits = |(name, seconds): (&'static str, f64)| {
            let unit = seconds / seconds_in(model.time_unit())?;
            (unit > 1.0 && last >= 2.0 * unit).then_some((name, unit))
        };
        let mut longer = [("days", 86400.0), ("hours", 3600.0)].into_iter();
        let (name, unit) = longer.find_map(suits).unwrap_or((model.time_unit(), 1.0));
        let first = estimates[0].window.as_ref().filter(|it| it.from == 0.0);
        let since = first.and_then(|it| Some(&it.dates.as_ref()?[0]));
        let title = since.map_or("time".to_owned(), |date| format!("time since {date}"));
        Self {
            axis: Axis::new(&title, name),
            unit,
        }
    }

    /// Where a time of the model lies on the axis.
    pub fn place(&self, time: f64) -> f64 {
        time / self.unit
    }
}
