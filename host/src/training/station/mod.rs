//! Training for a station: a model that knows no particular log.
//!
//! Only the responses to a step of each series depend on the parameters. Each solve's responses
//! become the weights of a bank of [`filters`], and the POD and the radial layer then learn those
//! weights as they would learn readings. The model is judged on made-up [`weather`], through the
//! core's own filters, against the full-order solver.

mod filters;
mod probes;
mod rates;
mod responses;
mod settling;
mod start_up;
mod stored;
mod weather;

use faer::Mat;
use tinyeki_core::format::TILE;

use super::bytes::{floats, records};
use super::examples::Examples;
use super::gather::{Split, check_count};
use super::goals;
use super::options::Options;
use super::progress::Progress;
use super::whitening::Whitening;
use crate::measured::{Convolution, Log};
use crate::problem::{Between, Measured, Problem};
use crate::snapshots::{design, draws};
use crate::solver::Solver;
use crate::statistics::rms;
use crate::{Error, Result};
use filters::Filters;
use probes::Probes;
use start_up::StartUp;
pub(crate) use stored::StoredFilters;

const HELD_OUT: usize = 128;
/// The filters may take this share of the model's tolerance.
const FILTERS_SHARE: f64 = 0.2;
/// What a truncated POD misses of the made-up weather, over what it misses of the filters' weights.
/// Their metric spreads the weather over all decades of time, and a daily cycle sits in one.
pub(super) const RANK_MARGIN: f64 = 4.5;

/// All of a station's model that does not grow.
pub(crate) struct Station {
    filters: Filters,
    start_up: StartUp,
    /// `g₀` and `g` of the slowest time constant, `ln τ = g₀ + g·x`.
    fading: Vec<f64>,
    /// The same of the time in which the readings follow a change of the parameters.
    pub settling: Vec<f64>,
    step: f64,
    /// The log at whose rows the held-out examples have their readings.
    pub log: Log,
    /// Each sensor's mean reading, which was taken from all examples so that their size is their swing.
    pub levels: Vec<f64>,
}

/// Solves for the examples. Those to fit hold filters' weights, and those to judge by hold readings.
pub(super) fn solved(
    problem: &Problem,
    solver: &Solver,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<(Station, Whitening, Split)> {
    if problem.forcing_changes() {
        return Err(Error::new(
            "a model cannot hold both measured series and a forcing that depends on the time",
        )
        .remedy("put that forcing into the log as a column, and name it under [measured]"));
    }
    let inputs = problem.parameters().len();
    let count = (options.solves).unwrap_or(256 << problem.bent_directions().clamp(2, 4));
    check_count(problem, count)?;
    let Probes {
        horizon,
        points,
        solves: probes,
    } = Probes::choose(problem, solver, options.seed)?;
    let fading = start_up::fading(&horizon, &points, &probes);
    let settling = settling::fit(&horizon, &points, &probes);
    let tolerance = goals::for_station(options, inputs);

    let filters = rates::choose(&horizon, &probes, FILTERS_SHARE * tolerance);
    let weights = problem.sensors().len() * filters.features() * (1 + TILE);
    options.afford(problem, (4 * weights, "sensors' filters".to_owned()))?;

    let log = weather::log(&horizon, options.seed);
    let convolution = Convolution::new(problem, solver, &log);
    let follow = |point: &[f64], _: &[f64]| Ok(convolution.readings(point)?.readings);
    let fresh = draws(problem, HELD_OUT, options.seed.into());
    let mut held_out = Examples::solve(problem, &follow, fresh, &log.times, &|_| ())?;
    let sensors = held_out.sensors();
    let swings: Vec<f64> = (0..sensors).map(|s| swing(&held_out, s)).collect();
    let weights: Vec<Mat<f64>> = probes.iter().map(|it| filters.weights(it)).collect();
    let start_up = StartUp::new(&horizon, &filters, &weights, &swings)?;

    let whitening = Whitening::new(problem, &held_out);
    whitening.apply(&mut held_out);
    let levels: Vec<f64> = (0..sensors).map(|s| level(&held_out, s)).collect();
    for readings in &mut held_out.readings {
        let pairs = readings.iter_mut().zip(levels.iter().cycle());
        pairs.for_each(|(reading, level)| *reading -= level);
    }
    let solve = |point: &[f64], _: &[f64]| {
        let mut weights = filters.weights(&horizon.solve(point)?);
        for (sensor, level) in levels.iter().enumerate() {
            let weights = weights.col_as_slice_mut(sensor);
            weights
                .iter_mut()
                .for_each(|w| *w = whitening.whiten(sensor, *w));
            weights[filters.constant()] -= level;
        }
        Ok(filters.measure(&weights))
    };
    let features: Vec<f64> = (0..filters.features()).map(|index| index as f64).collect();
    let points = design(problem, count, options.seed)?;
    let examples = Examples::solve(problem, &solve, points, &features, progress)?;
    let station = Station {
        step: horizon.step,
        filters,
        start_up,
        fading,
        settling,
        log,
        levels,
    };
    Ok((station, whitening, (examples, held_out)))
}

/// The model's section on its series. It is empty where version 2 can say all of it.
pub(super) fn series_section(problem: &Problem) -> Vec<u8> {
    let is_plain =
        |it: &Measured| matches!(it.between, Between::Linear | Between::Hold) && it.noise.is_none();
    if problem.measured().iter().all(is_plain) {
        return Vec::new();
    }
    floats(problem.measured().iter().flat_map(|series| {
        let noise = series.noise.unwrap_or_default();
        [
            (series.between as u8).into(),
            noise.sd,
            noise.relative,
            noise.resolution,
        ]
    }))
}

fn of_sensor(readings: &[f64], sensor: usize, sensors: usize) -> impl Iterator<Item = f64> + Clone {
    readings[sensor..].iter().step_by(sensors).copied()
}

fn level(examples: &Examples, sensor: usize) -> f64 {
    let sensors = examples.sensors();
    let all = examples
        .readings
        .iter()
        .flat_map(|it| of_sensor(it, sensor, sensors));
    all.sum::<f64>() / (examples.len() * examples.times.len()) as f64
}

/// The root mean square of a sensor's readings about their mean in each example; never zero.
fn swing(examples: &Examples, sensor: usize) -> f64 {
    let swings = examples.readings.iter().map(|readings| {
        let readings = of_sensor(readings, sensor, examples.sensors());
        let mean = readings.clone().sum::<f64>() / examples.times.len() as f64;
        rms(readings.map(|reading| reading - mean)).max(1e-7 * mean.abs())
    });
    rms(swings).max(1e-100)
}

impl Station {
    /// What the filters alone miss, as a share of the readings' swing.
    pub fn filters_error(&self) -> f64 {
        self.filters.error
    }

    /// The usual size of the amplitudes of a sensor's start-up columns, in its own unit.
    pub fn start_amplitude(&self, sensor: usize) -> f64 {
        self.start_up.amplitudes[sensor]
    }

    /// The payload's field. `mean` and `basis` give the POD in the file's units, by the examples'
    /// slots, and `constants` is what each sensor reads besides.
    pub fn encode(
        &self,
        problem: &Problem,
        constants: &[f64],
        mean: &dyn Fn(usize) -> f64,
        (basis, rank): (&dyn Fn(usize, usize) -> f64, usize),
    ) -> Vec<u8> {
        let (filters, start_up, series) = (&self.filters, &self.start_up, problem.measured());
        let is_known = usize::from(!problem.start_is_unknown());
        let counts = [
            series.len(),
            filters.rates.len(),
            start_up.count(),
            is_known,
        ];
        let mut numbers = vec![self.step, start_up.wait, start_up.memory];
        numbers.extend(
            series
                .iter()
                .flat_map(|it| [it.range[0], it.range[1], it.hold.into()]),
        );
        numbers.extend(filters.rates.iter().chain(&self.fading));
        let columns = start_up.columns.iter().flat_map(Mat::col_iter);
        numbers.extend(columns.flat_map(|column| column.iter().copied()));
        for (sensor, constant) in constants.iter().enumerate() {
            let slot = |feature: usize| feature * constants.len() + sensor;
            let mut of_mean = filters.weights_of(|feature| mean(slot(feature)));
            of_mean[filters.constant()] += constant;
            numbers.extend(of_mean.iter());
            for first in (0..rank).step_by(TILE) {
                let tile: [_; TILE] = std::array::from_fn(|mode| {
                    filters.weights_of(|feature| basis(slot(feature), first + mode))
                });
                let quad = |feature| tile.each_ref().map(|weights| weights[feature]);
                numbers.extend((0..filters.features()).flat_map(quad));
            }
        }
        let names = records(series.iter().map(|it| &it.name));
        [
            &counts.map(|count| count as u8)[..],
            &floats(numbers),
            &names,
        ]
        .concat()
    }
}
