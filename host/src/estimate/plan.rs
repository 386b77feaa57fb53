//! The edges of one log's windows, in the model's time.

use crate::time::Dates;

/// A time counts as a window's edge within this share of the window, since a unit such as days
/// rounds it.
const EDGE: f64 = 1e-9;
/// The days in the shortest month, in the mean one of a Julian year, and in the longest. Each
/// extreme has room for a change of the clocks.
const MONTH: [f64; 3] = [27.9, 365.25 / 12.0, 31.1];

/// The length of a window, or the time between the starts of two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Length {
    /// In the model's unit. For months, it is their mean length.
    pub time: f64,
    /// The calendar's months, where it is a whole number of those.
    pub months: Option<i32>,
    /// The months were given as years.
    pub is_years: bool,
}

/// [`Windows`](super::Windows) in numbers, for one log.
#[derive(Debug, Clone)]
pub(super) struct Plan {
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// The length of each window and the time between their starts. None for a single estimate.
    pub pace: Option<(Length, Length)>,
    /// No readings are dropped between windows, so each estimate has all those up to its end.
    pub is_tracking: bool,
    pub dates: Option<Dates>,
    /// Where the first window starts, once [`begin`](Self::begin) knows.
    pub origin: f64,
}

impl Length {
    pub const DAYS_IN_A_MONTH: f64 = MONTH[1];

    /// Its time if each month had so many days.
    fn with_days(self, days: f64) -> f64 {
        self.time * self.months.map_or(1.0, |_| days / MONTH[1])
    }
}

impl Plan {
    /// Places the first window, for a log whose first row is at `first`.
    ///
    /// Months and years are the calendar's own, from the first one whose first day the log has.
    pub fn begin(&mut self, first: f64) {
        let on_the_calendar = || {
            let ((_, every), dates) = self.pace.zip(self.dates.as_ref())?;
            let day = every.time / f64::from(every.months?) / MONTH[1];
            let (start, months) = match every.is_years {
                true => (dates.start_of_year(first), 12),
                false => (dates.start_of_month(first), 1),
            };
            Some(dates.months_after(start, if first < start + day { 0 } else { months }))
        };
        self.origin = self.from.or_else(on_the_calendar).unwrap_or(first);
    }

    /// Whether a reading at this time counts.
    pub fn admits(&self, time: f64) -> bool {
        let slack = 1e-3 * EDGE * time.abs();
        self.from.is_none_or(|from| time + slack >= from)
            && self.to.is_none_or(|to| time - slack <= to)
    }

    /// Whether a window's edge lies before a time by more than rounding.
    pub fn is_before(&self, edge: f64, time: f64) -> bool {
        time - edge > self.pace.map_or(0.0, |(length, _)| EDGE * length.time)
    }

    /// How many windows are open at once. Window `k` is in the lane `k % lanes`.
    pub fn lanes(&self) -> usize {
        self.pace.map_or(1, |(length, every)| {
            let ratio = match length.months.and(every.months) {
                Some(_) => length.time / every.time,
                None => length.with_days(MONTH[2]) / every.with_days(MONTH[0]),
            };
            (ratio - EDGE).ceil().max(1.0) as usize
        })
    }

    /// The start and the end of a window.
    pub fn edges(&self, window: u64) -> (f64, f64) {
        let Some((length, every)) = self.pace else {
            return (self.origin, f64::INFINITY);
        };
        let after = |time: f64, length: Length, count: u64| match (length.months, &self.dates) {
            (Some(months), Some(dates)) => {
                dates.months_after(time, (count as f64 * f64::from(months)) as i32)
            }
            _ => time + count as f64 * length.time,
        };
        let start = after(self.origin, every, window);
        match (length.months, every.months, &self.dates) {
            // From the origin, so that a window from 31 January is followed by one to 31 March.
            (Some(long), Some(apart), Some(dates)) => {
                let months = window as f64 * f64::from(apart) + f64::from(long);
                (start, dates.months_after(self.origin, months as i32))
            }
            _ => (start, after(start, length, 1)),
        }
    }

    /// [`count_by`](Self::count_by) for a row. What is tracked up to an edge has the row on it too.
    pub fn count_for_row(&self, time: f64) -> (u64, u64) {
        let time = time.min(self.to.unwrap_or(time));
        self.count_by(
            match self.pace.filter(|_| self.is_tracking && time > self.origin) {
                Some((length, _)) => self.origin.max(time - 2.0 * EDGE * length.time),
                None => time,
            },
        )
    }

    /// The number of windows that have started by this time, and of those that have ended.
    pub fn count_by(&self, time: f64) -> (u64, u64) {
        let since = time - self.origin;
        let Some((length, every)) = self.pace else {
            return (u64::from(self.admits(time) || since > 0.0), 0);
        };
        let slack = EDGE * length.time;
        let count = |since: f64| ((since + slack) / every.time + 1.0) as u64;
        let by_the_mean = (count(since), count(since - length.time));
        if length.months.or(every.months).is_none() {
            return by_the_mean;
        }
        // The calendar's edges lie within a few days of the mean ones.
        let mended = |mut count: u64, edge: fn((f64, f64)) -> f64| {
            let edge = |window| edge(self.edges(window));
            while count > 0 && edge(count - 1) > time + slack {
                count -= 1;
            }
            // Edges stop growing where the calendar ends.
            let most = count + (length.time / every.time) as u64 + 2;
            while count < most && edge(count) <= time + slack {
                count += 1;
            }
            count
        };
        (
            mended(by_the_mean.0, |it| it.0),
            mended(by_the_mean.1, |it| it.1),
        )
    }
}
