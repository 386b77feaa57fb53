//! The square root and the logarithm, for the values that arise here.
//!
//! Stable Rust has no hardware root without `std`. libm's root and logarithm take four times the flash
//! and the instructions of these, to round correctly and to serve subnormal numbers. These use only
//! the four operations, so they too give the same bits on every target.

use core::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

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

/// `1 / n!` for `n` from 10 down to 0.
pub(crate) const INVERSE_FACTORIALS: [f32; 11] = {
    let (mut terms, mut order, mut term) = ([1.0; 11], 1.0, 1.0);
    let mut rest: &mut [f32] = &mut terms;
    while let [earlier @ .., last] = rest {
        *last = term as f32;
        (rest, term, order) = (earlier, term / order, order + 1.0f64);
    }
    terms
};

/// `exp(−x)` for `x` from 0 on, within two units of its last digit, and 0 where it is below 1e-11. A
/// station needs many in a row, and this takes half the instructions of libm's without an FPU.
#[inline(never)]
pub(crate) fn decay(x: f32) -> f32 {
    /// The first part has so few digits that its multiples are exact.
    const LN_2_PARTS: [f32; 2] = [0.693_359_4, -2.121_944_4e-4];
    if x > 25.0 {
        return 0.0;
    }
    let halvings = (x * LOG2_E + 0.5) as u8;
    let [high, low] = LN_2_PARTS.map(|part| f32::from(halvings) * part);
    let rest = high - x + low;
    let terms = INVERSE_FACTORIALS.iter().skip(3);
    let power = terms.fold(0.0, |tail, term| term + rest * tail);
    f32::from_bits(power.to_bits().wrapping_sub(u32::from(halvings) << 23))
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
    fn the_decay_agrees_with_that_of_f64() {
        for x in (0..25_000u16).map(|step| f32::from(step) * 1e-3) {
            let ratio = f64::from(decay(x)) * libm::exp(x.into());
            assert!((ratio - 1.0).abs() < 2.0 * f64::from(f32::EPSILON), "{x}");
        }
        assert_eq!([decay(0.0), decay(f32::INFINITY)], [1.0, 0.0]);
    }

    #[test]
    fn the_logarithm_agrees_with_that_of_f64() {
        assert_agrees(ln, libm::log, 2.0);
        assert!(ln(f32::INFINITY).is_nan() && ln(f32::NAN).is_nan());
    }
}
