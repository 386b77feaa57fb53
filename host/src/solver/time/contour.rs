//! The curve `s(a) = shift + μ (1 + sin(ia − φ))` and the midpoint rule on it.
//!
//! With φ = π/4 it is the hyperbola of Weideman and Trefethen, "Parabolic and hyperbolic contours for
//! computing the Bromwich integral" (2007). Its nodes grow geometrically, so each further decade of
//! time costs 14 more. Under a fast flow, φ and the spacing shrink together where [`Narrowing`] says.

use std::f64::consts::{FRAC_PI_4, PI};

use num_complex::Complex64;

use super::narrowing::Narrowing;
use crate::Result;
use crate::problem::Equation;
use crate::solver::case::Case;

/// The integrand is analytic within π/4 of the real axis, so the error is near
/// `exp(−π² / (2 STEP))`, or 4e-14. The pole of a slow mode at the origin makes it some
/// hundreds of times that, and a brief strong pulse needs the rest.
const STEP: f64 = 0.16;
/// μ times the last time. More would raise `exp(s t)`, less would crowd the pole at the origin.
const REACH: f64 = 2.0;
/// Past `Re s = −DECAYED / lag`, `exp(s · lag)` is below 1e-10.
const DECAYED: f64 = 23.0;

/// A contour for all times up to some end.
#[derive(Debug, Clone, Copy)]
pub(in crate::solver) struct Contour {
    /// The last time.
    pub end: f64,
    /// The rate of the fastest growing mode, which the contour must pass on the right; else 0.
    pub shift: f64,
    narrowing: Narrowing,
}

impl Contour {
    /// The contour that suits `equation` up to the time `end`, if nothing grows.
    pub fn new(case: &Case, equation: &Equation, end: f64) -> Result<Self> {
        Ok(Self {
            end,
            shift: 0.0,
            narrowing: Narrowing::new(case, equation, REACH / end)?,
        })
    }

    /// Numbers that tell it from any other contour.
    pub fn key(&self) -> [f64; 4] {
        let Narrowing { strength, centre } = self.narrowing;
        [self.end, self.shift, strength, centre]
    }

    /// The nodes of the upper half and their weights: the integral is `Σ Im(weight · integrand)`.
    /// They go on until `|s| = frequency`, and until what happened `lag` ago has decayed.
    pub(super) fn nodes(&self, frequency: f64, lag: f64) -> Vec<(Complex64, Complex64)> {
        let (scale, mut nodes) = (REACH / self.end, Vec::new());
        let last = (frequency / scale).max(1.0).acosh() + STEP;
        let mut along = 0.0;
        loop {
            along = (self.narrowing).invert((nodes.len() as f64 + 0.5) * STEP, along);
            let (density, slope) = self.narrowing.density(along);
            let angle = FRAC_PI_4 / density;
            let phase = Complex64::new(-angle, along);
            let node = (phase.sin() + 1.0) * scale + self.shift;
            let tangent = phase.cos() * Complex64::new(angle * slope / density, 1.0);
            nodes.push((node, tangent * (scale * STEP / (PI * density))));
            if (along >= last && node.re * lag <= -DECAYED) || !node.is_finite() {
                return nodes;
            }
        }
    }
}
