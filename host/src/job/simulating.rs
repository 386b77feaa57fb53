//! A table of readings at chosen parameters, from the solver or from a model.

use std::ops::ControlFlow;

use super::{Event, Listener, Subject, joined, pass_on, warn};
use crate::measured::Log;
use crate::problem::Problem;
use crate::readings::{Options, Source};
use crate::simulate::{Noise, Simulator};
use crate::snapshots::Columns;
use crate::training::Progress;
use crate::training::times::snapshot_times;
use crate::{Error, Result};

/// Takes a table's headings and one of its rows, and says whether to go on.
pub type TakeRow<'t> = dyn FnMut(&[&str], &[f64]) -> ControlFlow<()> + 't;

/// Readings at one point, or snapshots at many.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Simulating {
    /// The parameters' values, as in `x0=0.2,y0=0.7`.
    pub at: Option<String>,
    /// Values for constants that have a `range`, by name.
    pub set: Vec<(String, f64)>,
    /// A table of parameter values, in place of `at`.
    pub points: Option<Source>,
    /// The times. By default they are the listed ones, or a spread over the range.
    pub times: Vec<f64>,
    /// A log of the measured series, whose times the readings get.
    pub measured: Vec<Source>,
    /// How that log is read.
    pub files: Options,
    /// The sd of Gaussian noise to add, as a share of the largest reading.
    pub noise: Option<f64>,
    /// The same in the readings' unit, in place of `noise`.
    pub noise_sd: Option<f64>,
    /// The noise's seed.
    pub seed: u64,
}

impl Simulating {
    /// Gives `take` each row: any point's values, the time, any measured series, and the readings.
    ///
    /// # Errors
    /// An option is invalid, a file cannot be read, the solver fails, or a model does not cover
    /// a point or a time.
    pub fn run(
        &self,
        subject: Subject<'_>,
        listener: &Listener<'_>,
        take: &mut TakeRow<'_>,
    ) -> Result<()> {
        self.check()?;
        let simulator = match subject {
            Subject::Model(file) => Simulator::of_model(file.model()).with_constants(&self.set)?,
            Subject::Problem(problem) => Simulator::of_problem(&self.form_of(problem)?)?,
        };
        let times = match subject {
            _ if !self.times.is_empty() => self.times.clone(),
            // Snapshots are for training, which needs more times than a person wants to read.
            Subject::Problem(problem) if self.points.is_some() => snapshot_times(problem),
            _ => simulator.default_times(),
        };
        let noise = self.noise.map(|share| Noise::new(share, self.seed));
        let in_unit = self.noise_sd.map(|sd| Noise::with_sd(sd, self.seed));
        let mut noise = noise.or(in_unit).transpose()?;
        let mut add_noise =
            |readings: &mut [f64]| noise.as_mut().map(|it| it.add_to(readings)).transpose();
        let columns = simulator.columns();
        let headings = columns.headings(self.points.is_some());
        let mut give = |point: &[f64], times: &[f64], values: &[f64]| {
            let mut rows = (times.iter()).zip(values.chunks(headings.len() - point.len() - 1));
            rows.try_for_each(|(time, row)| take(&headings, &[point, &[*time], row].concat()))
        };

        if let Some(source) = &self.points {
            let (points, remarks) = columns.points_in(source)?;
            pass_on(listener, remarks);
            for (index, readings) in simulator.readings_of_each(&points, &times).enumerate() {
                listener(Event::Progress(Progress::new(
                    "solving",
                    index,
                    points.len(),
                )));
                let mut readings = readings.map_err(|error| {
                    let cause = format!("point {}: {}", index + 1, error.marked());
                    Error::new(cause).in_file(source.to_string())
                })?;
                add_noise(&mut readings)?;
                if give(&points[index], &times, &readings).is_break() {
                    break;
                }
            }
        } else {
            let point = simulator.parse_point(self.at.as_deref().unwrap_or_default())?;
            let log = self.log(&simulator, listener)?;
            let (mut readings, warning) = match &log {
                Some(log) => simulator.readings_along(&point, log)?,
                None => (simulator.readings(&point, &times)?, None),
            };
            warn(listener, warning.as_slice());
            if let (Some(sd), Some(_)) = (add_noise(&mut readings)?, self.noise) {
                listener(Event::Note(format!("added noise with sd {:?}", sd as f32)));
            }
            let _ = match &log {
                Some(log) => give(&[], &log.times, &log.beside(&readings)),
                None => give(&[], &times, &readings),
            };
        }
        warn(listener, &simulator.warnings());
        Ok(())
    }

    /// The problem with the constants that are set, or with all as parameters if the points hold them.
    fn form_of(&self, problem: &Problem) -> Result<Problem> {
        let wider = problem.with_constants_as_parameters()?;
        let holds_them = |points| Columns::of(&wider).points_in(points).is_ok();
        let is_open = self.set.is_empty() && !problem.constants().is_empty();
        match is_open && self.points.as_ref().is_some_and(holds_them) {
            true => Ok(wider),
            false => problem.with_constants(&self.set),
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_sound = |time: &f64| time.is_finite() && *time >= 0.0;
        let cause = if self.at.is_some() == self.points.is_some() {
            "⟨at⟩ or ⟨points⟩ must give the parameters' values, and only one of them"
        } else if !self.measured.is_empty() && (self.points.is_some() || !self.times.is_empty()) {
            "⟨measured⟩ cannot be used with ⟨points⟩ or ⟨times⟩"
        } else if self.noise.is_some() && self.noise_sd.is_some() {
            "⟨noise⟩ cannot be used with ⟨noise_sd⟩"
        } else if !self.times.iter().all(is_sound) {
            "⟨times⟩: a time is a finite number, not below 0"
        } else {
            return Ok(());
        };
        Err(Error::new(cause))
    }

    /// The log of the measured series, if there is one.
    pub(super) fn log(
        &self,
        simulator: &Simulator<'_>,
        listener: &Listener<'_>,
    ) -> Result<Option<Log>> {
        if self.measured.is_empty() {
            return Ok(None);
        }
        let [source] = &joined(&self.measured, &simulator.expected()?)?[..] else {
            return Err(Error::new("⟨measured⟩ takes one log")
                .remedy("give further files as NAME=FILE, one for each series"));
        };
        let (log, remarks) = simulator.log(source, &self.files)?;
        pass_on(listener, remarks);
        Ok(Some(log))
    }
}
