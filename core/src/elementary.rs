//! The square root and the logarithm, for the values that arise here.
//!
//! Stable Rust has no hardware root without `std`. libm's root and logarithm take four times the flash
//! and the instructions of these, to round correctly and to serve subnormal numbers. These use only
//! the four operations, so they too give the same bits on every target.

use core::f32::consts::{FRAC_1_SQRT_2, LN_2};

/// The square root, within a unit of its last digit. That of a subnormal number is off by up to 1e-20.
#[inline(never)]
pub(crate) fn sqrt(value: f32) -> f32 {
    let bits = value.to_bits();
    if bits.wrapping_sub(1) >= f32::MAX.to_bits() {
        return if value < 0.0 { f32::NAN } else { value };
    }
    // Half the exponent is within 4%, and each step of Newton's method doubles the digits.
    let step = |guess: f32| 0.5 * (guess + value / guess);
    step(step(step(f32::from_bits((bits >> 1) + 0x1fbd_1df5))))
}

/// The natural logarithm of a positive number, within two units of its last digit. That of infinity
/// is NaN.
#[inline(never)]
pub(crate) fn ln(value: f32) -> f32 {
    // value = 2ⁿ m, with m from √½ to √2, and ln m = 2 artanh s.
    let exponent = value.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i32 >> 23;
    let mantissa = f32::from_bits(value.to_bits().wrapping_sub((exponent << 23) as u32));
    let s = (mantissa - 1.0 + 0.0 * value) / (mantissa + 1.0);
    let q = s * s;
    // The last factor is a little above 2/7, to stand for the terms that follow it.
    exponent as f32 * LN_2 + s * (2.0 + q * (2.0 / 3.0 + q * (0.4 + q * 0.292)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_agrees(ours: fn(f32) -> f32, exact: fn(f64) -> f64, last_digits: f64) {
        for step in -80_000..80_000 {
            let value = libm::expf(step as f32 * 1e-3);
            let exact = exact(value.into());
            let error = (f64::from(ours(value)) - exact).abs();
            let allowed = last_digits * f64::from(f32::EPSILON) * exact.abs();
            assert!(error <= allowed, "{value}");
        }
    }

    #[test]
    fn the_root_agrees_with_that_of_f64() {
        assert_agrees(sqrt, libm::sqrt, 1.0);
        for value in [0.0, 1.0, 2.0, 0.25, f32::INFINITY] {
            assert_eq!(sqrt(value * value), value);
        }
        assert!(sqrt(-1.0).is_nan() && sqrt(f32::NAN).is_nan());
    }

    #[test]
    fn the_logarithm_agrees_with_that_of_f64() {
        assert_agrees(ln, libm::log, 2.0);
        assert!(ln(f32::INFINITY).is_nan() && ln(f32::NAN).is_nan());
    }
}
