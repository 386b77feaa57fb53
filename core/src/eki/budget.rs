//! How many evaluations an estimate can take, and how it keeps to the caller's limit.

use core::ops::RangeInclusive;

use super::{Data, MEMBERS, MORE_STARTS, Outcome, members, probe, search};
use crate::readings::REVIEWS;
use crate::{Model, Settings};

impl Model<'_> {
    /// The fewest evaluations of the surrogate that give an estimate with these settings, and the
    /// most that one can take. [`Settings::max_evaluations`] may not be below the first, and lowers
    /// the second.
    ///
    /// ```
    /// # let model = tinyeki_core::Model::from_bytes(include_bytes!("../../tests/cooling.eki"))?;
    /// let mut settings = tinyeki_core::Settings::default();
    /// settings.max_evaluations = Some(100);
    /// assert_eq!(model.evaluations(&settings), 9..=100);
    /// # Ok::<(), tinyeki_core::Error>(())
    /// ```
    pub fn evaluations(&self, settings: &Settings) -> RangeInclusive<u32> {
        let (starts, members) = (usize::from(MORE_STARTS), members(self, settings, MEMBERS));
        let searches = (1 + starts) * search::STEPS as usize * members;
        let probes = starts * probe::MOST_STEPS as usize * probe::members(self);
        let paper = PAPER_STEPS * paper_members(self, settings);
        let most = ((1 + usize::from(REVIEWS)) * (searches + probes + paper + 1)) as u32;
        least(self, settings)..=most.min(settings.max_evaluations.unwrap_or(u32::MAX))
    }
}

/// The most steps of the paper's method. Its longest run in the paper took 47.
pub(super) const PAPER_STEPS: usize = 201;
/// The ensemble of the paper's first example.
pub(super) const PAPER_MEMBERS: usize = 100;

/// One step of each method that is used, and the evaluation that judges the answer.
#[inline(never)]
pub(crate) fn least(model: &Model, settings: &Settings) -> u32 {
    (members(model, settings, MEMBERS) + paper_members(model, settings) + 1) as u32
}

fn paper_members(model: &Model, settings: &Settings) -> usize {
    match settings.is_paper() {
        true => members(model, settings, PAPER_MEMBERS),
        false => 0,
    }
}

impl Outcome {
    /// Ends the inversion if it `is_over`, or if the limit leaves no room for its `next` evaluations.
    /// The judging may then change the readings only if the inversion could start again.
    pub(super) fn ends(&mut self, data: &mut Data, is_over: bool, next: u32) -> bool {
        let limit = data.settings.max_evaluations.unwrap_or(u32::MAX);
        let left = limit.saturating_sub(self.evaluations);
        self.is_cut_short = !is_over && left < next;
        if left <= least(data.model, data.settings) && (is_over || self.is_cut_short) {
            data.readings.totals.reviews = REVIEWS;
        }
        is_over || self.is_cut_short
    }
}
