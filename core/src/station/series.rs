//! What a station keeps of one measured series. Values run from −1 to 1 across the series' range.

use super::filters::Filters;
use crate::arithmetic::{larger, smaller};
use crate::view::view;

/// A series is still if it stays within this share of its range,
const STILL_SHARE: f32 = 0.05;
/// and within this many times its largest step. For white noise the ratio is about 1.4, and for a
/// daily cycle that is read each hour it is 8.
const STILL_STEPS: f32 = 2.5;

view! {
    /// One series' words.
    pub(super) struct Series {
        /// The time since its last value.
        waited,
        /// 1 once it has had a value.
        begun,
        latest,
        /// Its least and its greatest value since the readings were forgotten.
        least,
        greatest,
        largest_step,
    }
}

impl Series<&mut f32> {
    pub fn has_begun(&self) -> bool {
        *self.begun != 0.0
    }

    /// Whether the latest row had a value for it.
    pub fn is_up_to_date(&self) -> bool {
        self.has_begun() && *self.waited == 0.0
    }

    /// Brings `features`, the series' value and its lags, up to a row with this value.
    ///
    /// The first value has stood since time 0 if the start is known, and else for ever. A value
    /// that holds takes effect just after its row, as a schedule's does just after its switch.
    pub fn take(
        &mut self,
        value: f32,
        hold: bool,
        start_is_known: bool,
        filters: &mut Filters,
        features: &mut [f32],
    ) {
        let Some((level, lags)) = features.split_first_mut() else {
            return;
        };
        if !self.has_begun() {
            (*self.begun, *self.latest, *self.least, *self.greatest) = (1.0, value, value, value);
            *level = if start_is_known { 0.0 } else { value };
        }
        let step = value - *self.latest;
        let rise = if hold { 0.0 } else { step };
        filters.advance(lags, *self.waited, *self.latest - *level, rise);
        *level = if hold { *self.latest } else { value };
        (*self.waited, *self.latest) = (0.0, value);

        (*self.least, *self.greatest) =
            (smaller(value, *self.least), larger(value, *self.greatest));
        *self.largest_step = larger(step.abs(), *self.largest_step);
    }

    /// Whether it has done no more than jitter. The jitter is its sensor's noise, which the process
    /// never felt, so a fit to it would be confidently wrong.
    pub fn is_still(&self) -> bool {
        *self.greatest - *self.least <= smaller(2.0 * STILL_SHARE, STILL_STEPS * *self.largest_step)
    }

    pub fn forget(self) {
        (*self.least, *self.greatest, *self.largest_step) = (*self.latest, *self.latest, 0.0);
    }
}
