//! The figures of an inversion, beside its answer.

use super::noise::{Fit, Noise};
use crate::arithmetic::square;
use crate::model::Model;
use crate::settings::Settings;

#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub fit: Fit,
    pub noise: Noise,
    /// Bit `i` is set where two answers that fit about equally differ in parameter `i`.
    pub ambiguous: u32,
    /// By how much twice the log density of the best rival falls short; infinite if there is none.
    pub rival: f32,
    /// The caller's limit on the evaluations ended it.
    pub is_cut_short: bool,
    /// An earlier pass found no rival, and the readings have only gained in weight since.
    pub was_alone: bool,
    /// The answer is in the surrogate's inputs, as the paper's is, and not in standard normals.
    pub is_in_inputs: bool,
    /// The inversions of this estimate so far. One more follows each correction of the evidence.
    pub passes: u8,
    pub iterations: u16,
    pub evaluations: u32,
}

impl Outcome {
    pub fn begin_pass(&mut self, is_first: bool) {
        if is_first {
            (
                self.passes,
                self.iterations,
                self.evaluations,
                self.was_alone,
            ) = (0, 0, 0, false);
        }
        self.passes = self.passes.saturating_add(1);
        self.is_in_inputs = false;
    }

    /// The surrogate's input where the answer has this `number` for an unknown.
    #[inline(never)]
    pub fn input(&self, model: &Model, unknown: usize, number: f32) -> f32 {
        match self.is_in_inputs {
            true => number,
            false => model.input(unknown, number),
        }
    }

    /// Ends the inversion if it `is_over`, or if the limit leaves no room for its `next` evaluations.
    pub(super) fn ends(&mut self, settings: &Settings, is_over: bool, next: u32) -> bool {
        self.is_cut_short = !is_over && self.left(settings) < next;
        is_over || self.is_cut_short
    }

    /// The evaluations that the limit still allows.
    pub(super) fn left(&self, settings: &Settings) -> u32 {
        let limit = settings.max_evaluations.unwrap_or(u32::MAX);
        limit.saturating_sub(self.evaluations)
    }

    /// What a difference in χ² between the best answer and this fit must be divided by.
    #[inline(never)]
    pub(super) fn leniency(&self, fit: &Fit) -> f32 {
        let better = if self.fit.misfit < fit.misfit {
            &self.fit
        } else {
            fit
        };
        square(self.noise.widening(fit)) * self.noise.doubt(better)
    }
}
