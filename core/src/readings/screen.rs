//! Keeps spikes out of the factor, since `f32` could not take a large one out again.
//!
//! A reading that jumps far more than its sensor usually does is held back until the next one. If
//! that stays near the new level, the jump was real and both are taken. If it does not, the held
//! reading is left out. The first few of those are kept, so that the estimate can name them, and put
//! back any that its fit explains after all.

use super::watch::{Reading, Watch, is_same};
use super::{Readings, row_of, weight};
use crate::Model;
use crate::arithmetic::{larger, smaller, square};

/// A jump of this many times the usual one is suspect. For white noise that is nine of its sd.
const SUSPECT: f32 = 8.0;
/// The usual jump is the mean of about this many.
const PACE_MEMORY: f32 = 8.0;
/// Until a sensor has shown its pace, it may jump by this many times the readings' spread over the prior.
const FIRST_JUMP: f32 = 2.5;
/// Each sensor adds this. Among many, some lie far out by chance, and a spike that gets in has too
/// little leverage to stay.
const PER_SENSOR: f32 = 0.06;
/// The allowance is halved after this many readings, and falls with the fourth power of their number.
const FIRST_READINGS: f32 = 3.0;
/// A sensor's first change may be a spike, so no step of rounding is believed to be larger than this.
const COARSEST: f32 = 0.25;
/// A jump was real if the next reading lies within this factor of it, on the same side.
const CONFIRMING: f32 = 3.0;

/// Rounding would ruin the factor if it lost a reading of more leverage.
const MOST_LEVERAGE: f32 = 0.99;

/// A reading that is not in the factor.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Spike {
    pub sensor: usize,
    pub reading: Reading,
}

/// A [`Spike`] in nine bytes. The C interface has fixed the size of an `Estimator`, which keeps some.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(crate) struct Kept(Reading, u8);

impl Kept {
    pub fn spike(self) -> Spike {
        Spike {
            sensor: self.1.into(),
            reading: self.0,
        }
    }
}

/// A reading that may go into the factor.
pub(crate) struct Passed {
    pub weight: f32,
    /// The one before it, which was held back and is now shown to be real.
    pub confirmed: Option<Spike>,
}

impl Readings<'_> {
    /// Counts the reading whose row is in `self.row`. Returns `None` if it is held back.
    #[inline(never)]
    pub fn screen(
        &mut self,
        model: &Model,
        sensor: usize,
        reading @ [_, value]: Reading,
    ) -> Option<Passed> {
        let totals = &mut self.totals;
        (totals.count, totals.reviews) = (totals.count.saturating_add(1), 0);
        let mut watch = Watch::new(self.watches.get_mut(sensor)?);
        let (scale, target) = (model.scale, *self.row.last()?);
        // A station's readings follow its measured series, which its mean response mostly explains.
        let (held, held_len) = (watch.latest(), -*watch.run);
        let (signal, held_signal) = match model.is_station() {
            true => (target, *watch.held_signal()),
            false => (value / scale, held[1] / scale),
        };
        let [pace, innovation] = watch.pace_and_innovation.get();
        let age = match *watch.count {
            _ if self.is_seasoned && pace > 0.0 => 1e3,
            0.0 => {
                *watch.level = signal - target;
                0.0
            }
            count => count,
        };
        let repeats = watch.see(reading);

        let jump = signal - *watch.level;
        let limit = SUSPECT * pace
            + 2.0 * smaller(watch.resolution() / scale, COARSEST)
            + (FIRST_JUMP + PER_SENSOR * model.sensor_count() as f32)
                / (1.0 + square(square(age / FIRST_READINGS)));
        // Faulty sensors repeat one value exactly, so a repeat confirms nothing.
        let has_held = held_len > 0.0 && !repeats;
        let onward = signal - held_signal;
        let share = jump / (jump - onward);
        let is_confirmed = has_held && 1.0 / CONFIRMING < share && share < CONFIRMING;
        let is_held = !is_confirmed && (jump.abs() > limit || (held_len > 0.0 && repeats));
        if is_held {
            *watch.run = -*watch.run;
            if model.is_station() {
                *watch.held_signal() = signal;
            }
        } else {
            // Neither a step to a new level nor the first jump, from the prior's mean, shows the pace.
            let moved = if is_confirmed { onward } else { jump };
            let step = if age > 0.0 { moved.abs() - pace } else { 0.0 };
            let pace = pace + step / smaller(larger(age, 1.0), PACE_MEMORY);
            watch.pace_and_innovation.set([pace, innovation]);
            *watch.level = signal;
        }

        let held = Spike {
            sensor,
            reading: held,
        };
        if has_held && !is_confirmed {
            self.leave_out(&held, held_len as u32);
        }
        (!is_held).then(|| Passed {
            weight: weight::of(model, self.noise_sd, sensor, value),
            confirmed: is_confirmed.then_some(held),
        })
    }

    /// Counts `len` equal readings as rejected, and keeps the last if there is room.
    #[inline(never)]
    pub fn leave_out(&mut self, spike: &Spike, len: u32) {
        self.totals.rejected = self.totals.rejected.saturating_add(len);
        let _ = self.spikes.push(Kept(spike.reading, spike.sensor as u8));
    }

    /// Takes out a spike that got past the screen, and returns whether it could.
    pub fn take_out(&mut self, model: &Model, spike: &Spike) -> bool {
        let &Spike {
            sensor,
            reading: reading @ [_, value],
        } = spike;
        let Ok([row @ .., _]) = row_of(model, sensor, reading, self.row) else {
            return false;
        };
        // The leverage `w aᵀ (Uᵀ D U)⁻¹ a` is the reading's share in the fit at its own place.
        self.factor.forward_substitute(row);
        let mut spread = 0.0;
        for (index, part) in row.iter().enumerate() {
            spread += square(*part) / self.factor.diagonal(index);
        }
        if spread * weight::of(model, self.noise_sd, sensor, value) > MOST_LEVERAGE {
            return false;
        }
        self.change(model, spike, -1.0);
        self.leave_out(spike, 1);
        // It has spoilt the innovations of all readings that followed it.
        let totals = &mut self.totals;
        (totals.pairs, totals.roughness, totals.persistence) = (0.0, 0.0, 0.0);
        for (index, mut watch) in self.watches.iter_mut().map(Watch::new).enumerate() {
            *watch.squares = 0.0;
            for witness in watch.witnesses() {
                if index == sensor && is_same(*witness, reading) {
                    *witness = [f32::NAN, value];
                }
            }
        }
        true
    }

    /// Puts a reading into the factor if `sign` is 1, and takes it out if that is −1.
    #[inline(never)]
    pub fn change(&mut self, model: &Model, spike: &Spike, sign: f32) {
        let &Spike {
            sensor,
            reading: reading @ [_, value],
        } = spike;
        if row_of(model, sensor, reading, self.row).is_ok() {
            let weight = sign * weight::of(model, self.noise_sd, sensor, value);
            self.add(model, sensor, reading, weight, &mut []);
        }
    }
}
