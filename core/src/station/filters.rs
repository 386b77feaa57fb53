//! The filters that carry a series' past, in constant memory.
//!
//! The equation is linear, so a reading is each series `g` convolved with a step response. A model
//! writes its step responses as sums of `exp(−λ t)` with fixed rates `λ`. The convolution then needs
//! only one number for each rate, the *lag* `y(t) = ∫ exp(−λ (t − s)) dg(s)`: how far a first-order
//! filter is behind the series. A lag is zero while the series is steady, whatever its baseline.
//!
//! Over an interval `h` in which `g` rises linearly by `Δg`, with `x = λ h`, the exact update is
//! `y ← y + φ(x) (Δg − x y)`, where `φ(x) = (1 − exp(−x)) / x`.

use crate::arithmetic::add_scaled_lanes;
use crate::model::format::{TILE, Word, float};

/// A lag below this is set to zero, since subnormal numbers are slow on some processors.
const VANISHING: f32 = 1e-20;

/// The rates, with `φ` for the latest interval. Loggers mostly repeat theirs.
pub(super) struct Filters<'s> {
    pub rates: &'s [Word],
    pub interval: &'s mut f32,
    pub shares: &'s mut [f32],
}

impl Filters<'_> {
    /// Moves lags over an interval that starts with a `jump` of the series, which then `rise`s.
    #[inline(never)]
    pub fn advance(&mut self, lags: &mut [f32], interval: f32, jump: f32, rise: f32) {
        // Zero marks shares that were never set, so an interval of zero always sets them.
        if interval != *self.interval || interval == 0.0 {
            *self.interval = interval;
            for (share, rate) in self.shares.iter_mut().zip(self.rates) {
                *share = mean_decay(float(rate) * interval);
            }
        }
        for ((lag, share), rate) in lags.iter_mut().zip(&*self.shares).zip(self.rates) {
            let start = *lag + jump;
            let next = start + (share * rise - share * (float(rate) * interval) * start);
            *lag = if next.abs() > VANISHING { next } else { 0.0 };
        }
    }
}

/// `φ(x) = (1 − exp(−x)) / x`, by its series where the difference would cancel.
fn mean_decay(x: f32) -> f32 {
    if x > 0.5 {
        return (1.0 - libm::expf(-x)) / x;
    }
    (2..9u8)
        .rev()
        .fold(1.0, |tail, order| 1.0 - x * tail / f32::from(order))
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
    fn the_mean_decay_is_right_to_rounding() {
        for x in [1e-9f64, 1e-4, 0.1, 0.499, 0.501, 3.0, 200.0] {
            let exact = -(-x).exp_m1() / x;
            assert!((f64::from(mean_decay(x as f32)) / exact - 1.0).abs() < 3e-7);
        }
    }

    #[test]
    fn a_lag_follows_a_ramp_at_uneven_intervals() {
        let rates = [0.0f32, 0.01, 2.0];
        let filters = &mut Filters {
            rates: &rates.map(f32::to_le_bytes),
            interval: &mut 0.0,
            shares: &mut [0.0; 3],
        };
        let mut lags = [0.0; 3];
        for interval in [0.5, 0.5, 0.0, 7.0, 0.01, 1.99] {
            filters.advance(&mut lags, interval, 0.0, 3.0 * interval);
        }
        // The series is 3 t up to t = 10.
        let exact = [30.0, 300.0 * (1.0 - (-0.1f32).exp()), 1.5];
        for (lag, exact) in lags.iter().zip(exact) {
            assert!((lag / exact - 1.0).abs() < 1e-5, "{lag} for {exact}");
        }
    }
}
