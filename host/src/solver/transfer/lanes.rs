//! Several complex numbers side by side, so that one vector instruction serves them all.
//!
//! Each lane is rounded as a lone number would be, so the bits do not depend on the processor.

use std::array::from_fn;
use std::ops::{Mul, SubAssign};

use num_complex::Complex64;

/// One register of AVX-512, or two of AVX.
pub(super) const LANES: usize = 8;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Lanes {
    #[inline(always)]
    pub fn real(value: f64) -> Self {
        Self {
            re: [value; LANES],
            im: [0.0; LANES],
        }
    }

    /// Up to [`LANES`] values. The last one fills the lanes that are left.
    pub fn of(values: &[Complex64]) -> Self {
        let lane = |index: usize| values[index.min(values.len() - 1)];
        Self {
            re: from_fn(|it| lane(it).re),
            im: from_fn(|it| lane(it).im),
        }
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, other: &Self, factor: f64) {
        for lane in 0..LANES {
            self.re[lane] += factor * other.re[lane];
            self.im[lane] += factor * other.im[lane];
        }
    }

    #[inline(always)]
    pub fn inverse(mut self) -> Self {
        for lane in 0..LANES {
            let scale = (self.re[lane] * self.re[lane] + self.im[lane] * self.im[lane]).recip();
            self.re[lane] *= scale;
            self.im[lane] *= -scale;
        }
        self
    }
}

impl Mul for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = self;
        for lane in 0..LANES {
            product.re[lane] = self.re[lane] * other.re[lane] - self.im[lane] * other.im[lane];
            product.im[lane] = self.re[lane] * other.im[lane] + self.im[lane] * other.re[lane];
        }
        product
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        self.add_scaled(&other, -1.0);
    }
}
