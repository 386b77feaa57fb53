//! The ensemble: a Gaussian `z = m + L ξ` over the parameters' standard normals, and its members.

use crate::Model;
use crate::arithmetic::{add_scaled, bounded, copy, rows, rows_mut, take};
use crate::model::prior;
use crate::readings::factor::Factor;

/// Beyond this, a bounded parameter is within `f32` rounding of its bound.
const LARGEST_BOUNDED: f32 = 4.5;
/// A normal prior's mean stays within this many standard deviations.
const LARGEST_NORMAL: f32 = 100.0;

/// A search's share of the workspace. Matrices are row-major.
pub(super) struct Ensemble<'b> {
    pub members: usize,
    /// Parameters by pairs.
    pub pattern: &'b mut [f32],
    /// The Gaussian's mean, in standard normals.
    pub mean: &'b mut [f32],
    /// The square root `L` of its covariance `L Lᵀ`.
    pub root: &'b mut [f32],
    /// The update's result; between steps, the mean before it.
    pub next_mean: &'b mut [f32],
    /// Parameters by members. Once they are evaluated, it holds the update's new root.
    pub inputs: &'b mut [f32],
    /// The factor's columns by members: coefficients, then residuals, then their linear model.
    pub outputs: &'b mut [f32],
    /// The update's least-squares problem, and one row of it.
    pub factor: Factor<'b>,
    pub row: &'b mut [f32],
}

impl<'b> Ensemble<'b> {
    pub fn len(model: &Model, members: usize) -> usize {
        let (parameters, pairs) = (model.parameter_count(), members / 2);
        parameters * (pairs + 2 + parameters)
            + (parameters + model.columns()) * members
            + Factor::len(pairs + parameters)
            + (pairs + parameters + 1)
    }

    #[inline(never)]
    pub fn new(model: &Model, members: usize, mut scratch: &'b mut [f32]) -> Self {
        let (parameters, pairs) = (model.parameter_count(), members / 2);
        let scratch = &mut scratch;
        Self {
            members,
            pattern: take(scratch, parameters * pairs),
            mean: take(scratch, parameters),
            root: take(scratch, parameters * parameters),
            next_mean: take(scratch, parameters),
            inputs: take(scratch, parameters * members),
            outputs: take(scratch, model.columns() * members),
            factor: Factor::new(scratch, pairs + parameters),
            row: take(scratch, pairs + parameters + 1),
        }
    }

    /// Sets the Gaussian to the prior.
    #[inline(never)]
    pub fn reset(&mut self) {
        self.root.fill(0.0);
        for parameter in 0..self.mean.len() {
            self.set(parameter, 0.0, 1.0);
        }
    }

    /// Changes one parameter of a Gaussian that has no correlations.
    #[inline(never)]
    pub fn set(&mut self, parameter: usize, mean: f32, sd: f32) {
        let diagonal = self.root.get_mut(parameter * (self.mean.len() + 1));
        if let (Some(own_mean), Some(own_sd)) = (self.mean.get_mut(parameter), diagonal) {
            (*own_mean, *own_sd) = (mean, sd);
        }
    }

    /// Puts the members at `m ± L ξ_j`, as the surrogate's inputs.
    pub fn place(&mut self, model: &Model) {
        let pairs = self.members / 2;
        let gaussian = self.mean.iter().zip(rows(self.root, self.mean.len()));
        let inputs = rows_mut(self.inputs, self.members);
        for (parameter, (inputs, (mean, root))) in inputs.zip(gaussian).enumerate() {
            inputs.fill(0.0);
            let (plus, minus) = inputs.split_at_mut_checked(pairs).unwrap_or_default();
            for (&weight, pattern) in root.iter().zip(rows(self.pattern, pairs)) {
                add_scaled(plus, weight, pattern);
            }
            let is_bounded = model.is_bounded(parameter);
            for (plus, minus) in plus.iter_mut().zip(minus) {
                *minus = prior::input(is_bounded, mean - *plus);
                *plus = prior::input(is_bounded, mean + *plus);
            }
        }
    }

    /// Takes the update's result, and keeps the old mean to step back to.
    pub fn accept(&mut self, model: &Model) {
        copy(self.root, self.inputs);
        let means = self.mean.iter_mut().zip(&mut *self.next_mean);
        for (parameter, (mean, next)) in means.enumerate() {
            let is_bounded = model.is_bounded(parameter);
            let limit = if is_bounded {
                LARGEST_BOUNDED
            } else {
                LARGEST_NORMAL
            };
            (*mean, *next) = (bounded(*next, -limit, limit), *mean);
        }
    }
}
