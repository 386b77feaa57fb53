//! What the maker of the rows has to say of them. Rows that need no remark leave the default.

use serde::{Deserialize, Serialize};

use crate::result::Warning;

/// The conditions since the readings were last forgotten.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Conditions {
    /// The rows are made from measured values, whose errors join the residual. A stated noise is then
    /// only the least, and says nothing against a fit.
    pub are_rows_inexact: bool,
    pub has_gap: bool,
    /// A series that left its range.
    pub out_of_range: Option<u8>,
    /// No series moves by more than its noise.
    pub is_still: bool,
    /// There have been rows, but none had a reading that could be used.
    pub is_stale: bool,
    /// The readings that came while the state was not known.
    pub unused: u32,
}

impl Conditions {
    /// The warnings for an estimate from `used` readings.
    pub fn warnings(&self, used: f32) -> [Option<Warning>; 3] {
        let is_starting = self.is_stale || self.unused as f32 > used;
        [
            (self.out_of_range).map(|series| Warning::OutOfRange { series }),
            self.has_gap.then_some(Warning::Gap),
            match is_starting {
                true => Some(Warning::StartingUp),
                false => self.is_still.then_some(Warning::Still),
            },
        ]
    }
}
