//! One typed column.

use crate::time::DAY;

/// The values of one column of a [`Frame`](crate::readings::Frame).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Numbers. NaN is a missing one.
    F64(Vec<f64>),
    /// The same. Each equals a code such as `-999.9` if the code rounds to it.
    F32(Vec<f32>),
    /// Lengths of time in seconds, whatever unit the heading names. NaN is a missing one.
    Durations(Vec<f64>),
    /// Each equals `true` and `1`, or `false` and `0`.
    Booleans(Vec<Option<bool>>),
    /// Text, which may spell a number or a date. No label begins a comment.
    Labels(Vec<String>),
    /// Dates with their clock times.
    DateTimes {
        /// Microseconds from 1970: in UTC if there are offsets, and else by the logger's clock.
        micros: Vec<Option<i64>>,
        /// For each row, the seconds by which the local clock is ahead of UTC.
        offsets: Option<Vec<i32>>,
    },
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::F64(numbers) | Self::Durations(numbers) => numbers.len(),
            Self::F32(numbers) => numbers.len(),
            Self::Booleans(values) => values.len(),
            Self::Labels(labels) => labels.len(),
            Self::DateTimes { micros, .. } => micros.len(),
        }
    }

    pub(super) fn are_dates(&self) -> bool {
        matches!(self, Self::DateTimes { micros, offsets: None }
            if micros.iter().flatten().all(|moment| moment % DAY == 0))
    }
}
