//! Ensemble Kalman inversion in the reduced space of the readings' factor.
//!
//! The scouts pick where to start ([`starts`]). A search ([`search`]) moves a Gaussian from there
//! to the posterior by Kalman updates ([`update`]). Where one search could miss another answer,
//! more follow from other starts, and [`answer`] weighs them against each other.

mod answer;
mod ensemble;
mod noise;
#[cfg(feature = "paper")]
mod paper;
mod pattern;
mod search;
mod starts;
mod update;

use crate::arithmetic::{rows, rows_mut};
use crate::format::TILE;
use crate::readings::Readings;
use crate::readings::watch::Watch;
use crate::{Model, Progress, Settings};
pub(crate) use answer::{Answer, Numbers, QUANTILE, WIDE};
use ensemble::Ensemble;
pub(crate) use noise::{Noise, by_chance, student_factor};
#[cfg(feature = "paper")]
pub(crate) use paper::Paper;
use search::Search;
use starts::Starts;

/// Maps a model's inputs to its coefficients, laid out as for [`Model::evaluate`].
pub(crate) type Forward<'f> = dyn FnMut(&Model, &[f32], &mut [f32]) + 'f;

/// The most searches in one inversion.
const SEARCHES: u8 = 6;
/// The default method's least ensemble.
const MEMBERS: usize = 8;

/// The size of the ensemble. The members go in pairs, one pair more than there are parameters.
#[inline(never)]
fn members(model: &Model, settings: &Settings, default: usize) -> usize {
    let least = 2 * (model.parameter_count() + 1);
    let wanted = settings.members.map_or(default, usize::from);
    wanted.max(least).next_multiple_of(TILE)
}

/// What an inversion works on.
pub(crate) struct Data<'d, 'a, 'f> {
    pub model: &'d Model<'a>,
    pub settings: &'d Settings,
    pub readings: &'d mut Readings<'a>,
    pub forward: &'d mut Forward<'f>,
}

impl Data<'_, '_, '_> {
    /// From a row of inputs per parameter to a row per column of the factor: the offsets, then
    /// the coefficients. Both have a column per member.
    #[inline(never)]
    pub fn evaluate(&mut self, inputs: &[f32], outputs: &mut [f32], members: usize) {
        let model = self.model;
        let (Some((inputs, offset_inputs)), Some((offsets, coefficients))) = (
            inputs.split_at_checked(model.inputs() * members),
            outputs.split_at_mut_checked(model.offsets() * members),
        ) else {
            return;
        };
        (self.forward)(model, inputs, coefficients);
        let offsets = rows_mut(offsets, members).zip(rows(offset_inputs, members));
        for ((offsets, inputs), parameter) in offsets.zip(model.parameters().skip(model.inputs())) {
            // The basis's mean holds the offset's median.
            let median = parameter.prior.value(0.0);
            for (offset, &input) in offsets.iter_mut().zip(inputs) {
                *offset = (parameter.prior.value(input) - median) / model.payload().scale;
            }
        }
    }
}

/// How well one answer fits.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Fit {
    /// The squared residual above the readings' floor.
    pub misfit: f32,
    /// What the answer pays to the prior: its squared standard normals.
    pub penalty: f32,
    /// The number of parameters that the readings determine, which need not be whole.
    pub determined: f32,
    /// The iteration met its stopping rule.
    pub settled: bool,
}

/// The end of an inversion, beside its [`Answer`].
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub fit: Fit,
    pub noise: Noise,
    /// Bit `i` is set where two answers that fit about equally differ in parameter `i`.
    pub ambiguous: u32,
    /// By how much twice the log density of the best rival falls short; infinite if there is none.
    pub rival: f32,
    pub iterations: u16,
    pub evaluations: u32,
}

/// The default method's state between steps.
#[derive(Default)]
pub(crate) struct Inversion {
    starts: Starts,
    search: Search,
    searches: u8,
}

impl Inversion {
    pub fn scratch_len(model: &Model, settings: &Settings) -> usize {
        Ensemble::len(model, members(model, settings, MEMBERS))
    }

    #[inline(never)]
    pub fn start(&mut self, data: &Data, outcome: &mut Outcome, scratch: &mut [f32]) {
        let members = members(data.model, data.settings, MEMBERS);
        let mut ensemble = Ensemble::new(data.model, members, scratch);
        let parameters = data.model.parameter_count();
        pattern::draw(ensemble.pattern, parameters, data.settings.seed);
        let weight = self.starts.rank(data, &mut outcome.noise, &mut ensemble);
        (self.search, self.searches) = (Search::new(weight, &outcome.noise), 0);
        (outcome.iterations, outcome.evaluations) = (0, 0);
    }

    #[inline(never)]
    pub fn step(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        scratch: &mut [f32],
    ) -> Progress {
        let members = members(data.model, data.settings, MEMBERS);
        let mut ensemble = Ensemble::new(data.model, members, scratch);
        outcome.iterations = outcome.iterations.saturating_add(1);
        outcome.evaluations = outcome.evaluations.saturating_add(members as u32);
        let Some(fit) = self.search.step(data, &outcome.noise, &mut ensemble) else {
            return Progress::Running;
        };

        answer.offer(outcome, fit, &ensemble, self.searches == 0);
        self.searches += 1;
        let is_plain =
            self.searches == 1 && self.search.was_direct() && outcome.noise.explains(&fit);
        if self.searches == SEARCHES || (is_plain && Self::one_answer_is_expected(data)) {
            return Progress::Done;
        }
        // Few members mistake some of a ridge's bend for a slope, but each pattern in its own way.
        let seed = data.settings.seed.wrapping_add(self.searches.into());
        pattern::draw(ensemble.pattern, data.model.parameter_count(), seed);
        self.starts.next(data.model, &mut ensemble);
        self.search = Search::new(0.0, &outcome.noise);
        Progress::Running
    }

    /// Training vouches for a single search only with every sensor at every listed time.
    fn one_answer_is_expected(data: &mut Data) -> bool {
        let times = data.model.listed_times().len() as f32;
        data.model.payload().single_search
            && data
                .readings
                .watches
                .iter_mut()
                .all(|words| *Watch::new(words).count >= times)
    }
}
