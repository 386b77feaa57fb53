//! The POD of whole fields, and the split of its coefficients into time and parameter modes.
//!
//! The snapshots on a grid are `S = B C`, with the basis functions `B` at the grid and Galerkin
//! coefficients `C`. With `B = Q R`, the SVD of the small `R C` gives that of `S`, and each mode is a
//! polynomial that can be read between the grid's points too. Coefficient `k` is then split as
//! `a_k(t, θ) ≈ Σ_l λ_l Ψ_l(t) Φ_l(θ)` (sections 3.1 and 3.3 of the paper).

use std::sync::atomic::{AtomicUsize, Ordering};

use faer::linalg::solvers::{SolveLstsq, Svd};
use faer::{Mat, MatRef};
use rayon::prelude::*;

use super::stepper::Stepper;
use crate::training::Progress;
use crate::{Error, Result};

/// The paper's grid has 21 points along each axis,
pub(crate) const GRID: usize = 21;
/// and it keeps every second of its 100 steps.
const TIMES: usize = 50;
/// The paper's `ε_pod`.
pub(crate) const ENERGY: f64 = 0.9999;
/// A singular value below this share of the first is rounding error.
const NEGLIGIBLE: f64 = 1e-12;

/// The snapshots, with their POD.
pub(crate) struct Pod {
    pub points: Vec<Vec<f64>>,
    pub times: Vec<f64>,
    pub singular_values: Vec<f64>,
    /// The modes' Galerkin coefficients, as columns. On the grid, the modes are orthonormal.
    pub modes: Mat<f64>,
    /// `a`, with a row for each snapshot `point * times + time` and a column for each mode.
    coefficients: Mat<f64>,
}

/// The time and parameter modes of the leading POD modes, each as a column.
pub(crate) struct Factors {
    /// The POD mode that each column belongs to.
    pub owners: Vec<usize>,
    /// `λ`.
    pub weights: Vec<f64>,
    /// `Ψ`, with a row for each time.
    pub time_modes: Mat<f64>,
    /// `Φ`, with a row for each point.
    pub parameter_modes: Mat<f64>,
}

impl Pod {
    /// Solves at each point, on all cores.
    pub fn new(
        stepper: &Stepper,
        points: Vec<Vec<f64>>,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Self> {
        let spacing = stepper.end / TIMES as f64;
        // The paper leaves time 0 out. It is needed where a reading may come before the first snapshot.
        let first = usize::from(stepper.problem.times().span().0 >= spacing);
        let times: Vec<f64> = (first..=TIMES)
            .map(|index| index as f64 * spacing)
            .collect();

        let on_grid = stepper.galerkin.basis_at(&stepper.problem.grid(GRID));
        let triangle = on_grid.qr().thin_R().to_owned();
        let done = AtomicUsize::new(0);
        let solve = |point: &Vec<f64>| {
            let solved = stepper.coefficients(point, &times)?;
            progress(Progress::new(
                "solving",
                done.fetch_add(1, Ordering::Relaxed) + 1,
                points.len(),
            ));
            Ok(&triangle * solved)
        };
        let solves: Vec<Result<Mat<f64>>> = points.par_iter().map(solve).collect();
        let solves = solves.into_iter().collect::<Result<Vec<_>>>()?;
        let snapshots = Mat::from_fn(
            points.len() * times.len(),
            triangle.nrows(),
            |row, column| solves[row / times.len()][(column, row % times.len())],
        );
        let (svd, singular_values) = decompose(snapshots.as_ref())?;
        if singular_values[0] == 0.0 {
            return Err(
                Error::new("every snapshot is zero, so there is no POD mode")
                    .remedy("give the equation a source, a flux or an initial state"),
            );
        }
        Ok(Self {
            modes: triangle.qr().solve_lstsq(svd.V()),
            coefficients: &snapshots * svd.V(),
            singular_values,
            points,
            times,
        })
    }

    /// Splits `modes` POD modes into `time_modes` terms each. Absent counts are set by energy.
    pub fn split(&self, modes: Option<usize>, time_modes: Option<usize>) -> Result<Factors> {
        let available = rank(&self.singular_values, NEGLIGIBLE);
        let modes = modes.unwrap_or(count_by_energy(&self.singular_values));
        if modes > available {
            return Err(Error::new(format!(
                "{modes} POD modes are asked for, but the snapshots have only {available}"
            ))
            .remedy(format!(
                "use ⟨modes⟩ {available} or fewer, or leave it out to cut by energy"
            )));
        }
        let (times, points) = (self.times.len(), self.points.len());
        let most = times.min(points);
        if let Some(asked) = time_modes.filter(|&asked| asked > most) {
            return Err(Error::new(format!(
                "{asked} time modes are asked for, but snapshots of {points} solves at {times} times have only {most}"
            ))
            .remedy(format!("use ⟨time_modes⟩ {most} or fewer, or leave it out to cut by energy")));
        }
        let mut splits = Vec::new();
        let mut terms = Vec::new();
        for mode in 0..modes {
            let table = Mat::from_fn(times, points, |time, point| {
                self.coefficients[(point * times + time, mode)]
            });
            let (svd, values) = decompose(table.as_ref())?;
            // Terms that are rounding error would add nothing but noise to the choice of shapes.
            let count = time_modes
                .unwrap_or(count_by_energy(&values))
                .min(rank(&values, NEGLIGIBLE));
            terms.extend((0..count).map(|term| (mode, term, values[term])));
            splits.push(svd);
        }
        let gather = |rows: usize, side: fn(&Svd<f64>) -> MatRef<f64>| {
            Mat::from_fn(rows, terms.len(), |row, column| {
                side(&splits[terms[column].0])[(row, terms[column].1)]
            })
        };
        Ok(Factors {
            owners: terms.iter().map(|term| term.0).collect(),
            weights: terms.iter().map(|term| term.2).collect(),
            time_modes: gather(times, Svd::U),
            parameter_modes: gather(points, Svd::V),
        })
    }
}

impl Factors {
    /// `p`.
    pub fn modes(&self) -> usize {
        self.owners.last().map_or(0, |last| last + 1)
    }

    /// Time or parameter modes, each times its `λ` over the first.
    pub fn weighted(&self, modes: &Mat<f64>) -> Mat<f64> {
        Mat::from_fn(modes.nrows(), modes.ncols(), |row, term| {
            modes[(row, term)] * self.weights[term] / self.weights[0]
        })
    }
}

/// The thin SVD, and its singular values.
pub(super) fn decompose(matrix: MatRef<f64>) -> Result<(Svd<f64>, Vec<f64>)> {
    let svd = matrix.thin_svd().map_err(|_| {
        Error::new("the SVD of the snapshots did not converge")
            .remedy("use another ⟨seed⟩, or the default method")
    })?;
    let values = svd.S().column_vector().iter().copied().collect();
    Ok((svd, values))
}

/// How many singular values are above `share` of the first.
pub(super) fn rank(values: &[f64], share: f64) -> usize {
    values
        .iter()
        .filter(|&&value| value > share * values[0])
        .count()
}

/// The share of the energy that the first `count` singular values hold.
pub(crate) fn energy(values: &[f64], count: usize) -> f64 {
    let squares = |values: &[f64]| {
        values
            .iter()
            .map(|value| (value / values[0]).powi(2))
            .sum::<f64>()
    };
    squares(&values[..count]) / squares(values)
}

/// The fewest singular values that hold more than [`ENERGY`].
pub(crate) fn count_by_energy(values: &[f64]) -> usize {
    (1..values.len())
        .find(|&count| energy(values, count) > ENERGY)
        .unwrap_or(values.len())
}
