//! Where a parameter's uncertainty comes from, and what the readings say of the constants.
//!
//! In standard normals the prior's precision is 1, so the posterior's covariance is `Σ = Σ F Σ + Σ Σ`,
//! where `F` is the readings' information (Rodgers, Inverse Methods for Atmospheric Sounding, 3.2).
//! The first term is how the estimate scatters with the noise. In the second, the error of the constant
//! `j` adds `Σ_ij²` to the variance of the parameter `i`. That part is the same in every window.

use super::figures::Estimate;
use super::marginal::FAR_OUT;
use crate::arithmetic::{at, at_least_one, larger, nth_row, smaller, square, squares, tail};
use crate::eki::stiffness;
use crate::elementary::sqrt;
use crate::model::Prior;
use crate::result::{Budget, ParameterEstimate, Warning};

/// Where the readings tell less than this share of a parameter's precision, rounding hides how it divides.
const LEAST_TOLD: f32 = 0.01;

impl<'e> Estimate<'e> {
    /// The standard deviations that the noise and the model add to a parameter, or `None` if the model
    /// has no such parameter. Their squares and those of [`sd_from_constant`](Self::sd_from_constant) sum to its
    /// variance.
    pub fn budget(&self, parameter: usize) -> Option<Budget> {
        let (sd, fixed) = self.sd_and_fixed_share(parameter)?;
        let (noise, fit) = (&self.outcome.noise, &self.outcome.fit);
        let of_model = noise.surrogate_share(self.model, fit) / self.findings.widening;
        let repeatability = sd * sqrt(1.0 - fixed);
        Some(Budget {
            noise: repeatability * sqrt(larger(1.0 - of_model, 0.0)),
            model: repeatability * sqrt(smaller(of_model, 1.0)),
            repeatability,
        })
    }

    /// The standard deviation that one of [`Model::constants`](crate::Model::constants) adds to a
    /// parameter, or `None` if the model lacks either. It is 0 for a constant with no `sd`.
    pub fn sd_from_constant(&self, parameter: usize, constant: usize) -> Option<f32> {
        let (sd, fixed) = self.sd_and_fixed_share(parameter)?;
        let (unknown, _) = self.unknown_of(constant)?;
        let (row, all) = (self.covariances(parameter), self.of_constants(parameter));
        let own = unknown.map_or(0.0, |unknown| square(at(row, unknown)));
        Some(sd * sqrt(fixed * own / larger(all, f32::MIN_POSITIVE)))
    }

    /// Each of [`Model::constants`](crate::Model::constants), as its tolerance and the readings together
    /// give it. One with no `sd` has the value that was set.
    pub fn constants(&self) -> impl Iterator<Item = ParameterEstimate> + use<'e> {
        let estimate = *self;
        (0..usize::MAX).map_while(move |constant| estimate.constant(constant))
    }

    #[inline(never)]
    fn constant(&self, constant: usize) -> Option<ParameterEstimate> {
        let (unknown, prior) = self.unknown_of(constant)?;
        Some(
            self.marginal_under(prior, unknown.unwrap_or(usize::MAX))
                .in_unit(),
        )
    }

    /// A warning if the readings put a constant further from its value than its `sd` can explain.
    #[inline(never)]
    pub(super) fn on_constant(&self, constant: u8) -> Option<Warning> {
        let (unknown, prior) = self.unknown_of(constant.into())?;
        let [normal, ..] = *self.posterior.numbers.get(unknown?)?;
        (normal.abs() > FAR_OUT).then(|| Warning::OutOfTolerance {
            constant,
            value: prior.value(normal),
        })
    }

    /// The share of an unknown's variance that the uncertain constants leave.
    #[inline(never)]
    fn fixed_share(&self, unknown: usize) -> f32 {
        let Some([mean, ..]) = self.numbers_of(unknown) else {
            return 0.0;
        };
        // What its own prior adds is shared out among the sources, in proportion.
        let variance = at(self.covariances(unknown), unknown);
        let told = 1.0 - stiffness(self.model.is_bounded(unknown), mean) * variance;
        let rest = larger(variance * larger(told, LEAST_TOLD), f32::MIN_POSITIVE);
        1.0 / at_least_one(rest / self.of_constants(unknown))
    }

    /// A parameter's standard deviation in its unit, and the constants' share of its square.
    #[inline(never)]
    fn sd_and_fixed_share(&self, parameter: usize) -> Option<(f32, f32)> {
        let [mean, narrow, .., rival] = self.numbers_of(parameter)?;
        let (fixed, odds) = (self.fixed_share(parameter), self.rival_share());
        let wide = self.widened_sd(parameter);
        let whole = square(wide) + odds * (1.0 - odds) * square(rival - mean);
        let share = fixed * square(narrow) / larger(whole, f32::MIN_POSITIVE);
        Some((self.marginal(parameter).in_unit().sd, smaller(share, 1.0)))
    }

    fn numbers_of(&self, parameter: usize) -> Option<crate::eki::Numbers> {
        let numbers = self.posterior.numbers.get(..self.model.parameter_count())?;
        numbers.get(parameter).copied()
    }

    /// `Σ_j Σ_ij²`, over the uncertain constants.
    fn of_constants(&self, parameter: usize) -> f32 {
        squares(tail(
            self.covariances(parameter),
            self.model.parameter_count(),
        ))
    }

    fn covariances(&self, unknown: usize) -> &'e [f32] {
        nth_row(self.posterior.covariance, self.model.unknowns(), unknown)
    }

    /// A constant's place among the unknowns, if it is uncertain, and its prior.
    #[inline(never)]
    fn unknown_of(&self, constant: usize) -> Option<(Option<usize>, Prior)> {
        let earlier = self.model.stored_constants().take(constant);
        let unknown = self.model.parameter_count() + earlier.filter(|it| it.is_uncertain()).count();
        let stored = self.model.stored_constants().nth(constant)?;
        let (mean, sd) = (at(self.values, constant), stored.sd);
        Some((
            stored.is_uncertain().then_some(unknown),
            Prior::Normal { mean, sd },
        ))
    }
}
