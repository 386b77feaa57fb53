//! A model's readings at given parameter values.
//!
//! `reading(s, t) = scale · (mean(s, t) + Σ_k basis_k(s, t) · c_k(x)) + offset_s − median_s`

use tinyeki_core::format::TILE;
use tinyeki_core::{Model, Parameter};

use super::{ModelFile, Moments, evaluate};
use crate::problem::{Constant, Prior};
use crate::{Error, Result};

/// A normal prior has no bounds, but training has seen no value this many deviations out.
const FURTHEST_DEVIATIONS: f64 = 5.0;

impl ModelFile {
    /// The readings at the index `time * sensors + sensor`.
    ///
    /// `point` holds the parameters in the model's order. Sensor offsets that are left off its
    /// end take their priors' medians. The model's constants may follow, in their order; those that
    /// are left off have the problem file's values.
    ///
    /// # Errors
    /// A value lies outside its prior, or the model does not cover a time.
    pub fn predict(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        predict(&self.model(), point, times)
    }
}

/// As [`ModelFile::predict`], without checking the model's bytes again.
pub(crate) fn predict(model: &Model<'_>, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
    predict_at(model, point, Moments::Times(times))
}

/// The same for an experiment or a station.
pub(crate) fn predict_at(
    model: &Model<'_>,
    point: &[f64],
    moments: Moments<'_>,
) -> Result<Vec<f64>> {
    let count = model.parameters().count();
    // With relative noise, an offset may be one of the surrogate's inputs.
    let left_off = model.parameters().take(model.inputs()).skip(point.len());
    let medians =
        left_off.map_while(|it| it.name.ends_with(".offset").then(|| it.prior.value(0.0)));
    let point: &Vec<f64> = &point
        .iter()
        .copied()
        .chain(medians.map(f64::from))
        .collect();
    if !(model.inputs()..=count + model.constants().count()).contains(&point.len()) {
        let given = point.len();
        return Err(Error::new(format!(
            "the model has {count} parameters, but {given} values were given"
        )));
    }
    let coefficients = coefficients(model, point)?;
    let mut shifts = vec![0.0; model.sensors().count()];
    let offsets = model.parameters().zip(point).skip(model.inputs());
    for (&sensor, (parameter, value)) in model.payload().offsets.iter().zip(offsets) {
        shifts[usize::from(sensor)] = value - f64::from(parameter.prior.value(0.0));
    }
    let mut readings = Vec::new();
    moments.for_each(model, |slot, basis| {
        let terms = basis.iter().zip(&coefficients);
        let sum = terms
            .map(|(&basis, weight)| f64::from(basis) * weight)
            .sum();
        let sensor = slot % shifts.len();
        readings.push(reading(model, sensor, sum) + shifts[sensor]);
    })?;
    if readings.iter().any(|reading| !reading.is_finite()) {
        return Err(Error::new(
            "the model's readings are not finite at these values",
        ));
    }
    Ok(readings)
}

/// As [`Model::reading`], with all the digits of `sum` where the model is not whitened.
pub(crate) fn reading(model: &Model<'_>, sensor: usize, sum: f64) -> f64 {
    match model.is_whitened() {
        false => f64::from(model.scale()) * sum,
        true => model.reading(sensor, sum as f32).into(),
    }
}

/// What multiplies the mean and each basis function at a point: 1, then the coefficients.
pub(crate) fn coefficients(model: &Model<'_>, point: &[f64]) -> Result<Vec<f64>> {
    // The surrogate takes no fewer than a tile of members.
    let mut inputs = Vec::with_capacity(model.surrogate_inputs() * TILE);
    for (parameter, &value) in model.parameters().zip(point).take(model.inputs()) {
        inputs.extend([input(&parameter, value)?; TILE]);
    }
    let given = point.get(model.parameters().count()..).unwrap_or_default();
    for (index, constant) in model.constants().map(Constant::from).enumerate() {
        let value = given.get(index).copied().unwrap_or(constant.value);
        inputs.extend([constant.input(value)?; TILE]);
    }
    let mut coefficients = vec![0.0; model.rank() * TILE];
    evaluate(model, &inputs, &mut coefficients);
    let first = coefficients.into_iter().step_by(TILE);
    Ok([1.0].into_iter().chain(first).map(f64::from).collect())
}

impl Constant {
    /// The surrogate's input at a true value that the model has been trained for.
    fn input(&self, value: f64) -> Result<f32> {
        let [lower, upper] = self.range.unwrap_or([self.value; 2]);
        let beyond = FURTHEST_DEVIATIONS * self.sd;
        if !((lower - beyond) as f32..=(upper + beyond) as f32).contains(&(value as f32)) {
            let name = &self.name;
            return Err(Error::new(format!(
                "`{name}` = {value:?} is beyond the values that the model was trained for"
            ))
            .remedy("a model never extrapolates: widen its `sd` or `range` and train again"));
        }
        Ok(self.prior().input(value) as f32)
    }
}

impl From<tinyeki_core::Constant<'_>> for Constant {
    fn from(constant: tinyeki_core::Constant<'_>) -> Self {
        Self {
            name: constant.name.to_owned(),
            unit: constant.unit.to_owned(),
            value: super::as_written(constant.value),
            sd: super::as_written(constant.sd),
            range: constant.range.map(|ends| ends.map(super::as_written)),
        }
    }
}

/// The surrogate's input at a value that the model has been trained for.
fn input(parameter: &Parameter<'_>, value: f64) -> Result<f32> {
    let input = Prior::widened(parameter.prior).and_then(|prior| match prior {
        Prior::Normal { .. } => {
            Some(prior.input(value)).filter(|input| input.abs() <= FURTHEST_DEVIATIONS)
        }
        // The model's bounds are rounded to single precision, so the value is too.
        Prior::Uniform { lower, upper } | Prior::LogUniform { lower, upper } => (lower..=upper)
            .contains(&f64::from(value as f32))
            .then(|| prior.input(value).clamp(-1.0, 1.0)),
    });
    input.map(|input| input as f32).ok_or_else(|| {
        let prior = super::facts::describe_prior(parameter.prior);
        Error::new(format!(
            "`{}` = {value:?} is outside the model's prior, {prior}",
            parameter.name
        ))
        .remedy("a model never extrapolates: widen the prior and train again, or use `solve`")
    })
}
