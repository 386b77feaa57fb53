//! One estimate, with names and sentences in place of the core's indices.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use tinyeki_core::{Model, ParameterEstimate, Status, Summary, Warning};

use super::fault_times::FaultTimes;
use super::sentences::{sentences, slow_residual};
use super::{Budget, Provenance, Window};
use crate::Spelling;
use crate::device::Usage;
use crate::posterior::Fit;
use crate::readings::Remarks;
use crate::time::Dates;

/// An estimate: text through [`Display`](std::fmt::Display), or [`Estimate::to_json`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Where the readings came from.
    pub file: String,
    /// The times whose readings counted, unless that is the whole log.
    #[serde(flatten)]
    pub window: Option<Window>,
    /// Whether to trust it.
    #[serde(serialize_with = "by_name")]
    pub status: Status,
    /// The parameters, in the model's order.
    pub parameters: Vec<NamedParameter>,
    /// The quantities of the problem's `[derived]`. One that is nowhere finite is left out, with a warning.
    pub derived: Vec<NamedParameter>,
    /// The readings that were taken, with the rejected ones.
    pub readings: u32,
    /// The noise level, as stated or as estimated.
    pub noise_sd: f32,
    /// The root mean square of the readings less the fit.
    pub rms_residual: f32,
    /// The part of that which changes from one reading to the next: the sensors' own noise.
    pub scatter: f32,
    /// The rest of it, which is slow and is mostly what the model lacks.
    pub slow_residual: f32,
    /// The root mean square of the readings about their mean. This and the two figures above are 0 where
    /// a board with firmware from before release 0.3 made the estimate.
    pub swing: f32,
    /// The updates of the ensemble.
    pub iterations: u16,
    /// The evaluations of the surrogate or the solver.
    pub evaluations: u32,
    /// The runs of the solver that corrected the model, if it was refined.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solves: Option<u32>,
    /// Reasons for care: first from the files, then from the fit. That nothing was learnt comes before all.
    pub warnings: Vec<String>,
    /// The readings that were left out as spikes.
    pub rejected: u32,
    /// How many times wider the intervals are than white noise of `noise_sd` would make them.
    pub widening: f32,
    /// The parameters' correlation matrix, as a list of rows. It is empty where a board with firmware
    /// of release 0.1 made the estimate.
    pub correlation: Vec<Vec<f32>>,
    /// What a board measured, if one computed this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<DeviceUse>,
    /// What it was made from.
    pub provenance: Provenance,
    /// How the files were understood. Neither the text nor the JSON has these.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// The model's constants, as their tolerances and the readings together give them.
    #[serde(skip)]
    pub(crate) constants: Vec<ParameterEstimate>,
    /// The core's warnings, each with its sentence.
    #[serde(skip)]
    pub(super) of_the_fit: Vec<(Warning, String)>,
    /// The log's calendar, where it was followed in order of time and has dates.
    #[serde(skip)]
    pub(crate) dates: Option<Dates>,
    /// What its fitted curves need, if they were asked for.
    #[serde(skip)]
    pub(crate) fit: Option<Arc<Fit>>,
    /// The sentences that advise on a drift.
    #[serde(skip)]
    pub(super) of_drift: Vec<String>,
    /// The warnings that come from a refinement.
    #[serde(skip)]
    pub(super) of_the_refinement: Vec<String>,
    /// Each sentence that names an option: as it is shown, and as it was marked.
    #[serde(skip)]
    marked: Vec<[String; 2]>,
}

/// What the readings say about one parameter.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedParameter {
    /// Its name.
    pub name: String,
    /// Its unit; may be empty.
    pub unit: String,
    /// Its value in the best fit: the posterior's peak, before any widening. A board with firmware from
    /// before release 0.3 does not send that, and the mean then stands here.
    pub best: f32,
    /// The posterior mean.
    pub mean: f32,
    /// The posterior standard deviation.
    pub sd: f32,
    /// The lower end of the 95% interval.
    pub lower: f32,
    /// The upper end of the 95% interval.
    pub upper: f32,
    /// The standard deviation without the uncertain constants, which are the same in every window.
    pub repeatability: f32,
    /// What each source adds to `sd`.
    pub budget: Budget,
}

/// What an estimate cost on a board.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DeviceUse {
    /// The board's name.
    pub board: String,
    /// The instructions, which only QEMU counts.
    pub instructions: Option<u64>,
    /// The emulated cycles, which only rp2040js counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<u64>,
    /// The time on the board's timer.
    pub ticks: u64,
    /// The estimator, the workspace that the model needs, and the peak stack.
    pub ram_bytes: usize,
}

impl DeviceUse {
    /// Takes off what a board had spent before. It counts on through a station's estimates.
    pub(super) fn subtract(&mut self, before: &Self) {
        let since = |now: Option<u64>, then: Option<u64>| Some(now?.saturating_sub(then?));
        self.instructions = since(self.instructions, before.instructions);
        self.cycles = since(self.cycles, before.cycles);
        self.ticks = self.ticks.saturating_sub(before.ticks);
    }
}

impl From<Usage> for DeviceUse {
    fn from(usage: Usage) -> Self {
        Self {
            board: usage.board,
            instructions: usage.instructions,
            cycles: usage.cycles,
            ticks: usage.ticks,
            ram_bytes: usage.ram_bytes,
        }
    }
}

impl Estimate {
    pub(super) fn new(
        model: &Model<'_>,
        file: String,
        summary: Summary,
        parameters: impl Iterator<Item = ParameterEstimate>,
        warnings: impl Iterator<Item = Warning>,
        times: &FaultTimes,
        remarks: Remarks,
    ) -> Self {
        let parameters = model
            .parameters()
            .zip(parameters)
            .map(|(parameter, found)| NamedParameter {
                name: parameter.name.to_owned(),
                unit: parameter.unit.to_owned(),
                best: found.mean,
                mean: found.mean,
                sd: found.sd,
                lower: found.lower,
                upper: found.upper,
                repeatability: found.sd,
                budget: Budget::default(),
            });
        let of_the_fit = sentences(&warnings.collect::<Vec<_>>(), model, &summary, times);
        let mut estimate = Self {
            file,
            window: None,
            status: summary.status,
            parameters: parameters.collect(),
            derived: Vec::new(),
            dates: None,
            fit: None,
            readings: summary.readings,
            rejected: summary.rejected,
            widening: summary.widening,
            correlation: Vec::new(),
            noise_sd: summary.noise_sd,
            rms_residual: summary.rms_residual,
            scatter: summary.scatter,
            slow_residual: slow_residual(&summary),
            swing: summary.swing,
            iterations: summary.iterations,
            evaluations: summary.evaluations,
            warnings: of_the_fit.iter().map(|(_, said)| said.clone()).collect(),
            device: None,
            solves: None,
            of_the_refinement: Vec::new(),
            provenance: Provenance::default(),
            notes: Vec::new(),
            constants: Vec::new(),
            of_drift: Vec::new(),
            marked: Vec::new(),
            of_the_fit,
        };
        estimate.add_remarks(&remarks);
        estimate
    }

    /// Adds what the reading of the log found.
    pub(super) fn add_remarks(&mut self, remarks: &Remarks) {
        let first = usize::from(matches!(
            self.of_the_fit[..],
            [(Warning::NothingLearnt, _), ..]
        ));
        (self.warnings).splice(first..first, remarks.warnings.iter().cloned());
        (self.notes).splice(..0, remarks.notes.iter().cloned());
    }

    /// The same estimate, with the options that its warnings and notes name spelled in this way.
    #[must_use]
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        let before = std::mem::take(&mut self.marked);
        let of_the_fit = self.of_the_fit.iter_mut().map(|(_, said)| said);
        for said in (self.warnings.iter_mut().chain(&mut self.notes)).chain(of_the_fit) {
            let found = before.iter().find(|[shown, _]| shown == said);
            let marked = found.map_or(&*said, |[_, marked]| marked).clone();
            *said = spelling.apply(&marked);
            if *said != marked {
                self.marked.push([said.clone(), marked]);
            }
        }
        self
    }

    /// The parameters, and then the derived quantities.
    pub fn quantities(&self) -> impl Iterator<Item = &NamedParameter> + Clone {
        self.parameters.iter().chain(&self.derived)
    }

    /// The file, with the window if there is one.
    pub(crate) fn label(&self) -> String {
        match &self.window {
            Some(window) => format!("{}, {window}", self.file),
            None => self.file.clone(),
        }
    }

    pub(super) fn with_best(mut self, values: impl Iterator<Item = f32>) -> Self {
        (self.parameters.iter_mut().zip(values))
            .for_each(|(parameter, best)| parameter.best = best);
        self
    }

    /// Sets the correlation from a function of two parameters' places, unless that lacks a pair.
    pub(super) fn with_correlation(mut self, of: impl Fn(usize, usize) -> Option<f32>) -> Self {
        let places = || 0..self.parameters.len();
        let row = |first| places().map(|second| of(first, second)).collect();
        self.correlation = places().map(row).collect::<Option<_>>().unwrap_or_default();
        self
    }

    /// One JSON object, on one line. Its numbers read back as the same `f32`.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct WithKinds<'e> {
            #[serde(flatten)]
            estimate: &'e Estimate,
            warning_kinds: Vec<String>,
        }
        let all = WithKinds {
            estimate: self,
            warning_kinds: self.warning_kinds().map(|kind| kind.name()).collect(),
        };
        serde_json::to_string(&all).expect("a struct of strings and numbers has a JSON form")
    }
}

fn by_name<S: Serializer>(status: &Status, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(status.name())
}
