//! What training tells the user of a finished model: its error in the readings' unit, and whether
//! the snapshots gave it anything to learn.

use std::collections::BTreeMap;

use faer::Mat;

use super::encode::ModelParts;
use super::examples::Examples;
use super::growth::{Candidate, Growth};
use super::scaling::{Scaling, weighted_mean};
use crate::digits::significant;
use crate::statistics::rms;
use crate::{Error, Result};

/// A model that leaves this share of the readings' spread has learnt nothing.
const USELESS: f64 = 0.7;
/// A solve is named if it errs this many times as much as the next worst.
const ALONE: f64 = 4.0;

/// A sentence with the error of the worst sensor of each unit. `factor` allows for errors between
/// the examples' times.
pub(super) fn sentence(parts: &ModelParts, held_out: &Examples, factor: f64) -> Result<String> {
    let sensors = parts.problem.sensors();
    // For each sensor, the sums of squares in its unit and in units of its noise.
    let mut squares = vec![[0.0; 2]; sensors.len()];
    parts.compare(held_out, |example, slot, error| {
        let sensor = slot % sensors.len();
        let (_, noise) = (parts.whitening).reading(sensor, held_out.readings[example][slot]);
        squares[sensor][0] += (error * noise).powi(2);
        squares[sensor][1] += error * error;
    })?;
    let count = (held_out.len() * held_out.times.len()) as f64;
    let (mut by_unit, mut share) = (BTreeMap::new(), 0.0f64);
    for (sensor, sums) in sensors.iter().zip(squares) {
        let [error, whitened] = sums.map(|sum| factor * (sum / count).sqrt());
        let unit = Some(sensor.unit()).filter(|unit| !unit.is_empty());
        let worst = by_unit.entry(unit).or_insert(0.0);
        *worst = error.max(*worst);
        if !sensor.is_virtual() {
            share = whitened.max(share);
        }
    }
    let errors = by_unit.iter().map(|(unit, &error)| {
        let unit = unit.unwrap_or("in the readings' unit");
        format!("{} {unit}", significant(error as f32, 2))
    });
    let errors = errors.collect::<Vec<_>>().join(" or ");
    Ok(match parts.whitening.is_stated() {
        false => format!("The model's readings are off by about {errors}."),
        true => format!(
            "The model's readings are off by about {errors}, which is {:.1}% of the stated noise.",
            100.0 * share
        ),
    })
}

/// Refuses a model that predicts the held-out solves little better than their mean does.
pub(super) fn check_learnt(parts: &ModelParts, held_out: &Examples) -> Result<()> {
    let mean = weighted_mean(held_out, &vec![1.0; held_out.len()]);
    let (mut missed, mut spread, mut level) = (0.0, 0.0, 0.0);
    parts.compare(held_out, |example, slot, error| {
        missed += error * error;
        spread += (held_out.readings[example][slot] - mean[slot]).powi(2);
        level += mean[slot].powi(2);
    })?;
    // A few solves have little spread by chance, and constant readings have none.
    let spread = spread.max((held_out.len() * held_out.slots()) as f64 * parts.scale.powi(2));
    if missed <= USELESS.powi(2) * spread || missed <= 1e-10 * level {
        return Ok(());
    }
    Err(Error::new(
        "the snapshots' readings do not follow their parameters: the model predicts them little better than their mean does",
    )
    .remedy("check that each row has its own solve's parameters and that the solver converges, or give many more solves"))
}

/// A warning for the parameters that change the readings by less than the model errs.
pub(super) fn unused(best: &Candidate, held_out: &Examples, scaling: &Scaling) -> Option<String> {
    let (parts, count) = (&best.parts, held_out.len());
    let coefficients = |inputs: &Mat<f64>| {
        let mut coefficients = parts.layer.evaluate(inputs.as_ref());
        for (mut row, inputs) in coefficients.row_iter_mut().zip(inputs.row_iter()) {
            row *= libm::exp(inputs.iter().zip(parts.gain).map(|(x, g)| x * g).sum());
        }
        coefficients
    };
    let before = coefficients(&held_out.inputs);
    let is_unused = |&axis: &usize| {
        let mut inputs = held_out.inputs.clone();
        (0..count).for_each(|row| inputs[(row, axis)] = held_out.inputs[((row + 1) % count, axis)]);
        let changes = coefficients(&inputs) - &before;
        let change = |row| changes.row(row).norm_l2() / scaling.size(held_out, row);
        // A poor model has its own warning, and cannot tell.
        rms((0..count).map(change)) < (3.0 * best.error).clamp(1e-6, 1e-3)
    };
    let parameters = parts.problem.parameters();
    let names = (0..parameters.len()).filter(is_unused);
    let names: Vec<_> = names
        .map(|axis| format!("`{}`", parameters[axis].name))
        .collect();
    (!names.is_empty()).then(|| {
        format!(
            "The snapshots' readings hardly change with {}, so no estimate can tell its value. \
             Check that the solver uses each parameter.",
            names.join(" or ")
        )
    })
}

/// A warning for a snapshot that is fitted far worse than all others. It may hold a wrong number that
/// is too ordinary to stand out before the fit.
pub(super) fn worst_solve(growth: &Growth, parts: &ModelParts) -> Result<Option<String>> {
    let mut solves = Vec::new();
    for examples in [growth.examples, growth.held_out] {
        let mut squares = vec![0.0; examples.len()];
        parts.compare(examples, |example, _, error| {
            squares[example] += error * error
        })?;
        solves.extend(squares.into_iter().enumerate().map(|(row, squares)| {
            let error = (squares / examples.slots() as f64).sqrt();
            (error / growth.scaling.size(examples, row), examples, row)
        }));
    }
    solves.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (error, examples, row) = solves[0];
    let is_alone = error > ALONE * solves[1].0.max(growth.acceptable);
    Ok(is_alone.then(|| {
        format!(
            "The solve at {} is fitted far worse than the rest, to {error:.1e}. Check its readings.",
            examples.describe(parts.problem, row)
        )
    }))
}
