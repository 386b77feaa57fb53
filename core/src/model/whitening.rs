//! Whitening: the map from a sensor's readings to numbers whose noise is the same everywhere.
//!
//! `reading = scale · slope · sinh(bend · v) / bend`, where the surrogate gives `v = mean + basis · c`.
//!
//! Each sensor has its own `slope`, so sensors of very different sizes share one 16-bit basis. The
//! `bend` is 0 unless the noise grows with the reading. Then `v` follows the reading's logarithm,
//! and a tail a thousand times below the peak is held as accurately as the peak.

use super::checked::Model;
use super::format::{float, words};
use crate::elementary::{ln, sqrt};

impl Model<'_> {
    /// The reading that 1 in the basis stands for, before any whitening.
    #[doc(hidden)]
    pub fn scale(&self) -> f32 {
        self.scale
    }

    /// Whether any sensor has a slope or a bend.
    #[doc(hidden)]
    pub fn is_whitened(&self) -> bool {
        !self.whitening.is_empty()
    }

    /// A sensor's slope and bend, if the model has them.
    #[inline(never)]
    fn whitening(&self, sensor: usize) -> Option<(f32, f32)> {
        let [slope, bend] = words(self.whitening).as_chunks().0.get(sensor)?;
        Some((float(slope), float(bend)))
    }

    /// The `v` of a reading, and the reading's derivative in `v` over the model's scale.
    pub(crate) fn whiten(&self, sensor: usize, reading: f32) -> (f32, f32) {
        let scaled = reading / self.scale;
        let Some((slope, bend)) = self.whitening(sensor) else {
            return (scaled, 1.0);
        };
        let straight = scaled / slope;
        if bend == 0.0 {
            return (straight, slope);
        }
        let sinh = (bend * straight).abs();
        let cosh = sqrt(1.0 + sinh * sinh);
        let size = ln(sinh + cosh) / bend;
        (size.copysign(straight), slope * cosh)
    }

    /// The reading for which the [`basis`](Self::basis) and the coefficients sum to `sum`.
    #[doc(hidden)]
    pub fn reading(&self, sensor: usize, sum: f32) -> f32 {
        let (slope, bend) = self.whitening(sensor).unwrap_or((1.0, 0.0));
        let straight = match bend == 0.0 {
            true => sum,
            false => (libm::expf(bend * sum) - libm::expf(-bend * sum)) / (2.0 * bend),
        };
        straight * slope * self.scale
    }
}
