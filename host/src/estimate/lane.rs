//! One estimator, on the host or on a board, and the estimates that are taken from it.

use std::sync::Arc;

use tinyeki_core::protocol::Entry;
use tinyeki_core::{Estimator, Model, Progress, Warning};

use super::budget::budgets;
use super::fault_times::FaultTimes;
use super::peak::Peak;
use super::rounds::refined;
use super::rows::Row;
use super::{DeviceUse, Estimate, Estimation, Forward, derived};
use crate::device::Board;
use crate::model::evaluate;
use crate::posterior::Posterior;
use crate::readings::{Reading, Remarks};
use crate::time::Dates;
use crate::{Error, Result};

/// What a lane was given.
enum Taken {
    Reading(Reading),
    /// A station's row, with the time since the one before, and whether its readings count.
    Row(f32, Row, bool),
    Forgotten,
}

pub(super) struct Lane<'l> {
    estimation: &'l Estimation<'l>,
    /// A board refuses a reading only when its batch is full, so this tries each one first, while
    /// the error can still name its line.
    pub estimator: Estimator<'l>,
    /// Whether the estimates are by the model's own surrogate, and not by a function in its place.
    pub has_surrogate: bool,
    board: Option<&'l mut Board>,
    /// What the board had spent by its last estimate.
    spent: Option<DeviceUse>,
    /// The log's time at which a station's own clock reads 0, once it has had a row.
    origin: Option<f32>,
    fault_times: FaultTimes,
    peak: Peak,
    dates: Option<Dates>,
    /// All that bears on the next estimate, if a corrected model will have to take it again.
    taken: Option<Vec<Taken>>,
    /// The board's failure, which is no fault of the line that was being read.
    pub failure: Option<Error>,
}

impl<'l> Lane<'l> {
    pub fn new(
        estimation: &'l Estimation<'l>,
        workspace: &'l mut [f32],
        mut board: Option<&'l mut Board>,
        dates: Option<&Dates>,
    ) -> Result<Self> {
        if board.is_some() && estimation.refiner.is_some() {
            return Err(Error::new(
                "⟨refine⟩ needs the solver, so it cannot go with ⟨device⟩",
            ));
        }
        let estimator = estimation.estimator(workspace)?;
        if let Some(board) = &mut board {
            board.set_constants(&estimation.set);
            board.begin(estimation.settings)?;
        }
        Ok(Self {
            estimation,
            estimator,
            has_surrogate: true,
            board,
            spent: None,
            origin: None,
            fault_times: FaultTimes::new(&estimation.model, dates),
            peak: Peak::default(),
            dates: dates.cloned(),
            taken: estimation.refiner.as_ref().map(|_| Vec::new()),
            failure: None,
        })
    }

    fn send(&mut self, send: impl FnOnce(&mut Board) -> Result<()>) -> Result<()> {
        let sent = self.board.as_deref_mut().map_or(Ok(()), send);
        sent.inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// Takes an experiment's reading.
    pub fn observe(&mut self, reading: Reading) -> Result<()> {
        (self.taken.iter_mut()).for_each(|taken| taken.push(Taken::Reading(reading)));
        let (sensor, time, value) = (reading.sensor, reading.time as f32, reading.value as f32);
        self.estimator
            .observe(sensor, time, value)
            .map_err(refusal)?;
        self.peak.see(reading.value);
        self.send(|board| board.observe(sensor, time, value))
    }

    /// Moves a station on to a row. An experiment needs no such step.
    pub fn measure(&mut self, elapsed: f32, row: &Row) -> Result<()> {
        if row.values.is_empty() {
            return Ok(());
        }
        self.origin.get_or_insert(row.time as f32 - elapsed);
        self.fault_times.see(row);
        (self.taken.iter_mut())
            .for_each(|taken| taken.push(Taken::Row(elapsed, row.clone(), false)));
        self.estimator
            .measure(elapsed, &row.values)
            .map_err(Error::new)?;
        self.send(|board| {
            let present = (0..).zip(&row.values).filter(|(_, value)| !value.is_nan());
            let values = present.map(|(series, &value)| Entry::Value { series, value });
            values
                .chain([Entry::Row { elapsed }])
                .try_for_each(|entry| board.log(entry))
        })
    }

    /// Takes the readings of the latest row.
    pub fn observe_row(&mut self, row: &Row) -> Result<()> {
        if let Some([.., Taken::Row(_, _, counts)]) = self.taken.as_deref_mut() {
            *counts = true;
        }
        for &(sensor, value) in &row.readings {
            let taken = if row.values.is_empty() {
                self.observe(Reading {
                    sensor,
                    time: row.time,
                    value: value.into(),
                })
            } else {
                let entry = Entry::Reading {
                    sensor: sensor as u8,
                    value,
                };
                let taken = self.estimator.observe_now(sensor, value).map_err(refusal);
                taken.and_then(|()| self.send(|board| board.log(entry)))
            };
            taken.map_err(|error| {
                let name = self
                    .estimation
                    .model
                    .sensors()
                    .nth(sensor)
                    .unwrap_or_default();
                Error::new(format!(
                    "{value:?} for `{name}` at the time {:?} is refused: {error}",
                    row.time as f32
                ))
            })?;
        }
        Ok(())
    }

    /// Drops the readings, and keeps a station's state.
    pub fn forget(&mut self) -> Result<()> {
        self.estimator.forget(0.0).map_err(Error::new)?;
        self.fault_times.forget();
        self.peak = Peak::default();
        (self.taken.iter_mut()).for_each(|taken| taken.push(Taken::Forgotten));
        let (is_station, settings) = (self.estimation.model.is_station(), self.estimation.settings);
        if is_station {
            return self.send(|board| board.log(Entry::Forget { factor: 0.0 }));
        }
        self.spent = None;
        self.send(|board| board.begin(settings))
    }

    /// Keeps the readings of a model that has a drift, so that its next estimate warns only of what is new.
    pub fn forget_warnings(&mut self) -> Result<()> {
        // For an experiment, this would end the round.
        if !self.estimation.model.is_station() {
            return Ok(());
        }
        self.estimator.forget(1.0).map_err(Error::new)?;
        self.fault_times.forget();
        self.send(|board| board.log(Entry::Forget { factor: 1.0 }))
    }

    /// The estimate from the readings so far, refined if that is asked for.
    pub fn finish(
        &mut self,
        name: String,
        remarks: Remarks,
        forward: &mut Forward<'_>,
    ) -> Result<Estimate> {
        let mut estimate = self.conclude(name.clone(), forward)?;
        if let Some(refiner) = &self.estimation.refiner {
            let again = |model: Model<'_>| self.again(model, name.clone());
            estimate = refined(refiner, self.estimation.model, estimate, &again)?;
        }
        estimate.add_remarks(&remarks);
        let Estimation {
            model, settings, ..
        } = self.estimation;
        if let Some(note) = self.peak.note(&estimate)
            && settings.noise_sd.is_none()
            && model.payload().noise.is_empty()
        {
            estimate.notes.push(note);
        }
        Ok(estimate)
    }

    /// The estimate of another model from what this lane has taken. Forgotten readings are passed over,
    /// but all rows still drive a station.
    fn again(&self, model: Model<'_>, name: String) -> Result<Estimate> {
        let mut estimation = Estimation::new(model, self.estimation.settings, Default::default())?;
        estimation.set.clone_from(&self.estimation.set);
        let mut workspace = vec![0.0; estimation.workspace_len];
        let mut lane = Lane::new(&estimation, &mut workspace, None, self.dates.as_ref())?;
        let all = self.taken.as_deref().unwrap_or_default();
        let forgotten = all
            .iter()
            .rposition(|taken| matches!(taken, Taken::Forgotten));
        for (index, taken) in all.iter().enumerate() {
            let is_kept = Some(index) >= forgotten;
            match taken {
                Taken::Reading(reading) if is_kept => lane.observe(*reading)?,
                Taken::Forgotten if is_kept => lane.forget()?,
                Taken::Row(elapsed, row, counts) => {
                    lane.measure(*elapsed, row)?;
                    if is_kept && *counts {
                        lane.observe_row(row)?;
                    }
                }
                _ => {}
            }
        }
        lane.conclude(name, &mut |inputs, coefficients| {
            evaluate(&model, inputs, coefficients);
            Ok(())
        })
    }

    /// One estimate, with all that the host works out from its posterior.
    fn conclude(&mut self, name: String, forward: &mut Forward<'_>) -> Result<Estimate> {
        let (mut estimate, estimation) = (
            self.invert(name, Remarks::default(), forward)?,
            self.estimation,
        );
        if estimation.derived.is_empty() && estimation.kept_draws.is_none() {
            return Ok(estimate);
        }
        // A board keeps its posterior to itself, but this twin of its estimator computes the same bits.
        let posterior = &mut Posterior::new(&mut self.estimator, self.has_surrogate)?;
        derived::add(&estimation.derived, posterior, &mut estimate)?;
        let fit = estimation
            .kept_draws
            .map(|draws| posterior.fit(draws, forward));
        estimate.fit = fit.transpose()?.map(Arc::new);
        Ok(estimate)
    }

    /// The core's estimate, which a board computes if there is one.
    fn invert(
        &mut self,
        name: String,
        remarks: Remarks,
        forward: &mut Forward<'_>,
    ) -> Result<Estimate> {
        let model = &self.estimation.model;
        let origin = self.origin.unwrap_or(0.0);
        let on_the_log_s_clock = |mut warning| {
            if let Warning::Spike { time, .. }
            | Warning::Onset { time, .. }
            | Warning::Dropout { time, .. }
            | Warning::Frozen { time, .. } = &mut warning
            {
                *time += origin;
            }
            warning
        };
        if let Some(board) = &mut self.board {
            let found = board
                .finish()
                .inspect_err(|error| self.failure = Some(error.clone()))?;
            let mut estimate = Estimate::new(
                model,
                name,
                found.summary,
                found.parameters.iter().copied(),
                found.warnings.iter().copied().map(on_the_log_s_clock),
                &self.fault_times,
                remarks,
            )
            .with_best(found.best.iter().copied())
            .with_correlation(|first, second| found.correlation(first, second))
            .with_budgets(
                model,
                found.budgets.iter().cloned(),
                found.constants.iter().copied(),
            );
            let mut device = DeviceUse::from(found.usage);
            if let Some(before) = self.spent.replace(device.clone()) {
                device.subtract(&before);
            }
            estimate.device = Some(device);
            return Ok(estimate);
        }
        let failed = |cause| Error::new(cause).in_file(&name);
        let mut progress = Progress::Running;
        while progress == Progress::Running {
            let mut failure = None;
            let mut until_failure = |_: &Model<'_>, inputs: &[f32], coefficients: &mut [f32]| {
                failure = failure
                    .take()
                    .or_else(|| forward(inputs, coefficients).err());
            };
            progress = self
                .estimator
                .step_with(&mut until_failure)
                .map_err(failed)?;
            failure.map_or(Ok(()), Err)?;
        }
        let found = self.estimator.run().map_err(failed)?;
        Ok(Estimate::new(
            model,
            name,
            found.summary(),
            found.parameters(),
            found.warnings().map(on_the_log_s_clock),
            &self.fault_times,
            remarks,
        )
        .with_best(found.best())
        .with_correlation(|first, second| found.correlation(first, second))
        .with_budgets(model, budgets(&found), found.constants()))
    }
}

fn refusal(cause: tinyeki_core::Error) -> Error {
    match cause {
        tinyeki_core::Error::InvalidReading => Error::new("it is far too large for this model")
            .remedy("check the readings' unit, or empty the cell"),
        _ => Error::new(cause),
    }
}
