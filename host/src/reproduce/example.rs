//! One of the paper's three problems, with its solvers and both methods' models.

use super::Effort;
use crate::Result;
use crate::model::ModelFile;
use crate::paper::fold::{self, Folded, relative_error};
use crate::paper::pod::Pod;
use crate::paper::stepper::{DATA_DEGREE, DEGREE, Stepper};
use crate::paper::surrogate::Surrogate;
use crate::paper::{Choices, usual_solves};
use crate::problem::Problem;
use crate::snapshots::{draws, training_times};
use crate::solver::Solver;
use crate::training::examples::Examples;
use crate::training::{self, Options};

/// Seeds the fresh draws that judge all models. Training draws from seed 0.
const TEST_SEED: u64 = 1;

pub(super) struct Example<'p> {
    pub problem: &'p Problem,
    pub effort: Effort,
    /// The times of the readings.
    pub times: Vec<f64>,
    pub solver: Solver,
    pub stepper: Stepper<'p>,
    pub data_stepper: Stepper<'p>,
    pub pod: Pod,
    /// Fresh draws from the prior,
    pub test_points: Vec<Vec<f64>>,
    /// and the accurate solver's readings there.
    pub tests: Examples,
    /// What `train --method paper` gives,
    pub literal: Folded,
    /// and what `train` does.
    pub default: ModelFile,
}

impl<'p> Example<'p> {
    pub fn new(problem: &'p Problem, effort: Effort) -> Result<Self> {
        let (solver, stepper) = (Solver::new(problem)?, Stepper::new(problem, DEGREE)?);
        // The paper tests on 400.
        let test_points = draws(problem, effort.pick(400, 16), TEST_SEED);
        let tests = fold::held_out(problem, &solver, test_points.clone())?;
        let pod = Pod::new(
            &stepper,
            draws(problem, effort.pick(usual_solves(problem), 64), 0),
            &|_| (),
        )?;
        let surrogate = Surrogate::new(&stepper, &pod, &Options::default(), &Choices::default())?;
        Ok(Self {
            literal: fold::fold(&surrogate, &tests, false)?,
            default: default_model(problem, effort, effort.pick(None, Some(96)))?,
            data_stepper: Stepper::new(problem, DATA_DEGREE)?,
            times: training_times(problem),
            problem,
            effort,
            solver,
            stepper,
            pod,
            test_points,
            tests,
        })
    }

    /// The literal model, with other choices.
    pub fn literal_with(&self, choices: Choices) -> Result<Folded> {
        fold::fold(
            &Surrogate::new(&self.stepper, &self.pod, &Options::default(), &choices)?,
            &self.tests,
            false,
        )
    }

    /// The mean relative error of some readings against the accurate solver's.
    pub fn error_of(&self, readings: impl Fn(&[f64], &[f64]) -> Result<Vec<f64>>) -> Result<f64> {
        let found = self
            .test_points
            .iter()
            .map(|point| readings(point, &self.times));
        Ok(relative_error(
            found.collect::<Result<Vec<_>>>()?,
            &self.tests.readings,
        ))
    }
}

pub(super) fn default_model(
    problem: &Problem,
    effort: Effort,
    solves: Option<usize>,
) -> Result<ModelFile> {
    let options = Options {
        solves,
        tolerance: effort.pick(None, Some(0.03)),
        ..Options::default()
    };
    Ok(training::train(problem, &options, &|_| ())?.file)
}
