//! What the checks on an estimate share: the best fit, and what is known of the noise.

use super::warnings::Warnings;
use crate::Model;
use crate::arithmetic::{dot, larger, smaller};
use crate::eki::{Fit, Noise};
use crate::elementary::sqrt;
use crate::readings::watch::{Reading, Words};
use crate::readings::{Readings, row_of, weight};

/// Residuals are in units of the model's scale, and for a reading of weight 1.
pub(crate) struct Judge<'j, 'a> {
    pub model: &'j Model<'a>,
    pub readings: &'j mut Readings<'a>,
    pub noise: &'j Noise,
    pub fit: &'j Fit,
    pub warnings: Warnings<'j>,
    /// Those of the best fit: the offsets, then the basis's.
    pub coefficients: &'j [f32],
    /// The sum of the squared residuals that they leave.
    pub squares: f32,
    /// The degrees of freedom that the fit leaves, and the variance of its residual.
    pub freedom: f32,
    pub variance: f32,
    /// No sensor is to blame for this residual: the surrogate's error, or a mean that lies beside a ridge.
    pub blameless: f32,
    /// The finest resolution of any sensor.
    pub finest: f32,
    /// The model does not explain the readings.
    pub is_poor: bool,
    /// A faulty sensor spoils them.
    pub is_spoilt: bool,
}

impl Judge<'_, '_> {
    /// A reading less the fit. It is NaN at a time that the model does not list.
    #[inline(never)]
    pub fn residual(&mut self, sensor: usize, reading: Reading) -> f32 {
        match row_of(self.model, sensor, reading, self.readings.row) {
            Ok([row @ .., target]) => *target - dot(row, self.coefficients),
            _ => f32::NAN,
        }
    }

    /// The least and the greatest residual of some readings.
    #[inline(never)]
    pub fn extremes(&mut self, sensor: usize, readings: &[Reading]) -> (f32, f32) {
        let (mut least, mut greatest) = (f32::MAX, f32::MIN);
        for &reading in readings {
            let residual = self.residual(sensor, reading);
            (least, greatest) = (smaller(residual, least), larger(residual, greatest));
        }
        (least, greatest)
    }

    /// What turns the residual of a reading into that of one of weight 1.
    #[inline(never)]
    pub fn root_weight(&self, sensor: usize, value: f32) -> f32 {
        let noise_sd = self.readings.noise_sd;
        sqrt(weight::of(self.model, noise_sd, sensor, value))
    }

    /// A copy of a sensor's watch, since the checks on it may change the readings.
    pub fn watch(&self, sensor: usize) -> Option<Words> {
        self.readings.watches.get(sensor).copied()
    }
}
