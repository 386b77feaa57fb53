//! The ensemble: a Gaussian `z = m + L ξ` over the parameters' standard normals, and its members.

use super::data::{Data, residual_count};
use crate::arithmetic::{add_scaled, at, bounded, clear, copy, nth_row, nth_row_mut, scale, take};
use crate::factor::Factor;
use crate::model::Model;

/// Beyond this, a bounded parameter is within `f32` rounding of its bound.
const LARGEST_BOUNDED: f32 = 4.5;
/// A normal prior's mean stays within this many standard deviations.
const LARGEST_NORMAL: f32 = 100.0;

/// An inversion's share of the workspace. Matrices are row-major.
pub(super) struct Ensemble<'b> {
    pub members: usize,
    /// The directions of curvature that the update takes into account. A probe has none.
    pub bends: usize,
    /// The best answer's covariance, which stays at the front of the scratch to be judged.
    pub covariance: &'b mut [f32],
    /// The Gaussian's mean, in standard normals.
    pub mean: &'b mut [f32],
    /// The square root `L` of its covariance `L Lᵀ`.
    pub root: &'b mut [f32],
    /// The update's result; between steps, the mean before it.
    pub next_mean: &'b mut [f32],
    /// The mean of the prior that the update uses. Only a probe moves it from zero.
    pub anchor: &'b mut [f32],
    /// Parameters by pairs.
    pub pattern: &'b mut [f32],
    /// The factor's columns by members: coefficients, then residuals, then their linear model.
    pub outputs: &'b mut [f32],
    /// First the surrogate's inputs, parameters by members. Once they are evaluated, the update's
    /// new root, one row of its least-squares problem, and that problem's factor.
    pub work: &'b mut [f32],
}

impl<'b> Ensemble<'b> {
    pub fn len(model: &Model, members: usize) -> usize {
        let (parameters, pairs) = (model.unknowns(), members / 2);
        let unknowns = pairs.min(residual_count(model)) + parameters;
        let update = parameters * parameters + (unknowns + 1) + Factor::len(unknowns);
        parameters * (3 + 2 * parameters + pairs)
            + residual_count(model) * members
            + update.max(model.input_rows() * members)
    }

    /// The Gaussian and the anchor have the same place for any number of members.
    #[inline(never)]
    pub fn new(model: &Model, members: usize, mut scratch: &'b mut [f32]) -> Self {
        let (parameters, pairs) = (model.unknowns(), members / 2);
        Self {
            members,
            bends: pairs.min(residual_count(model)),
            covariance: take(&mut scratch, parameters * parameters),
            mean: take(&mut scratch, parameters),
            root: take(&mut scratch, parameters * parameters),
            next_mean: take(&mut scratch, parameters),
            anchor: take(&mut scratch, parameters),
            pattern: take(&mut scratch, parameters * pairs),
            outputs: take(&mut scratch, residual_count(model) * members),
            work: scratch,
        }
    }

    /// Gives each parameter the standard deviation `sd`, with no correlations.
    #[inline(never)]
    pub fn set_spread(&mut self, sd: f32) {
        set_diagonal(self.root, self.mean.len(), sd);
    }

    /// Writes the members' residuals to the outputs.
    #[inline(never)]
    pub fn evaluate(&mut self, data: &mut Data) {
        self.place(data.model);
        data.residuals(self.work, self.outputs, self.members);
    }

    /// Puts the members at `m ± L ξ_j`, as the surrogate's inputs.
    fn place(&mut self, model: &Model) {
        let pairs = self.members / 2;
        for (parameter, &mean) in self.mean.iter().enumerate() {
            let inputs = nth_row_mut(self.work, self.members, parameter);
            let (plus, minus) = inputs.split_at_mut(inputs.len() / 2);
            clear(plus);
            for column in 0..self.mean.len() {
                let weight = at(self.root, parameter * self.mean.len() + column);
                add_scaled(plus, weight, nth_row(self.pattern, pairs, column));
            }
            for (plus, minus) in plus.iter_mut().zip(minus) {
                *minus = model.input(parameter, mean - *plus);
                *plus = model.input(parameter, mean + *plus);
            }
        }
    }

    /// Takes the update's result, and keeps the old mean to step back to.
    pub fn accept(&mut self, model: &Model) {
        copy(self.root, self.work);
        (self.mean.iter_mut().zip(&mut *self.next_mean))
            .for_each(|(old, new)| core::mem::swap(old, new));
        self.hold(model, LARGEST_BOUNDED);
    }

    /// Holds the mean of each bounded parameter within `limit` of zero.
    #[inline(never)]
    pub fn hold(&mut self, model: &Model, limit: f32) {
        for (parameter, mean) in self.mean.iter_mut().enumerate() {
            let limit = if model.is_bounded(parameter) {
                limit
            } else {
                LARGEST_NORMAL
            };
            *mean = bounded(*mean, -limit, limit);
        }
    }

    /// Takes back half of the mean's last step.
    pub fn retreat(&mut self) {
        add_scaled(self.mean, 1.0, self.next_mean);
        scale(self.mean, 0.5);
    }
}

/// Makes a row-major matrix `value` on its diagonal, and zero elsewhere.
#[inline(never)]
pub(super) fn set_diagonal(matrix: &mut [f32], width: usize, value: f32) {
    clear(matrix);
    let mut place = 0;
    while let Some(cell) = matrix.get_mut(place) {
        *cell = value;
        place += width + 1;
    }
}
