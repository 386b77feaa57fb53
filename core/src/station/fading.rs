//! Tells the start-up columns how fast the past fades, once an inversion has found out.
//!
//! The columns must suit the slowest process in the prior, and can therefore explain away a steady
//! level for days. A wall that settles in hours would then be judged by its quick changes alone. So
//! a model holds its slowest time constant as `ln τ = g₀ + g·x`. With the largest `τ` that the answer
//! allows, a transient is at most about `2 s exp(−t / τ)`, where `s` is the readings' swing. That goes
//! into the factors as a few readings of zero, and the inversion runs again.

use super::{State, start_up};
use crate::Estimator;
use crate::arithmetic::square;
use crate::eki::Answer;
use crate::format::float;
use crate::model::prior;

/// The times of the readings of zero, over `τ`.
const TIMES: [u8; 6] = [3, 5, 7, 10, 15, 25];
/// A transient may start at this many times the swing.
const MARGIN: f32 = 2.0;
/// The share of a transient that the columns do not hold, and so cannot be told to vanish.
const UNHELD: f32 = 5e-4;
/// It is worth another inversion if `τ` has fallen below this share of what the factors know.
const WORTHWHILE: f32 = 0.7;

/// Returns whether the factors have changed.
pub(super) fn apply(estimator: &mut Estimator) -> bool {
    fade(estimator).is_some()
}

fn fade(estimator: &mut Estimator) -> Option<()> {
    let model = estimator.model;
    let station = &model.station()?;
    let (first, slopes) = station.fading.split_first()?;
    let mut logarithm = float(first);
    let answer = Answer::new(estimator.scratch);
    for (index, (slope, &[mean, _, lower, upper, _])) in slopes.iter().zip(&*answer.0).enumerate() {
        // Twice the interval, since it is not yet widened for noise that is not white.
        let end = if float(slope) > 0.0 { upper } else { lower };
        logarithm += float(slope) * prior::input(model.is_bounded(index), 2.0 * end - mean);
    }
    let constant = libm::expf(logarithm);

    let state = State::new(station, estimator.station)?;
    let readings = &mut estimator.readings;
    let ([known], weights, _) = start_up::parts(state.start_up, model.sensor_count())?;
    // The time for which the past has shown so far. Nothing is gained by a limit beyond it.
    let shown = station.memory - *state.remaining;
    let noise = readings.totals.floor.value / readings.totals.variation.value;
    let is_news = *known == 0.0 || constant < WORTHWHILE * *known;
    if !(is_news && 3.0 * constant < shown && noise < f32::MAX) {
        return None;
    }
    *known = constant;
    let sensors = weights.len();
    let as_mean = [0.0, readings.totals.mean.value * model.payload().scale];
    for multiple in TIMES.map(f32::from) {
        let envelope = MARGIN * (libm::expf(-multiple) + UNHELD);
        let time = multiple * constant;
        // The filters' shares are free to hold `exp(−λ t)`, once they are marked as unset.
        *state.filters.interval = 0.0;
        for (decay, rate) in state.filters.shares.iter_mut().zip(station.rates) {
            *decay = libm::expf(-float(rate) * time);
        }
        for sensor in (0..sensors).filter(|_| time >= station.wait) {
            readings.row.fill(0.0);
            let rows = (station, sensor, sensors);
            let weight = start_up::take(
                rows,
                state.start_up,
                state.filters.shares,
                readings.row,
                noise / square(envelope),
            )?;
            // It is no sensor's reading, so no watch sees it.
            readings.add(&model, usize::MAX, as_mean, weight, &mut []);
        }
    }
    Some(())
}
