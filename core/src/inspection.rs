//! What a host needs of a finished estimate to draw from its posterior. None of it is public.

use crate::arithmetic::{at, at_least_one, scale, square};
use crate::eki::{Data, Forward, Outcome};
use crate::elementary::sqrt;
use crate::error::Error;
use crate::estimate::Estimate;
use crate::estimator::{Estimator, surrogate};
use crate::station::History;
use crate::workspace::constants;

/// The best answer's Gaussian, in the standard normals of all the [`unknowns`](crate::Model::unknowns).
#[derive(Debug, Clone, Copy)]
pub struct Gaussian<'g> {
    estimate: Estimate<'g>,
    /// The variance of the noise that the intervals allow for, over the one behind the covariance.
    pub widening: f32,
    /// That variance over the mean squared residual.
    pub inflation: f32,
}

impl Gaussian<'_> {
    /// An unknown's mean.
    pub fn centre(&self, unknown: usize) -> f32 {
        (self.estimate.posterior.numbers.get(unknown)).map_or(0.0, |[mean, ..]| *mean)
    }

    /// Its standard deviation, as its interval has it.
    pub fn sd(&self, unknown: usize) -> f32 {
        self.estimate.widened_sd(unknown)
    }

    /// The covariance of two unknowns, before that widening.
    pub fn covariance(&self, one: usize, other: usize) -> f32 {
        at(
            self.estimate.posterior.covariance,
            one * self.estimate.posterior.numbers.len() + other,
        )
    }
}

#[doc(hidden)]
impl Estimator<'_> {
    /// As [`observe_now`](Self::observe_now). If the reading is used, this gives its residual against the
    /// fit to the readings before it, in units of the model's scale.
    pub fn observe_and_forecast(&mut self, sensor: usize, value: f32) -> Option<f32> {
        let before = self.evidence.record.tally.weight.value;
        self.observe_now(sensor, value).ok()?;
        let is_used = self.evidence.record.tally.weight.value != before;
        self.row.last().copied().filter(|_| is_used)
    }

    /// Finishes the estimate, and gives its Gaussian.
    pub fn gaussian(&mut self) -> Result<Gaussian<'_>, Error> {
        let estimate = self.run()?;
        let Outcome { noise, fit, .. } = estimate.outcome;
        let widening = estimate.findings.widening * square(noise.widening(fit));
        let mean_square = (noise.floor + fit.misfit) / at_least_one(noise.count);
        Ok(Gaussian {
            estimate,
            widening: estimate.widening_left() * square(noise.widening(fit)),
            inflation: widening / (noise.precision(fit) * (mean_square + f32::MIN_POSITIVE)),
        })
    }

    /// The surrogate's input where an unknown has this value in the [`Gaussian`].
    pub fn input(&self, unknown: usize, normal: f32) -> f32 {
        self.outcome.input(&self.model, unknown, normal)
    }

    /// Whether the posterior is the model's own prior times the likelihood of
    /// [`standard_residuals`](Self::standard_residuals).
    pub fn has_density(&self) -> bool {
        !(self.outcome.is_in_inputs || self.model.has_drift())
    }

    /// From a row of inputs per unknown to a row per offset and coefficient, each with a column for
    /// each of the `members`. An offset is less its prior's median, and in units of the model's scale.
    /// `inputs` needs room for [`Model::input_rows`](crate::Model::input_rows).
    pub fn outputs_with(
        &self,
        forward: &mut Forward,
        inputs: &mut [f32],
        outputs: &mut [f32],
        members: usize,
    ) {
        let mut data = Data {
            model: &self.model,
            settings: &self.settings,
            evidence: &self.evidence,
            constants: constants(&self.model, self.lasting),
            forward,
        };
        data.evaluate(inputs, outputs, members);
    }

    /// As [`outputs_with`](Self::outputs_with), but to numbers whose squares sum to each member's `χ²`.
    pub fn standard_residuals(
        &mut self,
        inputs: &mut [f32],
        residuals: &mut [f32],
        members: usize,
    ) {
        let widening = self.run().map_or(1.0, |it| it.findings.widening);
        self.outputs_with(&mut surrogate, inputs, residuals, members);
        self.evidence.factor.residuals(0, residuals, members);
        let Outcome { noise, fit, .. } = &self.outcome;
        scale(
            residuals,
            sqrt(noise.precision(fit) / widening) / noise.widening(fit),
        );
    }

    /// The root mean square of the surrogate's error near the answer, in a sensor's unit.
    pub fn model_error(&self, sensor: usize) -> f32 {
        sqrt(self.outcome.noise.surrogate * self.unit_variance(sensor, 0.0))
    }

    /// Whether a station's latest row had a sound value for each series.
    pub fn has_all_values(&mut self) -> bool {
        History::new(&self.model, self.lasting, &mut self.course)
            .is_some_and(|it| it.is_up_to_date())
    }

    /// Whether that row was the first after an unknown start or a gap.
    pub fn has_just_lost_its_state(&mut self) -> bool {
        History::new(&self.model, self.lasting, &mut self.course)
            .is_some_and(|it| it.has_just_lost_its_state())
    }
}
