//! The axis of a log's time: its dates if it has those, and otherwise a unit that suits its length.

use jiff::civil::DateTime;
use jiff::{Span, ToSpan};
use tinyeki_core::Model;

use super::axis::{Axis, extremes};
use crate::estimate::Estimate;
use crate::time::{Dates, seconds_in};

/// The most dates that stay legible on a small chart.
const MOST_TICKS: usize = 6;

pub(super) struct TimeAxis {
    pub axis: Axis,
    /// The axis' unit, in the model's.
    unit: f64,
}

impl TimeAxis {
    /// For these estimates' windows, and rows at these `times`.
    pub fn new(
        model: &Model,
        estimates: &[Estimate],
        times: impl IntoIterator<Item = f64>,
    ) -> Self {
        let windows = estimates.iter().filter_map(|it| it.window.as_ref());
        let ends @ [_, last] = extremes(windows.flat_map(|it| [it.from, it.to]).chain(times));
        if let Some(axis) = estimates[0].dates.as_ref().and_then(|it| dated(it, ends)) {
            return Self { axis, unit: 1.0 };
        }
        let suits = |(name, seconds): (&'static str, f64)| {
            let unit = seconds / seconds_in(model.time_unit())?;
            (unit > 1.0 && last >= 2.0 * unit).then_some((name, unit))
        };
        let mut longer = [("days", 86400.0), ("hours", 3600.0)].into_iter();
        let (name, unit) = longer.find_map(suits).unwrap_or((model.time_unit(), 1.0));
        Self {
            axis: Axis::new("time", name),
            unit,
        }
    }

    /// Where a time of the model lies on the axis.
    pub fn place(&self, time: f64) -> f64 {
        time / self.unit
    }
}

/// An axis with ticks at round dates, unless the times span only seconds.
fn dated(dates: &Dates, ends: [f64; 2]) -> Option<Axis> {
    let [first, last] = ends.map(|time| dates.clock(time));
    let (day, year) = (first.start_of_day(), first.first_of_year().start_of_day());
    let by_clock =
        [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map(|it| (day, it.minutes(), "%H:%M"));
    let by_days = [1, 2, 3, 5, 7, 14].map(|it| (day, it.days(), "%-d %b"));
    let by_months = [1, 2, 3, 6].map(|it| (year, it.months(), "%b %Y"));
    let by_years = [1, 2, 5, 10, 20, 50, 100].map(|it| (year, it.years(), "%Y"));
    let ticks = |(start, step, form): (DateTime, Span, &'static str)| {
        let all = start.series(step).skip_while(|it| *it < first);
        let all = Vec::from_iter(all.take_while(|it| *it <= last).take(MOST_TICKS + 1));
        (all.len() <= MOST_TICKS).then_some((all, form))
    };
    let mut paces = (by_clock.into_iter().chain(by_days))
        .chain(by_months)
        .chain(by_years);
    let (ticks, form) = paces.find_map(ticks).filter(|it| it.0.len() > 1)?;
    let tick = |at: DateTime| {
        // Among clock times, midnight names its day.
        let form = if form == "%H:%M" && at == at.start_of_day() {
            "%-d %b"
        } else {
            form
        };
        (dates.time(at), at.strftime(form).to_string())
    };
    let name = match first.date() == last.date() {
        true => first.date().to_string(),
        false => format!("{} to {}", first.date(), last.date()),
    };
    Some(Axis {
        ticks: ticks.into_iter().map(tick).collect(),
        ..Axis::new(&name, "")
    })
}
