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

use crate::arithmetic::{clear, copy, nth_row, nth_row_mut, square};
use crate::format::TILE;
use crate::readings::Readings;
use crate::readings::watch::Watch;
use crate::{Model, Progress, Settings};
pub(crate) use answer::{Answer, Numbers, QUANTILE, WIDE, widened};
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
        let coefficients = outputs.get_mut(model.offsets() * members..);
        let leading = nth_row(inputs, model.inputs() * members, 0);
        (self.forward)(model, leading, coefficients.unwrap_or_default());
        for offset in 0..model.offsets() {
            let (parameter, row) = (
                model.inputs() + offset,
                nth_row_mut(outputs, members, offset),
            );
            copy(row, nth_row(inputs, members, parameter));
            let prior = model.prior(parameter);
            // The basis's mean holds the offset's median.
            let median = prior.value(0.0);
            for value in row {
                *value = (prior.value(*value) - median) / model.scale;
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
    /// An earlier pass found no rival, and the readings have only gained in weight since.
    pub was_alone: bool,
    pub iterations: u16,
    pub evaluations: u32,
}

impl Outcome {
    /// What a difference in χ² between the best answer and this fit must be divided by.
    #[inline(never)]
    fn leniency(&self, fit: &Fit) -> f32 {
        let better = if self.fit.misfit < fit.misfit {
            &self.fit
        } else {
            fit
        };
        square(self.noise.widening(fit)) * self.noise.doubt(better)
    }
}

/// The default method's state between steps.
#[derive(Default)]
pub(crate) struct Inversion {
    /// The starts that are done with.
    done: u8,
    /// While it is under way, the search waits.
    probe: Probe,
    search: Search,
    starts: Starts,
}

impl Inversion {
    pub fn scratch_len(model: &Model, settings: &Settings) -> usize {
        Ensemble::len(model, members(model, settings, MEMBERS))
    }

    #[inline(never)]
    pub fn start(&mut self, data: &Data, outcome: &mut Outcome, scratch: &mut [f32]) {
        let ensemble = &mut self.ensemble(data, scratch);
        let weight = self.starts.rank(data, &mut outcome.noise, ensemble);
        self.search.begin(weight, &outcome.noise);
        if data.readings.totals.reviews == 0 {
            (outcome.iterations, outcome.evaluations, outcome.was_alone) = (0, 0, false);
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
        let ensemble = &mut self.ensemble(data, scratch);
        // The limits on steps and starts keep these far from overflow.
        outcome.iterations = outcome.iterations.wrapping_add(1);
        outcome.evaluations += ensemble.members as u32;
        let is_over = match self.probe.is_under_way() {
            true => self.step_probe(data, outcome, answer, ensemble),
            false => self.step_search(data, outcome, answer, ensemble),
        };
        match outcome.ends(data, is_over, budget::least(data.model, data.settings)) {
            true => Progress::Done,
            false => Progress::Running,
        }
    }

    #[inline(never)]
    fn ensemble<'b>(&self, data: &Data, scratch: &'b mut [f32]) -> Ensemble<'b> {
        let members = match self.probe.is_under_way() {
            true => probe::members(data.model),
            false => members(data.model, data.settings, MEMBERS),
        };
        Ensemble::new(data.model, members, scratch)
    }

    /// Returns whether the inversion is over, as the next two do.
    fn step_search(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        ensemble: &mut Ensemble,
    ) -> bool {
        if self.search.is_new() {
            // Few members mistake some of a ridge's bend for a slope, but each pattern in its own
            // way, so each search has another.
            let seed = data.settings.seed.wrapping_add(self.done.into());
            pattern::draw(ensemble.pattern, ensemble.mean.len(), seed);
            clear(ensemble.anchor);
        }
        let is_over = self.search.step(data, &outcome.noise, ensemble);
        let (fit, is_first) = (&self.search.fit, self.done == 0);
        // Until the first search is over, its present state is the best answer so far.
        if is_over || is_first {
            answer.offer(outcome, fit, ensemble, is_first);
        }
        if !is_over {
            return false;
        }
        if is_first
            && self.search.was_direct()
            && outcome.noise.explains(fit)
            && (outcome.was_alone || Self::one_answer_is_expected(data))
        {
            return true;
        }
        self.starts.avoid(data.model, ensemble.mean);
        self.probe_next_start(data.model, ensemble)
    }

    fn step_probe(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        ensemble: &mut Ensemble,
    ) -> bool {
        let spread = match self.probe.step(data, outcome, answer, ensemble) {
            None => return false,
            Some(Verdict::Nothing) => return self.probe_next_start(data.model, ensemble),
            Some(Verdict::SearchFromStart) => {
                self.starts.write_latest(data.model, ensemble.mean);
                SCOUT_SD
            }
            Some(Verdict::SearchFromLanding) => {
                ensemble.hold(data.model, FURTHEST_START);
                LANDING_SD
            }
        };
        ensemble.set_spread(spread);
        self.search.begin(0.0, &outcome.noise);
        self.probe = Probe::default();
        false
    }

    fn probe_next_start(&mut self, model: &Model, ensemble: &mut Ensemble) -> bool {
        self.done += 1;
        let is_over = self.done > MORE_STARTS || !self.starts.next(model, ensemble.mean);
        self.probe = Probe::new(ensemble);
        is_over
    }

    /// Training vouches for a single search only with every sensor at every listed time.
    fn one_answer_is_expected(data: &mut Data) -> bool {
        let times = data.model.listed_times().len() as f32;
        data.model.single_search
            && data
                .readings
                .watches
                .iter_mut()
                .all(|words| *Watch::new(words).count >= times)
    }
}
