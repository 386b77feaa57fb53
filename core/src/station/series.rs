//! What a station keeps of one measured series. Values run from −1 to 1 across the series' range.

use crate::arithmetic::{larger, smaller};
use crate::view::view;

/// A series is still if it stays within this share of its range,
const STILL_SHARE: f32 = 0.05;
/// and within this many times its largest step. For white noise the ratio is about 1.4, and for a
/// daily cycle that is read each hour it is 8.
const STILL_STEPS: f32 = 2.5;
/// The pace is the mean of about this many changes, which is then known to a quarter of its size.
const PACE_MEMORY: f32 = 8.0;
/// The pace before a series has shown its own. It lets a third of the range pass.
const FIRST_PACE: f32 = 1.0 / 16.0;
/// Rain, a pump or the sun may leave 0 by any jump. This pace lets the whole range pass.
const PACE_AT_ZERO: f32 = 0.25;
/// While a series repeats itself, its pace falls to this. That lets a step of rounding pass, up to a
/// twentieth of the range.
const PACE_AT_REST: f32 = 1.0 / 128.0;

view! {
    /// One series' words.
    pub(super) struct Series {
        /// The time since its last value.
        waited,
        /// The usual size of a change between two values. It is zero only before the first.
        pace,
        latest,
        /// Its least and its greatest value since the readings were forgotten.
        least,
        greatest,
        largest_step,
    }
}

impl Series {
    pub fn has_begun(&self) -> bool {
        self.pace != 0.0
    }

    /// Whether the latest row had a value for it.
    pub fn is_up_to_date(&self) -> bool {
        self.has_begun() && self.waited == 0.0
    }

    /// Whether it has done no more than jitter. The jitter is its sensor's noise, which the process
    /// never felt, so a fit to it would be confidently wrong.
    pub fn is_still(&self) -> bool {
        self.greatest - self.least <= smaller(2.0 * STILL_SHARE, STILL_STEPS * self.largest_step)
    }
}

impl Series<&mut f32> {
    pub fn begin(&mut self, value: f32) {
        (*self.pace, *self.latest) = (FIRST_PACE, value);
        self.forget();
    }

    /// Takes note of the next value.
    pub fn see(&mut self, value: f32) {
        let size = (value - *self.latest).abs();
        if size > 0.0 || *self.pace > PACE_AT_REST {
            let pace = *self.pace + (size - *self.pace) * (1.0 / PACE_MEMORY);
            *self.pace = larger(pace, f32::MIN_POSITIVE);
        }
        *self.latest = value;
        *self.least = smaller(value, *self.least);
        *self.greatest = larger(value, *self.greatest);
        *self.largest_step = larger(size, *self.largest_step);
    }

    /// Takes note that the latest value was 0 in the series' own unit.
    pub fn see_zero(&mut self) {
        *self.pace = PACE_AT_ZERO;
    }

    pub fn forget(&mut self) {
        (*self.least, *self.greatest, *self.largest_step) = (*self.latest, *self.latest, 0.0);
    }
}
