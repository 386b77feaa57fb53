//! The Kalman update of a Gaussian `z = m + L ξ`, in square-root form.
//!
//! The members' residuals split into a mean `ρ̄`, a slope `A` and a curvature `E`, so that
//! `ρ ≈ ρ̄ + A ξ + E η` with `ξ` and `η` standard normal. The ensemble's covariance is
//! `A Aᵀ + E Eᵀ`, and the update of ensemble Kalman inversion is the posterior of `ξ` under
//!
//! `Δ |ρ̄ + A ξ + E η|² + |η|² + (1 − s) |ξ|² + s |m + L ξ|²`
//!
//! at `s = 0`. With `s = 1` the present Gaussian is replaced by the prior, so the errors of earlier
//! steps drop out (posterior linearisation: García-Fernández and others, 2015). Near a bound,
//! [`stiffness`] adds to the last term.

use super::data::residual_count;
use super::ensemble::Ensemble;
use super::noise::Fit;
use crate::arithmetic::{
    add_scaled, at, at_least_one, centre, clear, copy, dot, larger, nth_row, nth_row_mut, put,
    remove_along, rows_mut, scale, scale_column, square, squares, tail, tail_mut, take,
};
use crate::elementary::sqrt;
use crate::factor::Factor;
use crate::model::Model;

/// Squared sizes that steer the step.
#[derive(Default)]
pub(super) struct Spread {
    /// `|ρ̄|²`.
    pub at_mean: f32,
    /// The mean of the members' squared residuals.
    pub mean: f32,
    /// The mean square of what the slope leaves unexplained.
    pub nonlinear: f32,
}

/// What an update would do.
pub(super) struct Move {
    pub fit: Fit,
    /// `|ξ|²` of the new mean, per parameter.
    pub distance: f32,
    /// The new variance of `ξ`, per parameter.
    pub width: f32,
}

impl Ensemble<'_> {
    /// Rewrites each row of the members' residuals as `[E, A, −ρ̄]`.
    pub(super) fn linearise(&mut self) -> Spread {
        let (pairs, parameters) = (self.members / 2, self.mean.len());
        let per_pair = 1.0 / pairs as f32;
        let mut spread = Spread {
            mean: 0.5 * per_pair * squares(self.outputs),
            ..Spread::default()
        };
        let (odd, root) = (nth_row_mut(self.work, pairs, 0), sqrt(per_pair));
        for row in rows_mut(self.outputs, self.members) {
            let (even, rest) = row.split_at_mut(row.len() / 2);
            for ((even, odd), minus) in even.iter_mut().zip(&mut *odd).zip(&*rest) {
                (*even, *odd) = (0.5 * (*even + minus), 0.5 * (*even - minus));
            }
            let mean = centre(even);
            scale(even, root);
            let mut cubic = per_pair * squares(odd);
            for parameter in 0..parameters {
                let slope = per_pair * dot(odd, nth_row(self.pattern, pairs, parameter));
                put(rest, parameter, slope);
                cubic -= square(slope);
            }
            put(rest, parameters, -mean);
            spread.at_mean += square(mean);
            spread.nonlinear += squares(even) + larger(cubic, 0.0);
        }
        if self.bends < pairs {
            gather_bends(self.outputs, self.members);
        }
        spread
    }

    /// The same for a pair of members on each axis, which give only `[A, −ρ̄]`. Returns `|ρ̄|²`.
    pub(super) fn differentiate(&mut self) -> f32 {
        self.bends = 0;
        let mut at_mean = 0.0;
        for row in rows_mut(self.outputs, self.members) {
            let mean = centre(row);
            let (plus, minus) = row.split_at_mut(row.len() / 2);
            add_scaled(plus, -1.0, minus);
            scale(plus, 0.5);
            put(row, self.mean.len(), -mean);
            at_mean += square(mean);
        }
        at_mean
    }

    /// Solves for `η` and `ξ`, with weight `data` (Δ) on the readings and `prior` (s) on the prior.
    ///
    /// The mean and the root go `share` of the way. To blend precisions instead would intersect two
    /// tangents of a curved ridge, and shrink the Gaussian to a point on it.
    #[inline(never)]
    pub(super) fn solve(&mut self, model: &Model, data: f32, prior: f32, share: f32) -> Move {
        let (bends, parameters, members) = (self.bends, self.mean.len(), self.members);
        let unknowns = bends + parameters;
        let work = &mut &mut *self.work;
        let (next_root, row) = (take(work, self.root.len()), take(work, unknowns + 1));
        let mut factor = Factor::new(work, unknowns);
        factor.reset(bends, 1.0 - prior);
        for parameter in 0..if prior > 0.0 { parameters } else { 0 } {
            let mean = at(self.mean, parameter);
            let stiffness = stiffness(model.is_bounded(parameter), mean);
            clear(row);
            copy(
                tail_mut(row, bends),
                nth_row(self.root, parameters, parameter),
            );
            put(
                row,
                unknowns,
                (at(self.anchor, parameter) - mean) / stiffness,
            );
            factor.absorb(row, prior * stiffness);
        }
        let first = if bends == 0 { 0 } else { members / 2 - bends };
        let linear_model = |index| tail(self.outputs, first + index * members);
        for index in 0..residual_count(model) {
            copy(row, linear_model(index));
            factor.absorb(row, data);
        }

        // The new root is `L U⁻¹ D^(−½)`.
        copy(next_root, self.root);
        for index in 0..parameters {
            factor.forward_substitute(nth_row_mut(next_root, parameters, index));
        }
        let mut width = 0.0;
        for column in 0..parameters {
            let diagonal = factor.diagonal(bends + column);
            width += 1.0 / diagonal;
            scale_column(next_root, parameters, column, share / sqrt(diagonal));
        }
        add_scaled(next_root, 1.0 - share, self.root);

        factor.solve(row);
        let residual = |index| square(dot(linear_model(index), row));
        let misfit = (0..residual_count(model)).map(residual).sum();
        put(row, unknowns, 0.0);
        let step = tail(row, bends);
        for parameter in 0..parameters {
            let change = dot(nth_row(self.root, parameters, parameter), step);
            put(
                self.next_mean,
                parameter,
                at(self.mean, parameter) + share * change,
            );
        }
        Move {
            fit: Fit {
                misfit,
                penalty: squares(nth_row(row, bends, 0)) + squares(self.next_mean),
                determined: larger(parameters as f32 - squares(next_root), 0.0),
                settled: false,
                is_bent: false,
            },
            distance: squares(step) / parameters as f32,
            width: width / parameters as f32,
        }
    }
}

/// Turns `E`, the left half of `matrix`, until only as many of its columns are left as it has rows:
/// the last ones. `E Eᵀ` stays as it is, and the update's work then grows only in step with the members.
///
/// Each row in turn is reflected onto the last column that is still free (Householder).
fn gather_bends(mut matrix: &mut [f32], members: usize) {
    let mut free = members / 2;
    while !matrix.is_empty() {
        let mirror = nth_row_mut(take(&mut matrix, members), free, 0);
        free = free.wrapping_sub(1);
        let last = at(mirror, free);
        let length = sqrt(squares(mirror)).copysign(last);
        put(mirror, free, last + length);
        remove_along(matrix, members, mirror, length * (last + length));
        clear(mirror);
        put(mirror, free, -length);
    }
}

/// The precision that holds a parameter whose standard normal is at `mean`: the prior's 1, or more.
///
/// Where the readings press a parameter against a bound, the slopes vanish while the misfit stays
/// curved: the map to the bounds gives it the second derivative `m²` at the peak, and about one less
/// across the Gaussian. Without this, the Gaussian would widen, leap off the bound and start over.
pub(crate) fn stiffness(is_bounded: bool, mean: f32) -> f32 {
    at_least_one(if is_bounded { square(mean) } else { 0.0 })
}
