//! Direct inversion: each member of the ensemble is a full-order solve.

use rayon::prelude::*;
use tinyeki_core::Model;

use super::projection::Projection;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::training::examples::Solve;
use crate::{Error, Result};

/// The full-order solver in a surrogate's place.
///
/// Estimate with [`model`](Self::model), and with [`evaluate`](Self::evaluate) as the
/// [`Engine::Forward`](super::Engine::Forward).
pub struct Direct<'p> {
    /// Its parameters are the model's inputs.
    problem: Problem,
    solve: Box<Solve<'p>>,
    projection: Projection,
    warnings: Vec<String>,
}

impl<'p> Direct<'p> {
    /// Sets the solver up, and solves at the draws from which searches start.
    pub fn new(problem: &'p Problem) -> Result<Self> {
        let problem = &problem.with_constants_as_parameters()?;
        let solver = Solver::new(problem)?;
        let warnings = solver.warnings().to_vec();
        let solve = move |point: &[f64], times: &[f64]| solver.readings(point, times);
        let direct = Self::with_solver(problem, Box::new(solve))?;
        Ok(Self { warnings, ..direct })
    }

    pub(crate) fn with_solver(problem: &Problem, solve: Box<Solve<'p>>) -> Result<Self> {
        let is_parameter = |name: &str| problem.parameters().iter().any(|it| it.name == name);
        if let Some(drift) = problem.drifts().iter().find(|it| is_parameter(&it.name)) {
            return Err(Error::new(format!(
                "the solver alone cannot follow the drift of `{}`",
                drift.name
            ))
            .remedy("train a model, and estimate with that")
            .in_file(problem.origin()));
        }
        Ok(Self {
            projection: Projection::new(problem, &*solve)?,
            warnings: Vec::new(),
            problem: problem.clone(),
            solve,
        })
    }

    /// The parameters, sensors and times. It has no surrogate of its own.
    pub fn model(&self) -> Model<'_> {
        self.projection.file.model()
    }

    /// What the solver says of its accuracy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Solves for each member, on all cores. The buffers are as for [`Model::evaluate`].
    pub fn evaluate(&self, inputs: &[f32], coefficients: &mut [f32]) -> Result<()> {
        let parameters = self.problem.parameters();
        let members = inputs.len() / parameters.len();
        let solve = |member: usize| {
            let inputs = inputs[member..].iter().step_by(members);
            let point: Vec<f64> = (parameters.iter().zip(inputs))
                .map(|(parameter, &input)| parameter.prior.at_input(input.into()))
                .collect();
            let readings = (self.solve)(&point, &self.projection.times)?;
            Ok(self.projection.coefficients(&readings))
        };
        let solved: Vec<Result<Vec<f32>>> = (0..members).into_par_iter().map(solve).collect();
        coefficients.fill(0.0);
        for (member, solved) in solved.into_iter().enumerate() {
            let column = coefficients.iter_mut().skip(member).step_by(members);
            column.zip(solved?).for_each(|(cell, value)| *cell = value);
        }
        Ok(())
    }
}
