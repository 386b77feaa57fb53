//! Pictures of the readings, the fit and the residuals.

use tinyeki_core::Model;

use super::axis::{Axis, brief, extremes};
use super::chart::{Chart, GREY, Mark, PALETTE};
use super::course::Course;
use super::page::Picture;
use crate::estimate::Estimate;

/// The points of a fitted curve.
const CURVE: usize = 300;
/// What stands for the readings' unit where the problem gives none.
const UNIT: &str = "sensors' unit";

pub(super) struct Fit<'f> {
    pub model: &'f Model<'f>,
    pub course: &'f Course,
    pub estimate: &'f Estimate,
    /// Each sensor's times and values.
    pub readings: &'f [Vec<[f64; 2]>],
}

impl Fit<'_> {
    /// Pairs of a chart of the readings with the fit, and one of the residuals.
    pub fn pictures(&self) -> Vec<[Picture; 2]> {
        let listed: Vec<f32> = self.model.listed_times().collect();
        let sensors: Vec<(usize, &str)> = self.model.sensors().enumerate().collect();
        let is_alike = sensors
            .iter()
            .all(|sensor| self.unit(sensor.0) == self.unit(0));
        let is_listed = (1..=PALETTE).contains(&listed.len()) && sensors.len() > listed.len();
        let pairs = if is_listed && is_alike {
            vec![self.by_sensor(&listed)]
        } else {
            let mut read: Vec<_> = sensors
                .into_iter()
                .filter(|sensor| !self.readings[sensor.0].is_empty())
                .collect();
            read.sort_by_key(|sensor| self.unit(sensor.0));
            read.chunk_by(|a, b| self.unit(a.0) == self.unit(b.0))
                .flat_map(|alike| alike.chunks(PALETTE))
                .map(|sensors| self.by_time(sensors))
                .collect()
        };
        pairs
            .into_iter()
            .map(|pair| self.with_noise(pair).map(Picture::Chart))
            .collect()
    }

    fn unit(&self, sensor: usize) -> &str {
        let unit = self.model.units().nth(sensor);
        unit.filter(|unit| !unit.is_empty()).unwrap_or(UNIT)
    }

    /// The times of the readings, sorted.
    pub fn times(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self
            .readings
            .iter()
            .flatten()
            .map(|reading| reading[0])
            .collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// Many sensors at few times: a colour for each time.
    fn by_sensor(&self, listed: &[f32]) -> [Chart; 2] {
        let labels = self.model.sensors().map(str::to_owned).collect();
        let [mut values, mut residuals] = pair(
            Axis {
                labels,
                ..Axis::count("sensor")
            },
            self.unit(0),
        );
        let distance = |time: f64, place: usize| (time - f64::from(listed[place])).abs();
        let nearest = |time: f64| {
            (0..listed.len()).min_by(|&a, &b| distance(time, a).total_cmp(&distance(time, b)))
        };
        for (colour, &time) in listed.iter().enumerate() {
            let (time, name) = (
                f64::from(time),
                at_time(time.into(), self.model.time_unit()),
            );
            let read = self
                .readings
                .iter()
                .enumerate()
                .flat_map(|(sensor, readings)| {
                    let now = readings
                        .iter()
                        .filter(|reading| nearest(reading[0]) == Some(colour));
                    now.map(move |reading| (sensor, reading[1]))
                });
            let read: Vec<(usize, f64)> = read.collect();
            values.add(
                &name,
                Mark::Points,
                colour,
                read.iter().map(|&(sensor, value)| [sensor as f64, value]),
            );
            values.add(
                &name,
                Mark::Line,
                colour,
                (0..self.readings.len()).map(|sensor| [sensor as f64, self.fitted(sensor, time)]),
            );
            let left = read
                .iter()
                .map(|&(sensor, value)| [sensor as f64, value - self.fitted(sensor, time)]);
            residuals.add(&name, Mark::Points, colour, left);
        }
        [values, residuals]
    }

    /// Some sensors over time: a colour for each.
    fn by_time(&self, sensors: &[(usize, &str)]) -> [Chart; 2] {
        let times = self.times();
        let (ends, is_logarithmic) = (extremes(times.iter().copied()), spans_decades(&times));
        let curve: Vec<f64> = match self.model.listed_times().len() {
            0 => spaced(ends, CURVE, is_logarithmic),
            _ => self.model.listed_times().map(f64::from).collect(),
        };
        let [mut values, mut residuals] = pair(
            Axis::new("time", self.model.time_unit()).logarithmic(is_logarithmic),
            self.unit(sensors[0].0),
        );
        for (colour, &(sensor, name)) in sensors.iter().enumerate() {
            let readings = &self.readings[sensor];
            values.add(name, Mark::Points, colour, readings.iter().copied());
            // A curve in the readings' colour would vanish among many.
            let ink = if readings.len() > CURVE / 2 {
                GREY
            } else {
                colour
            };
            values.add(
                name,
                Mark::Line,
                ink,
                curve.iter().map(|&time| [time, self.fitted(sensor, time)]),
            );
            residuals.add(
                name,
                Mark::Points,
                colour,
                readings
                    .iter()
                    .map(|&[time, value]| [time, value - self.fitted(sensor, time)]),
            );
        }
        [values, residuals]
    }

    fn with_noise(&self, [values, mut residuals]: [Chart; 2]) -> [Chart; 2] {
        // With `[noise]`, one level fits all readings only if each sensor has the same, and none is relative.
        let (table, _) = self.model.payload().noise.as_chunks::<12>();
        if table
            .iter()
            .any(|noise| *noise != table[0] || noise[4..8] != [0; 4])
        {
            return [values, residuals];
        }
        let ends = extremes(
            residuals
                .series
                .iter()
                .flat_map(|series| &series.points)
                .map(|point| point[0]),
        );
        for sds in [-2.0, 2.0] {
            let level = sds * f64::from(self.estimate.noise_sd);
            residuals.add(
                "± 2 noise sd",
                Mark::Dashes,
                GREY,
                ends.map(|end| [end, level]),
            );
        }
        [values, residuals]
    }

    /// NaN, which no chart draws, for a time that the model does not cover.
    fn fitted(&self, sensor: usize, time: f64) -> f64 {
        let unknowns = self
            .model
            .parameters()
            .zip(&self.estimate.parameters)
            .skip(self.model.inputs());
        let mut offsets = self.model.payload().offsets.iter().zip(unknowns);
        let offset = offsets.find(|(owner, _)| usize::from(**owner) == sensor);
        let shift = offset.map_or(0.0, |(_, (parameter, found))| {
            found.mean - parameter.prior.value(0.0)
        });
        self.course
            .fitted(self.model, sensor, time)
            .unwrap_or(f64::NAN)
            + f64::from(shift)
    }
}

fn pair(across: Axis, unit: &str) -> [Chart; 2] {
    [
        Chart::new(
            "Readings (points) and fit (lines)",
            across.clone(),
            Axis::new("reading", unit),
        ),
        Chart::new("Residuals", across, Axis::new("reading − fit", unit)),
    ]
}

/// Whether sorted times suit a logarithmic axis: a linear one would crowd half of them into a corner.
pub(super) fn spans_decades(times: &[f64]) -> bool {
    let [first, last] = extremes(times.iter().copied());
    first > 0.0 && last > 100.0 * first && times[times.len() / 2] < 0.15 * last
}

/// A time's entry in a legend.
pub(super) fn at_time(time: f64, unit: &str) -> String {
    format!("t = {} {unit}", brief(time, 4))
        .trim_end()
        .to_owned()
}

/// `count` values from one end to the other, in equal steps or equal ratios.
pub(super) fn spaced([first, last]: [f64; 2], count: usize, is_geometric: bool) -> Vec<f64> {
    let at = |share: f64| {
        if is_geometric {
            first * (last / first).powf(share)
        } else {
            first + (last - first) * share
        }
    };
    (0..count)
        .map(|index| at(index as f64 / (count - 1) as f64).clamp(first, last))
        .collect()
}
