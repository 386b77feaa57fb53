//! The solver that corrects a model, and its answers in the model's own terms.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use tinyeki_core::Model;

use super::solved::Solved;
use super::table::{Layout, Table};
use crate::problem::Problem;
use crate::solver::Solver;
use crate::training::station::StoredFilters;
use crate::{Error, Result};

type Batch = dyn Fn(&[Vec<f64>], &[f64]) -> Result<Vec<Vec<f64>>> + Send + Sync;

/// A full-order solver that corrects a model near each answer.
///
/// ```no_run
/// use tinyeki::estimate::{Engine, Estimation, Refiner};
/// use tinyeki::readings::Source;
/// use tinyeki::{ModelFile, Problem};
///
/// let file = ModelFile::open("small.eki")?;
/// let refiner = Refiner::new(&Problem::open("diffusivity.toml")?)?;
/// let estimation = Estimation::new(file.model(), Default::default(), Default::default())?;
/// let log = Source::File("log.csv".into());
/// println!("{}", estimation.with_refiner(refiner)?.of_source(&log, Engine::Surrogate)?);
/// # Ok::<(), tinyeki::Error>(())
/// ```
#[derive(Clone)]
pub struct Refiner(Source);

#[derive(Clone)]
enum Source {
    Problem(Arc<Solver>),
    Batch(Arc<Batch>),
}

impl fmt::Debug for Refiner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Refiner").field(&self.solver()).finish()
    }
}

impl Refiner {
    /// With the solver of the problem that the model was trained on.
    ///
    /// # Errors
    /// The problem has no equation, or it cannot be solved.
    pub fn new(problem: &Problem) -> Result<Self> {
        let solver = Solver::new(&problem.with_constants_as_parameters()?)?;
        Ok(Self(Source::Problem(Arc::new(solver))))
    }

    /// With a solver of the caller's own, which cannot serve a station.
    ///
    /// `solve` takes all the points of a round, and rising times. A point holds the parameters and then
    /// the model's constants. It gives each point's readings at the index `time * sensors + sensor`.
    /// The sensors' unknown offsets are in neither.
    pub fn with_solver(
        solve: impl Fn(&[Vec<f64>], &[f64]) -> Result<Vec<Vec<f64>>> + Send + Sync + 'static,
    ) -> Self {
        Self(Source::Batch(Arc::new(solve)))
    }

    /// The problem's solver, unless it has one of the caller's.
    pub(crate) fn solver(&self) -> Option<&Solver> {
        match &self.0 {
            Source::Problem(solver) => Some(solver),
            Source::Batch(_) => None,
        }
    }

    /// Refuses a model that this solver cannot correct. Its priors may be others than the problem's.
    pub(crate) fn check(&self, model: &Model<'_>) -> Result<()> {
        if model.has_drift() {
            return Err(Error::new(
                "⟨refine⟩ cannot serve a model with a `drift`, which has no one answer to correct it near",
            ));
        }
        let problem = match &self.0 {
            Source::Problem(solver) => solver.problem(),
            Source::Batch(_) if model.is_station() => return Err(needs_problem()),
            Source::Batch(_) => return Ok(()),
        };
        let inputs = model.parameters().take(model.inputs()).map(|it| it.name);
        let inputs = inputs.filter(|name| offset_of(model, name).is_none());
        let start = |is_known| vec![if is_known { "known" } else { "unknown" }];
        let lists: [(_, Vec<&str>, Vec<&str>); 5] = [
            (
                "parameters and constants are",
                problem.parameters().iter().map(|it| &*it.name).collect(),
                inputs.chain(model.constants().map(|it| it.name)).collect(),
            ),
            (
                "sensors are",
                problem.sensors().iter().map(|it| &*it.name).collect(),
                model.sensors().collect(),
            ),
            (
                "measured series are",
                problem.measured().iter().map(|it| &*it.name).collect(),
                model.measured().map(|it| it.name).collect(),
            ),
            (
                "unit of time is",
                vec![problem.time_unit()],
                vec![model.time_unit()],
            ),
            (
                "start is",
                start(!problem.start_is_unknown()),
                start(model.start_is_known() || !model.is_station()),
            ),
        ];
        let Some((what, own, wanted)) = lists.iter().find(|(_, own, wanted)| own != wanted) else {
            return Ok(());
        };
        let [own, wanted] = [own, wanted].map(|names| match names.join("`, `") {
            list if list.is_empty() => "none".to_owned(),
            list => format!("`{list}`"),
        });
        let cause =
            format!("this is not the model's problem: its {what} {own}, and the model's {wanted}");
        Err(Error::new(cause)
            .remedy("give ⟨refine⟩ the file that the model was trained on")
            .in_file(problem.origin()))
    }

    /// Solves at points that hold the model's inputs and then its constants.
    pub(super) fn solve(&self, table: &Table<'_>, points: &[Vec<f64>]) -> Result<Vec<Solved>> {
        let (points, offsets): (Vec<_>, Vec<_>) = points
            .iter()
            .map(|it| without_offsets(&table.model, it))
            .unzip();
        match (&table.layout, &self.0) {
            (Layout::Experiment(knots), _) => {
                let solves = self.readings(&points, &knots.times, offsets[0].len())?;
                let solved = solves
                    .into_iter()
                    .zip(offsets)
                    .map(|(mut readings, offsets)| {
                        let pairs = readings.iter_mut().zip(offsets.iter().cycle());
                        pairs.for_each(|(reading, offset)| *reading += offset);
                        Solved::new(&table.model, &readings, &|slot| readings[slot], None)
                    });
                Ok(solved.collect())
            }
            (Layout::Station { rates, .. }, Source::Problem(solver)) => {
                let solve = |(point, offsets): (&Vec<f64>, &Vec<f64>)| {
                    let (filters, mut weights) = StoredFilters::solve(solver, rates, point)?;
                    let levels = &mut weights[filters.constant() * offsets.len()..];
                    levels
                        .iter_mut()
                        .zip(offsets)
                        .for_each(|(level, offset)| *level += offset);
                    let levels = &weights[filters.constant() * offsets.len()..];
                    let level = |slot: usize| levels[slot % offsets.len()];
                    Ok(Solved::new(&table.model, &weights, &level, Some(filters)))
                };
                let solves: Vec<_> = points.par_iter().zip(&offsets).map(solve).collect();
                solves.into_iter().collect()
            }
            (Layout::Station { .. }, Source::Batch(_)) => Err(needs_problem()),
        }
    }

    /// Each point's readings at times that may repeat.
    fn readings(
        &self,
        points: &[Vec<f64>],
        times: &[f64],
        sensors: usize,
    ) -> Result<Vec<Vec<f64>>> {
        let mut distinct = times.to_vec();
        distinct.dedup();
        let solves = match &self.0 {
            Source::Batch(solve) => solve(points, &distinct)?,
            Source::Problem(solver) => {
                let solves = points.par_iter().map(|it| solver.readings(it, &distinct));
                solves
                    .collect::<Vec<_>>()
                    .into_iter()
                    .collect::<Result<_>>()?
            }
        };
        let is_sound = |it: &Vec<f64>| {
            it.len() == distinct.len() * sensors && it.iter().all(|y| y.is_finite())
        };
        if solves.len() != points.len() || !solves.iter().all(is_sound) {
            return Err(Error::new(format!(
                "⟨refine⟩ must give each point a finite reading of {sensors} sensors at {} times",
                distinct.len()
            )));
        }
        let rows = times
            .iter()
            .map(|time| distinct.partition_point(|it| it < time));
        let spread = |solve: &Vec<f64>| {
            let readings = rows
                .clone()
                .flat_map(|row| &solve[row * sensors..][..sensors]);
            readings.copied().collect()
        };
        Ok(solves.iter().map(spread).collect())
    }
}

fn needs_problem() -> Error {
    Error::new("⟨refine⟩ needs a problem for a station, not a function")
        .remedy("describe the equation in a problem file")
}

/// The sensor whose unknown offset has this name.
fn offset_of(model: &Model<'_>, name: &str) -> Option<usize> {
    let sensor = name.strip_suffix(".offset")?;
    model.sensors().position(|it| it == sensor)
}

/// The point as a solver takes it, and what the model adds to each sensor's readings there. That is
/// the median of its unknown offset, or the offset itself where it is one of the surrogate's inputs.
fn without_offsets(model: &Model<'_>, point: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (mut own, mut offsets) = (Vec::new(), vec![0.0; model.sensors().count()]);
    let (inputs, constants) = point.split_at(model.inputs());
    for (index, parameter) in model.parameters().enumerate() {
        let median = parameter.prior.value(0.0).into();
        let value = inputs.get(index).copied().unwrap_or(median);
        match offset_of(model, parameter.name) {
            Some(sensor) => offsets[sensor] = value,
            None => own.push(value),
        }
    }
    own.extend(constants);
    (own, offsets)
}
