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

/// The map at one reading.
pub(crate) struct Whitened {
    /// The reading's `v`.
    pub value: f32,
    /// The derivative of its size in `v`.
    pub slope: f32,
    /// The derivative of that slope's logarithm in its size.
    pub growth: f32,
}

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

    /// The map at a reading of this size, which is its value over the model's scale.
    #[inline(always)]
    pub(crate) fn whiten(&self, sensor: usize, size: f32) -> Whitened {
        let straight = |value, slope| Whitened {
            value,
            slope,
            growth: 0.0,
        };
        if self.whitening.is_empty() {
            return straight(size, 1.0);
        }
        let (slope, bend) = self.whitening(sensor).unwrap_or((1.0, 0.0));
        if bend == 0.0 {
            return straight(size / slope, slope);
        }
        let sinh = bend * (size / slope);
        let cosh = sqrt(1.0 + sinh * sinh);
        Whitened {
            value: (ln(sinh.abs() + cosh) / bend).copysign(size / slope),
            slope: slope * cosh,
            growth: sinh / cosh * (bend / (slope * cosh)),
        }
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
