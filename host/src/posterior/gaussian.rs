//! The core's Gaussian in the unknowns' standard normals, as `z = centre + root · ξ`.

use faer::{Mat, Side};
use sobol_burley::{NUM_DIMENSIONS, sample};
use tinyeki_core::Estimator;

use crate::problem::normal_quantile;
use crate::{Error, Result};

/// The covariance is held in `f32`, so it resolves no variance below this share of its largest.
const FINEST: f64 = 1e-8;

pub(super) struct Gaussian {
    pub centre: Vec<f64>,
    root: Mat<f64>,
    /// The logarithm of the root's determinant.
    pub log_volume: f64,
}

impl Gaussian {
    /// The prior.
    pub fn standard(unknowns: usize) -> Self {
        Self {
            centre: vec![0.0; unknowns],
            root: Mat::identity(unknowns, unknowns),
            log_volume: 0.0,
        }
    }

    /// That of an estimate, if the noise had `factor` times the variance that the intervals allow for.
    pub fn of(estimator: &mut Estimator, factor: f64) -> Result<Self> {
        let count = estimator.model().unknowns();
        let found = estimator.gaussian().map_err(Error::new)?;
        let widening = factor * f64::from(found.widening);
        let covariance = Mat::from_fn(count, count, |row, column| {
            f64::from(found.covariance(row, column))
        });
        let axes = (covariance.self_adjoint_eigen(Side::Lower))
            .map_err(|_| Error::new("the estimate's covariance is not finite"))?;
        let least = (FINEST * axes.S()[count - 1]).clamp(1e-30, 1.0);
        // Noise weakens only what the readings add to the prior's precision of 1.
        let sd = |axis: usize| {
            let variance = axes.S()[axis].clamp(least, 1.0);
            (variance * widening / (1.0 + variance * (widening - 1.0))).sqrt()
        };
        Ok(Self {
            centre: (0..count).map(|it| found.centre(it).into()).collect(),
            root: Mat::from_fn(count, count, |row, axis| axes.U()[(row, axis)] * sd(axis)),
            log_volume: (0..count).map(|axis| sd(axis).ln()).sum(),
        })
    }

    /// `count` values of `ξ`: Sobol's points, which fill its standard normal evenly, and their mirror images.
    pub fn deviates(&self, count: usize) -> Vec<Vec<f64>> {
        let deviate = |index: u32, axis: u32| {
            let share = sample(index, axis % NUM_DIMENSIONS, axis / NUM_DIMENSIONS);
            normal_quantile(f64::from(share).max(1e-6))
        };
        let pair = |index| {
            let axes = 0..self.centre.len() as u32;
            let point: Vec<f64> = axes.map(|axis| deviate(index, axis)).collect();
            [point.iter().map(|it| -it).collect(), point]
        };
        (0..).flat_map(pair).take(count).collect()
    }

    /// The `z` at one `ξ`.
    pub fn at(&self, deviates: &[f64]) -> Vec<f64> {
        let mut normals = self.centre.clone();
        for (axis, deviate) in deviates.iter().enumerate() {
            let steps = self.root.col_as_slice(axis);
            (normals.iter_mut().zip(steps)).for_each(|(normal, step)| *normal += deviate * step);
        }
        normals
    }
}
