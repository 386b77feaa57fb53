//! Tells the start-up columns how fast the past fades, once an inversion has found out.
//!
//! The columns must suit the slowest process in the prior, and can therefore explain away a steady
//! level for days. A wall that settles in hours would then be judged by its quick changes alone. So
//! a model holds its slowest time constant as `ln τ = g₀ + g·x`. With the largest `τ` that the answer
//! allows, a transient is at most about `2 s exp(−t / τ)`, where `s` is the readings' swing. That goes
//! into the factors as a few readings of zero, and the inversion runs again.

use super::State;
use crate::Estimator;
use crate::arithmetic::{at, clear, square};
use crate::eki::Answer;
use crate::format::float;

/// The times of the readings of zero, over `τ`.
const TIMES: [f32; 6] = [3.0, 5.0, 7.0, 10.0, 15.0, 25.0];
/// A transient may start at this many times the swing.
const MARGIN: f32 = 2.0;
/// The share of a transient that the columns do not hold, and so cannot be told to vanish.
const UNHELD: f32 = 5e-4;
/// After this many `τ` a transient is below 1e-4 of the swing, and later readings need no columns.
const FADED: f32 = 10.0;
/// It is worth another inversion if `τ` has fallen below this share of what the factors know.
const WORTHWHILE: f32 = 0.7;

/// Returns whether the factors have changed.
pub(super) fn apply(estimator: &mut Estimator) -> bool {
    let (model, readings) = (&estimator.model, &mut estimator.readings);
    let has_start = readings.totals.station.has_start;
    let (true, Some(state)) = (has_start, &mut State::new(model, estimator.station)) else {
        return false;
    };
    let [first, slopes @ ..] = state.station.fading else {
        return false;
    };
    let mut logarithm = float(first);
    let answer = Answer::new(estimator.scratch);
    for (index, (slope, &[mean, _, lower, upper, _])) in slopes.iter().zip(&*answer.0).enumerate() {
        // Twice the interval, since it is not yet widened for noise that is not white.
        let end = if float(slope) > 0.0 { upper } else { lower };
        logarithm += float(slope) * model.input(index, 2.0 * end - mean);
    }
    let constant = libm::expf(logarithm);

    let since = state.time_since_start();
    if since > FADED * constant {
        *state.remaining = 0.0;
    }

    let noise = readings.totals.floor.value / readings.totals.variation.value;
    let is_news = *state.constant == 0.0 || constant < WORTHWHILE * *state.constant;
    // Nothing is gained by a limit beyond the readings.
    if !(is_news && 3.0 * constant < since && noise < f32::MAX) {
        return false;
    }
    *state.constant = constant;
    estimator.outcome.was_alone = estimator.outcome.rival == f32::INFINITY;
    // The filters' shares are free to hold `exp(−λ t)`, once they are marked as unset.
    *state.filters.interval = 0.0;
    for &multiple in &TIMES {
        let time = multiple * constant;
        if time < state.station.wait() {
            continue;
        }
        for (decay, rate) in state.filters.shares.iter_mut().zip(state.filters.rates) {
            *decay = libm::expf(-float(rate) * time);
        }
        let count = noise / square(MARGIN * (libm::expf(-multiple) + UNHELD));
        for sensor in 0..model.sensor_count() {
            clear(readings.row);
            let left = state.remove_past(model, sensor, true, readings.row, count);
            let as_mean = [0.0, readings.totals.mean.value * model.scale];
            // It is no sensor's reading, so no watch sees it.
            readings.add(
                model,
                usize::MAX,
                as_mean,
                left * at(state.start_up, sensor),
                &mut [],
            );
        }
    }
    true
}
