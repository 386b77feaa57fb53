//! The full-order solver of `capacity · D^α u = div(conductivity · grad u) − loss · u + source`, with
//! the further terms that `docs/problem-file.md` lists.
//!
//! `D^α` is the Caputo derivative, with 0 ≤ α ≤ 1. Spectral elements in `space` give a system of
//! fractional equations; `transfer` solves its Laplace transform; `time` inverts that on a contour.

pub(crate) mod case;
mod forcing;
mod formula;
mod initial;
mod memo;
mod moving;
mod refinement;
mod scheme;
pub(crate) mod sensors;
mod series;
mod space;
#[cfg(test)]
mod tests;
mod time;
mod transfer;
mod trials;

use std::fmt;

use crate::problem::{Observable, Problem};
use crate::{Error, Result};
use case::{Case, brief};
use scheme::{Request, Scheme};
use sensors::{Probe, apply_gains_and_offsets, probes};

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
    ///
    /// It fails if the finest resolution leaves an error above 1e-2.
    pub fn new(problem: &Problem) -> Result<Self> {
        let equation = problem.equation().ok_or_else(|| {
            Error::new("there is no `[domain]` and no `[equation]`, so there is nothing to solve")
                .remedy(
                    "add `[domain]` and `[equation]`, or train from another solver's ⟨snapshots⟩",
                )
                .in_file(problem.origin())
        })?;
        let scheme = Scheme::new(equation, problem.measured().len());
        let resolution = refinement::choose(problem, &scheme)
            .map_err(|error| error.in_file(problem.origin()))?;
        Ok(Self {
            problem: problem.clone(),
            scheme,
            level: resolution.level,
            warnings: resolution.warning.into_iter().collect(),
        })
    }

    /// What each sensor reads at each time, at index `time * sensors + sensor`.
    ///
    /// Known and computed offsets are included, and unknown ones are not. The times may be in any
    /// order. At time 0 a sensor reads the initial state, and at a switch the value just before it.
    /// Measured series count as 0.
    pub fn readings(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        self.with_case(point, |case| {
            let (sensors, times) = (self.problem.sensors(), &self.process_times(case, times)?);
            let mut readings = self.solve(case, times, &probes(case, sensors)?, self.level)?;
            apply_gains_and_offsets(case, sensors, times, &mut readings)?;
            Ok(readings)
        })
    }

    /// u itself, at index `time * positions + position`. In one dimension, y is ignored.
    ///
    /// The solver checks itself at the sensors only, so it works on a finer mesh here.
    pub fn state(&self, point: &[f64], times: &[f64], positions: &[[f64; 2]]) -> Result<Vec<f64>> {
        self.with_case(point, |case| {
            let reads = &Observable::value();
            let probe = |&position: &[f64; 2]| match case.domain.admit(position) {
                Some(position) => Ok(Probe::new(position, reads)),
                None => Err(Error::new(format!(
                    "the position {position:?} is outside the domain"
                ))),
            };
            let probes = positions.iter().map(probe).collect::<Result<Vec<_>>>()?;
            let finer = if case.domain.bounds().len() == 1 {
                3
            } else {
                1
            };
            let level = (self.level + finer).min(space::LEVELS - 1);
            self.solve(case, &self.process_times(case, times)?, &probes, level)
        })
    }

    /// Does `work` at a checked point, and names the problem file in its errors.
    fn with_case<T>(&self, point: &[f64], work: impl FnOnce(&Case) -> Result<T>) -> Result<T> {
        let case = Case::new(&self.problem, &self.scheme.equation, point)?;
        work(&case).map_err(|error| error.in_file(self.problem.origin()))
    }

    /// Times on the log's clock, as times since the process started.
    fn process_times(&self, case: &Case, times: &[f64]) -> Result<Vec<f64>> {
        if let Some(&time) = (times.iter()).find(|time| !(0.0..f64::INFINITY).contains(*time)) {
            let error = Error::new(format!("cannot solve for the time {}", brief(time)));
            return Err(error.remedy("times count from the initial state, at 0"));
        }
        let delay = case.delay(&self.problem)?;
        Ok(times.iter().map(|time| time - delay).collect())
    }

    fn solve(
        &self,
        case: &Case,
        times: &[f64],
        probes: &[Probe],
        level: usize,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(times.len() * probes.len());
        for times in times.chunks(BATCH) {
            let request = Request {
                times,
                probes,
                level,
            };
            let solution = self.scheme.solve(case, request)?;
            values.extend(
                solution
                    .values
                    .row_iter()
                    .flat_map(|row| row.iter().copied()),
            );
        }
        Ok(values)
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Sentences for the user, if refining did not reach the tolerance.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
