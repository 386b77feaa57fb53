//! A made-up log on which a station's model is judged. Nothing is fitted to it.
//!
//! Each series has a daily cycle, a slower wander and a sensor's jitter, and those that hold their
//! value also switch. The rows are unevenly spaced. Where the responses outlast a stretch of such
//! rows, further stretches follow at ever wider spacing, as seasons follow days.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::responses::Horizon;
use crate::measured::{Log, Series};

const STRETCH_ROWS: usize = 192;
const DAY_ROWS: f64 = 48.0;
/// The spacing grows by this factor from one stretch to the next.
const WIDENING: f64 = 25.0;
/// In half ranges: the cycle's amplitude, and the standard deviations of the wander and the jitter.
const CYCLE: f64 = 0.35;
const WANDER: f64 = 0.2;
const JITTER: f64 = 0.004;
/// What is left of the wander after one row.
const PERSISTENCE: f64 = 0.98;

pub(super) fn log(horizon: &Horizon, seed: u32) -> Log {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.into());
    let (first, last) = horizon.problem.times().span();
    let mut times = vec![first.max(horizon.step.min(0.1 * last))];
    let (mut spacing, mut time) = (horizon.step.min((last - times[0]) / 100.0), times[0]);
    while times.len() <= 2 * STRETCH_ROWS || time < horizon.lags.longest() {
        time += spacing * generator.random_range(1.0..1.5);
        if time > last {
            break;
        }
        times.push(time);
        if times.len() % STRETCH_ROWS == 0 && time < horizon.lags.longest() {
            spacing = (WIDENING * spacing)
                .min((last - time) / STRETCH_ROWS as f64)
                .max(spacing);
        }
    }

    let series: Vec<Series> = horizon
        .problem
        .measured()
        .iter()
        .map(Series::from)
        .collect();
    let mut values = vec![0.0; times.len() * series.len()];
    for (index, one) in series.iter().enumerate() {
        let mut normal = || generator.sample::<f64, _>(StandardNormal);
        let (phase, mut wander) = (TAU * normal(), WANDER * normal());
        for (row, value) in values[index..].iter_mut().step_by(series.len()).enumerate() {
            let renewed = (1.0 - PERSISTENCE * PERSISTENCE).sqrt();
            wander = PERSISTENCE * wander + renewed * WANDER * normal();
            let cycle = libm::sin(TAU * row as f64 / DAY_ROWS + phase);
            let cycle = if one.between.jumps() {
                cycle.signum()
            } else {
                cycle
            };
            let share = 0.5 + 0.5 * (CYCLE * cycle + wander + JITTER * normal());
            *value = one.range[0] + share.clamp(0.01, 0.99) * (one.range[1] - one.range[0]);
        }
    }
    Log {
        series,
        times,
        values,
    }
}
