//! The order of day, month and year in dates such as `01/02/24`.
//!
//! One cell cannot tell it, but a log can. Read in the wrong order, a log that passes midnight
//! leaps by a month or a year.

use super::{DAY, DateOrder, Day};

/// A log still runs on evenly where a change of date takes this many usual steps, as a long
/// weekend does between daily readings.
const MOST_STEPS: i64 = 4;
/// No swap of day and month within one year makes so long a step.
const YEAR: i64 = 360 * DAY;

/// Follows a log's dates under each order.
pub(crate) struct Orders([Course; 3]);

/// How a log runs under one order.
struct Course {
    order: DateOrder,
    /// Each date so far exists in this order.
    is_possible: bool,
    /// The last row's midnight and clock time.
    last: Option<(i64, i64)>,
    longest_within_day: i64,
    shortest_between_days: i64,
    longest_between_days: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pace {
    Even,
    WithGaps,
    ByYears,
}

impl Orders {
    pub(crate) fn new() -> Self {
        use DateOrder::{DayFirst, MonthFirst, YearFirst};
        Self([DayFirst, MonthFirst, YearFirst].map(|order| Course {
            order,
            is_possible: true,
            last: None,
            longest_within_day: 0,
            shortest_between_days: i64::MAX,
            longest_between_days: 0,
        }))
    }

    /// Takes in the next row. A date that exists in no order is left for the reader to refuse.
    pub(crate) fn see(&mut self, day: Day, clock: i64) {
        let exists = |course: &Course| course.is_possible && day.midnight(course.order).is_some();
        if self.0.iter().any(exists) {
            for course in &mut self.0 {
                course.see(day, clock);
            }
        }
    }

    /// The number of orders in which each date so far exists.
    pub(crate) fn possible(&self) -> usize {
        self.0.iter().filter(|course| course.is_possible).count()
    }

    /// The orders in which the log runs most evenly: day first, month first, year first.
    pub(crate) fn best(&self) -> Vec<DateOrder> {
        let possible = || self.0.iter().filter(|course| course.is_possible);
        let best = possible().map(Course::pace).min();
        (possible().filter(|course| Some(course.pace()) == best))
            .map(|course| course.order)
            .collect()
    }
}

impl Course {
    fn see(&mut self, day: Day, clock: i64) {
        let Some(midnight) = day.midnight(self.order) else {
            self.is_possible = false;
            return;
        };
        let Some((last_midnight, last_clock)) = self.last.replace((midnight, clock)) else {
            return;
        };
        let step = (midnight - last_midnight)
            .saturating_add(clock.saturating_sub(last_clock))
            .saturating_abs();
        if midnight == last_midnight {
            self.longest_within_day = self.longest_within_day.max(step);
        } else {
            self.shortest_between_days = self.shortest_between_days.min(step);
            self.longest_between_days = self.longest_between_days.max(step);
        }
    }

    fn pace(&self) -> Pace {
        let usual = match self.longest_within_day {
            0 => self.shortest_between_days,
            step => step,
        };
        match self.longest_between_days {
            YEAR.. => Pace::ByYears,
            step if step > usual.saturating_mul(MOST_STEPS) => Pace::WithGaps,
            _ => Pace::Even,
        }
    }
}
