//! The solves on which a station's filters and start-up columns are chosen.
//!
//! They must include the slowest process in the prior, or its past outlasts the filters. That process
//! may lie in a narrow band, as where a flow that can be fast in either direction stands still.

use super::responses::{Horizon, Responses};
use super::start_up::time_constant;
use crate::Result;
use crate::problem::Problem;
use crate::snapshots::design;
use crate::solver::Solver;

/// So many probes fill the prior evenly.
const EVEN: usize = 32;
/// This many times as many points are searched for slower processes.
const SEARCHED: usize = 8;
/// The filters reach a little beyond their probes, so a process counts as slower from this factor on.
const SLOWER: f64 = 1.5;

pub(super) struct Probes<'p> {
    pub horizon: Horizon<'p>,
    pub points: Vec<Vec<f64>>,
    pub solves: Vec<Responses>,
}

impl<'p> Probes<'p> {
    pub fn choose(problem: &'p Problem, solver: &'p Solver, seed: u32) -> Result<Self> {
        let count = EVEN.max(8 * problem.parameters().len());
        let even = Self::at(problem, solver, design(problem, count, seed)?)?;
        let constant = |solve| time_constant(&even.horizon, solve);
        let slowest = even.solves.iter().map(constant).fold(0.0, f64::max);

        let searched = design(problem, SEARCHED * EVEN, seed)?;
        let solves = even.horizon.solve_each(&searched)?;
        let slower = (searched.into_iter().zip(&solves))
            .filter_map(|(point, solve)| (constant(solve) > SLOWER * slowest).then_some(point));
        let points: Vec<_> = even.points.iter().cloned().chain(slower).collect();
        match points.len() > even.points.len() {
            true => Self::at(problem, solver, points),
            false => Ok(even),
        }
    }

    fn at(problem: &'p Problem, solver: &'p Solver, points: Vec<Vec<f64>>) -> Result<Self> {
        let horizon = Horizon::new(problem, solver, &points)?;
        Ok(Self {
            solves: horizon.solve_each(&points)?,
            horizon,
            points,
        })
    }
}
