//! The full-order solver of `capacity · D^α u = div(conductivity · grad u) − loss · u + source`.
//!
//! `D^α` is the Caputo derivative, with 0 ≤ α ≤ 1. Spectral elements in `space` give a system of
//! fractional equations; `transfer` solves its Laplace transform; `time` inverts that on a contour.

pub(crate) mod case;
mod forcing;
mod memo;
mod moving;
mod refinement;
mod scheme;
mod space;
#[cfg(test)]
mod tests;
mod time;
mod transfer;

use std::fmt;

use crate::problem::Problem;
use crate::{Error, Result};
use case::{Case, add_offsets, brief};
use scheme::{Request, Scheme};

/// Times are solved for in batches of this many, to bound the memory.
const BATCH: usize = 10_000;

/// Solves a problem's equation to 1e-5 of the largest reading, at any point of its prior.
///
/// It may be shared between threads, and gives the same bits whatever they do.
///
/// ```
/// use tinyeki::problem::{Problem, built_in};
/// use tinyeki::solver::Solver;
///
/// let problem = Problem::parse(built_in("source").unwrap(), "source.toml")?;
/// let readings = Solver::new(&problem)?.readings(&[0.2, 0.7], &[0.25, 1.0])?;
/// assert_eq!(readings.len(), 2 * 9);
/// assert!((readings[0] - 0.026991).abs() < 1e-6);
/// # Ok::<(), tinyeki::Error>(())
/// ```
pub struct Solver {
    problem: Problem,
    scheme: Scheme,
    sensors: Vec<[f64; 2]>,
    level: usize,
    warnings: Vec<String>,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("problem", &self.problem.name())
            .field("level", &self.level)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// Checks the equation at the corners of the prior, and chooses a resolution by refining.
    pub fn new(problem: &Problem) -> Result<Self> {
        let equation = problem.equation().ok_or_else(|| {
            Error::new("there is no `[domain]`, so there is no equation to solve")
                .remedy(
                    "add `[domain]` and `[equation]`, or train from another solver's `--snapshots`",
                )
                .in_file(problem.origin())
        })?;
        let scheme = Scheme::new(equation);
        let sensors: Vec<[f64; 2]> = problem
            .sensors()
            .iter()
            .filter_map(|it| it.position)
            .collect();
        let resolution = refinement::choose(problem, &scheme, &sensors)
            .map_err(|error| error.in_file(problem.origin()))?;
        Ok(Self {
            problem: problem.clone(),
            scheme,
            sensors,
            level: resolution.level,
            warnings: resolution.warning.into_iter().collect(),
        })
    }

    /// What each sensor reads at each time, at index `time * sensors + sensor`.
    ///
    /// Known and computed offsets are included, and unknown ones are not. The times may be in any
    /// order. At time 0 a sensor reads the initial state, and at a switch the value just before it.
    pub fn readings(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        let mut readings = self.solve(point, times, &self.sensors, self.level)?;
        let case = Case::new(&self.problem, &self.scheme.equation, point)?;
        add_offsets(&case, self.problem.sensors(), times, &mut readings)
            .map_err(|error| error.in_file(self.problem.origin()))?;
        Ok(readings)
    }

    /// u itself, at index `time * positions + position`. In one dimension, y is ignored.
    ///
    /// The solver checks itself at the sensors only, so it works on a finer mesh here.
    pub fn state(&self, point: &[f64], times: &[f64], positions: &[[f64; 2]]) -> Result<Vec<f64>> {
        let finer = if self.scheme.equation.domain.bounds().len() == 1 {
            3
        } else {
            1
        };
        self.solve(
            point,
            times,
            positions,
            (self.level + finer).min(space::LEVELS - 1),
        )
    }

    fn solve(
        &self,
        point: &[f64],
        times: &[f64],
        positions: &[[f64; 2]],
        level: usize,
    ) -> Result<Vec<f64>> {
        let case = Case::new(&self.problem, &self.scheme.equation, point)?;
        if let Some(&time) = times
            .iter()
            .find(|time| !(0.0..f64::INFINITY).contains(*time))
        {
            return Err(
                Error::new(format!("cannot solve for the time {}", brief(time)))
                    .remedy("times count from the initial state, at 0"),
            );
        }
        let admit = |&position: &[f64; 2]| {
            (case.domain.admit(position)).ok_or_else(|| {
                Error::new(format!("the position {position:?} is outside the domain"))
            })
        };
        let positions = &positions.iter().map(admit).collect::<Result<Vec<_>>>()?;
        let mut state = Vec::with_capacity(times.len() * positions.len());
        for times in times.chunks(BATCH) {
            let request = Request {
                times,
                positions,
                level,
            };
            let solution = (self.scheme.solve(&case, request))
                .map_err(|error| error.in_file(self.problem.origin()))?;
            state.extend(
                solution
                    .values
                    .row_iter()
                    .flat_map(|row| row.iter().copied()),
            );
        }
        Ok(state)
    }

    /// Sentences for the user, if refining did not reach the tolerance.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
