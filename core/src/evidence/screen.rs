//! Keeps gross spikes out of the factor, since `f32` could not take a large one out again.
//!
//! A reading that jumps far more than its sensor usually does is held back until the next one. If
//! that stays near the new level, the jump was real, and the held reading is released.

use super::kept::{Evidence, Record};
use super::watch::Watch;
use crate::arithmetic::{bounded, smaller, square};
use crate::elementary::sqrt;
use crate::row::{Reading, Row};

/// A jump of this many times the usual one is suspect. For white noise that is nine of its sd.
const SUSPECT: f32 = 8.0;
/// The usual jump is the mean of about this many, which is then known to a quarter of its size.
const PACE_MEMORY: f32 = 8.0;
/// Until a sensor has shown its pace, it may jump by this many times the readings' spread over the
/// prior. One draw from the prior in a hundred lies further from the mean.
const FIRST_JUMP: f32 = 2.5;
/// Each sensor adds this, since among many some lie far out by chance. It is from trials on the
/// paper's grids of 9 to 49 sensors.
const PER_SENSOR: f32 = 0.06;
/// That allowance is halved after this many readings, and falls with the fourth power of their number:
/// about as fast as the chance that so many jumps were all far below the true pace.
const FIRST_READINGS: f32 = 3.0;
/// A sensor whose steps of rounding are above this share of the readings' spread could tell next to
/// nothing, so no larger jump is put down to rounding.
const COARSEST: f32 = 0.25;
/// A jump was real if the next reading lies within this factor of it, on the same side. A rise as the
/// root of time gives 1.4, and a straight one 2.
const CONFIRMING: f32 = 3.0;

/// What the screen makes of a reading.
#[derive(Default)]
pub(crate) struct Passage {
    /// It may go into the factor.
    pub is_passed: bool,
    /// So may the one before it, which was held back.
    pub released: Option<Reading>,
}

impl Evidence<'_> {
    /// Counts a reading, and judges it by the jump of its `signal`: its size, less whatever part of
    /// that the maker of the row knows to move quickly.
    #[inline(never)]
    pub fn screen(&mut self, row: &Row, signal: f32) -> Passage {
        let Record {
            tally,
            quarantine,
            is_seasoned,
            ..
        } = &mut self.record;
        let (reading, sensors) = (row.reading, self.watches.len());
        tally.count = tally.count.saturating_add(1);
        let Some(mut watch) = self
            .watches
            .get_mut(usize::from(reading.sensor))
            .map(Watch::edit)
        else {
            return Passage::default();
        };
        // The pace outlasts a call of `forget`, and so does the level.
        // A seasoned sensor's level and pace have outlasted a call of `forget`.
        let age = if *is_seasoned && *watch.pace > 0.0 {
            f32::MAX
        } else {
            *watch.count
        };
        if age == 0.0 {
            *watch.level = signal - row.target();
            *watch.signal = *watch.level;
        }
        let (last, run) = (
            Reading {
                time: *watch.run_start,
                value: *watch.value,
                ..reading
            },
            *watch.run,
        );
        let repeats = watch.see(reading.time, reading.value);
        let (jump, held_jump) = (signal - *watch.level, *watch.signal - *watch.level);
        let limit = SUSPECT * *watch.pace;

        // Faulty sensors repeat one value exactly, so a repeat confirms nothing.
        let was_held = held_jump != 0.0;
        let is_confirmed =
            was_held && !repeats && (1.0 / CONFIRMING..CONFIRMING).contains(&(jump / held_jump));
        let is_released = is_confirmed || (was_held && held_jump.abs() <= limit);
        let is_held = match repeats {
            true => was_held && !is_released,
            false => {
                !is_confirmed && jump.abs() > limit && jump.abs() > limit + allowance(sensors, age)
            }
        };

        let moved = if is_confirmed { jump - held_jump } else { jump }.abs();
        if is_released {
            tally.rejected = tally.rejected.saturating_sub(run as u32);
            quarantine.mark(last, false);
        }
        if !repeats {
            let root = if row.weight == 1.0 {
                1.0
            } else {
                sqrt(row.weight)
            };
            // A first reading has no other neighbour, so the jump from it may be its own fault.
            if age == 1.0 && !(is_held || was_held) {
                quarantine.raise(last, root * moved);
            }
            quarantine.offer(reading, root * moved, is_held);
        }
        *watch.signal = signal;
        if is_held {
            tally.rejected = tally.rejected.saturating_add(1);
            // The first change after a rest may be the first step of rounding. If it is small enough
            // for that, this pace has it released.
            if *watch.pace == 0.0 && age > 0.0 {
                *watch.pace = smaller(moved, COARSEST / SUSPECT);
            }
        } else {
            *watch.level = signal;
            // Only changes count, so the pace of a sensor that rounds is never below its step. The
            // first jump, from the prior's mean, is no change.
            if !repeats && age > 0.0 {
                *watch.pace += (moved - *watch.pace) / bounded(age, 1.0, PACE_MEMORY);
            }
        }
        Passage {
            is_passed: !is_held,
            released: is_released.then_some(last),
        }
    }
}

/// How much farther a sensor may jump after only `age` readings.
#[inline(never)]
fn allowance(sensors: usize, age: f32) -> f32 {
    (FIRST_JUMP + PER_SENSOR * sensors as f32) / (1.0 + square(square(age / FIRST_READINGS)))
}
