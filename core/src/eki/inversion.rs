//! The default method: a search, then a probe from each further start.

use super::answer::Answer;
use super::budget::{self, MORE_STARTS};
use super::data::{Data, MEMBERS, members};
use super::ensemble::Ensemble;
use super::noise::Noise;
use super::outcome::Outcome;
use super::pattern;
use super::probe::{self, Probe, Verdict};
use super::search::Search;
use super::starts::Starts;
use crate::arithmetic::clear;
use crate::evidence::Watch;
use crate::model::Model;
use crate::model::prior::normal;
use crate::result::Progress;
use crate::settings::Settings;

/// The spread of a search that starts at a scout: about the distance between scouts.
const SCOUT_SD: f32 = 0.25;
/// The spread of one that starts where a probe has landed,
const LANDING_SD: f32 = 0.1;
/// and the furthest that it starts from the middle of a bounded prior. Beyond that its slopes vanish.
const FURTHEST_START: f32 = 2.4;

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
        let weight = match data.evidence.drifting.prior() {
            Some(prior) if prior.is_whole => {
                outcome.noise = Noise::new(data, prior.error);
                for (index, (mean, &input)) in
                    ensemble.mean.iter_mut().zip(prior.centre).enumerate()
                {
                    *mean = if data.model.is_bounded(index) {
                        normal(input)
                    } else {
                        input
                    };
                }
                ensemble.set_spread(LANDING_SD);
                outcome.noise.first_precision
            }
            _ => self.starts.rank(data, &mut outcome.noise, ensemble),
        };
        self.search.begin(weight, &outcome.noise);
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
        match outcome.ends(
            data.settings,
            is_over,
            budget::least(data.model, data.settings),
        ) {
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
        // A Gaussian has one peak.
        if data
            .evidence
            .drifting
            .prior()
            .is_some_and(|prior| prior.is_whole)
        {
            return true;
        }
        if is_first
            && self.search.was_direct()
            && outcome.noise.explains(fit)
            && (outcome.was_alone || Self::one_answer_is_expected(data))
        {
            // Training vouches for the Gaussian too, but an earlier pass only for the lack of a rival.
            outcome.fit.is_bent &= outcome.was_alone;
            return true;
        }
        // A probe has found a place that fits nearly as well, wherever this search then went.
        outcome.fit.is_bent |= !is_first;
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
    fn one_answer_is_expected(data: &Data) -> bool {
        let times = data.model.listed_times().len() as f32;
        data.model.single_search
            && (data.evidence.watches.iter()).all(|words| Watch::read(words).count >= times)
    }
}
