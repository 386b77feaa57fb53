//! The time in which a station's readings follow a change of its parameters.
//!
//! Such a change leaves the process out of balance, as a step of a series does, and it comes back
//! by the same modes. So this is the time in which the slowest sensor's transient falls to `1/e`.
//! Unlike the slowest time constant, that is finite at any fractional order.

use std::f64::consts::E;

use super::responses::{Horizon, Responses};

/// `g₀` and `g` of `ln τ = g₀ + g·x`, from the `solves` at `points`.
pub(super) fn fit(horizon: &Horizon, points: &[Vec<f64>], solves: &[Responses]) -> Vec<f64> {
    let times: Vec<f64> = solves.iter().map(|it| time(horizon, it)).collect();
    horizon.log_linear(points, &times).0
}

fn time(horizon: &Horizon, solve: &Responses) -> f64 {
    let (series, times) = (horizon.problem.measured().len(), &horizon.lags.0);
    let of_sensor = |first: usize| {
        let size = |time: usize| solve.transients.row(time).subcols(first, series).norm_l2();
        let largest = (0..times.len()).map(size).fold(0.0, f64::max);
        times[(0..times.len())
            .rfind(|&time| size(time) > largest / E)
            .unwrap_or(0)]
    };
    let sensors = (0..solve.finals.len()).step_by(series);
    sensors.map(of_sensor).fold(times[0], f64::max)
}
