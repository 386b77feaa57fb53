//! The section `drift`: how fast each unknown changes, and how late a station's readings show it.

use super::checked::Model;
use super::format::{Section, Word, float, words};
use crate::arithmetic::{is_finite, square};

/// An unknown's random walk, in the coordinate of the surrogate's inputs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[doc(hidden)]
pub struct Walk {
    /// How far it typically goes in the time `per`; zero for a constant.
    pub sd: f32,
    /// In the model's unit of time.
    pub per: f32,
    /// It acts on the process, so the readings follow a change only once that has settled. A
    /// sensor's gain, say, acts at once.
    pub is_felt_late: bool,
}

impl Walk {
    /// The variance that it gains in a unit of time.
    pub fn rate(&self) -> f32 {
        square(self.sd) / self.per
    }
}

impl<'a> Model<'a> {
    /// Whether any unknown has a `drift`. An estimate then gives the unknowns as they are at the
    /// latest reading.
    pub fn has_drift(&self) -> bool {
        !self.section(Section::Drift).is_empty()
    }

    /// One for each parameter, or none if nothing drifts.
    #[doc(hidden)]
    #[inline(never)]
    pub fn walks(&self) -> impl Iterator<Item = Walk> + Clone + use<'a> {
        let (walks, _) = self.drift_parts();
        (walks.as_chunks().0.iter()).map(|[sd, per, late]| Walk {
            sd: float(sd),
            per: float(per),
            is_felt_late: float(late) != 0.0,
        })
    }

    /// The unknowns that are carried as a Gaussian: all of them if a parameter drifts, and else none.
    pub(crate) fn tracked(&self) -> usize {
        self.tracked.into()
    }

    /// The sensors whose readings follow a drift only late: all, or none.
    #[inline(never)]
    pub(crate) fn arrears(&self) -> usize {
        usize::from(self.walks().any(|walk| walk.is_felt_late)) * self.sensor_count()
    }

    /// The time in which the process settles, at these inputs.
    #[inline(never)]
    pub(crate) fn settling(&self, inputs: &[f32]) -> f32 {
        let terms = self.drift_parts().1.iter().zip([1.0].iter().chain(inputs));
        libm::expf(terms.fold(0.0, |sum, (slope, input)| sum + float(slope) * input))
    }

    /// The walks, then `g₀` and `g` of the time in which the process settles, `ln τ = g₀ + g·x`.
    #[inline(never)]
    fn drift_parts(&self) -> (&'a [Word], &'a [Word]) {
        let section = words(self.section(Section::Drift));
        (section.split_at_checked(3 * self.parameter_count())).unwrap_or_default()
    }

    /// The numbers that the section must have, if it has any.
    pub(super) fn drift_len(&self) -> usize {
        3 * self.parameter_count() + 1 + self.inputs()
    }

    /// Counts the [`tracked`](Self::tracked) unknowns. Returns whether the walks are sound.
    pub(super) fn count_tracked(&mut self) -> bool {
        if self.walks().take(self.inputs()).any(|walk| walk.sd > 0.0) {
            self.tracked = self.unknowns() as u8;
        }
        (self.walks()).all(|walk| walk.sd >= 0.0 && walk.per > 0.0 && is_finite(walk.rate()))
    }
}
