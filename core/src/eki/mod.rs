//! Ensemble Kalman inversion in the reduced space of the readings' factor.
//!
//! The scouts pick where to start ([`starts`]). A search ([`search`]) moves a Gaussian from there
//! to the posterior by Kalman updates ([`update`]). Where one search could miss another answer, a
//! [`probe`] looks where other starts lead. Only a start that leads somewhere new gets a search of its
//! own, and [`answer`] weighs the searches against each other.

mod answer;
pub(crate) mod budget;
mod ensemble;
mod noise;
#[cfg(feature = "paper")]
mod paper;
mod pattern;
mod probe;
mod search;
mod starts;
mod update;

use crate::arithmetic::{bounded, rows, rows_mut, smaller, square};
use crate::format::TILE;
use crate::readings::Readings;
use crate::readings::watch::Watch;
use crate::{Model, Progress, Settings};
pub(crate) use answer::{Answer, Numbers, QUANTILE, WIDE};
use ensemble::Ensemble;
pub(crate) use noise::{Noise, by_chance, student_factor};
#[cfg(feature = "paper")]
pub(crate) use paper::Paper;
use probe::{Probe, Verdict};
use search::Search;
use starts::Starts;

/// Maps a model's inputs to its coefficients, laid out as for [`Model::evaluate`].
pub(crate) type Forward<'f> = dyn FnMut(&Model, &[f32], &mut [f32]) + 'f;

/// The most starts after the first.
const MORE_STARTS: u8 = 5;
/// The spread of a search that starts at a scout: about the distance between scouts.
const SCOUT_SD: f32 = 0.25;
/// The spread of one that starts where a probe has landed,
const LANDING_SD: f32 = 0.1;
/// and the furthest that it starts from the middle of a bounded prior. Beyond that its slopes vanish.
const FURTHEST_START: f32 = 2.4;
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
    /// The caller's limit on the evaluations ended it.
    pub is_cut_short: bool,
    pub iterations: u16,
    pub evaluations: u32,
}

impl Outcome {
    /// What a difference in χ² between the best answer and this fit must be divided by.
    #[inline(never)]
    fn leniency(&self, fit: &Fit) -> f32 {
        let doubt = self.noise.doubt(smaller(self.fit.misfit, fit.misfit));
        square(self.noise.widening(fit)) * doubt
    }
}

/// The default method's state between steps.
#[derive(Default)]
pub(crate) struct Inversion {
    starts: Starts,
    search: Search,
    /// While there is a probe, the search waits.
    probe: Option<Probe>,
    /// The starts that are done with.
    done: u8,
}

impl Inversion {
    pub fn scratch_len(model: &Model, settings: &Settings) -> usize {
        Ensemble::len(model, members(model, settings, MEMBERS))
    }

    #[inline(never)]
    pub fn start(&mut self, data: &Data, outcome: &mut Outcome, scratch: &mut [f32]) {
        let ensemble = &mut self.gather_members(data, scratch);
        let weight = self.starts.rank(data, &mut outcome.noise, ensemble);
        self.search = Search::new(data.model, weight, &outcome.noise);
        if data.readings.totals.reviews == 0 {
            (outcome.iterations, outcome.evaluations) = (0, 0);
        } else {
            // The last pass was judged.
            outcome.evaluations += 1;
        }
    }

    #[inline(never)]
    pub fn step(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        scratch: &mut [f32],
    ) -> Progress {
        let progress = self.advance(data, outcome, answer, scratch);
        let least = budget::least(data.model, data.settings);
        outcome.is_cut_short = progress == Progress::Running && !outcome.can_afford(data, least);
        if progress == Progress::Running && !outcome.is_cut_short {
            return progress;
        }
        outcome.close(data);
        Progress::Done
    }

    fn advance(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        scratch: &mut [f32],
    ) -> Progress {
        let model = data.model;
        let members = match self.probe {
            Some(_) => probe::members(model),
            None => members(model, data.settings, MEMBERS),
        };
        let ensemble = &mut Ensemble::new(model, members, scratch);
        outcome.iterations = outcome.iterations.saturating_add(1);
        outcome.evaluations = outcome.evaluations.saturating_add(members as u32);
        if let Some(probe) = &mut self.probe {
            let Some(verdict) = probe.step(data, outcome, answer, ensemble) else {
                return Progress::Running;
            };
            if verdict != Verdict::Nothing {
                self.follow_probe(data, &outcome.noise, verdict, scratch);
                return Progress::Running;
            }
        } else {
            let is_over = self.search.step(data, &outcome.noise, ensemble);
            let fit = self.search.fit;
            // Until the first search is over, its present state is the best answer so far.
            if is_over || self.done == 0 {
                answer.offer(outcome, fit, ensemble, self.done == 0);
            }
            if !is_over {
                return Progress::Running;
            }
            let is_plain = self.search.was_direct() && outcome.noise.explains(&fit);
            if self.done == 0 && is_plain && Self::one_answer_is_expected(data) {
                return Progress::Done;
            }
            self.starts.avoid(model, ensemble.mean);
        }
        self.done += 1;
        if self.done > MORE_STARTS || !self.starts.next(model, ensemble.mean) {
            return Progress::Done;
        }
        self.probe = Some(Probe::new(ensemble));
        Progress::Running
    }

    /// Starts the search that a probe has asked for.
    fn follow_probe(&mut self, data: &Data, noise: &Noise, verdict: Verdict, scratch: &mut [f32]) {
        let (model, ensemble) = (data.model, &mut self.gather_members(data, scratch));
        if verdict == Verdict::SearchFromStart {
            self.starts.write_latest(model, ensemble.mean);
            ensemble.set_spread(SCOUT_SD);
        } else {
            let means = ensemble.mean.iter_mut().enumerate();
            for (_, mean) in means.filter(|(index, _)| model.is_bounded(*index)) {
                *mean = bounded(*mean, -FURTHEST_START, FURTHEST_START);
            }
            ensemble.set_spread(LANDING_SD);
        }
        (self.search, self.probe) = (Search::new(model, 0.0, noise), None);
    }

    /// A search's ensemble. Few members mistake some of a ridge's bend for a slope, but each pattern
    /// in its own way, so each search has another.
    #[inline(never)]
    fn gather_members<'b>(&self, data: &Data, scratch: &'b mut [f32]) -> Ensemble<'b> {
        let members = members(data.model, data.settings, MEMBERS);
        let ensemble = Ensemble::new(data.model, members, scratch);
        let seed = data.settings.seed.wrapping_add(self.done.into());
        pattern::draw(ensemble.pattern, data.model.parameter_count(), seed);
        ensemble.anchor.fill(0.0);
        ensemble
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
