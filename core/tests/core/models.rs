//! Models and readings whose exact answers are known.

use proptest::test_runner::{Config, RngSeed};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tinyeki_core::format::{self, Payload};
use tinyeki_core::{Estimator, Model, ParameterEstimate, Settings, Summary, Warning};

/// A surrogate of `start * exp(-rate * t)` for `t` from 0 to 10, with `rate` log-uniform from 0.05
/// to 1 and `start` uniform from 20 to 100.
pub const COOLING: &[u8] = include_bytes!("../cooling.eki");

pub fn cooling() -> Model<'static> {
    Model::from_bytes(COOLING).unwrap()
}

/// A sensor, a time and a value.
pub type Reading = (usize, f32, f32);

/// `count` evenly spaced readings of `60 exp(-0.3 t)`, with normal noise.
pub fn cooling_readings(count: usize, noise_sd: f64, seed: u64) -> Vec<Reading> {
    let mut noise = Normals::new(seed);
    (1..=count)
        .map(|index| {
            let time = 10.0 * index as f32 / count as f32;
            let value = 60.0 * (-0.3 * f64::from(time)).exp() + noise_sd * noise.draw();
            (0, time, value as f32)
        })
        .collect()
}

pub struct Normals(Xoshiro256PlusPlus);

impl Normals {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// By the Box–Muller transform.
    pub fn draw(&mut self) -> f64 {
        let [radius, angle] =
            [(); 2].map(|()| (f64::from(self.0.next_u32()) + 0.5) / 2f64.powi(32));
        (-2.0 * radius.ln()).sqrt() * (std::f64::consts::TAU * angle).cos()
    }

    pub fn floats(&mut self, count: usize) -> Vec<f32> {
        (0..count).map(|_| self.draw() as f32).collect()
    }
}

pub fn bytes(floats: &[f32]) -> Vec<u8> {
    floats
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

pub fn floats(bytes: &[u8]) -> Vec<f64> {
    let words = bytes.as_chunks().0.iter();
    words.map(|&word| f32::from_le_bytes(word).into()).collect()
}

pub fn encoded(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_extend(value, Vec::new()).unwrap()
}

/// A file with a right header, whatever the payload.
pub fn sealed(payload: &[u8]) -> Vec<u8> {
    [&format::header(payload), payload].concat()
}

pub fn file(payload: &Payload) -> Vec<u8> {
    sealed(&payload.encode(Vec::new()).unwrap())
}

#[derive(Debug, PartialEq)]
pub struct Found {
    pub summary: Summary,
    pub parameters: Vec<ParameterEstimate>,
    pub warnings: Vec<Warning>,
}

impl Found {
    pub fn of(estimator: &mut Estimator) -> Self {
        let estimate = estimator.run().unwrap();
        Self {
            summary: estimate.summary(),
            parameters: estimate.parameters().collect(),
            warnings: estimate.warnings().collect(),
        }
    }

    /// Asserts that the means and the standard deviations differ by less than `share` of the latter.
    #[track_caller]
    pub fn assert_near(&self, other: &Self, share: f32) {
        for (one, other) in self.parameters.iter().zip(&other.parameters) {
            let gap = (one.mean - other.mean).abs().max((one.sd - other.sd).abs());
            assert!(gap < share * other.sd, "{one:?} {other:?}");
        }
    }

    pub fn is_finite(&self) -> bool {
        let numbers = self
            .parameters
            .iter()
            .flat_map(|p| [p.mean, p.sd, p.lower, p.upper]);
        (numbers.chain([self.summary.noise_sd, self.summary.rms_residual])).all(f32::is_finite)
    }
}

pub fn noise(noise_sd: Option<f32>) -> Settings {
    let mut settings = Settings::default();
    settings.noise_sd = noise_sd;
    settings
}

pub fn estimate(model: &Model, settings: Settings, readings: &[Reading]) -> Found {
    // What the workspace held before must not matter.
    let mut workspace = vec![f32::NAN; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(model, &mut workspace, settings).unwrap();
    for &(sensor, time, value) in readings {
        estimator.observe(sensor, time, value).unwrap();
    }
    Found::of(&mut estimator)
}

/// Property tests that try the same cases on each run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
