//! What the problem file says of a sensor's noise.

/// The least noise of a sensor's readings. A figure that the file does not give is 0.
///
/// The variance of a reading is `sd² + (relative · reading)²`, before it is rounded.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Noise {
    /// The standard deviation of the part that is the same for every reading, in the sensor's unit.
    pub sd: f64,
    /// The standard deviation of the part that grows with the reading, as a share of the reading.
    pub relative: f64,
    /// The step to which readings are rounded, in the sensor's unit.
    pub resolution: f64,
}

impl Noise {
    /// The standard deviation of a reading of this size, with its rounding.
    pub(crate) fn at(&self, reading: f64) -> f64 {
        let rounding = self.resolution / 12f64.sqrt();
        self.sd.hypot(rounding).hypot(self.relative * reading)
    }
}
