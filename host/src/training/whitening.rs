//! Puts each reading in units of its stated noise, so that an error counts by how much it matters.
//!
//! With the variance `sd² + (relative · y)²`, the number `w = asinh(relative · y / sd) / relative`
//! has a noise of one everywhere (Bartlett's variance-stabilising transform). It is `y / sd` for
//! small readings, and follows `ln y` for large ones. The POD, the knots, the fit and the validation
//! all work on `w`. A front that rises through many decades is far smoother in it than a relative
//! error is in `y`. The core turns `w` back into a reading.

use super::examples::Examples;
use crate::problem::{Noise, Problem, Sensor};
use crate::statistics::{quantile, rms};
use crate::{Error, Result};

/// Where the noise varies by less than this factor over a sensor's readings, `w` is linear in them.
const STEADY: f64 = 2.0;
/// Relative noise vanishes with the reading, and the errors of solver and surrogate do not. So
/// readings below this share of a sensor's peak have the noise of that level.
const FLOOR: f64 = 1e-4;
/// Readings that never fall below this share of their peak need no floor.
const NEVER_VANISHES: f64 = 1e-6;
/// The floor for readings that cross zero. No surrogate can follow their logarithm there.
const CROSSING_FLOOR: f64 = 0.1;
/// The noise of a sensor that states none, as a share of its readings' spread.
const UNSTATED: f64 = 0.01;
/// The core's weights are in `f32`, and keep their ratios only while the noises differ by less than this.
const WIDEST_RATIO: f64 = 5e12;
/// The solves from which a sensor's levels are taken.
const SAMPLE: usize = 512;

#[derive(Debug, Default)]
pub(crate) struct Whitening {
    /// One for each sensor, or none if the problem has neither a stated noise nor a virtual sensor.
    maps: Vec<Map>,
    is_stated: bool,
}

#[derive(Debug)]
struct Map {
    /// As stated, with `sd` raised to the floor.
    noise: Noise,
    /// `dy/dw` at zero.
    slope: f64,
    /// `relative`, or 0 where `w` is linear.
    bend: f64,
    /// The noise of a typical reading.
    typical: f64,
    /// The noise of the largest readings over that of the smallest.
    variation: f64,
}

impl Whitening {
    pub fn new(problem: &Problem, examples: &Examples) -> Self {
        let sensors = problem.sensors();
        let is_stated = sensors.iter().any(|sensor| sensor.noise().is_some());
        if !(is_stated || sensors.iter().any(Sensor::is_virtual)) {
            return Self::default();
        }
        let (mut maps, mut spreads) = (Vec::new(), Vec::new());
        for (index, sensor) in sensors.iter().enumerate() {
            let series = |readings: &Vec<f64>| {
                let own = readings[index..].iter().step_by(sensors.len());
                own.map(|y| y + sensor.median_offset()).collect()
            };
            let solves: Vec<Vec<f64>> = examples.readings.iter().take(SAMPLE).map(series).collect();
            let readings = solves.iter().flatten().copied();
            // A virtual sensor shares the basis with the others, whatever its unit. They come before it.
            if sensor.is_virtual() {
                let slope = spread(readings) / rms(spreads.iter().copied());
                maps.push(Map::linear(if slope.is_normal() { slope } else { 1.0 }));
                continue;
            }
            // An offset and a measured series must add to the reading, so neither goes with a bend.
            let may_bend = sensor.unknown_offset.is_none() && problem.measured().is_empty();
            let map = match is_stated {
                true => Map::new(sensor.noise(), &solves, may_bend),
                false => Map::linear(1.0),
            };
            spreads.push(spread(readings.map(|reading| map.whiten(reading))));
            maps.push(map);
        }
        Self { maps, is_stated }
    }

    /// Whether the problem states a noise, so that `w` is in units of it.
    pub fn is_stated(&self) -> bool {
        self.is_stated
    }

    /// Refuses sensors that the core could not weigh against each other.
    pub fn check(&self) -> Result<()> {
        let noises = || self.maps.iter().map(|map| map.typical);
        if noises().fold(0.0, f64::max) <= WIDEST_RATIO * noises().fold(f64::MAX, f64::min) {
            return Ok(());
        }
        Err(Error::new(format!(
            "the sensors' noises differ by more than {WIDEST_RATIO:e} times, which f32 cannot weigh"
        ))
        .remedy("choose units in which their readings are nearer in size"))
    }

    /// Whether `w` follows the logarithm of some sensor's readings.
    pub fn is_bent(&self) -> bool {
        self.maps.iter().any(|map| map.bend > 0.0)
    }

    /// The factor by which a sensor's noise varies over its readings.
    pub fn variation(&self, sensor: usize) -> f64 {
        self.maps.get(sensor).map_or(1.0, |map| map.variation)
    }

    /// Says what was assumed for sensors that state no noise while others do.
    pub fn warning(&self, problem: &Problem) -> Option<String> {
        let mut sensors = problem.sensors().iter().zip(&self.maps);
        let (sensor, map) =
            sensors.find(|(it, _)| self.is_stated && it.noise().is_none() && !it.is_virtual())?;
        Some(format!(
            "Only some sensors state their noise. For the rest it is taken as {}% of the readings' \
             spread, which is {:.1e} for `{}`. State it under [noise].",
            100.0 * UNSTATED,
            map.noise.sd,
            sensor.name
        ))
    }

    pub fn apply(&self, examples: &mut Examples) {
        (examples.readings.iter_mut()).for_each(|readings| self.apply_to(readings));
    }

    /// Whitens the readings of one solve.
    pub fn apply_to(&self, readings: &mut [f64]) {
        for (reading, map) in readings.iter_mut().zip(self.maps.iter().cycle()) {
            *reading = map.whiten(*reading);
        }
    }

    /// The `w` of a reading.
    pub fn whiten(&self, sensor: usize, reading: f64) -> f64 {
        self.maps
            .get(sensor)
            .map_or(reading, |map| map.whiten(reading))
    }

    /// The reading at `w`, and its derivative, which is the reading's noise.
    pub fn reading(&self, sensor: usize, whitened: f64) -> (f64, f64) {
        match self.maps.get(sensor) {
            None => (whitened, 1.0),
            Some(&Map {
                slope, bend: 0.0, ..
            }) => (slope * whitened, slope),
            Some(&Map { slope, bend, .. }) => {
                let angle = bend * whitened;
                (slope * libm::sinh(angle) / bend, slope * libm::cosh(angle))
            }
        }
    }

    /// A model's `scale`, given the spread of `w`: that spread in the first sensor's unit.
    pub fn scale(&self, spread: f64) -> f64 {
        self.maps.first().map_or(1.0, |map| map.typical) * spread
    }

    /// A model's `noise`.
    pub fn noise(&self) -> impl Iterator<Item = f64> {
        let figures = |Map { noise, .. }: &Map| [noise.sd, noise.relative, noise.resolution];
        let stated = self.maps.iter().filter(|_| self.is_stated);
        stated.flat_map(figures)
    }

    /// A model's `whitening`, for a basis that is in units of `spread`.
    pub fn slopes_and_bends(&self, spread: f64) -> impl Iterator<Item = f64> {
        let unit = self.scale(1.0);
        (self.maps.iter()).flat_map(move |map| [map.slope / unit, map.bend * spread])
    }
}

impl Map {
    /// `solves` has the sensor's readings in each. An unknown offset must add to `w`, so it allows no bend.
    fn new(stated: Option<Noise>, solves: &[Vec<f64>], may_bend: bool) -> Self {
        let sizes = || solves.iter().flatten().map(|reading| reading.abs());
        let mut noise = stated.unwrap_or_default();
        let rounding = noise.resolution / 12f64.sqrt();
        let least = if noise.relative > 0.0 {
            noise.relative * floor(solves)
        } else if noise.sd + rounding > 0.0 {
            0.0
        } else {
            UNSTATED * spread(solves.iter().flatten().copied())
        };
        // The core wants a positive `sd`, even beside a resolution or for a sensor that reads only 0.
        let needed = (least.powi(2) - rounding.powi(2)).max(0.0).sqrt();
        let candidates = [noise.sd.max(needed), 1e-3 * rounding];
        noise.sd = candidates.into_iter().find(|&sd| sd > 0.0).unwrap_or(1.0);

        let at = |reading: f64| noise.at(reading);
        let [low, high] = [0.01, 0.99].map(|share| at(quantile(sizes(), share)));
        let is_bent = may_bend && high > STEADY * low;
        Self {
            noise,
            slope: at(if is_bent {
                0.0
            } else {
                quantile(sizes(), 0.25)
            }),
            bend: if is_bent { noise.relative } else { 0.0 },
            typical: at(rms(sizes())),
            variation: high / low,
        }
    }

    /// A map that only divides by `slope`.
    fn linear(slope: f64) -> Self {
        Self {
            noise: Noise {
                sd: slope,
                ..Noise::default()
            },
            slope,
            bend: 0.0,
            typical: slope,
            variation: 1.0,
        }
    }

    fn whiten(&self, reading: f64) -> f64 {
        match self.bend {
            0.0 => reading / self.slope,
            bend => libm::asinh(bend * reading / self.slope) / bend,
        }
    }
}

/// The standard deviation of readings, and at least a thousandth of their mean.
fn spread(readings: impl Iterator<Item = f64> + Clone) -> f64 {
    let mean = readings.clone().sum::<f64>() / readings.clone().count() as f64;
    rms(readings.map(|reading| reading - mean)).max(1e-3 * mean.abs())
}

/// The size of reading below which relative noise stops falling.
fn floor(solves: &[Vec<f64>]) -> f64 {
    let extremes = |readings: &Vec<f64>| {
        let [least, greatest] = [0.0, 1.0].map(|share| quantile(readings.iter().copied(), share));
        (least.min(0.0).abs(), greatest.max(0.0))
    };
    let extremes: Vec<_> = solves.iter().map(extremes).collect();
    let peaks = || extremes.iter().map(|(below, above)| below.max(*above));
    // That of a weak solve, but not of one in which nothing has reached the sensor.
    let peak = quantile(peaks(), 0.1).max(1e-3 * quantile(peaks(), 0.9));
    let [below, above] = [|e: &(f64, f64)| e.0, |e: &(f64, f64)| e.1]
        .map(|side| quantile(extremes.iter().map(side), 0.95));
    let smallest = quantile(solves.iter().flatten().map(|y| y.abs()), 0.001);
    let floor = if smallest > NEVER_VANISHES * peak {
        (FLOOR * peak).min(0.1 * smallest)
    } else {
        FLOOR * peak
    };
    // A solver's own error may cross zero too, and is then no more than the floor.
    floor.max(below.min(above).min(CROSSING_FLOOR * peak))
}
