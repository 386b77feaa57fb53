//! The last word on spikes, now that the fit is known.
//!
//! The screen judges a reading by its neighbours alone, so it can err both ways. A reading that it
//! left out is put back if the fit explains it. One that it let pass is taken out if it lies far from
//! the fit. After either change, the inversion starts again.

use super::judge::Judge;
use super::warnings::Kind;
use crate::arithmetic::{at_least_one, larger, smaller, square};
use crate::eki::student_factor;
use crate::elementary::{ln, sqrt};
use crate::readings::REVIEWS;
use crate::readings::screen::Spike;
use crate::readings::watch::{Watch, Words, is_same};

/// A spike is worth another inversion if its square is this share of all other residuals' together.
const HARMFUL: f32 = 0.1;
/// One that cannot be taken out spoils the fit if it is also this many times their size.
const GROSS: f32 = 7.0;
/// A fit that leaves fewer degrees of freedom cannot tell a spike from a reading.
const FEWEST_FREEDOM: f32 = 3.0;
/// If more witnesses than this lie about as far out as the worst, they are the noise.
const MOST_SUSPECTS: f32 = 3.0;
/// The fewest readings from which a sensor's own noise is judged.
const FEWEST_OWN: f32 = 8.0;
/// With fewer, a spike is this many times as far out as the sensor's other readings.
const ALONE: f32 = 4.0;
/// A fit that was made without a reading may miss it by this many of the sensor's usual jumps.
const PACES: f32 = 3.0;
/// Any readings fit once enough are taken out, so only one in this many may be.
const READINGS_PER_REMOVAL: u32 = 16;

/// The witnesses that lie farthest from the fit.
#[derive(Default)]
pub(super) struct Suspects {
    worst: Spike,
    size: f32,
    /// How far out its sensor's own noise could put it.
    excuse: f32,
    /// The number of those that are about half as far out or more, and the sum of their squares.
    count: f32,
    squares: f32,
}

impl Judge<'_, '_> {
    /// Adds a sensor's witnesses to the suspects.
    pub(super) fn hear_witnesses(
        &mut self,
        sensor: usize,
        words: &mut Words,
        suspects: &mut Suspects,
    ) {
        let watch = Watch::new(words);
        let (mut first, mut second, mut later) = (0.0, 0.0, watch.taken_witnesses());
        while let Some(&reading @ [_, value]) = later.split_off_first() {
            // A reading that is kept twice counts once.
            if later.iter().any(|other| is_same(*other, reading)) {
                continue;
            }
            let size = self.residual(sensor, reading).abs() * self.root_weight(sensor, value);
            if size > second {
                (first, second) = (larger(size, first), smaller(size, first));
            }
            if size > 2.0 * suspects.size {
                (suspects.count, suspects.squares) = (0.0, 0.0);
            }
            if size > 0.5 * suspects.size {
                suspects.count += 1.0;
                suspects.squares += square(size);
            }
            if size > suspects.size {
                (suspects.worst, suspects.size) = (Spike { sensor, reading }, size);
            }
        }
        if first == suspects.size {
            // Some of a noisy sensor's innovations go to the others, so its own count double.
            let own = 2.0 * (*watch.squares - suspects.squares) / *watch.count;
            suspects.excuse = match *watch.count < FEWEST_OWN {
                true => ALONE * second,
                false => (self.largest_draw() + 2.0) * sqrt(own),
            };
        }
    }

    /// Names the spikes, and returns how many readings are left out. Returns `None` if it has taken a
    /// reading out or put one back, so that the estimate is out of date.
    #[inline(never)]
    pub(super) fn review_spikes(&mut self, suspects: &Suspects) -> Option<u32> {
        // Spikes inflate the residual that they are judged by, so the suspects are left out of it.
        let (mut rest, mut freedom) = (self.squares, self.freedom);
        if suspects.count <= MOST_SUSPECTS && freedom - suspects.count >= 0.5 * self.noise.count {
            rest = larger(rest - suspects.squares, 1e-5 * rest);
            freedom -= suspects.count;
        }
        // Where the fit is poor anyway, the worst reading is suspect on less evidence.
        let largest = self.largest_draw();
        let (factor, least) = match self.is_poor {
            true => (larger(largest + 1.0, 3.5), 0.0),
            false => (
                (largest + 2.0) * square(student_factor(freedom)),
                self.noise.least,
            ),
        };
        let sd = sqrt(larger(rest / freedom, least));
        // Neither the surrogate's error nor a sensor's rounding makes a spike.
        let step = self.finest / self.model.scale;
        let limit = larger(larger(factor * sd, 4.0 * self.blameless), step);

        let mut has_changed = false;
        for kept in &core::mem::take(&mut self.readings.spikes) {
            let spike = &kept.spike();
            if self.put_back(spike, limit) {
                has_changed = true;
                self.readings.totals.rejected = self.readings.totals.rejected.wrapping_sub(1);
            } else {
                self.readings.leave_out(spike, 0);
            }
        }
        let (mut rejected, mut sensor) = (self.readings.totals.rejected, 0);
        while let Some(watch) = self.readings.watches.get_mut(sensor).map(Watch::new) {
            let (held, reading) = (-*watch.run, watch.latest());
            if held > 0.0 {
                has_changed |= self.put_back(&Spike { sensor, reading }, limit);
                rejected = rejected.saturating_add(held as u32);
            }
            sensor += 1;
        }
        if has_changed {
            return None;
        }

        let (worst, size, totals) = (&suspects.worst, suspects.size, &self.readings.totals);
        if size > larger(suspects.excuse, limit) {
            let is_harmful = square(size) > HARMFUL * rest;
            let is_allowed =
                totals.reviews < REVIEWS && rejected <= totals.count / READINGS_PER_REMOVAL;
            // A stuck sensor drags the fit away from sound readings.
            if is_harmful
                && is_allowed
                && !self.is_spoilt
                && self.readings.take_out(self.model, worst)
            {
                return None;
            }
            self.is_spoilt |= is_harmful && size > GROSS * sd;
            self.warnings.add(Kind::Spike, worst.sensor, worst.reading);
        }
        Some(rejected)
    }

    /// Puts a reading back if it lies within `limit` of the fit, and otherwise names it.
    #[inline(never)]
    fn put_back(&mut self, spike @ &Spike { sensor, reading }: &Spike, limit: f32) -> bool {
        let (residual, [_, value]) = (self.residual(sensor, reading).abs(), reading);
        let limit = match self.freedom < FEWEST_FREEDOM {
            true => f32::MAX,
            false => limit / self.root_weight(sensor, value),
        };
        let Some(watch) = self.readings.watches.get_mut(sensor).map(Watch::new) else {
            return false;
        };
        let [pace, _] = watch.pace_and_innovation.get();
        // Only the first review puts readings back, so that none goes to and fro.
        let fits = self.readings.totals.reviews == 0 && residual < larger(limit, PACES * pace);
        if !fits {
            self.warnings.add(Kind::Spike, sensor, reading);
            return false;
        }
        if is_same(watch.latest(), reading) {
            (*watch.run, *watch.level) = (watch.run.abs(), value / self.model.scale);
        }
        self.readings.change(self.model, spike, 1.0);
        true
    }

    /// The largest of `n` normal draws is about `√(2 ln n)`.
    #[inline(never)]
    fn largest_draw(&self) -> f32 {
        sqrt(2.0 * ln(at_least_one(self.noise.count)))
    }
}
