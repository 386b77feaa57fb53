//! The course of an ensemble, as its evaluations show it.

use tinyeki_core::Model;

use crate::statistics::rms;

/// One evaluation of the ensemble: for each parameter that the surrogate takes, the members' mean and
/// standard deviation.
pub(crate) type Stage = Vec<[f64; 2]>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Course {
    /// Each evaluation so far. An inversion's last is its fit alone.
    stages: Vec<Stage>,
    /// The coefficients of the first member of the last evaluation.
    coefficients: Vec<f32>,
}

impl Course {
    /// Takes the buffers of [`Model::evaluate`], after it has run.
    pub fn record(&mut self, model: &Model, inputs: &[f32], coefficients: &[f32]) {
        let members = inputs.len() / model.surrogate_inputs();
        let moments = |inputs: &[f32]| {
            let inputs = inputs.iter().copied().map(f64::from);
            let mean = inputs.clone().sum::<f64>() / members as f64;
            [mean, rms(inputs.map(|input| input - mean))]
        };
        self.stages.push(
            inputs
                .chunks(members)
                .take(model.inputs())
                .map(moments)
                .collect(),
        );
        self.coefficients = coefficients.iter().copied().step_by(members).collect();
    }

    /// The evaluations of the whole ensemble.
    pub fn stages(&self) -> &[Stage] {
        self.stages.split_last().map_or(&[], |(_, earlier)| earlier)
    }

    /// The surrogate's inputs at the fit.
    pub fn fit(&self) -> impl Iterator<Item = f64> {
        self.stages
            .last()
            .into_iter()
            .flatten()
            .map(|[mean, _]| *mean)
    }

    /// The fit's reading, with any unknown offset at its prior's median. None for a time that the
    /// model does not cover.
    pub fn fitted(&self, model: &Model, sensor: usize, time: f64) -> Option<f64> {
        let mut basis = vec![0.0; 1 + model.rank()];
        model.basis(sensor, time as f32, &mut basis).ok()?;
        let terms = basis
            .iter()
            .zip([&1.0].into_iter().chain(&self.coefficients));
        let sum = terms.map(|(&a, &b)| f64::from(a) * f64::from(b)).sum();
        Some(crate::model::reading(model, sensor, sum))
    }
}
