//! How many evaluations an estimate can take, and how it keeps to the caller's limit.

use core::ops::RangeInclusive;

use super::data::{MEMBERS, members};
use super::outcome::Outcome;
use super::{probe, search, tail};
use crate::model::Model;
use crate::settings::Settings;

/// The most starts after the first.
pub(super) const MORE_STARTS: u8 = 5;
/// The most inversions for one estimate: the first, and one more for each of a few spikes.
const MOST_PASSES: u8 = 6;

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
        let searches = (1 + starts) * usize::from(search::STEPS) * members;
        let probes = starts * probe::MOST_STEPS as usize * probe::members(self);
        let paper = PAPER_STEPS * paper_members(self, settings);
        let most = (usize::from(MOST_PASSES)
            * (searches + probes + tail::most_evaluations(self) + paper + 1))
            as u32;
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
    /// Whether the inversion could start again, and be judged.
    pub fn has_room_for_a_pass(&self, model: &Model, settings: &Settings) -> bool {
        self.passes < MOST_PASSES
            && !self.is_cut_short
            && self.left(settings) >= least(model, settings)
    }
}
