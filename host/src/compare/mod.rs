//! Ranks candidate models by their probability, given the same readings.
//!
//! A model's evidence is its likelihood, averaged over its prior. That is the likelihood of its best
//! fit times Occam's factor, which is the smaller the more unknowns the readings have to pin down.
//!
//! Two fits differ by a smooth curve, along which slow noise does not average out. So the likelihood
//! takes the variance that the closest fit's own intervals allow for, and not that of one reading.

mod common;
mod result;

use std::collections::HashMap;

use rayon::prelude::*;
use tinyeki_core::Status;

use crate::estimate::{Estimate, Estimation, Row};
use crate::fitted::{Bases, Curves, Residual, Slow};
use crate::model::evaluate;
use crate::statistics::rms;
use crate::{Error, Result};
use common::Key;
pub use result::{Candidate, Comparison, Verdict};

/// The readings can tell once the leader is this probable.
const DECISIVE: f64 = 0.95;

/// A model with its own rows of the log.
pub(crate) struct Entrant<'e> {
    pub name: &'e str,
    pub estimation: Estimation<'e>,
    pub rows: Vec<Row>,
}

/// An entrant's best fit.
struct Fitting {
    estimate: Estimate,
    residuals: Vec<(Key, Residual)>,
    /// The unknowns that a station's unknown past has taken from the readings.
    past: f64,
    /// The variance that its intervals allow for, over its mean squared residual.
    inflation: f64,
}

/// `file` is what the results call the log. There are at least two entrants.
pub(crate) fn compare(file: &str, mut entrants: Vec<Entrant<'_>>) -> Result<Comparison> {
    let warnings = common::keep_common_readings(&mut entrants)?;
    let fittings = entrants.par_iter().map(|it| fit(file, it));
    let mut fittings = fittings.collect::<Result<Vec<_>>>()?;
    keep_common_residuals(&mut fittings);
    let count = fittings[0].residuals.len() as f64;
    if count == 0.0 {
        return Err(Error::new("no reading can be used by all of the models").in_file(file));
    }

    let noise = common::noise(&entrants);
    let mean_square = |fitting: &Fitting| {
        let weighted = |(key, it): &(Key, Residual)| it.value / noise(key, it.reading);
        // A fitted past lowers the residual by one variance for each of its unknowns.
        let squares = rms(fitting.residuals.iter().map(weighted)).powi(2);
        (squares * count / (count - fitting.past).max(1.0)).max(f64::MIN_POSITIVE)
    };
    let squares: Vec<f64> = fittings.iter().map(mean_square).collect();
    let closest = (0..squares.len()).min_by(|&a, &b| squares[a].total_cmp(&squares[b]));
    let closest = closest.unwrap_or(0);
    let variance = fittings[closest].inflation * squares[closest];
    let freedom = (count - fittings[closest].estimate.parameters.len() as f64).max(1.0);

    let log_evidence = |index: usize| {
        // Student's form, since few readings leave the variance itself in doubt.
        let excess = count * (squares[index] - squares[closest]) / variance;
        let log_likelihood = -0.5 * freedom * (excess / freedom).ln_1p();
        let factor = variance / (fittings[index].inflation * squares[index]);
        let Entrant {
            estimation, rows, ..
        } = &entrants[index];
        let (_, occam) = estimation.of_rows(file, rows, |it| it.log_occam_factor(factor))?;
        Ok(log_likelihood + occam)
    };
    let logarithms = (0..entrants.len()).into_par_iter().map(log_evidence);
    let logarithms = logarithms.collect::<Result<Vec<f64>>>()?;
    Ok(ranked(&entrants, fittings, &logarithms, warnings))
}

fn fit(file: &str, entrant: &Entrant<'_>) -> Result<Fitting> {
    let Entrant {
        estimation, rows, ..
    } = entrant;
    let model = estimation.model;
    let found = estimation.of_rows(file, rows, |posterior| {
        let inflation = posterior
            .estimator
            .gaussian()
            .map_err(Error::new)?
            .inflation;
        let fit = posterior.fit(0, |inputs, coefficients| {
            evaluate(&model, inputs, coefficients);
            Ok(())
        })?;
        Ok((fit, inflation))
    });
    let (estimate, (fit, inflation)) = found.map_err(|error| error.in_file(entrant.name))?;
    let bases = Bases::new(model, rows)?;
    let curves = Curves::new(&bases, &fit, 0..rows.len(), 0..rows.len());
    let mut keys = common::Keys::new(&model);
    let keyed = |it: Residual| (keys.of(rows[it.row].time, it.sensor), it);
    Ok(Fitting {
        estimate,
        residuals: curves.residuals().map(keyed).collect(),
        past: curves.unknowns_of_the_past(),
        inflation: inflation.into(),
    })
}

/// Keeps the readings for which all have a fit. One is a spike only if no model explains it, and only
/// if the core has met spikes: a slow excursion may be as large, and is evidence.
fn keep_common_residuals(fittings: &mut [Fitting]) {
    let has_spikes = fittings.iter().any(|it| it.estimate.rejected > 0);
    let (all, mut seen) = (fittings.len(), HashMap::<Key, (usize, bool)>::new());
    for (key, residual) in fittings.iter().flat_map(|it| &it.residuals) {
        let (count, is_explained) = seen.entry(key.clone()).or_default();
        (*count, *is_explained) = (
            *count + 1,
            *is_explained || !(has_spikes && residual.is_spike),
        );
    }
    (fittings.iter_mut()).for_each(|it| it.residuals.retain(|(key, _)| seen[key] == (all, true)));
}

fn ranked(
    entrants: &[Entrant<'_>],
    fittings: Vec<Fitting>,
    logarithms: &[f64],
    warnings: Vec<String>,
) -> Comparison {
    let greatest = logarithms.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = logarithms.iter().map(|it| (it - greatest).exp()).sum();
    let candidate = |((entrant, fitting), logarithm): ((&Entrant, Fitting), &f64)| Candidate {
        model: entrant.name.to_owned(),
        probability: (logarithm - greatest).exp() / total,
        log_evidence: logarithm - greatest,
        readings: fitting.residuals.len(),
        rms_residual: rms(fitting.residuals.iter().map(|it| it.1.value)) as f32,
        slow_share: slow_share(&fitting.residuals) as f32,
        estimate: fitting.estimate,
    };
    let all = entrants.iter().zip(fittings).zip(logarithms);
    let mut candidates: Vec<Candidate> = all.map(candidate).collect();
    candidates.sort_by(|a, b| b.log_evidence.total_cmp(&a.log_evidence));
    let fits = |it: &Candidate| it.estimate.status == Status::Converged && it.slow_share < 0.5;
    let verdict = if !candidates.iter().any(fits) {
        Verdict::NoneFits
    } else if candidates[0].probability < DECISIVE {
        Verdict::CannotTell
    } else {
        Verdict::Decided
    };
    Comparison {
        candidates,
        verdict,
        warnings,
    }
}

/// The share of the residuals' variance that is a pattern and no white noise, as a mean over the sensors.
fn slow_share(residuals: &[(Key, Residual)]) -> f64 {
    let mut by_sensor = std::collections::BTreeMap::<usize, Vec<f64>>::new();
    (residuals.iter()).for_each(|(_, it)| by_sensor.entry(it.sensor).or_default().push(it.value));
    let share = |own: &Vec<f64>| {
        Slow::of(own).evident() / rms(own.iter().copied()).powi(2).max(f64::MIN_POSITIVE)
    };
    by_sensor.values().map(share).sum::<f64>() / by_sensor.len() as f64
}
