//! Readings at chosen parameter values, from the solver or from a model, with noise if wanted.
//!
//! ```
//! use tinyeki::problem::{Constant, Problem, built_in};
//! use tinyeki::simulate::{Noise, Simulator};
//!
//! let problem = Problem::parse(built_in("source").unwrap(), "source.toml")?;
//! let simulator = Simulator::of_problem(&problem)?;
//! let point = simulator.parse_point("x0=0.2,y0=0.7")?;
//! let mut readings = simulator.readings(&point, &simulator.default_times())?;
//! Noise::new(0.03, 1)?.add_to(&mut readings)?;
//! assert_eq!(readings.len(), 3 * 9);
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod measured;
mod noise;
mod point;
mod times;

use rayon::prelude::*;
use tinyeki_core::{Model, Parameter};

use crate::measured::Series;
use crate::model::{as_written, predict};
use crate::problem::{Constant, Problem, Times};
use crate::snapshots::Columns;
use crate::solver::Solver;
use crate::{Error, Result};
pub use noise::Noise;

/// The solver or a model, behind one interface.
///
/// A *point* here holds the problem's parameters, then optionally its unknown sensor offsets.
pub struct Simulator<'a> {
    engine: Engine<'a>,
    /// The parameters, then the unknown offsets, each with its prior's median.
    unknowns: Vec<(String, f64)>,
    /// The sensor of each unknown offset.
    offset_sensors: Vec<usize>,
    sensors: Vec<String>,
    times: Times,
    time_unit: String,
    series: Vec<Series>,
    /// One for each series, or none.
    series_units: Vec<String>,
    start_is_known: bool,
}

enum Engine<'a> {
    Solver(Box<Solver>),
    /// With the values of its constants.
    Model(Box<Model<'a>>, Vec<Constant>),
}

impl<'a> Simulator<'a> {
    /// Sets up the full-order solver.
    ///
    /// # Errors
    /// The problem has no equation, or the solver refuses it.
    pub fn of_problem(problem: &Problem) -> Result<Self> {
        let parameters = problem
            .parameters()
            .iter()
            .map(|parameter| (parameter.name.clone(), parameter.prior.quantile(0.5)));
        let sensors = problem.sensors().iter();
        let offsets = sensors.clone().enumerate().filter_map(|(index, sensor)| {
            Some((
                index,
                (
                    format!("{}.offset", sensor.name),
                    sensor.unknown_offset?.quantile(0.5),
                ),
            ))
        });
        let (offset_sensors, offsets): (_, Vec<_>) = offsets.unzip();
        Ok(Self {
            engine: Engine::Solver(Box::new(Solver::new(problem)?)),
            unknowns: parameters.chain(offsets).collect(),
            offset_sensors,
            sensors: sensors.map(|sensor| sensor.name.clone()).collect(),
            times: problem.times().clone(),
            time_unit: problem.time_unit().to_owned(),
            series: problem.measured().iter().map(Series::from).collect(),
            series_units: (problem.measured().iter())
                .map(|it| it.unit.clone())
                .collect(),
            start_is_known: !problem.start_is_unknown(),
        })
    }

    /// Uses a model, which is never taken beyond its times or its parameters' bounds.
    pub fn of_model(model: Model<'a>) -> Self {
        let unknown = |parameter: Parameter<'_>| {
            (
                parameter.name.to_owned(),
                as_written(parameter.prior.value(0.0)),
            )
        };
        let (start, end) = model.time_span();
        Self {
            engine: Engine::Model(
                Box::new(model),
                model.constants().map(Constant::from).collect(),
            ),
            unknowns: model.parameters().map(unknown).collect(),
            offset_sensors: model
                .payload()
                .offsets
                .iter()
                .map(|&sensor| sensor.into())
                .collect(),
            sensors: model.sensors().map(str::to_owned).collect(),
            times: match model.listed_times().len() {
                0 => Times::Range {
                    start: as_written(start),
                    end: as_written(end),
                },
                _ => Times::At(model.listed_times().map(as_written).collect()),
            },
            time_unit: model.time_unit().to_owned(),
            series: model.measured().map(Series::from).collect(),
            series_units: (model.units().skip(model.sensors().count()))
                .map(str::to_owned)
                .collect(),
            start_is_known: model.start_is_known(),
        }
    }

    /// Gives values to some of the constants that have a `range`.
    ///
    /// # Errors
    /// A name is repeated or is not that of such a constant, or a value lies outside the range.
    pub fn with_constants(mut self, values: &[(impl AsRef<str>, f64)]) -> Result<Self> {
        match &mut self.engine {
            Engine::Solver(solver) => {
                return Self::of_problem(&solver.problem().with_constants(values)?);
            }
            Engine::Model(_, constants) => *constants = Constant::set(constants, values)?,
        }
        Ok(self)
    }

    /// The names that head its files. Any measured series stand before the sensors.
    pub fn columns(&self) -> Columns {
        let parameters = self.unknowns[..self.parameter_count()]
            .iter()
            .map(|(name, _)| name);
        let series = self.series.iter().map(|series| &series.name);
        Columns::new(parameters, series.chain(&self.sensors), &self.time_unit)
    }

    /// What the solver has to say about its accuracy.
    pub fn warnings(&self) -> Vec<String> {
        match &self.engine {
            Engine::Solver(solver) => solver.warnings().to_vec(),
            Engine::Model(..) => Vec::new(),
        }
    }

    /// The readings at the index `time * sensors + sensor`. Unknown offsets are added where
    /// `point` holds them.
    ///
    /// # Errors
    /// The solver fails, or a model does not cover the point or a time.
    pub fn readings(&self, point: &[f64], times: &[f64]) -> Result<Vec<f64>> {
        if !self.series.is_empty() {
            return Err(Error::new(
                "measured series drive this problem, so its readings need their values",
            )
            .remedy("give a log of them with ⟨measured⟩"));
        }
        self.with_offsets(point, |parameters| match &self.engine {
            Engine::Solver(solver) => solver.readings(parameters, times),
            Engine::Model(model, _) => predict(model, parameters, times),
        })
    }

    /// Adds the offsets in `point` to the readings that `without` gives for the engine's own point.
    fn with_offsets(
        &self,
        point: &[f64],
        without: impl FnOnce(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let (parameters, offsets) = point.split_at(self.parameter_count().min(point.len()));
        let mut readings = match &self.engine {
            Engine::Solver(_) => without(parameters)?,
            Engine::Model(_, constants) => {
                let values: Vec<f64> = constants.iter().map(|it| it.value).collect();
                without(&[parameters, &vec![0.0; self.offset_sensors.len()], &values].concat())?
            }
        };
        for row in readings.chunks_mut(self.sensors.len()) {
            for (&sensor, offset) in self.offset_sensors.iter().zip(offsets) {
                row[sensor] += offset;
            }
        }
        Ok(readings)
    }

    /// The readings of each point in turn, computed on all cores and a batch at a time, so that
    /// memory stays flat.
    pub fn readings_of_each<'s>(
        &'s self,
        points: &'s [Vec<f64>],
        times: &'s [f64],
    ) -> impl Iterator<Item = Result<Vec<f64>>> + 's {
        points
            .chunks(16 * rayon::current_num_threads())
            .flat_map(move |batch| {
                let solves = batch.par_iter().map(|point| self.readings(point, times));
                solves.collect::<Vec<_>>()
            })
    }

    fn parameter_count(&self) -> usize {
        self.unknowns.len() - self.offset_sensors.len()
    }
}
