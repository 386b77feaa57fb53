//! What the maker of the rows has to say of them. Rows that need no remark leave the default.

use serde::{Deserialize, Serialize};

use crate::result::Warning;

/// The conditions since the readings were last forgotten.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Conditions {
    /// The rows are made from measured values, whose errors join the residual. A stated noise is then
    /// only the least, and says nothing against a fit.
    pub are_rows_inexact: bool,
    /// The series that had the first gap, and the last in the model that left its range.
    pub gap: Option<u8>,
    pub out_of_range: Option<u8>,
    /// The time of the last value before that gap, and of that series' first value outside its range.
    pub gap_time: f32,
    pub out_of_range_time: f32,
    /// No series moves by more than its noise.
    pub is_still: bool,
    /// There have been rows, but none had a reading that could be used.
    pub is_stale: bool,
    /// The readings that came while the state was not known.
    pub unused: u32,
}

impl Conditions {
    /// Drops what has befallen the rows, and keeps what they are.
    pub fn forget_warnings(&mut self) {
        *self = Self {
            are_rows_inexact: self.are_rows_inexact,
            is_still: self.is_still,
            is_stale: self.is_stale,
            ..Self::default()
        };
    }

    pub fn note_gap(&mut self, series: u8, time: f32) {
        if self.gap.is_none() {
            (self.gap, self.gap_time) = (Some(series), time);
        }
    }

    pub fn note_out_of_range(&mut self, series: u8, time: f32) {
        if self.out_of_range.is_none_or(|named| named < series) {
            (self.out_of_range, self.out_of_range_time) = (Some(series), time);
        }
    }

    /// The warnings for an estimate from `used` readings.
    pub fn warnings(&self, used: f32) -> [Option<Warning>; 5] {
        let is_starting = self.is_stale || self.unused as f32 > used;
        let onset = |series: Option<u8>, time| series.map(|series| Warning::Onset { series, time });
        [
            (self.out_of_range).map(|series| Warning::OutOfRange { series }),
            onset(self.out_of_range, self.out_of_range_time),
            self.gap.map(|_| Warning::Gap),
            onset(self.gap, self.gap_time),
            match is_starting {
                true => Some(Warning::StartingUp),
                false => self.is_still.then_some(Warning::Still),
            },
        ]
    }
}
