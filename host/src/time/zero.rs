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
        describe_moment(self.local_at(time), self.zone)
    }

    /// The moment at a time of the model, in UTC where there is a zone.
    pub(super) fn moment(&self, time: f64) -> i64 {
        self.local_at(time).saturating_sub(self.zone.unwrap_or(0))
    }

    /// The reverse of [`Self::moment`].
    pub(super) fn time(&self, moment: i64) -> f64 {
        let passed = moment
            .saturating_add(self.zone.unwrap_or(0))
            .saturating_sub(self.local);
        passed as f64 / (self.unit as f64 / 1e3)
    }

    fn local_at(&self, time: f64) -> i64 {
        (self.local).saturating_add((time * (self.unit as f64 / 1e3)).round() as i64)
    }
}

pub(super) const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// The nearest second to so many microseconds from 1970.
pub(super) fn civil(local: i64) -> DateTime {
    let seconds = local.saturating_add(SECOND / 2).div_euclid(SECOND);
    EPOCH.saturating_add(SignedDuration::from_secs(seconds))
}

pub(crate) fn is_in_january(local: i64) -> bool {
    civil(local).month() == 1
}

/// Microseconds from 1970 by a clock that is `zone` ahead of UTC, as in `2025-03-27 23:30+01:00`.
pub(crate) fn describe_moment(local: i64, zone: Option<i64>) -> String {
    let at = civil(local);
    let mut text = format!("{} {:02}:{:02}", at.date(), at.hour(), at.minute());
    if at.second() != 0 {
        text += &format!(":{:02}", at.second());
    }
    if let Some(zone) = zone {
        let (sign, size) = (if zone < 0 { '-' } else { '+' }, zone.abs());
        text += &format!("{sign}{:02}:{:02}", size / HOUR, size % HOUR / MINUTE);
    }
    text
}
