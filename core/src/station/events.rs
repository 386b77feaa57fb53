//! What befalls a station, and the warnings that follow from it.

use crate::estimate::{Kind, Warnings};

/// What a station has met since the readings were last forgotten.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Events {
    /// The station's own sums have been started afresh.
    pub(super) is_begun: bool,
    pub(super) has_gap: bool,
    /// One more than the index of a series that left its range, or zero.
    pub(super) out_of_range: u8,
    /// No series moves by more than its noise.
    pub is_still: bool,
    /// There have been rows, but none had a reading that could be used.
    pub is_stale: bool,
    /// The readings that came while the state was not known.
    pub unused: u32,
    /// Some readings came while an unknown state still showed.
    pub(super) has_start: bool,
}

impl Events {
    /// Gives the warnings for an estimate from `used` readings.
    pub fn warn(&self, used: f32, warnings: &mut Warnings) {
        if let Some(series) = self.out_of_range.checked_sub(1) {
            warnings.add(Kind::OutOfRange, series.into(), [0.0; 2]);
        }
        if self.has_gap {
            warnings.flag(Kind::Gap);
        }
        if self.is_stale || self.unused as f32 > used {
            warnings.flag(Kind::StartingUp);
        } else if self.is_still {
            warnings.flag(Kind::Still);
        }
    }
}
