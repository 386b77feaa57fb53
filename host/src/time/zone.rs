//! A log's local time. Its rows tell when summer time began and ended, so no list of zones is needed.

use jiff::ToSpan;
use jiff::civil::DateTime;

use super::zero::{EPOCH, TimeZero, civil, describe_moment};

/// Two a year for five thousand years. Only shuffled rows reach it.
const MOST_CHANGES: usize = 10_000;

/// Pairs of a moment in UTC and how far the clock is ahead from then on. A log without a zone
/// has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Zone(Vec<(i64, i64)>);

impl Zone {
    /// Takes in the next row, in whichever order the log runs.
    pub(crate) fn see(&mut self, moment: i64, ahead: i64) {
        let has_room = self.0.len() < MOST_CHANGES;
        match self.0.last_mut() {
            Some((since, last)) if *last == ahead => *since = moment.min(*since),
            _ if has_room => self.0.push((moment, ahead)),
            _ => {}
        }
    }

    /// How far the clock is ahead at a moment in UTC.
    pub(crate) fn at(&self, moment: i64) -> Option<i64> {
        self.latest(|(since, _)| since <= moment)
    }

    /// How far the clock is ahead when it shows this time.
    pub(crate) fn at_local(&self, local: i64) -> Option<i64> {
        self.latest(|(since, ahead)| since.saturating_add(ahead) <= local)
    }

    fn latest(&self, has_begun: impl Fn((i64, i64)) -> bool) -> Option<i64> {
        let changes = || self.0.iter().copied();
        let latest = changes().filter(|&change| has_begun(change)).max();
        latest.or(changes().min()).map(|(_, ahead)| ahead)
    }
}

/// The way between a model's times and a log's calendar.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Dates {
    zero: TimeZero,
    zone: Zone,
}

impl Dates {
    pub(crate) fn new<'z>(zero: TimeZero, zones: impl Iterator<Item = &'z Zone>) -> Self {
        let zone = Zone(zones.flat_map(|zone| zone.0.iter().copied()).collect());
        Self { zero, zone }
    }

    /// The date at a time of the model, as the log's clock showed it then.
    pub(crate) fn date(&self, time: f64) -> String {
        let (local, ahead) = self.local(time);
        describe_moment(local, ahead)
    }

    /// The time at the same day and clock time, so many months later.
    pub(crate) fn months_after(&self, time: f64, months: i32) -> f64 {
        // A span of more months would leave the calendar.
        let months = months.clamp(-120_000, 120_000).months();
        self.time(civil(self.local(time).0).saturating_add(months))
    }

    /// The time at which the month around `time` begins.
    pub(crate) fn start_of_month(&self, time: f64) -> f64 {
        self.time(civil(self.local(time).0).first_of_month().start_of_day())
    }

    /// The time at which the year around `time` begins.
    pub(crate) fn start_of_year(&self, time: f64) -> f64 {
        self.time(civil(self.local(time).0).first_of_year().start_of_day())
    }

    /// What the log's clock showed at a time of the model.
    pub(crate) fn clock(&self, time: f64) -> DateTime {
        civil(self.local(time).0)
    }

    fn local(&self, time: f64) -> (i64, Option<i64>) {
        let moment = self.zero.moment(time);
        let ahead = self.zone.at(moment);
        (moment.saturating_add(ahead.unwrap_or(0)), ahead)
    }

    /// The reverse of [`Self::clock`].
    pub(crate) fn time(&self, at: DateTime) -> f64 {
        let local = at.duration_since(EPOCH).as_micros() as i64;
        self.zero
            .time(local - self.zone.at_local(local).unwrap_or(0))
    }
}
