//! How a sensor responds to waves in one series, at given coefficients.
//!
//! A wave of angular frequency `ω` gives a lag of `iω / (iω + λ)` times itself, so the sensor's gain is
//! `H(ω) = w₀ + Σ w (ω² + iωλ) / (ω² + λ²)`, with the weights `w₀` of the level and `w` of the lags.

use crate::arithmetic::add_scaled_lanes;
use crate::limits::TILE;
use crate::model::format::float;
use crate::model::station::Station;

/// The real and the imaginary part of a gain, for each of a tile of members.
#[derive(Clone, Copy, Default)]
pub(super) struct Gain([[f32; TILE]; 2]);

impl Gain {
    /// The real part of one member's gain times the conjugate of another's.
    pub fn product(&self, first: usize, second: usize) -> f32 {
        let part = |lanes: &[f32; TILE]| {
            lanes
                .get(first)
                .zip(lanes.get(second))
                .map_or(0.0, |(a, b)| a * b)
        };
        part(&self.0[0]) + part(&self.0[1])
    }
}

/// Writes the gain at each frequency. The first member's is its own, and each other's is its difference
/// from that. `coefficients` has a row for each of the basis's columns.
#[inline(never)]
pub(super) fn gains(
    station: &Station,
    (sensor, series): (usize, usize),
    coefficients: &[[f32; TILE]],
    frequencies: &[f32],
    gains: &mut [Gain],
) -> Option<()> {
    let (of_mean, of_basis) = station.weights_of(sensor, coefficients.len())?;
    let of_basis = of_basis.as_chunks::<TILE>().0;
    let first = series * (1 + station.rates.len());
    for feature in 0..=station.rates.len() {
        let mut weights = [0.0; TILE];
        for (tile, rows) in coefficients.as_chunks::<TILE>().0.iter().enumerate() {
            for (entry, row) in of_basis
                .get(tile * station.features + first + feature)?
                .iter()
                .zip(rows)
            {
                add_scaled_lanes(&mut weights, float(entry), row);
            }
        }
        let [own, others @ ..] = &mut weights;
        others.iter_mut().for_each(|other| *other -= *own);
        *own += float(of_mean.get(first + feature)?);
        // The level acts as a lag that never fades.
        let rate = station
            .rates
            .get(feature.wrapping_sub(1))
            .map_or(0.0, float);
        for (Gain([real, imaginary]), frequency) in gains.iter_mut().zip(frequencies) {
            let ratio = rate / frequency;
            let in_phase = 1.0 / (1.0 + ratio * ratio);
            add_scaled_lanes(real, in_phase, &weights);
            add_scaled_lanes(imaginary, in_phase * ratio, &weights);
        }
    }
    Some(())
}
