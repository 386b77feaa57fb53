//! Finds out whether one search is enough for a model, or a second answer could be missed.
//!
//! Further searches multiply the work on the device. So both ways are tried here on noisy
//! validation solves. The device may stop after one search unless the others find truths that it misses.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki_core::{Estimator, Model, ParameterEstimate, Progress, Settings};

use super::encode::ModelParts;
use super::examples::Examples;
use crate::Result;
use crate::model::evaluate;
use crate::problem::Sensor;

/// The noise in the trials, as a share of the readings' spread over the prior.
const NOISE: f64 = 0.03;
/// A single search may miss the truth in this share of the trials, which the intervals' 5% can bear.
const TOLERATED: f64 = 0.01;

/// Whether a single search finds what all searches find, given every listed reading.
pub(super) fn one_search_is_enough(parts: &ModelParts, examples: &Examples) -> Result<bool> {
    // With a range of times, nothing tells which readings will come. Nor does anything tell what
    // constants will be set to. A virtual sensor's never do.
    let has_virtual = parts.problem.sensors().iter().any(Sensor::is_virtual);
    if !parts.segments.is_empty()
        || !parts.problem.constants().is_empty()
        || parts.station.is_some()
        || has_virtual
        || examples.len() < 64
    {
        return Ok(false);
    }
    let file = |single_search| {
        ModelParts {
            single_search,
            ..parts.clone()
        }
        .file()
    };
    let (quick, thorough) = (file(true)?, file(false)?);
    let (quick, thorough) = (quick.model(), thorough.model());
    let sensors = parts.problem.sensors();
    // The stated noise is the least that there is, and the estimator knows it from the model.
    let (sd, noise_sd) = match NOISE * parts.scale {
        sd if !parts.whitening.is_stated() => (sd, Some(sd as f32)),
        sd => (sd.max(1.0), None),
    };
    let misses = |&example: &usize| {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(example as u64);
        let readings = examples.readings[example].iter().enumerate();
        let readings: Vec<_> = readings
            .map(|(slot, exact)| {
                let (time, sensor) = (examples.times[slot / sensors.len()], slot % sensors.len());
                let noise = sd * generator.sample::<f64, _>(StandardNormal);
                let noisy = exact + parts.constant(sensor) + noise;
                (
                    sensor,
                    time as f32,
                    parts.whitening.reading(sensor, noisy).0 as f32,
                )
            })
            .collect();
        match [&quick, &thorough].map(|model| estimate(model, &readings, noise_sd)) {
            [Ok(one), Ok(all)] => {
                let inputs = examples.inputs.row(example);
                let truths = quick.parameters().zip(inputs.iter());
                let truths = truths.map(|(it, &input)| it.prior.value(input as f32));
                (truths.zip(one).zip(all)).any(|((truth, one), all)| {
                    let margin = 0.5 * (one.upper - one.lower);
                    !(one.lower - margin..=one.upper + margin).contains(&truth)
                        && (all.lower..=all.upper).contains(&truth)
                })
            }
            _ => true,
        }
    };
    let missed = (0..examples.len()).into_par_iter().filter(misses).count();
    Ok(missed as f64 <= TOLERATED * examples.len() as f64)
}

fn estimate(
    model: &Model,
    readings: &[(usize, f32, f32)],
    noise_sd: Option<f32>,
) -> std::result::Result<Vec<ParameterEstimate>, tinyeki_core::Error> {
    let mut settings = Settings::default();
    settings.noise_sd = noise_sd;
    let mut workspace = vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(model, &mut workspace, settings)?;
    for &(sensor, time, value) in readings {
        estimator.observe(sensor, time, value)?;
    }
    while estimator.step_with(&mut evaluate)? == Progress::Running {}
    Ok(estimator.run()?.parameters().collect())
}
