//! The figures of unknowns that drift: a streambed's changing flow, and a well's wandering level.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use super::{Figure, Target, Unit, board};
use crate::command::Folder;
use crate::models;
use crate::streambed::{DAY, Layer, ROWS_A_DAY, Row, add_noise, csv, rows_in};

/// The diffusivity of the streambed.
pub const DIFFUSIVITY: f64 = 8e-7;
/// The noise of its sensors, in kelvin.
const NOISE: f64 = 0.03;
/// That of `changing-flow.toml`.
pub const LAYER: Layer = Layer {
    thickness: 0.25,
    sensors: [0.05, 0.125],
};
const DAYS: usize = 8;
/// The first day goes into finding the unknown start and the diffusivity, and is not judged.
const FIRST_JUDGED: f64 = DAY;

/// How a flow changes.
#[derive(Debug, Clone, Copy)]
pub struct Flow {
    /// What a table calls it.
    pub name: &'static str,
    /// Its value at a time, in m/s.
    pub at: fn(f64) -> f64,
}

/// Below a dam.
pub const SWING: Flow = Flow {
    name: "A flow that swings by ±4 µm/s in three days",
    at: |time| 1e-6 + 4e-6 * (TAU * time / (3.0 * DAY)).sin(),
};
/// Under a flood.
pub const FLOOD: Flow = Flow {
    name: "A flow that jumps by 6 µm/s, and falls back in a day",
    at: |time| match time - 4.0 * DAY {
        since if since > 0.0 => -1e-6 + 6e-6 * (-since / DAY).exp(),
        _ => -1e-6,
    },
};

fn number(estimate: &Value, parameter: usize, key: &str) -> f64 {
    estimate["parameters"][parameter][key].as_f64().expect(key)
}

fn holds(estimate: &Value, parameter: usize, truth: f64) -> bool {
    (number(estimate, parameter, "lower")..=number(estimate, parameter, "upper")).contains(&truth)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = values.fold((0.0, 0.0), |(count, sum), it| (count + 1.0, sum + it));
    sum / count
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    mean(values.map(|value| value * value)).sqrt()
}

/// Rows as a file for `changing-flow.toml`.
pub fn flow_csv(rows: &[Row]) -> String {
    csv(rows).replacen("T20,T30", "upper,lower", 1)
}

impl Flow {
    /// Noisy rows for `changing-flow.toml`.
    pub fn rows(self, days: usize, seed: u64) -> Vec<Row> {
        let mut rows = rows_in(LAYER, days, seed, |time| [DIFFUSIVITY, (self.at)(time)]);
        add_noise(&mut rows, NOISE, seed);
        rows
    }

    /// The estimates of each hour, with further `options`.
    fn track(self, seed: u64, options: &str) -> Vec<Value> {
        let folder = Folder::default();
        folder.write("model.eki", models::built_in("changing-flow").bytes());
        folder.write("log.csv", flow_csv(&self.rows(DAYS, seed)));
        let command = format!("tinyeki estimate model.eki log.csv --every 1h --json {options}");
        folder.run(&command).json()
    }

    /// The flow's root mean square error in µm/s, and the share of its intervals that hold it.
    pub fn errors(self, estimates: &[Value]) -> (f64, f64) {
        let timed = estimates
            .iter()
            .map(|it| (it, it["to"].as_f64().expect("to")));
        let judged = timed.filter(|&(_, time)| time >= FIRST_JUDGED);
        let judged = judged.map(|(estimate, time)| (estimate, (self.at)(time)));
        (
            1e6 * rms(judged
                .clone()
                .map(|(it, truth)| number(it, 1, "mean") - truth)),
            mean(judged.map(|(it, truth)| holds(it, 1, truth).into())),
        )
    }

    fn accuracy_of(self, logs: &[Vec<Value>]) -> Vec<Figure> {
        let (error, held) = self.errors(&logs.concat());
        let last = logs.iter().map(|log| &log[log.len() - 1]);
        let misses = last.map(|it| number(it, 0, "mean") / DIFFUSIVITY - 1.0);
        vec![
            Figure::new("Error of the present flow, µm/s", error, Unit::Ratio)
                .against(Target::AtMost(0.6)),
            Figure::new("Intervals that hold it", held, Unit::Share).against(Target::AtLeast(0.85)),
            Figure::new("Error of `D` at the end", rms(misses), Unit::Share)
                .against(Target::AtMost(0.02)),
        ]
    }

    /// How well the host follows it, on so many logs.
    pub fn accuracy(self, logs: u64) -> Vec<Figure> {
        let logs: Vec<_> = (0..logs).map(|seed| self.track(seed, "")).collect();
        self.accuracy_of(&logs)
    }

    /// The same on the emulated Cortex-M4F, with its costs. A `peer` is held to no target.
    pub fn on_the_board(self, logs: u64, peer: Option<&Path>) -> Vec<Figure> {
        board::build();
        let firmware = peer.map(|path| format!("--firmware '{}'", path.display()));
        let options = format!("--device qemu {}", firmware.unwrap_or_default());
        let logs: Vec<_> = (0..logs).map(|seed| self.track(seed, &options)).collect();
        let costs = |key: &'static str| {
            (logs.iter().flatten()).map(move |it| it["device"][key].as_f64().expect(key))
        };
        let instructions = mean(costs("instructions")) * 24.0 / ROWS_A_DAY as f64;
        let ram = costs("ram_bytes").fold(0.0, f64::max);
        let mut figures = self.accuracy_of(&logs);
        figures.extend([
            Figure::new("Instructions a row", instructions, Unit::Count)
                .against(Target::Unmet(40_000.0, 75_000.0)),
            Figure::new("RAM: buffers and peak stack", ram, Unit::Bytes),
        ]);
        (figures.iter_mut()).for_each(|it| it.target = it.target.filter(|_| peer.is_none()));
        figures
    }
}

/// The well's barometric efficiency and time constant in hours.
const WELL: [f64; 2] = [0.7, 3.0];
const HOURS: usize = 2200;

/// What a well with this time constant reads of hourly pressures, for an efficiency of 1. The
/// recursion is exact for a pressure that is straight between rows.
fn response(pressures: &[f64], constant: f64) -> Vec<f64> {
    let kept = (-1.0 / constant).exp();
    let step = |lag: &mut f64, pair: &[f64]| {
        *lag = kept * *lag + constant * (1.0 - kept) * (pair[1] - pair[0]);
        Some(*lag - pair[1])
    };
    pressures.windows(2).scan(0.0, step).collect()
}

/// Hourly pressures in metres of water, and the levels at all but the first. The level wanders by
/// `wander` in a day, and has a millimetre of noise.
pub fn well(seed: u64, wander: f64) -> (Vec<f64>, Vec<f64>) {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut normal = move || generator.sample::<f64, _>(StandardNormal);
    let (mut trend, mut front, mut level) = (0.0, 0.0, 15.0);
    let pressure = |hour: usize| {
        trend = 0.95 * trend + 0.0012 * normal();
        front = 0.98 * front + trend;
        front + 0.005 * (TAU * hour as f64 / 12.0).sin()
    };
    let pressures: Vec<f64> = (0..=HOURS).map(pressure).collect();
    let read = |response: f64| {
        level += wander / 24f64.sqrt() * normal();
        level + WELL[0] * response + 0.001 * normal()
    };
    let levels = response(&pressures, WELL[1])
        .into_iter()
        .map(read)
        .collect();
    (pressures, levels)
}

/// Those as a logger's file.
pub fn well_csv((pressures, levels): &(Vec<f64>, Vec<f64>)) -> String {
    let mut text = "time,baro,wl\n".to_owned();
    for (hour, (pressure, level)) in pressures[1..].iter().zip(levels).enumerate() {
        writeln!(text, "{hour},{pressure:.6},{level:.6}").expect("a string has room");
    }
    text
}

/// The efficiency by least squares on the levels' differences, over a grid of time constants.
fn by_differences((pressures, levels): &(Vec<f64>, Vec<f64>)) -> f64 {
    let fit = |step: u8| {
        let response = response(pressures, 1.01f64.powi(step.into()));
        let pairs = response.windows(2).zip(levels.windows(2));
        let changes = pairs.map(|(x, y)| (x[1] - x[0], y[1] - y[0]));
        let product = mean(changes.clone().map(|(x, y)| x * y));
        let efficiency = product / mean(changes.map(|(x, _)| x * x));
        (efficiency * product, efficiency)
    };
    let best = (0..220).map(fit).max_by(|a, b| a.0.total_cmp(&b.0));
    best.expect("the grid has points").1
}

/// The barometric efficiency from so many logs whose level wanders by 1 cm in a day.
pub fn wandering_level(logs: u64) -> Vec<Figure> {
    let folder = Folder::default();
    folder.write("model.eki", models::built_in("wandering-level").bytes());
    let logs: Vec<_> = (0..logs).map(|seed| well(seed, 0.01)).collect();
    for (index, log) in logs.iter().enumerate() {
        folder.write(&format!("log-{index:05}.csv"), well_csv(log));
    }
    let found = (folder.succeeds("tinyeki estimate model.eki log-*.csv --json")).json();
    let ours = rms(found.iter().map(|it| number(it, 1, "mean") - WELL[0]));
    let ratio = ours / rms(logs.iter().map(|log| by_differences(log) - WELL[0]));
    let held = mean(found.iter().map(|it| holds(it, 1, WELL[0]).into()));
    vec![
        Figure::new(
            "Error over that of least squares on differences",
            ratio,
            Unit::Ratio,
        )
        .against(Target::AtMost(1.3)),
        Figure::new("Intervals that hold it", held, Unit::Share).against(Target::AtLeast(0.85)),
    ]
}
