//! What a station's model must hold of one solve, and how much each part of that matters.
//!
//! A *channel* is one sensor's response to one series, in steps of half the series' range. Each
//! sensor has one more, the *known* channel: its reading while every series stays in the middle of
//! its range. So no number depends on whether temperatures are in kelvin or in degrees Celsius.

use faer::Mat;
use faer::linalg::solvers::SolveLstsq;
use rayon::prelude::*;

use crate::Result;
use crate::measured::{Lags, WITHIN_A_CURVE, geometric, steady};
use crate::problem::{Between, Problem};
use crate::solver::Solver;
use crate::statistics::rms;

/// The responses are fitted from this share of `step` on, for the sake of closer rows.
const SHORTEST: f64 = 0.25;
/// A memory that is longer than this many steps is held as permanent. It is 19 years of rows that
/// are ten minutes apart.
const LONGEST: f64 = 1e6;
/// A response has settled once it is within this share of its sensor's size of its steady value.
const SETTLED: f64 = 1e-5;
/// Training fits no filter for longer than this many of the slowest one's time constants.
const DECAYED: f64 = 32.0;
/// The standard deviation of typical weather, in half ranges.
pub(super) const SWING: f64 = 0.35;
/// A series that is linear between rows takes about this many steps to change by its swing.
const SMOOTH_STEPS: f64 = 10.0;

/// One solve.
pub(super) struct Responses {
    /// The final value of each channel, at `sensor * series + j`.
    pub finals: Vec<f64>,
    /// Samples by channels, less their final values.
    pub transients: Mat<f64>,
    /// The same for the known channels. With an unknown start they have no transient.
    pub known_finals: Vec<f64>,
    pub known_transients: Mat<f64>,
}

/// The times at which a problem's responses matter.
pub(super) struct Horizon<'h> {
    pub problem: &'h Problem,
    solver: &'h Solver,
    pub step: f64,
    pub lags: Lags,
    /// Whether every response has reached its final value by the longest lag.
    pub is_settled: bool,
}

/// The step, and the longest lag that can matter.
fn limits(problem: &Problem) -> [f64; 2] {
    let step = problem.step().unwrap_or(1.0);
    match problem.times().span().1 {
        end if end.is_finite() && !problem.start_is_unknown() => [step, end],
        _ => [step, LONGEST * step],
    }
}

/// The closest spacing of rows that the responses are fitted for.
fn shortest(problem: &Problem) -> f64 {
    let [step, longest] = limits(problem);
    SHORTEST * step.min(0.1 * longest)
}

/// The lags at which the responses are fitted, up to `end`.
fn lags(problem: &Problem, end: f64) -> Lags {
    let is_curved = (problem.measured().iter()).any(|it| it.between == Between::Smooth);
    let share = if is_curved { WITHIN_A_CURVE } else { 1.0 };
    Lags::between(share * shortest(problem), end)
}

impl<'h> Horizon<'h> {
    /// Finds how long the responses at some `probes` of the prior take to settle.
    pub fn new(problem: &'h Problem, solver: &'h Solver, probes: &[Vec<f64>]) -> Result<Self> {
        let [step, longest] = limits(problem);
        let count = (4.0 * libm::log10(longest / step)).max(0.0) as usize + 2;
        let mut horizon = Self {
            problem,
            solver,
            step,
            lags: Lags(geometric(step.min(0.1 * longest), longest, count).collect()),
            is_settled: false,
        };
        let series = problem.measured().len();
        let mut last_moving = 0;
        for solve in horizon.solve_each(probes)? {
            for (sensor, known) in solve.known_transients.col_iter().enumerate() {
                let transients = solve
                    .transients
                    .submatrix(0, sensor * series, count, series);
                let finals = solve.finals[sensor * series..][..series].iter().copied();
                let size = transients.norm_max() + rms(finals) + known.norm_max();
                let is_moving = |&time: &usize| {
                    transients.row(time).norm_max().max(known[time].abs()) > SETTLED * size
                };
                last_moving = last_moving.max((0..count).rfind(is_moving).unwrap_or(0));
            }
        }
        // Where the final value is that at the last time, the last but one must agree with it.
        horizon.is_settled = last_moving + 2 < count;
        let end = horizon.lags.0[(last_moving + 2).min(count - 1)];
        horizon.lags = lags(problem, end);
        Ok(horizon)
    }

    /// The lags that hold the weights of a model's rising `rates`, with no solve. Those begin with 0
    /// unless the responses settle.
    pub fn of_rates(problem: &'h Problem, solver: &'h Solver, rates: &[f64]) -> Self {
        let [step, longest] = limits(problem);
        let end = longest.min(DECAYED / rates[0]);
        Self {
            problem,
            solver,
            step,
            lags: lags(problem, end),
            is_settled: rates[0] > 0.0,
        }
    }

    pub fn solve_each(&self, points: &[Vec<f64>]) -> Result<Vec<Responses>> {
        let solves: Vec<_> = points.par_iter().map(|point| self.solve(point)).collect();
        solves.into_iter().collect()
    }

    pub fn solve(&self, point: &[f64]) -> Result<Responses> {
        let (problem, times) = (self.problem, &self.lags.0);
        let (sensors, series) = (problem.sensors().len(), problem.measured());
        let responses = self.lags.responses(self.solver, point)?;
        let known = match problem.start_is_unknown() {
            true => Vec::new(),
            false => self.solver.readings(point, times)?,
        };
        let last = times.len() - 1;
        let (known_finals, finals) = if known.is_empty() || problem.times().span().1.is_infinite() {
            steady(problem, self.solver, point)?
        } else {
            let finals = responses.row(last).iter().copied().collect();
            (known[last * sensors..].to_vec(), finals)
        };

        let ends = |channel: usize| series[channel % series.len()].range;
        let half = |channel| 0.5 * (ends(channel)[1] - ends(channel)[0]);
        let middle = |channel| 0.5 * (ends(channel)[0] + ends(channel)[1]);
        let at_middle = |sensor: usize, response: &dyn Fn(usize) -> f64| -> f64 {
            let channels = sensor * series.len()..(sensor + 1) * series.len();
            channels.map(|c| middle(c) * response(c)).sum()
        };
        let transient = |sample, channel: usize| responses[(sample, channel)] - finals[channel];
        Ok(Responses {
            finals: (0..finals.len()).map(|c| half(c) * finals[c]).collect(),
            transients: Mat::from_fn(responses.nrows(), finals.len(), |sample, channel| {
                half(channel) * transient(sample, channel)
            }),
            known_transients: Mat::from_fn(times.len(), sensors, |time, sensor| {
                known.get(time * sensors + sensor).map_or(0.0, |reading| {
                    reading - known_finals[sensor] + at_middle(sensor, &|c| transient(time, c))
                })
            }),
            known_finals: (0..sensors)
                .map(|sensor| known_finals[sensor] + at_middle(sensor, &|c| finals[c]))
                .collect(),
        })
    }

    /// `g₀` and `g` of the fit `ln τ = g₀ + g·x` to `times` at `points`, and the most that it falls short.
    pub fn log_linear(&self, points: &[Vec<f64>], times: &[f64]) -> (Vec<f64>, f64) {
        let parameters = self.problem.own_parameters();
        let inputs = Mat::from_fn(points.len(), 1 + parameters.len(), |row, column| {
            let input = |axis: usize| parameters[axis].prior.input(points[row][axis]);
            column.checked_sub(1).map_or(1.0, input)
        });
        let logarithms = Mat::from_fn(points.len(), 1, |row, _| libm::log(times[row]));
        let slopes = inputs.qr().solve_lstsq(&logarithms);
        let misses = &logarithms - &inputs * &slopes;
        let worst = (misses.col(0).iter()).fold(0.0, |worst, &miss| miss.max(worst));
        (slopes.col(0).iter().copied().collect(), worst)
    }

    /// For each sample, the error in a reading that a unit error in it causes in typical weather.
    ///
    /// Such weather changes about as much in each decade of time, so the samples count alike, but
    /// for those at which a smooth series has had no time to change.
    pub fn importance(&self) -> Vec<f64> {
        let jumps = self
            .problem
            .measured()
            .iter()
            .any(|series| series.between.jumps());
        let smooth = if jumps { 1.0 } else { SMOOTH_STEPS } * self.step;
        let (count, closest) = (self.lags.0.len(), shortest(self.problem));
        let changes = self.lags.samples().enumerate().map(|(sample, time)| {
            let change = (time / smooth).min(1.0);
            match (time < closest, sample < count) {
                (false, _) => change,
                // Within an interval, a curve's bend feels only the mean response, by the square of its time.
                (true, true) => 0.0,
                (true, false) => change * time / closest,
            }
        });
        let total = changes.clone().map(|it| it * it).sum::<f64>().sqrt();
        changes.map(|change| SWING * change / total).collect()
    }

    /// The same for the known channels, which matter only within the problem's range of times.
    pub fn known_importance(&self) -> Vec<f64> {
        let first = (0.9 * self.problem.times().span().0).min(self.lags.longest());
        let closest = shortest(self.problem);
        let shares = self.lags.0.iter().map(|&time| match time {
            _ if time < closest => 0.0,
            _ if time < first => 0.01,
            _ => 1.0,
        });
        let total = shares.clone().sum::<f64>().sqrt();
        shares.map(|share| share / total).collect()
    }
}
