//! The functions of expressions that neither `std` nor libm has.

use std::f64::consts::EULER_GAMMA;

/// The series and the continued fraction each reach rounding error by this depth, on their side of 2.
const TERMS: u32 = 60;

/// `E₁(x) = ∫ exp(−u) / u du` from x to infinity, for x ≥ 0.
pub(super) fn exponential_integral(x: f64) -> f64 {
    let orders = (1..=TERMS).rev().map(f64::from);
    if x < 2.0 {
        // −γ − ln x − Σ (−x)^k / (k · k!), by Horner's rule.
        let sum = orders.fold(0.0, |sum, k| (sum + 1.0 / k) * -x / k);
        return -EULER_GAMMA - x.ln() - sum;
    }
    // exp(−x) / (x + 1 − 1² / (x + 3 − 2² / (x + 5 − …))), from its far end.
    let tail = orders.fold(0.0, |tail, k| k * k / (x + 2.0 * k + 1.0 - tail));
    (-x).exp() / (x + 1.0 - tail)
}
