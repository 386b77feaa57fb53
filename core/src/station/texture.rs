//! Tells from a series' differences how noisy it is, and how much it bends between its rows.
//!
//! A series is taken as white noise of variance `σ²`, a random walk with steps of variance `q`, and a
//! wave of power `A` that turns by `ω h` in a row. With `x = 4 sin²(ω h / 2)`, the mean squares of its
//! first three differences are
//!
//! `d₁ = 2 σ² + q + A x`, `d₂ = 6 σ² + 2 q + A x²` and `d₃ = 20 σ² + 6 q + A x³`.
//!
//! Sums of these that cancel one part measure another.

use crate::arithmetic::{larger, square};
use crate::view::view;

view! {
    /// One series' words. Values run from −1 to 1 across its range.
    pub(super) struct Texture {
        /// Its latest first and second differences.
        step,
        bend,
        /// The sums of the squares of its first three differences, which are forgotten with the readings.
        steps,
        bends,
        twists,
    }
}

/// All are sums over the rows.
impl Texture {
    /// `σ²`. The walk cancels, and a wave only lowers it.
    pub fn noise(&self) -> f32 {
        larger(0.5 * (self.twists - 3.0 * self.bends), 0.0)
    }

    /// The squared steps, without the noise.
    pub fn true_steps(&self) -> f32 {
        larger(self.steps - self.bends / 3.0, 0.0)
    }

    /// The squared second differences, without the noise and with a tenth of the walk.
    pub fn true_bends(&self) -> f32 {
        larger(self.bends - 0.3 * self.twists, 0.0)
    }
}

impl Texture<&mut f32> {
    pub fn see(&mut self, step: f32) {
        let bend = step - *self.step;
        *self.steps += square(step);
        *self.bends += square(bend);
        *self.twists += square(bend - *self.bend);
        (*self.step, *self.bend) = (step, bend);
    }

    /// Goes on from a step of this size, after rows that are not known.
    pub fn resume(&mut self, step: f32) {
        (*self.step, *self.bend) = (step, 0.0);
    }

    pub fn forget(&mut self) {
        (*self.steps, *self.bends, *self.twists) = (0.0, 0.0, 0.0);
    }
}
