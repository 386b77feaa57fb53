//! Random truths, solved by the full-order solver, and noisy readings of them.

use rand::{RngExt, SeedableRng};
use rand_distr::{Open01, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki::estimate::{Engine, Estimate, Estimation};
use tinyeki::problem::{Prior, Problem, built_in};
use tinyeki::readings::{Options, Reading};
use tinyeki::simulate::Simulator;
use tinyeki_core::{Model, Settings};

/// The paper's noise levels, as shares of the largest reading.
pub const NOISE_SHARES: [f64; 3] = [0.01, 0.03, 0.05];

/// A built-in problem under measurement.
pub struct Subject {
    /// The problem.
    pub problem: Problem,
    /// The times of its readings: the listed ones, or those that `tinyeki solve` chooses.
    pub times: Vec<f64>,
    /// Independent draws from the prior, which training has not seen.
    pub truths: Vec<Truth>,
    simulator: Simulator<'static>,
}

/// Parameters with their exact readings.
pub struct Truth {
    /// The parameters, then the unknown offsets.
    pub point: Vec<f64>,
    /// At the index `time * sensors + sensor`.
    pub readings: Vec<f64>,
}

/// Noisy readings of a truth.
pub struct Trial {
    /// The readings, in the truth's order.
    pub values: Vec<f64>,
    /// The standard deviation of their noise.
    pub noise_sd: f64,
}

/// How the estimator comes by the noise level.
#[derive(Debug, Clone, Copy)]
pub enum NoiseLevel {
    /// It is told.
    Given,
    /// From its own residual.
    Estimated,
}

impl NoiseLevel {
    /// Both, each with its word.
    pub const BOTH: [(Self, &str); 2] = [(Self::Given, "given"), (Self::Estimated, "estimated")];
}

impl Subject {
    /// Draws and solves `count` truths. A smaller count gives the first of a larger one's.
    pub fn new(name: &str, count: usize) -> Self {
        let problem = Problem::parse(built_in(name).expect(name), name).expect(name);
        Self::of_problem(problem, None, count)
    }

    /// The same for any problem, with readings at `times` if they are given.
    pub fn of_problem(problem: Problem, times: Option<Vec<f64>>, count: usize) -> Self {
        let simulator = Simulator::of_problem(&problem).expect("the problem has an equation");
        let times = times.unwrap_or_else(|| simulator.default_times());
        let mut subject = Self {
            problem,
            times,
            truths: Vec::new(),
            simulator,
        };
        let priors = subject.priors();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut draw = |prior: &Prior| prior.quantile(random.sample(Open01));
        let points = (0..count).map(|_| priors.iter().map(&mut draw).collect());
        subject.truths = subject.solve_each(points.collect());
        subject
    }

    /// The priors of the parameters, then of the unknown offsets.
    pub fn priors(&self) -> Vec<Prior> {
        let parameters = self.problem.parameters().iter().map(|it| it.prior);
        let offsets = self
            .problem
            .sensors()
            .iter()
            .filter_map(|it| it.unknown_offset);
        parameters.chain(offsets).collect()
    }

    /// The full-order readings at `point`.
    pub fn solve(&self, point: &[f64]) -> Vec<f64> {
        self.simulator
            .readings(point, &self.times)
            .expect("the solver covers the prior")
    }

    /// Solves on all cores.
    pub fn solve_each(&self, points: Vec<Vec<f64>>) -> Vec<Truth> {
        let truth = |point: Vec<f64>| Truth {
            readings: self.solve(&point),
            point,
        };
        points.into_par_iter().map(truth).collect()
    }

    /// The truth of this index, with noise that is `share` of its largest reading.
    pub fn trial(&self, index: usize, share: f64) -> Trial {
        let truth = &self.truths[index];
        truth.with_noise(share * truth.largest(), share.to_bits() ^ index as u64)
    }

    /// Estimates with default settings.
    pub fn estimate(
        &self,
        model: Model<'_>,
        trial: &Trial,
        level: NoiseLevel,
        engine: Engine<'_>,
    ) -> Estimate {
        self.estimate_by(&trial.estimation(model, level), trial, engine)
    }

    /// Estimates with any settings.
    pub fn estimate_by(
        &self,
        estimation: &Estimation<'_>,
        trial: &Trial,
        engine: Engine<'_>,
    ) -> Estimate {
        let sensors = self.problem.sensors().len();
        let reading = |(index, &value): (usize, &f64)| Reading {
            sensor: index % sensors,
            time: self.times[index / sensors],
            value,
        };
        let readings: Vec<_> = trial.values.iter().enumerate().map(reading).collect();
        (estimation.of_readings(self.problem.name(), &readings, engine))
            .expect("sound readings give an estimate")
    }
}

impl Trial {
    /// With default settings, but for the noise.
    pub fn estimation<'m>(&self, model: Model<'m>, level: NoiseLevel) -> Estimation<'m> {
        let mut settings = Settings::default();
        settings.noise_sd = matches!(level, NoiseLevel::Given).then_some(self.noise_sd as f32);
        Estimation::new(model, settings, Options::default()).expect("the settings are sound")
    }
}

impl Truth {
    /// The largest size of a reading.
    pub fn largest(&self) -> f64 {
        self.readings.iter().map(|it| it.abs()).fold(0.0, f64::max)
    }

    /// Its readings with independent Gaussian noise.
    pub fn with_noise(&self, noise_sd: f64, seed: u64) -> Trial {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let noisy = |exact| exact + noise_sd * random.sample::<f64, _>(StandardNormal);
        Trial {
            values: self.readings.iter().map(noisy).collect(),
            noise_sd,
        }
    }
}

/// The square of the Euclidean distance.
pub(super) fn squared_distance(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).map(|(a, b)| (a - b).powi(2)).sum()
}
