//! What a problem's `[noise]` says of a reading, and the weight that follows from it.
//!
//! A reading's variance is `sd² + (relative · reading)² + resolution² / 12`. Its weight is a reference
//! variance over that, so that weighted residuals stay in units of the model's scale.

use crate::arithmetic::{bounded, larger, square};
use crate::model::Model;
use crate::model::format::{float, words};

/// Keeps the weighted squares of readings, and their sums, finite.
const HEAVIEST: f32 = 1e26;

/// A sensor's `sd`, `relative` and `resolution`. All are zero in a model without `[noise]`.
#[inline(never)]
pub(crate) fn stated(model: &Model, sensor: usize) -> [f32; 3] {
    let table = words(model.noise).as_chunks().0;
    (table.get(sensor)).map_or([0.0; 3], |[a, b, c]| [float(a), float(b), float(c)])
}

/// A reading's variance, in units of the scale. `noise_sd` takes the place of the stated `sd`, but
/// a model with `relative` noise is accurate only down to the `sd` that it was trained for.
#[inline(never)]
fn variance(model: &Model, noise_sd: Option<f32>, sensor: usize, value: f32) -> f32 {
    let [sd, relative, resolution] = stated(model, sensor);
    let least = if relative > 0.0 { sd } else { 0.0 };
    let sd = larger(noise_sd.unwrap_or(sd), least);
    let part = |size: f32| square(size / model.scale);
    part(sd) + part(relative * value) + part(resolution) / 12.0
}

/// The variance of a reading of weight 1: one of the first sensor, as large as the scale.
#[inline(never)]
pub(crate) fn reference(model: &Model, noise_sd: Option<f32>) -> f32 {
    variance(model, noise_sd, 0, model.scale)
}

/// The weight of a reading. It is 1 in a model without `[noise]`.
#[inline(never)]
pub(crate) fn of(model: &Model, noise_sd: Option<f32>, sensor: usize, value: f32) -> f32 {
    if model.noise.is_empty() {
        return 1.0;
    }
    let own = variance(model, noise_sd, sensor, value);
    let most = HEAVIEST / (1.0 + square(value / model.scale));
    bounded(reference(model, noise_sd) / own, 1.0 / HEAVIEST, most)
}

/// The bias of a row's target over the reading's variance, in units of the scale.
///
/// The weight `w` and the whitening's slope `s` are taken at the noisy reading, so a low reading weighs
/// more than a high one. To second order in the noise, that acts as a bias of `σ² (w′/w + 3/2 s′/s)`:
/// −2% under a relative noise of 20%, however many readings there are. `growth` is `s′/s`.
#[inline(never)]
pub(crate) fn lean(
    model: &Model,
    noise_sd: Option<f32>,
    sensor: usize,
    value: f32,
    growth: f32,
) -> f32 {
    match stated(model, sensor) {
        [_, 0.0, _] => 0.0,
        [_, relative, _] => {
            let variance = larger(variance(model, noise_sd, sensor, value), f32::MIN_POSITIVE);
            1.5 * growth - 2.0 * square(relative) * (value / model.scale) / variance
        }
    }
}
