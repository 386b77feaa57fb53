//! The filters that carry a series' past, in constant memory.
//!
//! The equation is linear, so a reading is each series `g` convolved with a step response. A model
//! writes its step responses as sums of `exp(−λ t)` with fixed rates `λ`. The convolution then needs
//! only one number for each rate, the *lag* `y(t) = ∫ exp(−λ (t − s)) dg(s)`: how far a first-order
//! filter is behind the series. A lag is zero while the series is steady, whatever its baseline.
//!
//! Over an interval `h` in which `g` rises linearly by `Δg`, with `x = λ h`, the exact update is
//! `y ← y + φ₁(x) (Δg − x y)`, where `φ₁(x) = (1 − exp(−x)) / x`. A [curve](super::curve) adds its second
//! and third derivatives times `φ₂ = (1 − φ₁) / x` and `φ₃ = (1/2 − φ₂) / x`.

use crate::arithmetic::add_scaled_lanes;
use crate::elementary::{INVERSE_FACTORIALS, decay};
use crate::limits::TILE;
use crate::model::format::{Word, float};

/// A lag below this is set to zero, since subnormal numbers are slow on some processors.
const VANISHING: f32 = 1e-20;

/// The rates, with their `φ` for the latest interval. Loggers mostly repeat theirs.
pub(super) struct Filters<'s> {
    pub rates: &'s [Word],
    /// That interval, then each rate's `φ₁`, and where there are curves each rate's `φ₂` and `φ₃`.
    pub shares: &'s mut [f32],
}

impl Filters<'_> {
    /// Moves lags over an interval that starts with a `jump` of the series, which then has these `rises`.
    #[inline(never)]
    pub fn advance(&mut self, lags: &mut [f32], interval: f32, jump: f32, rises: [f32; 3]) {
        let Some((last_interval, rest)) = self.shares.split_first_mut() else {
            return;
        };
        let (shares, of_bends) = rest
            .split_at_mut_checked(self.rates.len())
            .unwrap_or_default();
        let of_bends = of_bends.as_chunks_mut().0;
        // Zero marks shares that were never set, so an interval of zero always sets them.
        if interval != *last_interval || interval == 0.0 {
            *last_interval = interval;
            for (index, (share, rate)) in shares.iter_mut().zip(self.rates).enumerate() {
                let [first, later @ ..] = decayed_powers(float(rate) * interval);
                *share = first;
                if let Some(place) = of_bends.get_mut(index) {
                    *place = later;
                }
            }
        }
        if jump != 0.0 {
            lags.iter_mut().for_each(|lag| *lag += jump);
        }
        let [rise, second, third] = rises;
        for ((lag, share), rate) in lags.iter_mut().zip(&*shares).zip(self.rates) {
            let next = *lag + share * (rise - float(rate) * interval * *lag);
            *lag = if next.abs().to_bits() > VANISHING.to_bits() {
                next
            } else {
                0.0
            };
        }
        for (lag, [of_second, of_third]) in lags.iter_mut().zip(&*of_bends) {
            *lag += of_second * second + of_third * third;
        }
    }
}

/// `φ₁`, `φ₂` and `φ₃`, by the series of the last where the differences would cancel.
pub(crate) fn decayed_powers(x: f32) -> [f32; 3] {
    if x > 1.0 {
        let inverse = 1.0 / x;
        let first = (1.0 - decay(x)) * inverse;
        let second = (1.0 - first) * inverse;
        return [first, second, (0.5 - second) * inverse];
    }
    let third = INVERSE_FACTORIALS
        .iter()
        .take(8)
        .fold(0.0, |tail, term| term - x * tail);
    let second = 0.5 - x * third;
    [1.0 - x * second, second, third]
}

/// The inner product of stored weights with features.
#[inline(never)]
pub(super) fn weighted_sum(weights: &[Word], features: &[f32]) -> f32 {
    let terms = weights.iter().zip(features);
    terms.fold(0.0, |sum, (weight, feature)| sum + float(weight) * feature)
}

/// Four inner products at a time: `weights` has a matrix of `features × 4` for each four `values`.
#[inline(never)]
pub(super) fn weighted_sums(weights: &[Word], features: &[f32], values: &mut [f32]) {
    let mut quads = weights.as_chunks::<TILE>().0;
    for values in values.as_chunks_mut::<TILE>().0 {
        let mut sums = [0.0; TILE];
        let Some(matrix) = quads.split_off(..features.len()) else {
            return;
        };
        // A third of a station's work is here, so it is written out for four features.
        let ((blocks, last_rows), (fours, last)) = (matrix.as_chunks(), features.as_chunks());
        for ([a, b, c, d], &[e, f, g, h]) in blocks.iter().zip(fours) {
            add_row(&mut sums, a, e);
            add_row(&mut sums, b, f);
            add_row(&mut sums, c, g);
            add_row(&mut sums, d, h);
        }
        for (row, &feature) in last_rows.iter().zip(last) {
            add_row(&mut sums, row, feature);
        }
        *values = sums;
    }
}

#[inline(always)]
fn add_row(sums: &mut [f32; TILE], [a, b, c, d]: &[Word; TILE], feature: f32) {
    add_scaled_lanes(sums, feature, &[float(a), float(b), float(c), float(d)]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_agree_with_their_integrals() {
        for x in [0.0f64, 1e-4, 0.1, 0.999, 1.001, 3.0, 200.0] {
            let places = (0..100_000).map(|step| (f64::from(step) + 0.5) / 1e5);
            for (power, share) in (0..).zip(decayed_powers(x as f32)) {
                let terms = places
                    .clone()
                    .map(|s| (x * (s - 1.0)).exp() * s.powi(power));
                let exact = terms.sum::<f64>() / 1e5 / f64::from(power.max(1));
                assert!(
                    (f64::from(share) / exact - 1.0).abs() < 1e-6,
                    "{x}, {power}"
                );
            }
        }
    }

    #[test]
    fn a_lag_follows_a_ramp_at_uneven_intervals() {
        let rates = [0.0f32, 0.01, 2.0];
        let filters = &mut Filters {
            rates: &rates.map(f32::to_le_bytes),
            shares: &mut [0.0; 4],
        };
        let mut lags = [0.0; 3];
        for interval in [0.5, 0.5, 0.0, 7.0, 0.01, 1.99] {
            filters.advance(&mut lags, interval, 0.0, [3.0 * interval, 0.0, 0.0]);
        }
        // The series is 3 t up to t = 10.
        let exact = [30.0, 300.0 * (1.0 - (-0.1f32).exp()), 1.5];
        for (lag, exact) in lags.iter().zip(exact) {
            assert!((lag / exact - 1.0).abs() < 1e-5, "{lag} for {exact}");
        }
    }
}
