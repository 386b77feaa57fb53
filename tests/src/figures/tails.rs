//! Problems whose fractional order shows only in a tail, read with relative noise.
//!
//! The readings come from closed forms in the Laplace domain, which share no code with the solver.

use std::f64::consts::PI;

use faer::c64;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use tinyeki::estimate::{Engine, Estimate, Estimation};
use tinyeki::model::ModelFile;
use tinyeki::problem::{Problem, built_in};
use tinyeki::readings::Reading;
use tinyeki::snapshots::draws;
use tinyeki_core::Status;

use super::{Figure, Target, Unit, targets};

/// The readings of one log, evenly spaced in the logarithm of time.
const READINGS: u32 = 200;

/// A problem with one sensor, whose first parameter is a fractional order.
pub struct Tail {
    /// What heads its column of figures.
    pub name: &'static str,
    /// The problem file.
    pub text: &'static str,
    /// The Laplace transform of the readings at a point.
    transform: fn(&[f64], c64) -> c64,
}

impl Tail {
    /// A salt pulse in a stream, with five unknowns and 5% noise.
    pub fn stream() -> Self {
        let transform = |point: &[f64], s: c64| {
            let &[order, exchange, travel, peclet, mass] = point else {
                panic!("the stream has five parameters");
            };
            let root = (1.0 + 4.0 * travel / peclet * (s + exchange * s.powf(order))).sqrt();
            let inflow = 0.5 * mass * (1.0 - (-2.0 * s).exp()) / s;
            inflow * travel / 100.0 * 2.0 / (1.0 + root) * (0.5 * peclet * (1.0 - root)).exp()
        };
        Self {
            name: "stream",
            text: include_str!("../../data/problems/stream.toml"),
            transform,
        }
    }

    /// A fractional Zener solid, read over seven decades of time with 1% noise.
    pub fn zener() -> Self {
        let transform = |point: &[f64], s: c64| {
            let &[alpha, tau, glassy, rubbery] = point else {
                panic!("the solid has four parameters");
            };
            let power = (tau * s).powf(alpha);
            (glassy * power + rubbery) / (s * (power + 1.0))
        };
        Self {
            name: "relaxation",
            text: built_in("relaxation").expect("it is built in"),
            transform,
        }
    }

    /// The checked problem.
    pub fn problem(&self) -> Problem {
        Problem::parse(self.text, self.name).expect(self.name)
    }

    /// How well `file` follows the readings and finds the order, over `count` truths.
    pub fn figures(&self, file: &ModelFile, count: usize) -> Vec<Figure> {
        let problem = self.problem();
        let truths = draws(&problem, count, 11);
        let trial = |(seed, truth): (usize, &Vec<f64>)| self.trial(&problem, file, truth, seed);
        let trials: Vec<_> = truths.par_iter().enumerate().map(trial).collect();
        let mean = |of: &dyn Fn(&Estimate, f32, f64) -> f64| {
            let pairs = trials.iter().zip(&truths);
            let values = pairs.map(|((found, error), truth)| of(found, truth[0] as f32, *error));
            values.sum::<f64>() / count as f64
        };
        let miss = |found: &Estimate, order: f32| f64::from(found.parameters[0].mean - order).abs();
        let holds = |found: &Estimate, order: f32, _| {
            f64::from((found.parameters[0].lower..=found.parameters[0].upper).contains(&order))
        };
        let converged = mean(&|found, _, _| f64::from(found.status == Status::Converged));
        let misses = trials
            .iter()
            .zip(&truths)
            .map(|(trial, truth)| miss(&trial.0, truth[0] as f32));
        vec![
            Figure::new("Model file", file.bytes().len() as f64, Unit::Bytes)
                .against(Target::AtMost(problem.flash_budget() as f64)),
            Figure::new(
                "Model's error over the noise",
                mean(&|_, _, error| error),
                Unit::Share,
            )
            .against(Target::AtMost(0.1)),
            Figure::new(
                "Error of the order, worst",
                misses.fold(0.0, f64::max),
                Unit::Error,
            )
            .against(Target::AtMost(0.02)),
            Figure::new(
                "95% intervals that hold the order",
                mean(&holds),
                Unit::Share,
            )
            .against(Target::AtLeast(0.9)),
            Figure::new("Converged", converged, Unit::Share).against(targets::CONVERGED),
        ]
    }

    /// The estimate from one noisy log, and the model's rms error at the truth over the noise.
    fn trial(
        &self,
        problem: &Problem,
        file: &ModelFile,
        truth: &[f64],
        seed: usize,
    ) -> (Estimate, f64) {
        let (start, end) = problem.times().span();
        let time = |step| start * (end / start).powf((f64::from(step) + 0.5) / f64::from(READINGS));
        let times: Vec<f64> = (0..READINGS).map(time).collect();
        let relative = problem.sensors()[0].noise().expect(self.name).relative;
        let predicted = file.predict(truth, &times).expect(self.name);

        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed as u64);
        let (mut readings, mut squares) = (Vec::new(), 0.0);
        for (&time, predicted) in times.iter().zip(predicted) {
            let exact = invert(|s| (self.transform)(truth, s), time);
            squares += ((predicted / exact - 1.0) / relative).powi(2);
            let value = exact * (1.0 + relative * generator.sample::<f64, _>(StandardNormal));
            readings.push(Reading {
                sensor: 0,
                time,
                value,
            });
        }
        let estimation = Estimation::new(file.model(), Default::default(), Default::default());
        let found =
            estimation.and_then(|it| it.of_readings(self.name, &readings, Engine::Surrogate));
        (
            found.expect(self.name),
            (squares / f64::from(READINGS)).sqrt(),
        )
    }
}

/// Abate and Whitt's Euler inversion, to about 1e-9 of the peak. The terms reach far enough up the
/// Bromwich line for a pulse that is a few hundred times shorter than `time`.
fn invert(transform: impl Fn(c64) -> c64, time: f64) -> f64 {
    const SHIFT: f64 = 22.0;
    const TERMS: u32 = 300;
    const AVERAGED: u32 = 12;
    let (mut sum, mut mean, mut weight) = (0.0, 0.0, 0.5f64.powi(AVERAGED as i32));
    for term in 0..=TERMS + AVERAGED {
        let sign = if term == 0 {
            0.5
        } else {
            (-1f64).powi(term as i32)
        };
        sum += sign * transform(c64::new(0.5 * SHIFT, PI * f64::from(term)) / time).re;
        if let Some(place) = term.checked_sub(TERMS) {
            mean += weight * sum;
            weight *= f64::from(AVERAGED - place) / f64::from(place + 1);
        }
    }
    (0.5 * SHIFT).exp() / time * mean
}
