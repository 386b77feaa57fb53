//! Logs of a probe in a layer, from smooth made-up weather and the layer's closed form.
//!
//! The weather is a sum of waves. Each passes through `u_t = D u_xx − v u_x` with a known gain and
//! phase, so the log is exact at any spacing of its rows, and shares no code with the product.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::streambed::{DAY, Row};

/// The depths of the built-in `soil`, in metres.
pub const SOIL: [f64; 4] = [0.05, 0.1, 0.2, 0.3];
/// Those of the built-in `streambed`.
pub const STREAMBED: [f64; 4] = [0.1, 0.2, 0.3, 0.4];

/// The waves that stand for fronts. Their periods run from half a day to a month.
const FRONTS: u8 = 12;

/// The weather at the top of the layer, in kelvin.
#[derive(Debug, Clone, Copy)]
pub struct Weather {
    /// The amplitude of the daily wave. It has two overtones.
    pub daily: f64,
    /// The root mean square of the slower changes.
    pub fronts: f64,
}

/// Clear days.
pub const FAIR: Weather = Weather {
    daily: 3.0,
    fronts: 1.2,
};
/// A spell with no daily wave, as under snow.
pub const CALM: Weather = Weather {
    daily: 0.0,
    fronts: 0.3,
};

/// Four thermometers in a deep, uniform ground.
pub struct Probe {
    /// Each wave's angular frequency, and its amplitudes in the order of a [`Row`].
    waves: Vec<(f64, [Complex64; 4])>,
}

impl Probe {
    /// `depths` rise, and the truth is the diffusivity and the downward velocity.
    pub fn new(depths: [f64; 4], truth: [f64; 2], weather: Weather, seed: u64) -> Self {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let overtones = [(1.0, 1.0), (2.0, 0.25), (3.0, 0.06)];
        let daily = overtones.map(|(order, share)| (DAY / order, share * weather.daily));
        // A front's amplitude grows with the root of its period, as in a random walk.
        let periods = (0..FRONTS).map(|index| 0.55 * DAY * 1.43f64.powi(index.into()));
        let total: f64 = periods.clone().sum();
        let fronts = periods.map(|period| (period, weather.fronts * (2.0 * period / total).sqrt()));
        let [diffusivity, velocity] = truth;
        let wave = |(period, amplitude): (f64, f64)| {
            let frequency = TAU / period;
            let root = Complex64::new(velocity * velocity, 4.0 * frequency * diffusivity).sqrt();
            let fall = (velocity - root) / (2.0 * diffusivity);
            let top = Complex64::from_polar(amplitude, generator.random_range(0.0..TAU));
            let at = |place: usize| top * (fall * (depths[place] - depths[0])).exp();
            (frequency, [0, 3, 1, 2].map(at))
        };
        Self {
            waves: daily.into_iter().chain(fronts).map(wave).collect(),
        }
    }

    /// The temperatures at `time`, or their means over the `span` that ends then.
    pub fn row(&self, time: f64, span: f64) -> Row {
        let mut row = [time, 15.0, 15.0, 15.0, 15.0];
        for (frequency, amplitudes) in &self.waves {
            let half = 0.5 * frequency * span;
            let mean = if half == 0.0 { 1.0 } else { half.sin() / half };
            let phase = Complex64::from_polar(mean, frequency * time - half);
            for (value, amplitude) in row[1..].iter_mut().zip(amplitudes) {
                *value += (amplitude * phase).re;
            }
        }
        row
    }

    /// So many days of rows, `spacing` seconds apart.
    pub fn rows(&self, days: f64, spacing: f64) -> Vec<Row> {
        let count = (days * DAY / spacing) as u32;
        let times = (0..count).map(|index| spacing * f64::from(index));
        times.map(|time| self.row(time, 0.0)).collect()
    }
}

/// Adds white noise to the two series.
pub fn add_series_noise(rows: &mut [Row], sd: f64, seed: u64) {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) + 1);
    for value in rows.iter_mut().flat_map(|row| &mut row[1..3]) {
        *value += sd * generator.sample::<f64, _>(StandardNormal);
    }
}
