//! Keeps a series' faults out of its filters, and notes when they came.
//!
//! A failed sensor jumps to one value, such as 0, and repeats it exactly. So a value that jumps far more
//! than its series usually does is *held*: it counts as missing until the rows after it tell what it was.
//! It was real if the series moves on from there, or if [a sensor feels it](super::felt). It was a
//! *dropout* if the series comes back, or only repeats it.
//!
//! A series that sticks does not jump. It repeats its value for far longer than it has before.

use super::series::Series;
use crate::arithmetic::larger;
use crate::view::view;

/// A jump of this many times the usual change is suspect. For white noise that is nine of its sd.
const SUSPECT: f32 = 8.0;
/// Each row since the last value adds this many. A daily wave at its steepest moves 1.6 times its mean.
const PER_ROW: f32 = 2.0;
/// No jump below this is suspect, however calm the series was. It is a hundredth of the range.
const SMALL: f32 = 0.02;
/// No shorter run is suspect: rounding often gives a dozen equal values as a daily cycle turns. A series
/// that is not brisk may rest for half a day of ten-minute rows before it has shown its longest run.
const FEWEST_ROWS: [f32; 2] = [20.0, 72.0];
/// A suspect run is this many times the longest of late. As a wave dies down, its runs grow only as the
/// inverse root of its amplitude, so it would have to fall to a sixtieth from one day to the next.
const UNUSUAL: f32 = 8.0;
/// What is left of the longest run after each change. It lasts through the fast part of a daily cycle.
const RUN_FADING: f32 = 63.0 / 64.0;
/// A series is brisk if its longest runs have fewer rows than this.
const BRISK_ROWS: f32 = 3.0;

view! {
    /// One series' words. Values run from −1 to 1 across its range, and times are ages of the station.
    pub(super) struct Guard {
        /// The latest value, held or not, and the time for which it has stood.
        seen,
        lasted,
        /// The time that its longest runs of equal values have taken of late.
        usual_run,
        /// When it first dropped out, and when it first stuck, since the readings were forgotten; or zero.
        dropped_at,
        stuck_at,
    }
}

/// What becomes of a value.
pub(super) enum Verdict {
    Take,
    Hold,
    /// Take it after the one that was held, which came so long before it.
    Release {
        held: f32,
        before: f32,
    },
}

/// When a row came.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub age: f32,
    /// The time since the row before, and the usual such time.
    pub elapsed: f32,
    pub spacing: f32,
}

impl Guard {
    pub fn holds(&self, series: &Series) -> bool {
        self.seen != series.latest
    }

    /// The time of its first dropout. One that is still going on counts from its second row.
    pub fn dropout(&self, series: &Series, age: f32) -> Option<f32> {
        match self.dropped_at {
            0.0 => (self.holds(series) && self.lasted > 0.0).then_some(age - self.lasted),
            time => Some(time),
        }
    }

    /// Whether it has changed at nearly every row. Nothing but a fault brings such a series to a dead stop.
    pub fn is_brisk(&self, spacing: f32) -> bool {
        is_brisk(self.usual_run, spacing)
    }
}

impl Guard<&mut f32> {
    /// Judges the next value of a series that has begun. Its `waited` and this `lasted` are up to date.
    /// One that is `at_rest` has a reason to stay where it is.
    #[inline(never)]
    pub fn judge(&mut self, series: &Series, value: f32, at_rest: bool, now: Moment) -> Verdict {
        let (seen, lasted) = (*self.seen, *self.lasted);
        let was_held = seen != series.latest;
        let is_unusual = lasted > now.elapsed && {
            let [if_brisk, if_not] = FEWEST_ROWS;
            let fewest = if is_brisk(*self.usual_run, now.spacing) {
                if_brisk
            } else {
                if_not
            };
            lasted > larger(fewest * now.spacing, UNUSUAL * *self.usual_run)
        };
        if value == seen {
            if was_held {
                return Verdict::Hold;
            }
            if is_unusual && !at_rest {
                note(self.stuck_at, now.age - lasted);
            }
            return Verdict::Take;
        }
        (*self.seen, *self.lasted) = (value, 0.0);
        let jump = (value - series.latest).abs();
        if !was_held {
            let run = match *self.usual_run {
                // It must change many times before it counts as brisk.
                0.0 => larger(lasted, UNUSUAL * now.spacing),
                // One fault must not make the next look usual.
                usual if is_unusual => 2.0 * usual,
                _ => lasted,
            };
            *self.usual_run = larger(run, RUN_FADING * *self.usual_run);
        } else if lasted == now.elapsed && (value - seen).abs() < jump {
            return Verdict::Release {
                held: seen,
                before: lasted,
            };
        } else {
            note(self.dropped_at, now.age - lasted);
        }
        match jump > SMALL
            && jump > SMALL + series.pace * (SUSPECT + PER_ROW * series.waited / now.spacing)
        {
            true => Verdict::Hold,
            false => Verdict::Take,
        }
    }

    pub fn forget(&mut self) {
        (*self.dropped_at, *self.stuck_at) = (0.0, 0.0);
    }
}

fn is_brisk(usual_run: f32, spacing: f32) -> bool {
    0.0 < usual_run && usual_run < BRISK_ROWS * spacing
}

/// Keeps the first time. One at the very start is moved just past zero, which stands for none.
fn note(first: &mut f32, time: f32) {
    if *first == 0.0 {
        *first = larger(time, f32::MIN_POSITIVE);
    }
}
