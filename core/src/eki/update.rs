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
    add_scaled, centre, copy, dot, larger, rows, rows_mut, scale, scale_column, square,
};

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
                (row.split_at_mut_checked(pairs), self.row.get_mut(..pairs))
            else {
                break;
            };
            for ((even, odd), minus) in even.iter_mut().zip(&mut *odd).zip(&*rest) {
                (*even, *odd) = (0.5 * (*even + minus), 0.5 * (*even - minus));
            }
            let mean = centre(even);
            scale(even, root);
            let mut cubic = dot(odd, odd) / pairs as f32;
            for (slope, pattern) in rest.iter_mut().zip(rows(self.pattern, pairs)) {
                *slope = dot(odd, pattern) / pairs as f32;
                cubic -= square(*slope);
            }
            if let Some(target) = rest.get_mut(parameters) {
                *target = -mean;
            }
            spread.at_mean += square(mean);
            spread.nonlinear += dot(even, even) + larger(cubic, 0.0);
        }
        spread
    }

    /// Solves for `η` and `ξ`, with weight `data` (Δ) on the readings and `prior` (s) on the prior.
    ///
    /// The mean and the root go `share` of the way. To blend precisions instead would intersect two
    /// tangents of a curved ridge, and shrink the Gaussian to a point on it.
    #[inline(never)]
    pub(super) fn solve(&mut self, model: &Model, data: f32, prior: f32, share: f32) -> Move {
        let (pairs, parameters) = (self.members / 2, self.mean.len());
        let unknowns = pairs + parameters;
        self.factor.reset(pairs, 1.0 - prior);
        for (parameter, (root, &mean)) in rows(self.root, parameters).zip(&*self.mean).enumerate() {
            let stiffness = stiffness(model.is_bounded(parameter), mean);
            self.row.fill(0.0);
            if let Some([slope @ .., target]) = self.row.get_mut(pairs..) {
                copy(slope, root);
                *target = -mean / stiffness;
            }
            self.factor.absorb(self.row, prior * stiffness);
        }
        for residuals in rows(self.outputs, self.members) {
            copy(self.row, residuals);
            self.factor.absorb(self.row, data);
        }

        // The new root is `L U⁻¹ D^(−½)`.
        let next_root = self.inputs.get_mut(..self.root.len()).unwrap_or_default();
        copy(next_root, self.root);
        for row in rows_mut(next_root, parameters) {
            self.factor.forward_substitute(row);
        }
        let mut width = 0.0;
        for (column, (diagonal, ..)) in self.factor.rows(pairs).enumerate() {
            width += 1.0 / diagonal;
            scale_column(next_root, parameters, column, 1.0 / libm::sqrtf(diagonal));
        }

        scale(next_root, share);
        add_scaled(next_root, 1.0 - share, self.root);
        self.factor.solve(self.row);
        let solution = self.row.get(..unknowns).unwrap_or_default();
        let (curvature, step) = solution.split_at_checked(pairs).unwrap_or_default();
        let means = self.next_mean.iter_mut().zip(&*self.mean);
        for ((next, mean), root) in means.zip(rows(self.root, parameters)) {
            *next = mean + share * dot(root, step);
        }
        let residual = |row: &[f32]| row.get(unknowns).unwrap_or(&0.0) - dot(row, solution);
        let residuals = rows(self.outputs, self.members).map(residual);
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

/// The precision that holds a parameter whose standard normal is at `mean`: the prior's 1, or more.
///
/// Where the readings press a parameter against a bound, the slopes vanish while the misfit stays
/// curved: the map to the bounds gives it the second derivative `m²` at the peak, and about one less
/// across the Gaussian. Without this, the Gaussian would widen, leap off the bound and start over.
fn stiffness(is_bounded: bool, mean: f32) -> f32 {
    larger(if is_bounded { square(mean) } else { 0.0 }, 1.0)
}
