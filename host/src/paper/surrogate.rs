//! The paper's surrogate in `f64`: `u(x, t; θ) ≈ Σ_k U_k(x) Σ_l λ_l Ψ̃_l(t) Φ̃_l(θ)` (its Algorithm 2).
//!
//! All parameter modes share one draw of shapes, and all time modes another. A bounded prior and
//! the time are each scaled to a length of one, as they are in the paper's examples.

use faer::Mat;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Choices;
use super::dsrbf::Dsrbf;
use super::nodes::Nodes;
use super::pod::{Factors, Pod};
use super::stepper::Stepper;
use crate::Result;
use crate::problem::{Prior, Problem};
use crate::training::{Kernel, Options};

pub(crate) struct Surrogate<'s> {
    pub stepper: &'s Stepper<'s>,
    pub pod: &'s Pod,
    pub factors: Factors,
    pub in_parameters: Dsrbf,
    in_time: Dsrbf,
    time_weights: Mat<f64>,
}

/// The length in the kernels' space of one unit of a model's input.
pub(super) fn stretch(prior: Prior) -> f64 {
    if matches!(prior, Prior::Normal { .. }) {
        1.0
    } else {
        0.5
    }
}

/// The points in the kernels' space, as rows.
pub(crate) fn places(problem: &Problem, points: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(points.len(), problem.parameters().len(), |point, axis| {
        let prior = problem.parameters()[axis].prior;
        stretch(prior) * prior.input(points[point][axis])
    })
}

fn instants(stepper: &Stepper, times: &[f64]) -> Mat<f64> {
    Mat::from_fn(times.len(), 1, |time, _| times[time] / stepper.end)
}

impl<'s> Surrogate<'s> {
    pub fn new(
        stepper: &'s Stepper<'s>,
        pod: &'s Pod,
        options: &Options,
        choices: &Choices,
    ) -> Result<Self> {
        let factors = pod.split(choices.modes, choices.time_modes)?;
        let kernel = options.kernel.unwrap_or(Kernel::Multiquadric);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(options.seed.into());
        // The points were drawn from the start of this stream.
        generator.jump();
        let mut interpolate = |places, modes, shape| {
            let values = factors.weighted(modes);
            Dsrbf::new(
                Nodes::new(kernel, places),
                values.as_ref(),
                choices.shapes,
                shape,
                &mut generator,
            )
        };
        let in_time = interpolate(instants(stepper, &pod.times), &factors.time_modes, None);
        let in_parameters = interpolate(
            places(stepper.problem, &pod.points),
            &factors.parameter_modes,
            choices.shape,
        );
        let time_weights =
            in_time.weights(factors.weighted(&factors.time_modes).as_ref(), "times")?;
        Ok(Self {
            time_weights: time_weights * factors.weights[0],
            stepper,
            pod,
            factors,
            in_parameters,
            in_time,
        })
    }

    /// `λ Ψ̃`, with a row for each time and a column for each term.
    pub fn time_modes_at(&self, times: &[f64]) -> Mat<f64> {
        self.in_time
            .kernels_at(instants(self.stepper, times).as_ref())
            * &self.time_weights
    }

    /// `ã` at each time, with a row for each POD mode and a column for each point.
    pub fn coefficients(&self, points: &[Vec<f64>], times: &[f64]) -> Result<Vec<Mat<f64>>> {
        let weights = self
            .in_parameters
            .weights(self.factors.parameter_modes.as_ref(), "solves")?;
        let parameter_modes = self
            .in_parameters
            .kernels_at(places(self.stepper.problem, points).as_ref())
            * weights;
        let (owners, time_modes) = (&self.factors.owners, self.time_modes_at(times));
        let at_time = |time: usize| {
            let sums = Mat::from_fn(self.factors.modes(), owners.len(), |mode, term| {
                if owners[term] == mode {
                    time_modes[(time, term)]
                } else {
                    0.0
                }
            });
            sums * parameter_modes.transpose()
        };
        Ok((0..times.len()).map(at_time).collect())
    }
}
