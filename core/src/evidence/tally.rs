//! Sums over all readings, in units of the model's scale.

use serde::{Deserialize, Serialize};

use crate::arithmetic::Sum;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// All readings since the start.
    pub count: u32,
    /// Those that are left out as spikes.
    pub rejected: u32,
    /// The number of readings in the factor, less what was forgotten.
    pub weight: Sum,
    /// The sum of their weights, which differs from their number where the noise is stated for each.
    pub precision: Sum,
    /// The part of the squared residual that no coefficients can remove.
    pub floor: Sum,
    /// The readings' mean.
    pub mean: Sum,
    /// Their squared deviations from it.
    pub variation: Sum,
    /// The number of innovations, or residuals against the fit to the earlier readings, that follow
    /// another of the same sensor.
    pub pairs: f32,
    /// Their squared differences from it.
    pub roughness: f32,
    /// Their products with their sensor's memory. It is a weighted sum of the autocovariances.
    pub persistence: f32,
    /// The squares of all innovations, each times that of its reading.
    pub loud_squares: f32,
}

impl Tally {
    /// Counts a reading of this `size`, whose row has left `squared` for the floor. A negative `weight`
    /// takes it out again.
    #[inline(always)]
    pub fn add(&mut self, size: f32, weight: f32, squared: f32) {
        self.weight.add(1f32.copysign(weight));
        self.precision.add(weight);
        self.floor.add(squared);
        let deviation = weight * (size - self.mean.value);
        self.mean.add(deviation / self.precision.value);
        self.variation.add(deviation * (size - self.mean.value));
    }

    /// The weighted sum of the readings' squares.
    pub fn loudness(&self) -> f32 {
        self.variation.value + self.mean.value * self.mean.value * self.precision.value
    }

    /// Multiplies the weight of all readings so far.
    pub fn scale(&mut self, factor: f32) {
        self.weight.scale(factor);
        self.precision.scale(factor);
        self.floor.scale(factor);
        self.variation.scale(factor);
        self.scale_innovations(factor);
    }

    pub fn scale_innovations(&mut self, factor: f32) {
        self.pairs *= factor;
        self.roughness *= factor;
        self.persistence *= factor;
        self.loud_squares *= factor;
    }
}
