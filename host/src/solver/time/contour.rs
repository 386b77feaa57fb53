//! The hyperbola `s(u) = shift + μ (1 + sin(iu − π/4))` and the midpoint rule on it.
//!
//! After Weideman and Trefethen, "Parabolic and hyperbolic contours for computing the Bromwich
//! integral" (2007). Its nodes grow geometrically, so each further decade of time costs 14 more.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64;

/// The integrand is analytic within π/4 of the real u axis, so the error is near
/// `exp(−π² / (2 STEP))`, or 4e-14. The pole of a slow mode at the origin makes it some
/// hundreds of times that, and a brief strong pulse needs the rest.
const STEP: f64 = 0.16;
/// μ times the last time. More would raise `exp(s t)`, less would crowd the pole at the origin.
const REACH: f64 = 2.0;

/// A contour for all times up to some end.
#[derive(Debug, Clone, Copy)]
pub(in crate::solver) struct Contour {
    /// The last time.
    pub end: f64,
    /// The rate of the fastest growing mode, which the contour must pass on the right; else 0.
    pub shift: f64,
}

impl Contour {
    /// How many nodes it takes to reach `|s| = frequency`.
    pub(super) fn count(&self, frequency: f64) -> usize {
        ((frequency * self.end / REACH).max(1.0).acosh() / STEP) as usize + 2
    }

    /// Node `index` of the upper half, and its weight: the integral is `Σ Im(weight · integrand)`.
    pub(super) fn node(&self, index: usize) -> (Complex64, Complex64) {
        let along = (index as f64 + 0.5) * STEP;
        let (cosh, sinh) = (FRAC_1_SQRT_2 * along.cosh(), FRAC_1_SQRT_2 * along.sinh());
        let scale = REACH / self.end;
        let node = Complex64::new(1.0 - cosh, sinh) * scale + self.shift;
        (node, Complex64::new(-sinh, cosh) * (scale * STEP / PI))
    }

    /// `s^α` at the first `count` nodes.
    pub fn powers(&self, alpha: f64, count: usize) -> Vec<Complex64> {
        (0..count)
            .map(|index| self.node(index).0.powf(alpha))
            .collect()
    }
}
