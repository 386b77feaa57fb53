//! Convolves a log with the solver's responses, in `f64` and with rates to spare.

use faer::Mat;

use super::course::Course;
use super::exponentials::decayed_powers;
use super::{Exponentials, Lags, Log, Series, WITHIN_A_CURVE, geometric};
use crate::problem::{Between, Problem};
use crate::solver::Solver;
use crate::{Error, Result};

/// Enough for the responses of diffusion to 1e-7, and for those of a moderate flow.
const RATES_PER_DECADE: f64 = 9.0;
/// Weights then stay below about 1e5, so that their rounding is far below the solver's error.
const RIDGE: f64 = 1e-10;
/// Rows may be closer than this share of `step`, but no response is fitted at shorter times.
const CLOSEST: f64 = 1e-3;
/// A response that the exponentials miss by more than this share of its size is of no use.
const USELESS: f64 = 1e-2;

/// A problem and a log, ready to be solved at any point.
pub(crate) struct Convolution<'c> {
    problem: &'c Problem,
    solver: &'c Solver,
    log: &'c Log,
    lags: Lags,
    rates: Vec<f64>,
    exponentials: Exponentials,
}

/// The readings at the index `row * sensors + sensor`, with the worst error of any response as a
/// share of its sensor's largest.
pub(crate) struct Convolved {
    pub readings: Vec<f64>,
    pub error: f64,
}

impl<'c> Convolution<'c> {
    pub fn new(problem: &'c Problem, solver: &'c Solver, log: &'c Log) -> Self {
        let step = problem.step().unwrap_or(1.0);
        let intervals = log.times.windows(2).map(|pair| pair[1] - pair[0]);
        let is_curved = log.series.iter().any(|it| it.between == Between::Smooth);
        let within = if is_curved { WITHIN_A_CURVE } else { 1.0 };
        let shortest = (within * intervals.fold(step, f64::min)).max(CLOSEST * step);
        let lags = Lags::between(shortest, log.times[log.times.len() - 1] - log.times[0]);
        // The rates reach a decade and more beyond the times at each end.
        let count = (RATES_PER_DECADE * (lags.decades() + 2.8)) as usize;
        let rates = geometric(0.03 / lags.longest(), 20.0 / shortest, count);
        let rates: Vec<f64> = [0.0].into_iter().chain(rates).collect();
        let importance = vec![1.0; lags.samples().count()];
        Self {
            problem,
            solver,
            log,
            exponentials: Exponentials::new(lags.decays(&rates), &importance, RIDGE),
            lags,
            rates,
        }
    }

    /// The readings at the log's rows, without unknown offsets.
    pub fn readings(&self, point: &[f64]) -> Result<Convolved> {
        let (sensors, series) = (self.problem.sensors().len(), self.log.series.len());
        let responses = self.lags.responses(self.solver, point)?;
        let (weights, misses) = self.exponentials.fit(responses.as_ref());
        let share = |sensor: usize| {
            let largest = |matrix: &Mat<f64>| matrix.subcols(sensor * series, series).norm_max();
            largest(&misses) / largest(&responses).max(f64::MIN_POSITIVE)
        };
        let error = (0..sensors).map(share).fold(0.0, f64::max);
        if error > USELESS {
            return Err(Error::new(format!(
                "a sensor's response to a measured series is too sharp a front to follow: the error would be {error:.1e}"
            ))
            .remedy("[measured] suits flows up to a Péclet number of about 30; for a faster one, give the series as a schedule"));
        }

        let mut readings = self.at_first_values(point)?;
        let mut states = Mat::<f64>::zeros(self.rates.len(), series);
        let (mut shares, mut last_interval) = (Vec::new(), f64::NAN);
        let first = self.log.row(0);
        // What has been put into the states so far. A value that holds goes in just after its row.
        let mut levels = first.to_vec();
        let begin = |(series, &value): (&Series, &f64)| {
            let mut course = Course::new(series.between);
            course.extend([self.log.times[0], value]);
            course
        };
        let mut courses: Vec<Course> = self.log.series.iter().zip(first).map(begin).collect();
        for (row, readings) in readings.chunks_mut(sensors).enumerate().skip(1) {
            let interval = self.log.times[row] - self.log.times[row - 1];
            if interval != last_interval {
                let share = |rate: &f64| decayed_powers(rate * interval);
                (shares, last_interval) = (self.rates.iter().map(share).collect(), interval);
            }
            for (index, (level, course)) in levels.iter_mut().zip(&mut courses).enumerate() {
                let (time, value) = (self.log.times[row], self.log.row(row)[index]);
                let stretch = course.extend([time, value]).expect("it has had a value");
                let [rise, second, third] = stretch.rises;
                let states = states.col_as_slice_mut(index);
                for ((state, [a, b, c]), rate) in states.iter_mut().zip(&shares).zip(&self.rates) {
                    let start = *state + (stretch.start - *level);
                    *state = start + a * (rise - rate * interval * start) + b * second + c * third;
                }
                *level = stretch.at(time);
                for (sensor, reading) in readings.iter_mut().enumerate() {
                    let weights = weights.col_as_slice(sensor * series + index);
                    *reading += weights
                        .iter()
                        .zip(&*states)
                        .map(|(w, y)| w * y)
                        .sum::<f64>();
                }
            }
        }
        Ok(Convolved { readings, error })
    }

    /// The readings if each series kept its first value. That needs no exponentials, so a baseline
    /// of 293 K brings no error with it.
    fn at_first_values(&self, point: &[f64]) -> Result<Vec<f64>> {
        let (times, first) = (&self.log.times, self.log.row(0));
        let add = |(mut readings, responses): (Vec<f64>, Vec<f64>)| {
            for (reading, responses) in readings.iter_mut().zip(responses.chunks(first.len())) {
                *reading += responses.iter().zip(first).map(|(h, g)| h * g).sum::<f64>();
            }
            readings
        };
        if self.problem.start_is_unknown() {
            return Ok(add(super::steady(self.problem, self.solver, point)?).repeat(times.len()));
        }
        let known = self.solver.readings(point, times)?;
        Ok(add((known, self.solver.step_responses(point, times)?)))
    }
}
