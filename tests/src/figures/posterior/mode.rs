//! The posterior mode under a standard normal prior, by Gauss–Newton.
//!
//! It minimises `‖y − f(θ)‖² / σ² + ‖θ‖²` with steps `(JᵀJ / σ² + I) δ = Jᵀ(y − f) / σ² − θ`.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::Forward;
use crate::figures::Trial;
use crate::figures::subject::squared_distance;

/// The step of the forward differences: far above the solver's jitter, far below the posterior.
const DIFFERENCE: f64 = 1e-3;
/// The search ends once a step from a fresh Jacobian is this share of the way from the start.
/// Each such step is several times shorter than the last, so a few per cent of the way remain.
const SETTLED: f64 = 0.1;
/// A step costs one solve and a Jacobian one for each parameter, so each Jacobian serves twice.
const STEPS_PER_JACOBIAN: usize = 2;
const MOST_JACOBIANS: usize = 30;
const MOST_HALVINGS: i32 = 4;

/// A point with its readings, and the Jacobian there or near by.
#[derive(Clone)]
pub(super) struct Tangent {
    point: Vec<f64>,
    readings: Vec<f64>,
    jacobian: Mat<f64>,
}

impl Tangent {
    pub fn at(forward: &Forward<'_>, point: Vec<f64>, readings: Vec<f64>) -> Self {
        let moved = |axis: usize| {
            let mut moved = point.clone();
            moved[axis] += DIFFERENCE;
            forward(&moved)
        };
        let columns: Vec<_> = (0..point.len()).map(moved).collect();
        let slope = |row: usize, axis: usize| (columns[axis][row] - readings[row]) / DIFFERENCE;
        let jacobian = Mat::from_fn(readings.len(), point.len(), slope);
        Self {
            point,
            readings,
            jacobian,
        }
    }

    /// Where a whole Gauss–Newton step leads.
    fn aim(&self, trial: &Trial) -> Vec<f64> {
        let count = self.point.len();
        let scaled = &self.jacobian / trial.noise_sd;
        let residual = Col::from_fn(self.readings.len(), |row| {
            (trial.values[row] - self.readings[row]) / trial.noise_sd
        });
        let point = Col::from_fn(count, |axis| self.point[axis]);
        let hessian = scaled.transpose() * &scaled + Mat::<f64>::identity(count, count);
        let factor = hessian
            .llt(Side::Lower)
            .expect("the prior makes it positive definite");
        let step = factor.solve(scaled.transpose() * residual - &point);
        (point + step).iter().copied().collect()
    }

    /// Takes as much of a step as lowers the objective, and keeps the Jacobian.
    fn descend(&mut self, forward: &Forward<'_>, trial: &Trial) {
        let objective = |point: &[f64], readings: &[f64]| {
            let prior: f64 = point.iter().map(|it| it * it).sum();
            squared_distance(readings, &trial.values) / trial.noise_sd.powi(2) + prior
        };
        let aim = self.aim(trial);
        for halvings in 0..MOST_HALVINGS {
            let towards = |(from, to): (&f64, &f64)| from + (to - from) * 0.5_f64.powi(halvings);
            let point: Vec<f64> = self.point.iter().zip(&aim).map(towards).collect();
            let readings = forward(&point);
            if objective(&point, &readings) < objective(&self.point, &self.readings) {
                (self.point, self.readings) = (point, readings);
                return;
            }
        }
    }
}

/// The mode nearest to `start`. The last Jacobian is taken where the search ends, so that a start
/// at the truth does not flatter the answer.
pub(super) fn find(forward: &Forward<'_>, start: &Tangent, trial: &Trial) -> Vec<f64> {
    let mut here = start.clone();
    for _ in 0..MOST_JACOBIANS {
        for _ in 0..STEPS_PER_JACOBIAN {
            here.descend(forward, trial);
        }
        here = Tangent::at(forward, here.point, here.readings);
        let aim = here.aim(trial);
        if squared_distance(&aim, &here.point)
            < SETTLED.powi(2) * squared_distance(&aim, &start.point)
        {
            return aim;
        }
    }
    panic!("Gauss–Newton did not settle from {:?}", start.point);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mode_of_a_bent_problem_is_where_the_gradient_vanishes() {
        // With f = exp(θ) and σ = 1, the gradient (exp(θ) − y) exp(θ) + θ vanishes at θ = 1.
        let forward = |point: &[f64]| vec![point[0].exp()];
        let trial = Trial {
            values: vec![1_f64.exp() + (-1_f64).exp()],
            noise_sd: 1.0,
        };
        let mode = find(
            &forward,
            &Tangent::at(&forward, vec![0.0], vec![1.0]),
            &trial,
        );
        assert!((mode[0] - 1.0).abs() < 0.01, "{mode:?}");
    }
}
