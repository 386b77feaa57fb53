//! The estimator, which leads the readings through the stages: rows, evidence, inversion, diagnosis.

use crate::arithmetic::{clear, take};
use crate::diagnosis::{self, Findings};
#[cfg(feature = "paper")]
use crate::eki::Paper;
use crate::eki::{self, Answer, Data, Forward, Inversion, Outcome, Posterior, Tails};
use crate::error::Error;
use crate::estimate::Estimate;
use crate::evidence::{Appeal, Evidence};
use crate::experiment;
use crate::limits::TILE;
use crate::model::Model;
use crate::model::format::saturated;
use crate::result::Progress;
use crate::row::{Reading, Rows};
use crate::settings::Settings;
use crate::station::{self, History, Logbook};
use crate::workspace::{constants, constants_mut, lasting_len};

/// Each stage holds what only it needs, so that they share their memory.
pub(crate) enum Stage {
    /// The scratch holds the evidence's carries.
    Observing,
    /// The evidence has been corrected, and another pass is about to start.
    Restarting,
    Inverting(Inversion),
    Following(Tails),
    /// The paper's ensemble is about to be drawn.
    #[cfg(feature = "paper")]
    Drawing,
    #[cfg(feature = "paper")]
    Paper(Paper),
    Judging,
    Done(Findings),
}

impl Stage {
    /// Drops an inversion that is under way or done, and gives the scratch back to the evidence.
    #[inline(always)]
    pub fn resume<'s>(&mut self, scratch: &'s mut [f32]) -> &'s mut [f32] {
        if !matches!(self, Self::Observing) {
            *self = Self::Observing;
            clear(scratch);
        }
        scratch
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
    pub(crate) settings: Settings,
    pub(crate) evidence: Evidence<'a>,
    /// The words that last beside the evidence. They outlive the readings, and are saved with them.
    pub(crate) lasting: &'a mut [f32],
    pub(crate) course: station::Course,
    /// None until it has had a row or a saved state.
    pub(crate) hooks: Option<&'static station::Hooks>,
    /// For [`Rows`]. It is no part of the scratch, so a refused reading disturbs no inversion.
    pub(crate) row: &'a mut [f32],
    pub(crate) scratch: &'a mut [f32],
    pub(crate) stage: Stage,
    pub(crate) outcome: Outcome,
}

impl<'a> Estimator<'a> {
    /// An estimator with no readings yet. The workspace needs [`Model::workspace_len`] words,
    /// and may hold anything.
    #[inline(never)]
    pub fn new(
        model: &Model<'a>,
        workspace: &'a mut [f32],
        settings: Settings,
    ) -> Result<Self, Error> {
        settings.check(eki::budget::least(model, &settings))?;
        if settings.is_paper() && model.tracked() > 0 {
            return Err(Error::MethodCannotTrack);
        }
        let needed = model.workspace_len(&settings);
        let too_small = Error::WorkspaceTooSmall {
            needed: saturated(needed),
            available: saturated(workspace.len()),
        };
        let mut scratch = workspace.get_mut(..needed).ok_or(too_small)?;
        clear(scratch);
        let evidence = Evidence::new(model, &mut scratch);
        let lasting = take(&mut scratch, lasting_len(model));
        for (value, constant) in constants_mut(model, lasting)
            .iter_mut()
            .zip(model.stored_constants())
        {
            *value = constant.value;
        }
        Ok(Self {
            model: *model,
            settings,
            evidence,
            lasting,
            course: station::Course::default(),
            hooks: None,
            row: take(&mut scratch, Rows::len(model)),
            scratch,
            stage: Stage::Observing,
            outcome: Outcome::default(),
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
        let sensor = u8::try_from(sensor).map_err(|_| Error::UnknownSensor)?;
        let reading = Reading {
            sensor,
            time,
            value,
        };
        if !self.evidence.drifting.words.is_empty() {
            // No time passes for a reading that is refused.
            Rows {
                model: &self.model,
                noise_sd: self.settings.noise_sd,
                buffer: self.row,
            }
            .at(reading)?;
            self.track_reading(sensor, time);
        }
        let rows = &mut Rows {
            model: &self.model,
            noise_sd: self.settings.noise_sd,
            buffer: self.row,
        };
        let (stage, scratch) = (&mut self.stage, &mut *self.scratch);
        experiment::observe(rows, &mut self.evidence, reading, move || {
            stage.resume(scratch)
        })
    }

    /// Multiplies the weight of all readings so far by `factor`: 0 drops them, and 0.8 after each
    /// round of readings remembers about five rounds. This lets the estimate follow a drift.
    /// Once they weigh less than a millionth of one reading, they are dropped too.
    ///
    /// The checks for a stuck or spiking sensor start afresh, so call it between rounds and not after
    /// each reading, and with 0 after a poor fit. An inversion that is under way starts again.
    ///
    /// Where a model [has a drift](Model::has_drift), call it with 1 after each estimate. A station then
    /// drops only what it has warned of. An experiment ends its round, and since it cannot know how long
    /// it is until the next, it keeps what it has learnt only of the unknowns that do not drift.
    pub fn forget(&mut self, factor: f32) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&factor) {
            return Err(Error::InvalidFactor);
        }
        let is_station = self.model.is_station();
        if !is_station && factor > 0.0 {
            self.end_round();
        }
        if is_station && factor == 1.0 && self.model.has_drift() {
            self.evidence.forget_warnings();
            if let Some(history) = &mut History::new(&self.model, self.lasting, &mut self.course) {
                history.forget_warnings();
            }
        } else {
            // An experiment starts over, but a station's next reading follows on from its last.
            self.evidence.forget(factor, is_station);
            self.course.forget();
        }
        self.stage = Stage::Observing;
        clear(self.scratch);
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
        if self.evidence.is_empty() {
            return Err(Error::NoReadings);
        }
        if matches!(self.stage, Stage::Judging) && self.may_restart() && self.limit_the_past() {
            // The readings have only gained in weight, so no new rival can appear.
            self.outcome.was_alone = self.outcome.rival == f32::INFINITY;
            self.stage = Stage::Restarting;
            return Ok(Progress::Running);
        }
        let mut scratch = &mut *self.scratch;
        let answer = &mut Answer::new(take(&mut scratch, Answer::len(&self.model)));
        let data = &mut Data {
            model: &self.model,
            settings: &self.settings,
            evidence: &self.evidence,
            constants: constants(&self.model, self.lasting),
            forward,
        };
        let outcome = &mut self.outcome;
        // A stage is filled in place: moving it would take stack and code.
        let stage = &mut self.stage;
        match stage {
            Stage::Observing | Stage::Restarting => {
                outcome.begin_pass(matches!(stage, Stage::Observing));
                *stage = Stage::Inverting(Inversion::default());
                if let Stage::Inverting(inversion) = stage {
                    inversion.start(data, outcome, scratch);
                }
                // The paper's rule needs the noise level, so the default method may have to find it.
                #[cfg(feature = "paper")]
                if self.settings.is_paper() && self.settings.noise_sd.is_some() {
                    *stage = Stage::Drawing;
                }
            }
            Stage::Inverting(inversion) => match inversion.step(data, outcome, answer, scratch) {
                Progress::Running => {}
                #[cfg(feature = "paper")]
                Progress::Done if self.settings.is_paper() => *stage = Stage::Drawing,
                Progress::Done
                    if outcome.fit.is_bent && outcome.fit.settled && !outcome.is_cut_short =>
                {
                    *stage = Stage::Following(Tails::default());
                }
                Progress::Done => *stage = Stage::Judging,
            },
            Stage::Following(tails) => {
                if tails.step(data, outcome, answer, scratch) == Progress::Done {
                    *stage = Stage::Judging;
                }
            }
            #[cfg(feature = "paper")]
            Stage::Drawing => *stage = Stage::Paper(Paper::new(data, outcome, scratch)),
            #[cfg(feature = "paper")]
            Stage::Paper(paper) => {
                if paper.step(data, outcome, answer, scratch) == Progress::Done {
                    *stage = Stage::Judging;
                }
            }
            Stage::Judging => {
                *stage = Stage::Done(Findings::default());
                outcome.evaluations += 1;
                if let Stage::Done(findings) = stage {
                    let covariance = take(&mut scratch, Posterior::covariance_len(&self.model));
                    let logbook = Logbook::new(&self.model, self.lasting, &self.course);
                    diagnosis::examine(
                        findings,
                        data,
                        outcome,
                        answer,
                        logbook.as_ref().zip(self.hooks),
                        self.row,
                        scratch,
                    );
                    eki::reweigh(&self.model, answer, covariance, findings.widening);
                    eki::allow_for_tracking(data, answer, findings.widening);
                    let appeal = findings.appeal;
                    if self.may_restart() && self.grant(appeal) {
                        self.stage = Stage::Restarting;
                    }
                }
            }
            Stage::Done(_) => {}
        }
        Ok(match self.stage {
            Stage::Done(_) => Progress::Done,
            _ => Progress::Running,
        })
    }

    /// Steps until the estimate is ready. More readings may follow, and then another run.
    pub fn run(&mut self) -> Result<Estimate<'_>, Error> {
        while self.step()? == Progress::Running {}
        match (&self.stage, Posterior::new(&self.model, self.scratch)) {
            (Stage::Done(findings), Some(posterior)) => Ok(Estimate {
                model: &self.model,
                record: &self.evidence.record,
                outcome: &self.outcome,
                posterior,
                values: constants(&self.model, self.lasting),
                findings,
                lasting: self.lasting,
                course: &self.course,
                hooks: self.hooks,
            }),
            _ => Err(Error::WrongShape),
        }
    }

    /// Whether the limits leave room for another pass, so that the evidence may still be corrected.
    #[inline(never)]
    fn may_restart(&self) -> bool {
        self.outcome
            .has_room_for_a_pass(&self.model, &self.settings)
    }

    /// Tells a station how fast its unknown past fades, and returns whether the evidence has changed.
    #[inline(never)]
    fn limit_the_past(&mut self) -> bool {
        let (Some(hooks), Some(posterior), false) = (
            self.hooks,
            Posterior::new(&self.model, self.scratch),
            // Under a drift, the start's readings were of other unknowns than the present ones.
            self.outcome.is_in_inputs || self.model.has_drift(),
        ) else {
            return false;
        };
        let far_end = |input, is_upper| posterior.far_end(input, is_upper);
        let constant = station::slowest_time_constant(&self.model, far_end);
        let rows = &mut Rows {
            model: &self.model,
            noise_sd: self.settings.noise_sd,
            buffer: self.row,
        };
        History::new(&self.model, self.lasting, &mut self.course).is_some_and(|mut history| {
            (hooks.limit_past)(
                &mut history,
                rows,
                &mut self.evidence,
                constant,
                self.scratch,
            )
        })
    }

    /// Moves readings into the factor or out of it, as the diagnosis asks. Returns whether it did.
    #[inline(never)]
    fn grant(&mut self, Appeal { admit, expel }: Appeal) -> bool {
        // Only the first pass admits readings, so that none goes to and fro.
        let admit = if self.outcome.passes == 1 { admit } else { 0 };
        let rows = &mut Rows {
            model: &self.model,
            noise_sd: self.settings.noise_sd,
            buffer: self.row,
        };
        let (mut place, mut has_changed) = (0u8, false);
        while let Some(suspect) = self
            .evidence
            .record
            .quarantine
            .suspects
            .get(usize::from(place))
        {
            // What is admitted moves the fit, so that nothing can be expelled on its word.
            let is_named =
                admit.wrapping_shr(place.into()) & 1 == 1 || (admit == 0 && expel == Some(place));
            if let (true, is_held, Ok(row)) =
                (is_named, suspect.is_held, rows.at(suspect.reading()))
            {
                match is_held {
                    true => self.evidence.admit(row),
                    false => self.evidence.expel(row),
                }
                has_changed = true;
            }
            place += 1;
        }
        has_changed
    }
}

#[inline(never)]
pub(crate) fn surrogate(model: &Model, inputs: &[f32], coefficients: &mut [f32]) {
    let members = inputs
        .len()
        .checked_div(model.surrogate_inputs())
        .unwrap_or(0);
    model.evaluate_members::<TILE>(inputs, coefficients, members);
}
