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

use super::Fit;
use super::ensemble::Ensemble;
use crate::Model;
use crate::arithmetic::{
    add_scaled, centre, copy, dot, larger, rows, rows_mut, scale, scale_column, square, take,
};
use crate::readings::factor::Factor;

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
        let root = 1.0 / libm::sqrtf(pairs as f32);
        let mut spread = Spread {
            mean: dot(self.outputs, self.outputs) / self.members as f32,
            ..Spread::default()
        };
        for row in rows_mut(self.outputs, self.members) {
            let (Some((even, rest)), Some(odd)) =
                (row.split_at_mut_checked(pairs), self.work.get_mut(..pairs))
            else {
                break;
            };
            for ((even, odd), minus) in even.iter_mut().zip(&mut *odd).zip(&*rest) {
                (*even, *odd) = (0.5 * (*even + minus), 0.5 * (*even - minus));
            }
            let mean = centre(even);
            scale(even, root);
            let (bent, mut cubic) = (dot(even, even), dot(odd, odd) / pairs as f32);
            for (slope, pattern) in rest.iter_mut().zip(rows(self.pattern, pairs)) {
                *slope = dot(odd, pattern) / pairs as f32;
                cubic -= square(*slope);
            }
            if let Some(target) = rest.get_mut(parameters) {
                *target = -mean;
            }
            spread.at_mean += square(mean);
            spread.nonlinear += bent + larger(cubic, 0.0);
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
            let (plus, minus) = row
                .split_at_mut_checked(self.members / 2)
                .unwrap_or_default();
            let mut sum = 0.0;
            for (plus, minus) in plus.iter_mut().zip(minus) {
                sum += *plus + *minus;
                *plus = 0.5 * (*plus - *minus);
            }
            let mean = sum / self.members as f32;
            if let Some(target) = row.get_mut(self.mean.len()) {
                *target = -mean;
            }
            at_mean += square(mean);
        }
        at_mean
    }

    /// Where `[E, A, −ρ̄]` starts in a row of the outputs.
    fn first_used(&self) -> usize {
        match self.bends {
            0 => 0,
            bends => self.members / 2 - bends,
        }
    }

    /// Solves for `η` and `ξ`, with weight `data` (Δ) on the readings and `prior` (s) on the prior.
    ///
    /// The mean and the root go `share` of the way. To blend precisions instead would intersect two
    /// tangents of a curved ridge, and shrink the Gaussian to a point on it.
    #[inline(never)]
    pub(super) fn solve(&mut self, model: &Model, data: f32, prior: f32, share: f32) -> Move {
        let (bends, parameters, first) = (self.bends, self.mean.len(), self.first_used());
        let unknowns = bends + parameters;
        let work = &mut &mut *self.work;
        let (next_root, row) = (take(work, self.root.len()), take(work, unknowns + 1));
        let mut factor = Factor::new(work, unknowns);
        factor.reset(bends, 1.0 - prior);
        let gaussian = rows(self.root, parameters).zip(self.mean.iter().zip(&*self.anchor));
        for (parameter, (root, (&mean, anchor))) in gaussian.enumerate().filter(|_| prior > 0.0) {
            let stiffness = stiffness(model.is_bounded(parameter), mean);
            row.fill(0.0);
            if let Some([slope @ .., target]) = row.get_mut(bends..) {
                copy(slope, root);
                *target = (anchor - mean) / stiffness;
            }
            factor.absorb(row, prior * stiffness);
        }
        let linear_model =
            || rows(self.outputs, self.members).map(|row| row.get(first..).unwrap_or_default());
        for residuals in linear_model() {
            copy(row, residuals);
            factor.absorb(row, data);
        }

        // The new root is `L U⁻¹ D^(−½)`.
        copy(next_root, self.root);
        for row in rows_mut(next_root, parameters) {
            factor.forward_substitute(row);
        }
        let mut width = 0.0;
        for (column, (diagonal, ..)) in factor.rows(bends).enumerate() {
            width += 1.0 / diagonal;
            scale_column(next_root, parameters, column, share / libm::sqrtf(diagonal));
        }
        add_scaled(next_root, 1.0 - share, self.root);

        factor.solve(row);
        let solution = row.get(..unknowns).unwrap_or_default();
        let (curvature, step) = solution.split_at_checked(bends).unwrap_or_default();
        let means = self.next_mean.iter_mut().zip(&*self.mean);
        for ((next, mean), root) in means.zip(rows(self.root, parameters)) {
            *next = mean + share * dot(root, step);
        }
        let residual = |row: &[f32]| row.get(unknowns).unwrap_or(&0.0) - dot(row, solution);
        let residuals = linear_model().map(residual);
        Move {
            fit: Fit {
                misfit: residuals.map(square).sum(),
                penalty: dot(curvature, curvature) + dot(self.next_mean, self.next_mean),
                determined: larger(parameters as f32 - dot(next_root, next_root), 0.0),
                settled: false,
            },
            distance: dot(step, step) / parameters as f32,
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
    while let Some(row) = matrix.split_off_mut(..members)
        && let Some(mirror) = row.get_mut(..free)
    {
        let squares = dot(mirror, mirror);
        let Some(last) = mirror.last_mut() else { break };
        let length = libm::sqrtf(squares).copysign(*last);
        *last += length;
        let half_square = larger(length * *last, f32::MIN_POSITIVE);
        for later in rows_mut(matrix, members) {
            add_scaled(later, -dot(later, mirror) / half_square, mirror);
        }
        mirror.fill(0.0);
        if let Some(last) = mirror.last_mut() {
            *last = -length;
        }
        free -= 1;
    }
}

/// The precision that holds a parameter whose standard normal is at `mean`: the prior's 1, or more.
///
/// Where the readings press a parameter against a bound, the slopes vanish while the misfit stays
/// curved: the map to the bounds gives it the second derivative `m²` at the peak, and about one less
/// across the Gaussian. Without this, the Gaussian would widen, leap off the bound and start over.
fn stiffness(is_bounded: bool, mean: f32) -> f32 {
    larger(if is_bounded { square(mean) } else { 0.0 }, 1.0)
}
