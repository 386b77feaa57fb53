//! What a log's dates show of its clock: summer time, a late change of date, and rows from before
//! it was set.

use crate::table::Tally;
use crate::time::{DAY, HOUR, describe_moment, is_in_january};

const YEAR: i64 = 366 * DAY;

/// Follows the moments of all rows.
#[derive(Default)]
pub(super) struct Survey {
    /// The earliest moment and the latest.
    span: Option<(i64, i64)>,
    /// The last moment, and its line if it was a midnight.
    last: Option<(i64, Option<u64>)>,
    last_step: i64,
    /// Rows at which the clock skips an hour.
    skips: Tally,
    /// Rows at midnight that lie a day before their neighbours, and whether any other does not.
    old_dates: Tally,
    has_new_date: bool,
}

impl Survey {
    pub(super) fn see(&mut self, moment: i64, zone: i64, line: u64) {
        let (earliest, latest) = self.span.unwrap_or((moment, moment));
        self.span = Some((earliest.min(moment), latest.max(moment)));
        let midnight = (moment.saturating_add(zone) % DAY == 0).then_some(line);
        let Some((last, last_midnight)) = self.last.replace((moment, midnight)) else {
            return;
        };
        let step = moment.saturating_sub(last);
        if step == 0 {
            return;
        }
        if skips_an_hour(moment, step, self.last_step) {
            self.skips.add(line);
        }
        // The clock falls by most of a day into such a row, and leaps by more than one out of it.
        if let Some(line) = last_midnight {
            match step > DAY && self.last_step <= 0 && self.last_step > -DAY {
                true if self.last_step < -DAY / 2 => self.old_dates.add(line),
                true => {}
                false => self.has_new_date = true,
            }
        }
        self.last_step = step;
    }

    /// The line on which summer time seems to begin.
    pub(super) fn summer_time(&self) -> Option<u64> {
        self.skips.first_line()
    }

    /// The first line at midnight, if the logger changes its date only after each.
    pub(super) fn old_dates_from(&self) -> Option<u64> {
        self.old_dates.first_line().filter(|_| !self.has_new_date)
    }

    /// A clock that was not set counts from the start of some year: 1970, 1980 or 2000.
    pub(super) fn may_start_unset(&self) -> bool {
        self.span.is_some_and(|(earliest, latest)| {
            latest.saturating_sub(earliest) > YEAR && is_in_january(earliest.saturating_add(DAY))
        })
    }
}

/// Whether a step to `moment` is an hour longer than the one before, early on a Sunday. That is
/// when Europe, North America and Australia put their clocks forward.
fn skips_an_hour(moment: i64, step: i64, last_step: i64) -> bool {
    /// From the Thursday on which 1970 began.
    const SUNDAY: i64 = 3 * DAY;
    (1..=HOUR).contains(&last_step)
        && step == last_step + HOUR
        && (SUNDAY + 2 * HOUR..=SUNDAY + 4 * HOUR).contains(&moment.rem_euclid(7 * DAY))
}

/// The rows within a year of the earliest, beside the rest.
pub(super) struct EarlyRows {
    span: (i64, i64),
    early: Tally,
    /// The end of the early rows, and the start of the rest.
    gap: (i64, i64),
    later: u64,
}

impl EarlyRows {
    pub(super) fn after(survey: &Survey) -> Self {
        let span = survey.span.unwrap_or_default();
        Self {
            span,
            early: Tally::default(),
            gap: span,
            later: 0,
        }
    }

    pub(super) fn see(&mut self, moment: i64, line: u64) {
        if moment.saturating_sub(self.span.0) < YEAR {
            self.early.add(line);
            self.gap.0 = self.gap.0.max(moment);
        } else {
            self.later += 1;
            self.gap.1 = self.gap.1.min(moment);
        }
    }

    /// The first true moment and a warning, if the early rows are the fewer, and the gap behind
    /// them is longer than a year and than all else together.
    pub(super) fn unset(&self) -> Option<(i64, String)> {
        let [whole, gap] = [self.span, self.gap].map(|(from, to)| to.saturating_sub(from));
        let fault = format!(
            "dated from {} on, years before the rest, as when a clock is not yet set",
            describe_moment(self.span.0, None)
        );
        let warning = self.early.skipped("row", &fault)?;
        (gap > YEAR.max(whole / 2) && self.early.count < self.later)
            .then_some((self.gap.1, warning))
    }
}
