//! The regularising ensemble Kalman inversion of Yang and Yan (2019), their Algorithm 3.
//!
//! `θ_j ← θ_j + C^θω (C^ωω + γ Γ)⁻¹ (y + ξ_j − ω_j)`, with fresh noise `ξ_j` in each iteration.
//! `γ` is the first of 1, 2, 4, … with `γ |Γ^½ (C^ωω + γ Γ)⁻¹ (y − ω̄)| ≥ ρ |Γ^(−½) (y − ω̄)|`
//! (Iglesias, 2016). It stops once `|Γ^(−½) (y − ω̄)| ≤ τ √M`, the expected norm of `M` readings'
//! noise. A member that would leave a bounded prior is held at the bound.

use super::answer::{Answer, QUANTILE, write_products};
use super::budget::{PAPER_MEMBERS as MEMBERS, PAPER_STEPS};
use super::data::{Data, members as ensemble_size};
use super::noise::Fit;
use super::outcome::Outcome;
use super::pattern::{Generator, generator, uniform};
use crate::arithmetic::{
    add_scaled, bounded, centre, copy, dot, nth_row_mut, rows, rows_mut, scale, square, take,
};
use crate::elementary::{ln, sqrt};
use crate::factor::Factor;
use crate::model::Model;
use crate::model::prior;
use crate::result::Progress;
use crate::settings::Settings;

/// The paper's `ρ = 1 / τ`.
const RHO: f32 = 0.7;
/// The largest `γ`.
const LARGEST_GAMMA: f32 = 1e18;

pub(crate) struct Paper {
    generator: Generator,
    /// The last iteration's `γ`.
    gamma: f32,
}

impl Paper {
    pub fn scratch_len(model: &Model, settings: &Settings) -> usize {
        let members = ensemble_size(model, settings, MEMBERS);
        Self::work_len(model, members) + model.input_rows() * members
    }

    /// The words that come before the members. At the end they take the members' covariance.
    fn work_len(model: &Model, members: usize) -> usize {
        let (parameters, columns) = (model.unknowns(), model.columns());
        let step = columns * members + Factor::len(columns) + (parameters + 2) * columns + 1;
        step.max(parameters * parameters)
    }

    /// Draws the ensemble from the prior. `outcome` brings the noise level.
    #[inline(never)]
    pub fn new(data: &Data, outcome: &mut Outcome, mut scratch: &mut [f32]) -> Self {
        let (model, members) = (
            data.model,
            ensemble_size(data.model, data.settings, MEMBERS),
        );
        let mut generator = generator(data.settings.seed);
        take(&mut scratch, Self::work_len(model, members));
        let inputs = take(&mut scratch, model.unknowns() * members);
        for (parameter, row) in rows_mut(inputs, members).enumerate() {
            row.fill_with(|| prior::input(model.is_bounded(parameter), normal(&mut generator)));
        }
        outcome.noise.fixed = Some(outcome.noise.variance(&outcome.fit));
        (outcome.iterations, outcome.ambiguous, outcome.rival) = (0, 0, f32::INFINITY);
        outcome.is_in_inputs = true;
        Self {
            generator,
            gamma: 1.0,
        }
    }

    #[inline(never)]
    pub fn step(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        mut scratch: &mut [f32],
    ) -> Progress {
        let (model, members) = (
            data.model,
            ensemble_size(data.model, data.settings, MEMBERS),
        );
        let (parameters, columns) = (model.unknowns(), model.columns());
        let work = take(&mut scratch, Self::work_len(model, members));
        let inputs = scratch;
        let mut scratch = &mut *work;
        let deviations = take(&mut scratch, columns * members);
        let mut covariance = Factor::new(&mut scratch, columns);
        let gains = take(&mut scratch, parameters * columns);
        let mean = take(&mut scratch, columns);
        let row = take(&mut scratch, columns + 1);

        data.evaluate(inputs, deviations, members);
        let inputs = nth_row_mut(inputs, parameters * members, 0);
        data.evidence.factor.residuals(0, deviations, members);
        for (mean, residuals) in mean.iter_mut().zip(rows_mut(deviations, members)) {
            *mean = centre(residuals);
        }
        outcome.evaluations = outcome.evaluations.saturating_add(members as u32);
        let (floor, misfit) = (outcome.noise.floor, dot(mean, mean));
        let variance = outcome.noise.variance(&outcome.fit);
        let settled = square(RHO) * (floor + misfit) <= outcome.noise.count * variance;
        let is_over = settled || usize::from(outcome.iterations) + 1 >= PAPER_STEPS;
        if outcome.ends(
            data.settings,
            is_over || !misfit.is_finite(),
            members as u32 + 1,
        ) {
            summarise(inputs, members, answer);
            let covariance = work.get_mut(..parameters * parameters).unwrap_or_default();
            write_products(covariance, inputs, members);
            scale(covariance, 1.0 / (members as f32 - 1.0));
            outcome.fit = Fit {
                misfit,
                settled,
                ..Fit::default()
            };
            return Progress::Done;
        }
        outcome.iterations += 1;

        let per_member = 1.0 / (members as f32 - 1.0);
        let mut is_enough = |gamma: f32| {
            covariance.reset(0, gamma * variance);
            for member in 0..members {
                let column = rows(deviations, members).filter_map(|row| row.get(member));
                row.iter_mut()
                    .zip(column)
                    .for_each(|(cell, value)| *cell = *value);
                covariance.absorb(row, per_member);
            }
            let solved = row.get_mut(..columns).unwrap_or_default();
            copy(solved, mean);
            divide(&covariance, solved);
            solved
                .iter_mut()
                .for_each(|value| *value *= gamma * variance);
            // Outside the basis the ensemble has no spread, so the floor passes unchanged.
            floor + dot(solved, solved) >= square(RHO) * (floor + misfit)
        };
        // The rule holds for every γ above the first, so the search may start from the last one.
        while self.gamma > 1.0 && is_enough(0.5 * self.gamma) {
            self.gamma *= 0.5;
        }
        while !is_enough(self.gamma) && self.gamma < LARGEST_GAMMA {
            self.gamma *= 2.0;
        }

        // The deviations are those of `y − ω` and sum to zero, so this is `C^θω`.
        for (gain, inputs) in rows_mut(gains, columns).zip(rows_mut(inputs, members)) {
            let mean = centre(inputs);
            for (gain, deviations) in gain.iter_mut().zip(rows(deviations, members)) {
                *gain = -per_member * dot(inputs, deviations);
            }
            inputs.iter_mut().for_each(|input| *input += mean);
            divide(&covariance, gain);
        }
        let sd = sqrt(variance);
        for (residuals, mean) in rows_mut(deviations, members).zip(&*mean) {
            for residual in residuals {
                *residual += mean + sd * normal(&mut self.generator);
            }
        }
        let updates = rows_mut(inputs, members).zip(rows(gains, columns));
        for (parameter, (inputs, gain)) in updates.enumerate() {
            for (&gain, residuals) in gain.iter().zip(rows(deviations, members)) {
                add_scaled(inputs, gain, residuals);
            }
            let limit = if model.is_bounded(parameter) {
                1.0
            } else {
                100.0
            };
            inputs
                .iter_mut()
                .for_each(|input| *input = bounded(*input, -limit, limit));
        }
        Progress::Running
    }
}

/// Multiplies a vector by the inverse of `Uᵀ D U`.
#[inline(never)]
fn divide(covariance: &Factor, vector: &mut [f32]) {
    covariance.forward_substitute(vector);
    for (index, value) in vector.iter_mut().enumerate() {
        *value /= covariance.diagonal(index);
    }
    covariance.back_substitute(vector);
}

fn summarise(inputs: &mut [f32], members: usize, answer: &mut Answer) {
    for (numbers, inputs) in answer.0.iter_mut().zip(rows_mut(inputs, members)) {
        let mean = centre(inputs);
        let sd = sqrt(dot(inputs, inputs) / (members as f32 - 1.0));
        *numbers = [mean, sd, mean - QUANTILE * sd, mean + QUANTILE * sd, mean];
    }
}

/// A standard normal draw by Marsaglia's polar method, which needs no sine.
#[inline(never)]
fn normal(generator: &mut Generator) -> f32 {
    loop {
        let (x, y) = (uniform(generator), uniform(generator));
        let radius = x * x + y * y;
        if radius < 1.0 {
            return x * sqrt(-2.0 * ln(radius) / radius);
        }
    }
}
