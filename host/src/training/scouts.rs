//! Scouts: the draws from the prior that a model stores, so that a search knows where to start.

use faer::Mat;

use super::bytes::bfloat16;
use super::examples::Examples;
use crate::problem::{Prior, Problem, normal_cdf, normal_quantile};
use crate::snapshots::design::sobol;
use crate::statistics::rms;

pub(super) const COUNT: usize = 64;
/// A scout's error is that of this many of the nearest validation solves.
const NEIGHBOURS: usize = 8;

#[derive(Clone)]
pub(crate) struct Scouts {
    normals: Mat<f64>,
    /// A row per scout: the surrogate's inputs.
    pub inputs: Mat<f64>,
    /// A row per scout: the leading coefficients, with the gain, in the readings' unit.
    pub coefficients: Mat<f64>,
    /// The root mean square of the surrogate's error near each scout, in the readings' unit.
    pub errors: Vec<f64>,
}

impl Scouts {
    /// Places the scouts on a Sobol pattern, with each constant at its value. They have no coefficients yet.
    pub fn new(problem: &Problem) -> Self {
        let (parameters, constants) = (problem.own_parameters(), problem.constant_inputs());
        let normals = Mat::from_fn(COUNT, parameters.len(), |scout, axis| {
            // The middle of its stratum, and just what the file can hold.
            let share = ((sobol(scout, axis, 0) * COUNT as f64).floor() + 0.5) / COUNT as f64;
            f64::from(f32::from_bits(
                u32::from(bfloat16(normal_quantile(share))) << 16,
            ))
        });
        let inputs =
            Mat::from_fn(
                COUNT,
                parameters.len() + constants.len(),
                |scout, axis| match parameters.get(axis).map(|parameter| parameter.prior) {
                    Some(Prior::Normal { .. }) => normals[(scout, axis)],
                    Some(_) => 2.0 * normal_cdf(normals[(scout, axis)]) - 1.0,
                    None => {
                        let constant = &constants[axis - parameters.len()];
                        constant.prior().input(constant.value)
                    }
                },
            );
        Self {
            normals,
            inputs,
            coefficients: Mat::zeros(COUNT, 0),
            errors: vec![0.0; COUNT],
        }
    }

    fn gain(&self, scout: usize, slopes: &[f64]) -> f64 {
        let inputs = self.inputs.row(scout);
        libm::exp(inputs.iter().zip(slopes).map(|(x, slope)| x * slope).sum())
    }

    /// Keeps the first `rank` of a layer's coefficients at the scouts.
    pub fn set_coefficients(&mut self, coefficients: &Mat<f64>, gain: &[f64], rank: usize) {
        self.coefficients = Mat::from_fn(COUNT, rank.min(coefficients.ncols()), |scout, k| {
            coefficients[(scout, k)] * self.gain(scout, gain)
        });
    }

    /// Takes each scout's error from those of the nearest examples. That of a model which `is_rough` can rise
    /// steeply in a corner of the prior that only one of them is near, so there the worst one counts.
    pub fn set_errors(
        &mut self,
        examples: &Examples,
        errors: &[f64],
        gain: &[f64],
        is_rough: bool,
    ) {
        for scout in 0..COUNT {
            // The error varies over the parameters' prior far more than with the constants.
            let distance = |row| {
                let gap = examples.inputs.row(row) - self.inputs.row(scout);
                gap.subcols(0, self.normals.ncols()).norm_l2()
            };
            let mut nearest: Vec<_> = (0..examples.len())
                .map(|row| (distance(row), row))
                .collect();
            nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
            let levelled = (nearest.iter().take(NEIGHBOURS))
                .map(|&(_, row)| errors[row] / libm::exp(examples.along(row, gain)));
            let error = match is_rough {
                true => levelled.fold(0.0, f64::max),
                false => rms(levelled),
            };
            self.errors[scout] = error * self.gain(scout, gain);
        }
    }

    pub fn encode(&self, scale: f64, factors: &[f64]) -> Vec<u8> {
        let numbers = (0..COUNT).flat_map(|scout| {
            let coefficients = self
                .coefficients
                .row(scout)
                .iter()
                .zip(factors)
                .map(|(c, factor)| c * factor);
            let normals = self.normals.row(scout).iter().copied();
            [self.errors[scout] / scale]
                .into_iter()
                .chain(normals)
                .chain(coefficients)
        });
        numbers
            .flat_map(|number| bfloat16(number).to_le_bytes())
            .collect()
    }
}
