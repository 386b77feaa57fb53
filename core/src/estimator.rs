//! The estimator: readings in, one step at a time, an estimate out.

use crate::arithmetic::{clear, scale, take};
#[cfg(feature = "paper")]
use crate::eki::Paper;
use crate::eki::{Answer, Data, Forward, Inversion, Outcome};
use crate::elementary::sqrt;
use crate::estimate::Findings;
use crate::estimate::sensors::{self, SensorCheck};
use crate::format::{TILE, saturated};
use crate::readings::{REVIEWS, Readings, row_of};
use crate::{Error, Estimate, Model, Settings};

/// Whether an estimate is ready.
///
/// ```
/// # use tinyeki_core::{Estimator, Model, Progress, Settings, Workspace};
/// # let model = Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
/// # let mut workspace = Workspace::<512>::new();
/// # let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
/// # estimator.observe(0, 1.0, 44.4)?;
/// # fn feed_watchdog() {}
/// while estimator.step()? == Progress::Running {
///     feed_watchdog();
/// }
/// let estimate = estimator.run()?; // returns at once
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Progress {
    /// More steps are needed.
    Running,
    /// [`Estimator::run`] now returns without more work.
    Done,
}

/// Each stage holds what only it needs, so that they share their memory.
pub(crate) enum Stage {
    /// The scratch holds the readings' rounding errors.
    Observing,
    Inverting(Inversion),
    /// The paper's ensemble is about to be drawn.
    #[cfg(feature = "paper")]
    Drawing,
    #[cfg(feature = "paper")]
    Paper(Paper),
    Judging,
    Done(Findings),
}

impl Stage {
    /// Drops an inversion that is under way or done.
    #[inline(never)]
    pub fn resume(&mut self, scratch: &mut [f32]) {
        if !matches!(self, Self::Observing) {
            self.start_again(scratch);
        }
    }

    fn start_again(&mut self, scratch: &mut [f32]) {
        *self = Self::Observing;
        clear(scratch);
    }
}

/// Takes readings, and estimates a model's parameters from all that it has so far.
///
/// ```
/// use tinyeki_core::{Error, Estimator, Model, Settings, Workspace};
/// # static MODEL: &[u8] = include_bytes!("../tests/cooling.eki");
///
/// let model = Model::from_bytes(MODEL)?;
/// let mut workspace = Workspace::<512>::new();
/// let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
/// estimator.observe(0, 1.0, 44.4)?;
/// assert_eq!(estimator.observe(0, 1e6, 0.0), Err(Error::TimeNotCovered));
/// assert_eq!(estimator.run()?.summary().readings, 1);
/// # Ok::<(), Error>(())
/// ```
pub struct Estimator<'a> {
    pub(crate) model: Model<'a>,
    settings: Settings,
    pub(crate) readings: Readings<'a>,
    /// The state of a station's series. It outlives the readings.
    pub(crate) station: &'a mut [f32],
    pub(crate) scratch: &'a mut [f32],
    pub(crate) stage: Stage,
    pub(crate) outcome: Outcome,
    /// Set by the first reading.
    pub(crate) kind: &'static Kind,
}

/// What an estimate does differently for an experiment and for a station. These are pointers, so that
/// a firmware has the code only of the kind that it uses.
pub(crate) struct Kind {
    /// Looks at an inversion's answer, and returns whether it must run again.
    pub review: fn(&mut Estimator) -> bool,
    pub check_sensors: SensorCheck,
}

const NO_READINGS: Kind = Kind {
    review: |_| false,
    check_sensors: |_, _| Some(0),
};
const EXPERIMENT: Kind = Kind {
    check_sensors: sensors::of_an_experiment,
    ..NO_READINGS
};

impl<'a> Estimator<'a> {
    /// An estimator with no readings yet. The workspace needs [`Model::workspace_len`] words,
    /// and may hold anything.
    #[inline(never)]
    pub fn new(
        model: &Model<'a>,
        workspace: &'a mut [f32],
        settings: Settings,
    ) -> Result<Self, Error> {
        settings.check(model)?;
        let needed = model.workspace_len(&settings);
        let too_small = Error::WorkspaceTooSmall {
            needed: saturated(needed),
            available: saturated(workspace.len()),
        };
        let mut scratch = workspace.get_mut(..needed).ok_or(too_small)?;
        clear(scratch);
        Ok(Self {
            model: *model,
            settings,
            readings: Readings::new(model, settings.noise_sd, &mut scratch),
            station: take(&mut scratch, crate::station::len(model)),
            scratch,
            stage: Stage::Observing,
            outcome: Outcome::default(),
            kind: &NO_READINGS,
        })
    }

    /// Takes one reading. One that is refused changes nothing. A station takes its readings with
    /// [`observe_now`](Self::observe_now).
    ///
    /// The fit does not depend on their order, but the checks for spikes, for a stuck sensor and for
    /// correlated residuals work best with each sensor's in order of time.
    /// An inversion that is under way starts again at the next step.
    pub fn observe(&mut self, sensor: usize, time: f32, value: f32) -> Result<(), Error> {
        if self.model.is_station() {
            return Err(Error::IsAStation);
        }
        let reading = [time, value];
        row_of(&self.model, sensor, reading, self.readings.row)?;
        self.stage.resume(self.scratch);
        self.kind = &EXPERIMENT;
        let (model, readings) = (&self.model, &mut self.readings);
        let Some(passed) = readings.screen(model, sensor, reading) else {
            return Ok(());
        };
        if let Some(held) = &passed.confirmed {
            readings.change(model, held, 1.0);
            row_of(model, sensor, reading, readings.row)?;
        }
        readings.add(model, sensor, reading, passed.weight, self.scratch);
        Ok(())
    }

    /// Multiplies the weight of all readings so far by `factor`: 0 drops them, and 0.8 after each
    /// round of readings remembers about five rounds. This lets the estimate follow a drift.
    /// Once they weigh less than a millionth of one reading, they are dropped too.
    ///
    /// The checks for a stuck or spiking sensor start afresh, so call it between rounds and not after
    /// each reading, and with 0 after a poor fit. An inversion that is under way starts again.
    pub fn forget(&mut self, factor: f32) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&factor) {
            return Err(Error::InvalidFactor);
        }
        self.readings.forget(&self.model, factor);
        self.stage.start_again(self.scratch);
        Ok(())
    }

    /// Does one step of the inversion, which evaluates the ensemble once.
    #[inline(never)]
    pub fn step(&mut self) -> Result<Progress, Error> {
        self.step_with(&mut surrogate)
    }

    /// As [`step`](Self::step), with `forward` in place of [`Model::evaluate`]: the same on wider
    /// vector instructions, say, or a full-order solver.
    #[doc(hidden)]
    pub fn step_with(&mut self, forward: &mut Forward) -> Result<Progress, Error> {
        let totals = &self.readings.totals;
        if totals.count == 0 && totals.station.unused == 0 {
            return Err(Error::NoReadings);
        }
        if matches!(self.stage, Stage::Judging)
            && totals.reviews < REVIEWS
            && !(self.settings.is_paper() || self.outcome.is_cut_short)
            && (self.kind.review)(self)
        {
            self.readings.totals.reviews += 1;
            self.stage.resume(self.scratch);
            return Ok(Progress::Running);
        }
        let mut scratch = &mut *self.scratch;
        let answer = &mut Answer::new(take(&mut scratch, Answer::len(&self.model)));
        let mut data = Data {
            model: &self.model,
            settings: &self.settings,
            readings: &mut self.readings,
            forward,
        };
        let outcome = &mut self.outcome;
        // A stage is filled in place: moving it would take stack and code.
        let stage = &mut self.stage;
        match stage {
            Stage::Observing => {
                *stage = Stage::Inverting(Inversion::default());
                if let Stage::Inverting(inversion) = stage {
                    inversion.start(&data, outcome, scratch);
                }
                // The paper's rule needs the noise level, so the default method may have to find it.
                #[cfg(feature = "paper")]
                if self.settings.is_paper() && self.settings.noise_sd.is_some() {
                    *stage = Stage::Drawing;
                }
            }
            Stage::Inverting(inversion) => {
                match inversion.step(&mut data, outcome, answer, scratch) {
                    Progress::Running => {}
                    #[cfg(feature = "paper")]
                    Progress::Done if self.settings.is_paper() => *stage = Stage::Drawing,
                    Progress::Done => *stage = Stage::Judging,
                }
            }
            #[cfg(feature = "paper")]
            Stage::Drawing => *stage = Stage::Paper(Paper::new(&data, outcome, scratch)),
            #[cfg(feature = "paper")]
            Stage::Paper(paper) => {
                if paper.step(&mut data, outcome, answer, scratch) == Progress::Done {
                    *stage = Stage::Judging;
                }
            }
            Stage::Judging => {
                *stage = Stage::Done(Findings::new());
                if let Stage::Done(findings) = stage
                    && !findings.judge(&mut data, outcome, answer, self.kind.check_sensors, scratch)
                {
                    self.stage.resume(self.scratch);
                    return Ok(Progress::Running);
                }
            }
            Stage::Done(_) => {}
        }
        Ok(match stage {
            Stage::Done(_) => Progress::Done,
            _ => Progress::Running,
        })
    }

    /// Steps until the estimate is ready. More readings may follow, and then another run.
    pub fn run(&mut self) -> Result<Estimate<'_>, Error> {
        while self.step()? == Progress::Running {}
        match &self.stage {
            Stage::Done(findings) => Estimate::new(findings, &self.model, self.scratch),
            _ => None,
        }
        .ok_or(Error::WrongShape)
    }

    /// For a host that draws the posterior of a finished estimate. From a row of inputs per parameter
    /// to a row per offset and coefficient, whose squares sum to each of the `members`' `χ²`.
    #[doc(hidden)]
    pub fn standard_residuals(&mut self, inputs: &[f32], residuals: &mut [f32], members: usize) {
        let widening = self.run().map_or(1.0, |it| it.summary().widening);
        let mut data = Data {
            model: &self.model,
            settings: &self.settings,
            readings: &mut self.readings,
            forward: &mut surrogate,
        };
        data.evaluate(inputs, residuals, members);
        self.readings.factor.residuals(0, residuals, members);
        let Outcome { noise, fit, .. } = &self.outcome;
        scale(
            residuals,
            sqrt(noise.precision(fit)) / (widening * noise.widening(fit)),
        );
    }
}

#[inline(never)]
fn surrogate(model: &Model, inputs: &[f32], coefficients: &mut [f32]) {
    let members = inputs.len().checked_div(model.inputs()).unwrap_or(0);
    model.evaluate_members::<TILE>(inputs, coefficients, members);
}
