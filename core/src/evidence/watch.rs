//! What is remembered of each sensor, to find a fault once the fit is known.

use crate::arithmetic::{larger, smaller};
use crate::view::view;

/// The share of a sensor's `memory` that is left after each reading. It spans some twenty readings.
pub(crate) const FADING: f32 = 0.95;
/// Two changes are the same step of rounding if they differ by less than this share. Steps of 0.03125
/// that are printed to two decimals differ by more, but those to three do not.
const SAME_STEP: f32 = 0.2;
/// The most that a step's lead may be, so that it can still be overturned.
const MOST_VOTES: f32 = 8.0;

view! {
    /// One sensor's words. All are zero before its first reading. Exported code holds the size of a
    /// model's workspace, which has room for 17.
    pub(crate) struct Watch {
        count,
        /// The latest reading's value, and the least and the greatest that went into the factor.
        value,
        least,
        greatest,
        /// The run of equal readings that the latest one ends: its length, and its first time.
        run,
        run_start,
        /// The longest such run, with its first and its last time.
        longest,
        longest_start,
        longest_end,
        /// The step that the sensor rounds to, and by how many votes that leads. See [`Watch::see`].
        step,
        votes,
        /// The sum of its squared innovations: its residuals against the fit to the earlier readings.
        squares,
        /// Its latest innovation, and the sum of them all with the older ones fading.
        innovation,
        memory,
        /// What the screen saw of the latest reading, and of the last one that it let pass.
        signal,
        level,
        /// The usual size of a change between two readings.
        pace,
    }
}

impl Watch<&mut f32> {
    /// Takes note of any reading, and returns whether it repeats the one before.
    ///
    /// The smallest change is only a first guess at the step: a thermistor that rounds to 0.03 K also
    /// shows 0.01 K now and then. A change that ends a run is nearly always one step, so those vote.
    #[inline(always)]
    pub fn see(&mut self, time: f32, value: f32) -> bool {
        let change = (value - *self.value).abs();
        let is_first = *self.count == 0.0;
        let repeats = change == 0.0 && !is_first;
        if repeats {
            *self.run += 1.0;
            if *self.run > *self.longest {
                (*self.longest, *self.longest_start) = (*self.run, *self.run_start);
                *self.longest_end = time;
            }
        } else {
            if is_first {
                (*self.least, *self.greatest) = (f32::MAX, f32::MIN);
            } else if *self.run > 1.0 || change < *self.step || *self.step == 0.0 {
                self.vote(change);
            }
            (*self.value, *self.run, *self.run_start) = (value, 1.0, time);
        }
        *self.count += 1.0;
        repeats
    }

    /// Boyer and Moore's majority vote.
    #[inline(always)]
    fn vote(&mut self, change: f32) {
        if (change - *self.step).abs() < SAME_STEP * *self.step {
            *self.votes = smaller(*self.votes + 1.0, MOST_VOTES);
        } else if *self.votes > 0.0 {
            *self.votes -= 1.0;
        } else {
            *self.step = change;
        }
    }

    /// Takes note of a reading that went into the factor.
    #[inline(always)]
    pub fn keep(&mut self, value: f32) {
        (*self.least, *self.greatest) =
            (smaller(value, *self.least), larger(value, *self.greatest));
    }

    /// Starts afresh, but for what the screen and the vote have learnt of the sensor.
    pub fn forget(&mut self) {
        (*self.count, *self.run, *self.longest) = (0.0, 0.0, 0.0);
        (*self.squares, *self.innovation, *self.memory) = (0.0, 0.0, 0.0);
        *self.signal = *self.level;
    }
}
