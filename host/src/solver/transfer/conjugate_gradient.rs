//! Solves `(K + shift · M) u = f` on a rectangle whose coefficients vary, by conjugate gradients.
//!
//! The preconditioner is the nearest problem that fast diagonalisation solves. For layers that is
//! the one with conductivity `a(x) b(y)`. For a smooth conductivity κ it is the uniform one, for the
//! unknown `√κ u` (Concus and Golub, 1973).

use std::cell::Cell;
use std::sync::Arc;

use faer::{Mat, MatRef, unzip, zip};

use super::modes::{ModeMemos, Modes};
use crate::solver::space::System;

/// Enough for a contrast of about a million. The caller corrects what is left.
const MOST_STEPS: usize = 300;

/// An approximate inverse of `K + shift · M`.
pub(in crate::solver) struct Preconditioner<'a> {
    pub(super) system: &'a System,
    modes: [Arc<Modes>; 2],
    /// What the unknown is multiplied by on the way in and on the way out, at each node.
    scaling: Mat<f64>,
    /// Typical values of capacity and loss over conductivity.
    capacity: f64,
    loss: f64,
    /// How many steps have been taken, or as much other work done.
    pub(super) steps: Cell<usize>,
}

fn dot(left: &Mat<f64>, right: &Mat<f64>) -> f64 {
    (left.col_iter().zip(right.col_iter()))
        .map(|(a, b)| a.transpose() * b)
        .sum()
}

/// The mean of each row, weighted along it.
fn row_means(values: MatRef<f64>, weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    let mean =
        |row: faer::RowRef<f64>| row.iter().zip(weights).map(|(a, b)| a * b).sum::<f64>() / total;
    values.row_iter().map(mean).collect()
}

impl<'a> Preconditioner<'a> {
    pub(super) fn new(system: &'a System, layered: bool, memos: &ModeMemos) -> Option<Self> {
        let [x, y] = &system.axes;
        let integrate = |values: &Mat<f64>| y.gather(x.gather(values.as_ref()).as_ref());
        let volumes = integrate(&Mat::ones(x.samples.len(), y.samples.len()));
        let mean = |values: Mat<f64>| integrate(&values).sum() / volumes.sum();
        let logarithms = zip!(&system.conductivity).map(|unzip!(value)| value.ln());
        let typical = mean(logarithms.clone());
        let profiles =
            [(logarithms.as_ref(), y), (logarithms.transpose(), x)].map(|(values, across)| {
                let means = row_means(values, &across.weights).into_iter();
                means
                    .map(|mean| if layered { (mean - typical).exp() } else { 1.0 })
                    .collect::<Vec<f64>>()
            });
        // The conductivity of the problem that the preconditioner solves.
        let nearest = match layered {
            true => Mat::from_fn(x.samples.len(), y.samples.len(), |i, j| {
                typical.exp() * profiles[0][i] * profiles[1][j]
            }),
            false => system.conductivity.clone(),
        };
        let scaling =
            zip!(&integrate(&nearest), &volumes).map(|unzip!(sum, volume)| match layered {
                true => (-0.5 * typical).exp(),
                false => (*volume / *sum).sqrt(),
            });
        let modes = |axis: usize| {
            let transfer = [0, 1].map(|side| system.transfer[2 * axis + side] / typical.exp());
            Modes::of(system, axis, (&profiles[axis], transfer), memos)
        };
        Some(Self {
            system,
            modes: [modes(0)?, modes(1)?],
            scaling,
            steps: Cell::new(0),
            capacity: mean(zip!(&system.capacity, &nearest).map(|unzip!(a, b)| (*a / *b).ln()))
                .exp(),
            loss: mean(zip!(&system.loss, &nearest).map(|unzip!(a, b)| a.max(0.0) / *b)),
        })
    }

    fn apply(&self, residual: &Mat<f64>, inverse_rates: &Mat<f64>) -> Mat<f64> {
        let times = |mut values: Mat<f64>, factors: &Mat<f64>| {
            zip!(&mut values, factors).for_each(|unzip!(value, factor)| *value *= *factor);
            values
        };
        let [x, y] = [&self.modes[0].shapes, &self.modes[1].shapes];
        let amplitudes = x.transpose() * times(residual.clone(), &self.scaling) * y;
        times(
            x * times(amplitudes, inverse_rates) * y.transpose(),
            &self.scaling,
        )
    }

    /// The solution for `force`, once the residual has fallen by the factor `tolerance`.
    pub(super) fn solve(&self, force: Mat<f64>, shift: f64, tolerance: f64) -> Mat<f64> {
        let [x, y] = [&self.modes[0].rates, &self.modes[1].rates];
        let diagonal = shift * self.capacity + self.loss;
        let inverse_rates = Mat::from_fn(x.len(), y.len(), |i, j| (x[i] + y[j] + diagonal).recip());
        let (mut solution, mut residual) = (self.system.zeros(), force);
        let mut direction = self.apply(&residual, &inverse_rates);
        let mut energy = dot(&residual, &direction);
        let (mut gained, enough) = (0.0, tolerance * tolerance);
        for _ in 0..MOST_STEPS {
            self.steps.update(|steps| steps + 1);
            let image = self.system.apply(direction.as_ref(), shift);
            let step = energy / dot(&direction, &image);
            if !(step > 0.0 && step.is_finite()) {
                break;
            }
            zip!(&mut solution, &direction).for_each(|unzip!(it, along)| *it += step * *along);
            // Each step adds `step · energy` to the solution's squared energy norm.
            gained += step * energy;
            if step * energy < enough * gained {
                break;
            }
            zip!(&mut residual, &image).for_each(|unzip!(it, along)| *it -= step * *along);
            let preconditioned = self.apply(&residual, &inverse_rates);
            let previous = std::mem::replace(&mut energy, dot(&residual, &preconditioned));
            zip!(&mut direction, &preconditioned)
                .for_each(|unzip!(it, new)| *it = *new + energy / previous * *it);
        }
        solution
    }
}
