//! The paper's solver: L1 steps in time and Legendre–Galerkin in space (Lin and Xu, 2007).
//!
//! `D^α c(t_n) ≈ μ Σ_{j<n} b_j (c_{n−j} − c_{n−j−1})`, with `b_j = (j + 1)^(1−α) − j^(1−α)` and
//! `μ = 1 / (Γ(2 − α) Δt^α)`. So `M D^α c + K c = f` gives, with `δ_n = c_n − c_{n−1}`,
//!
//! `(μ M + K) δ_n = f(t_n) − K c_{n−1} − μ M Σ_{0<j<n} b_j δ_{n−j}`.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};

use super::galerkin::Galerkin;
use crate::problem::Problem;
use crate::{Error, Result};

/// The paper's `Δt = 0.01` up to `T = 1`.
const STEPS: usize = 100;
/// The paper's polynomial degree for snapshots and inversion,
pub(crate) const DEGREE: usize = 6;
/// and for the data that it inverts.
pub(crate) const DATA_DEGREE: usize = 10;

/// Solves a problem in equal steps from time 0 to its last time.
pub(crate) struct Stepper<'p> {
    pub problem: &'p Problem,
    pub galerkin: Galerkin<'p>,
    /// The basis functions, with a row for each sensor.
    pub at_sensors: Mat<f64>,
    /// `T`.
    pub end: f64,
    pub steps: usize,
}

impl<'p> Stepper<'p> {
    pub fn new(problem: &'p Problem, degree: usize) -> Result<Self> {
        let galerkin = Galerkin::new(problem, degree)?;
        let end = problem.times().span().1;
        if end <= 0.0 {
            return Err(
                Error::new("the paper's method needs a time after 0 to step to")
                    .remedy("add one under [time]")
                    .in_file(problem.origin()),
            );
        }
        let sensors: Vec<_> = problem
            .sensors()
            .iter()
            .filter_map(|sensor| sensor.position)
            .collect();
        Ok(Self {
            at_sensors: galerkin.basis_at(&sensors),
            problem,
            galerkin,
            end,
            steps: STEPS,
        })
    }

    /// The coefficients `c`, with a column for each time. They are linear between steps, as the
    /// L1 formula takes them to be.
    pub fn coefficients(&self, point: &[f64], times: &[f64]) -> Result<Mat<f64>> {
        let states = self
            .march(point)
            .map_err(|error| error.in_file(self.problem.origin()))?;
        Ok(Mat::from_fn(states.nrows(), times.len(), |row, time| {
            let place = times[time] / self.end * self.steps as f64;
            let before = (place as usize).min(self.steps - 1);
            let share = place - before as f64;
            (1.0 - share) * states[(row, before)] + share * states[(row, before + 1)]
        }))
    }

    /// What each sensor reads, at index `time * sensors + sensor`.
    pub fn readings(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        let values = &self.at_sensors * self.coefficients(point, times)?;
        let mut readings: Vec<f64> = values
            .col_iter()
            .flat_map(|time| time.iter().copied())
            .collect();
        self.galerkin.add_offsets(point, times, &mut readings)?;
        Ok(readings)
    }

    /// `c_0` to `c_steps`, as columns.
    fn march(&self, point: &[f64]) -> Result<Mat<f64>> {
        let system = self.galerkin.matrices(point)?;
        let (alpha, step) = (system.alpha, self.end / self.steps as f64);
        let mass = &system.mass / (libm::tgamma(2.0 - alpha) * libm::pow(step, alpha));
        let factors = (&mass + &system.stiffness).partial_piv_lu();
        // `b_j` from the largest `j` down to 1, which is the order of the changes that they weigh.
        let power = |j: usize| libm::pow(j as f64, 1.0 - alpha);
        let weights: Col<f64> = (1..self.steps)
            .rev()
            .map(|j| power(j + 1) - power(j))
            .collect();

        let mut states = Mat::zeros(mass.nrows(), self.steps + 1);
        let mut changes = Mat::zeros(mass.nrows(), self.steps);
        states.col_mut(0).copy_from(&system.initial);
        for done in 0..self.steps {
            // A forcing that switches at the end of a step acts from the next one on.
            let time = (done + 1) as f64 * step * (1.0 - 1e-14);
            let memory = changes.subcols(0, done) * weights.subrows(self.steps - 1 - done, done);
            let load = self.galerkin.load(point, time)?;
            let change =
                factors.solve(load - &system.stiffness * states.col(done) - &mass * memory);
            let next = states.col(done) + &change;
            states.col_mut(done + 1).copy_from(next);
            changes.col_mut(done).copy_from(change);
        }
        // Beyond this, squares of the solution would overflow.
        if !states.is_all_finite() || states.norm_max() > 1e100 {
            return Err(Error::new(format!(
                "the paper's {} time steps overflow at {point:?}",
                self.steps
            ))
            .remedy("check the sizes in the problem file, or use the default method"));
        }
        Ok(states)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error at one sensor for `u = 1 + t² cos(π x) cos(π y)`.
    fn error(alpha: f64, degree: usize, steps: usize) -> f64 {
        let factor = 2.0 / libm::tgamma(3.0 - alpha);
        let text = format!(
            r#"
            parameters.alpha = {{ uniform = [0, 1] }}
            domain.rectangle = [[0, 1], [0, 1]]
            sensors.one = {{ at = [0.2, 0.1] }}
            time.at = [1]
            [equation]
            alpha = "alpha"
            initial = 1
            source = "({factor} * t^(2 - alpha) + 2 * pi^2 * t^2) * cos(pi * x) * cos(pi * y)""#
        );
        let problem = Problem::parse(&text, "").unwrap();
        let stepper = Stepper {
            steps,
            ..Stepper::new(&problem, degree).unwrap()
        };
        let exact = 1.0 + (0.2 * std::f64::consts::PI).cos() * (0.1 * std::f64::consts::PI).cos();
        (stepper.readings(&[alpha], &[1.0]).unwrap()[0] - exact).abs()
    }

    #[test]
    fn the_order_in_time_is_two_less_alpha() {
        for alpha in [0.3, 0.5, 0.8, 1.0] {
            let order = (error(alpha, 12, 100) / error(alpha, 12, 200)).log2();
            assert!((order - (2.0 - alpha)).abs() < 0.05, "{alpha}: {order}");
        }
    }

    /// At α = 0 the steps are exact, so only the error in space is left.
    #[test]
    fn the_error_in_space_falls_exponentially() {
        for (degree, bound) in [(4, 1e-2), (6, 1e-4), (8, 2e-6), (10, 1e-8)] {
            let error = error(0.0, degree, 5);
            assert!(error < bound, "{degree}: {error}");
        }
    }
}
