//! From a problem to an estimate, on problems and readings that are hard in one way each.

mod faults;
mod field_data;
mod frozen;
mod frozen_state;
mod position;
mod problems;
mod real_noise;
mod silent_misses;
mod snapshots;
mod training;
mod units;
mod whitening;

use tinyeki::estimate::{Engine, Estimate, Estimation};
use tinyeki::model::ModelFile;
use tinyeki::problem::Problem;
use tinyeki::readings::Reading;
use tinyeki::training::{Options, Trained, train};
use tinyeki_core::Settings;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data");

fn problem(name: &str) -> Problem {
    Problem::open(format!("{DATA}/problems/{name}.toml")).unwrap()
}

fn trained(problem: &Problem, change: impl FnOnce(&mut Options)) -> tinyeki::Result<Trained> {
    let mut options = Options::default();
    change(&mut options);
    train(problem, &options, &|_| ())
}

/// `values` has each sensor at the first time, then each at the next, as the solver gives them.
fn estimate(file: &ModelFile, times: &[f64], values: &[f64], noise_sd: Option<f64>) -> Estimate {
    let sensors = values.len() / times.len();
    let reading = |(slot, &value): (usize, &f64)| Reading {
        sensor: slot % sensors,
        time: times[slot / sensors],
        value,
    };
    let readings = values.iter().enumerate().map(reading);
    let readings: Vec<_> = readings.filter(|reading| !reading.value.is_nan()).collect();
    let mut settings = Settings::default();
    settings.noise_sd = noise_sd.map(|sd| sd as f32);
    let estimation = Estimation::new(file.model(), settings, Default::default()).unwrap();
    estimation
        .of_readings("readings", &readings, Engine::Surrogate)
        .unwrap()
}

fn with_noise(values: &[f64], sd: f64, seed: u64) -> Vec<f64> {
    use rand::{RngExt, SeedableRng};
    let mut generator = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut noise = || sd * generator.sample::<f64, _>(rand_distr::StandardNormal);
    values.iter().map(|value| value + noise()).collect()
}

fn warns(estimate: &Estimate, words: &[&str]) -> bool {
    let has_all = |warning: &String| words.iter().all(|word| warning.contains(word));
    estimate.warnings.iter().any(has_all)
}

/// Whether each parameter's interval holds its value in `truth`.
fn holds<'e>(estimate: &'e Estimate, truth: &'e [f64]) -> impl Iterator<Item = bool> + 'e {
    let pairs = estimate.parameters.iter().zip(truth);
    pairs.map(|(found, &value)| (found.lower..=found.upper).contains(&(value as f32)))
}
