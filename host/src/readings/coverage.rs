//! Readings before a measured series begins, or after it ends.

use super::{Expected, Reading};
use crate::quote::quoted;
use crate::time::Dates;

/// The times of all readings, and of each series' values.
pub(super) struct Coverage {
    pub(super) readings: Span,
    series: Vec<Span>,
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    first: f64,
    pub(super) last: f64,
    count: u64,
    /// The longest time by which `last` has moved on.
    longest: f64,
}

/// One end of a series that has readings beyond it.
pub(super) struct End {
    series: usize,
    is_first: bool,
    time: f64,
    /// It covers one more of its own intervals, since two loggers seldom keep step.
    slack: f64,
    /// The readings beyond it.
    count: u64,
}

impl Coverage {
    pub(super) fn new(expected: &Expected<'_>) -> Self {
        let empty = Span {
            first: f64::INFINITY,
            last: f64::NEG_INFINITY,
            count: 0,
            longest: 0.0,
        };
        Self {
            readings: empty,
            series: vec![empty; expected.names.list().len() - expected.sensors],
        }
    }

    pub(super) fn see(&mut self, Reading { sensor, time, .. }: Reading, expected: &Expected<'_>) {
        let span = match sensor.checked_sub(expected.sensors) {
            Some(series) => &mut self.series[series],
            None => &mut self.readings,
        };
        if span.count > 0 {
            span.longest = span.longest.max(time - span.last);
        }
        (span.first, span.last) = (span.first.min(time), span.last.max(time));
        span.count += 1;
    }

    /// A series that holds its value has no last end.
    pub(super) fn short_ends(&self, expected: &Expected<'_>) -> Vec<End> {
        let mut ends = Vec::new();
        for (series, span) in (expected.sensors..).zip(&self.series) {
            let usual = (span.last - span.first) / (span.count.max(2) - 1) as f64;
            let end = |is_first, time, slack| End {
                series,
                is_first,
                time,
                slack,
                count: 0,
            };
            ends.push(end(true, span.first, usual));
            // One that is logged only as it changes may have been as silent before.
            let longest = usual.max(span.longest);
            ends.extend((!expected.held.contains(&series)).then(|| end(false, span.last, longest)));
        }
        ends.retain(|end| {
            end.leaves_out(self.readings.first) || end.leaves_out(self.readings.last)
        });
        ends
    }
}

impl End {
    fn leaves_out(&self, time: f64) -> bool {
        let beyond = if self.is_first {
            self.time - time
        } else {
            time - self.time
        };
        time.is_finite() && beyond > self.slack
    }

    /// Counts a reading, if it lies beyond.
    pub(super) fn see(&mut self, time: f64) {
        self.count += u64::from(self.leaves_out(time));
    }

    /// A warning, if any of `all` readings lie beyond.
    pub(super) fn warning(
        &self,
        all: u64,
        expected: &Expected<'_>,
        dates: Option<&Dates>,
    ) -> Option<String> {
        let (side, verb) = if self.is_first {
            ("before", "begins")
        } else {
            ("after", "ends")
        };
        let (count, name) = (self.count, quoted(&expected.names.list()[self.series]));
        let time = dates.map_or_else(|| expected.describe(self.time), |it| it.date(self.time));
        (count > 0).then(|| format!(
            "{count} of the {all} readings lie {side} the measured series {name} {verb}, at {time}, and the model cannot explain them without it"
        ))
    }
}
