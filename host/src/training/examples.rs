//! Solves in the form that training uses: inputs and readings, a row for each.

use std::mem::take;
use std::sync::atomic::{AtomicUsize, Ordering};

use faer::Mat;
use rayon::prelude::*;

use super::progress::Progress;
use crate::Result;
use crate::problem::Problem;
use crate::snapshots::Snapshots;

/// Full-order readings at a point and some times, as `Solver::readings` gives them.
pub(crate) type Solve<'s> = dyn Fn(&[f64], &[f64]) -> Result<Vec<f64>> + Sync + 's;

pub(crate) struct Examples {
    /// The surrogate's inputs.
    pub inputs: Mat<f64>,
    pub times: Vec<f64>,
    /// For each example, the reading in each slot `time * sensors + sensor`.
    pub readings: Vec<Vec<f64>>,
}

impl Examples {
    pub fn new(problem: &Problem, snapshots: Snapshots) -> Self {
        let parameters = problem.parameters();
        let inputs = Mat::from_fn(snapshots.points.len(), parameters.len(), |row, axis| {
            parameters[axis].prior.input(snapshots.points[row][axis])
        });
        Self {
            inputs,
            times: snapshots.times,
            readings: snapshots.readings,
        }
    }

    /// Solves at each point, on all cores. An error is that of the first point that fails.
    pub fn solve(
        problem: &Problem,
        solve: &Solve,
        points: Vec<Vec<f64>>,
        times: &[f64],
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Self> {
        let done = AtomicUsize::new(0);
        let mut readings = Vec::with_capacity(points.len());
        // In batches, so that a failure ends the work soon and is the same on any number of cores.
        for batch in points.chunks(64 * rayon::current_num_threads()) {
            let solved: Vec<_> = (batch.par_iter())
                .map(|point| {
                    let solved = solve(point, times);
                    let done = done.fetch_add(1, Ordering::Relaxed) + 1;
                    progress(Progress::new("solving", done, points.len()));
                    solved
                })
                .collect();
            for solved in solved {
                readings.push(solved?);
            }
        }
        let times = times.to_vec();
        let snapshots = Snapshots {
            points,
            times,
            readings,
        };
        Ok(Self::new(problem, snapshots))
    }

    /// Keeps the examples for whose index `keep` holds.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let rows: Vec<usize> = (0..self.len()).filter(|&row| keep(row)).collect();
        let inputs = |row: usize, axis| self.inputs[(rows[row], axis)];
        self.inputs = Mat::from_fn(rows.len(), self.inputs.ncols(), inputs);
        let readings = rows.iter().map(|&row| take(&mut self.readings[row]));
        self.readings = readings.collect();
    }

    /// Moves the examples from `first` on into a set of their own.
    pub fn split_off(&mut self, first: usize) -> Self {
        let rest = Self {
            inputs: self.inputs.subrows(first, self.len() - first).to_owned(),
            times: self.times.clone(),
            readings: self.readings.split_off(first),
        };
        self.inputs.truncate(first, self.inputs.ncols());
        rest
    }

    /// One example's parameter values, as in `k=0.55, h=330`.
    pub fn describe(&self, problem: &Problem, example: usize) -> String {
        describe(problem, self.inputs.row(example).iter().copied())
    }

    pub fn len(&self) -> usize {
        self.readings.len()
    }

    pub fn slots(&self) -> usize {
        self.readings[0].len()
    }

    pub fn sensors(&self) -> usize {
        self.slots() / self.times.len()
    }

    /// `Σ_i slopes_i · input_i` for one example.
    pub fn along(&self, example: usize, slopes: &[f64]) -> f64 {
        let inputs = self.inputs.row(example);
        inputs.iter().zip(slopes).map(|(x, slope)| x * slope).sum()
    }
}

/// The parameter values at some inputs, as in `k=0.55, h=330`.
pub(super) fn describe(problem: &Problem, inputs: impl Iterator<Item = f64>) -> String {
    let pairs = (problem.parameters().iter().zip(inputs))
        .map(|(p, input)| format!("{}={:?}", p.name, p.prior.at_input(input) as f32));
    pairs.collect::<Vec<_>>().join(", ")
}
