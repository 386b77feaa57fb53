//! Logs for the built-in `streambed`, from made-up weather and a solver of their own.
//!
//! The layer is solved by central differences and Crank–Nicolson steps, so it shares no code with
//! the product, and its parameters may change as it runs.

use std::f64::consts::TAU;
use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

/// Seconds in a day.
pub const DAY: f64 = 86400.0;
/// Seconds between rows.
pub const SPACING: f64 = 600.0;
/// Rows in a day.
pub const ROWS_A_DAY: usize = 144;

/// The sediment between the two measured series, in metres.
#[derive(Debug, Clone, Copy)]
pub struct Layer {
    /// From the top series to the bottom one.
    pub thickness: f64,
    /// The sensors' depths below the top. Each is taken at the nearest of the cells' ends.
    pub sensors: [f64; 2],
}

/// That of the built-in problem.
const BUILT_IN: Layer = Layer {
    thickness: 0.3,
    sensors: [0.1, 0.2],
};
const CELLS: usize = 90;
const SUBSTEPS: usize = 2;
/// The process runs for this many days before a log begins.
const SPIN_UP: usize = 5;

/// The time, then `top`, `bottom`, `T20` and `T30`. NaN is an empty cell.
pub type Row = [f64; 5];

/// Ten-minute rows that begin mid-process. `truth` gives the diffusivity and the velocity at a time.
pub fn rows(days: usize, seed: u64, truth: impl Fn(f64) -> [f64; 2]) -> Vec<Row> {
    rows_in(BUILT_IN, days, seed, truth)
}

/// The same in another layer.
pub fn rows_in(layer: Layer, days: usize, seed: u64, truth: impl Fn(f64) -> [f64; 2]) -> Vec<Row> {
    let width = layer.thickness / CELLS as f64;
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut normal = move || generator.sample::<f64, _>(StandardNormal);
    let (phase, mut fronts, mut deep) = (TAU * normal(), normal(), normal());
    let mut state = [12.0; CELLS + 1];
    let mut rows = Vec::new();
    for index in 0..(SPIN_UP + days) * ROWS_A_DAY {
        let time = SPACING * (index as f64 - (SPIN_UP * ROWS_A_DAY) as f64);
        // Fronts pass in about two days, and the deep water changes in about a week.
        fronts = 0.9965 * fronts + 0.0836 * normal();
        deep = 0.999 * deep + 0.0447 * normal();
        let (season, hour) = ((TAU * time / (365.0 * DAY)).sin(), TAU * time / DAY + phase);
        let top = 15.0 + 5.0 * season + 3.0 * hour.sin() + 0.7 * (2.0 * hour).cos() + 1.2 * fronts;
        let bottom = 12.0 + 3.0 * season + 0.3 * (hour - 2.0).sin() + 0.3 * deep;
        let before = [state[0], state[CELLS]];
        for substep in 1..=SUBSTEPS {
            let share = substep as f64 / SUBSTEPS as f64;
            let edge = |from: f64, to: f64| from + share * (to - from);
            advance(
                &mut state,
                width,
                [edge(before[0], top), edge(before[1], bottom)],
                truth(time.max(0.0)),
            );
        }
        if time >= 0.0 {
            let [upper, lower] = layer
                .sensors
                .map(|depth| state[(depth / width).round() as usize]);
            rows.push([time, top, bottom, upper, lower]);
        }
    }
    rows
}

/// One step, by the Thomas algorithm.
fn advance(
    state: &mut [f64; CELLS + 1],
    width: f64,
    [top, bottom]: [f64; 2],
    [diffusivity, velocity]: [f64; 2],
) {
    let half = 0.5 * SPACING / SUBSTEPS as f64;
    let (spread, drift) = (
        half * diffusivity / (width * width),
        half * velocity / (2.0 * width),
    );
    let (above, below) = (spread + drift, spread - drift);
    let (mut ratios, mut values) = ([0.0; CELLS], [top; CELLS]);
    for node in 1..CELLS {
        let right =
            above * state[node - 1] + (1.0 - 2.0 * spread) * state[node] + below * state[node + 1];
        let inverse = 1.0 / (1.0 + 2.0 * spread - above * ratios[node - 1]);
        (ratios[node], values[node]) = (
            below * inverse,
            (right + above * values[node - 1]) * inverse,
        );
    }
    state[CELLS] = bottom;
    for node in (0..CELLS).rev() {
        state[node] = values[node] + ratios[node] * state[node + 1];
    }
}

/// Adds white noise to the two sensors.
pub fn add_noise(rows: &mut [Row], sd: f64, seed: u64) {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(!seed);
    for reading in rows.iter_mut().flat_map(|row| &mut row[3..]) {
        *reading += sd * generator.sample::<f64, _>(StandardNormal);
    }
}

/// The rows as a logger's file.
pub fn csv<'r>(rows: impl IntoIterator<Item = &'r Row>) -> String {
    let mut text = "time,top,bottom,T20,T30\n".to_owned();
    for [time, values @ ..] in rows {
        let cells = values.map(|value| {
            if value.is_nan() {
                String::new()
            } else {
                format!("{value:.5}")
            }
        });
        writeln!(text, "{time},{}", cells.join(",")).expect("a string has room");
    }
    text
}
