//! From a model's time back to the calendar.

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::{HOUR, MINUTE, SECOND};

/// The date and clock time at which a model's time is zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeZero {
    /// From 1970, by the log's own clock.
    local: i64,
    zone: Option<i64>,
    /// The nanoseconds in the model's unit of time.
    unit: i64,
}

impl TimeZero {
    /// `moment` is in UTC where there is a `zone`, and `unit` is in seconds.
    pub(crate) fn new(moment: i64, zone: Option<i64>, unit: f64) -> Self {
        Self {
            local: moment.saturating_add(zone.unwrap_or(0)),
            zone,
            unit: (unit * 1e9).round() as i64,
        }
    }

    /// The date at a time of the model, to the second and in the zone of the log's first row, as
    /// in `2025-03-27 23:30`. Beyond the years ±9999 it is the nearest date there is.
    pub fn date(&self, time: f64) -> String {
        let seconds = self.local as f64 / SECOND as f64 + time * (self.unit as f64 / 1e9);
        let passed = SignedDuration::from_secs(seconds.round() as i64);
        let at = DateTime::constant(1970, 1, 1, 0, 0, 0, 0).saturating_add(passed);
        let mut text = format!("{} {:02}:{:02}", at.date(), at.hour(), at.minute());
        if at.second() != 0 {
            text += &format!(":{:02}", at.second());
        }
        if let Some(zone) = self.zone {
            let (sign, size) = (if zone < 0 { '-' } else { '+' }, zone.abs());
            text += &format!("{sign}{:02}:{:02}", size / HOUR, size % HOUR / MINUTE);
        }
        text
    }
}
