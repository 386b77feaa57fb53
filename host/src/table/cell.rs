//! One cell of a table: text as it was written, or a value that came with its type.

use std::fmt;

use super::number::{Number, is_missing};
use crate::time::{
    DAY, Day, SECOND, Stamp, compact_clock, describe_moment, duration, whole_number,
};

/// What a table holds in one row and column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    /// Empty where a typed column has no value.
    Text(&'a str),
    /// Never NaN.
    Number(f64),
    /// It equals each number that rounds to it.
    Single(f32),
    Boolean(bool),
    /// In seconds.
    Duration(f64),
    /// A midnight, in microseconds from 1970.
    Date(i64),
    /// Microseconds from 1970 by the local clock, and how far that is ahead of UTC.
    DateTime {
        local: i64,
        zone: Option<i64>,
    },
}

impl<'a> Cell<'a> {
    pub(crate) const EMPTY: Self = Self::Text("");

    /// Its text, which is empty for a typed value.
    pub(crate) fn text(self) -> &'a str {
        match self {
            Self::Text(text) => text,
            _ => "",
        }
    }

    pub(crate) fn is_missing(self) -> bool {
        matches!(self, Self::Text(text) if is_missing(text))
    }

    /// Whether it holds a number, a date or a time.
    pub(crate) fn is_value(self) -> bool {
        !matches!(self, Self::Text(text) if !is_value(text))
    }

    /// Its number, with a lone mark taken as decimal. It will do to compare and to classify.
    pub(crate) fn plain(self) -> Option<f64> {
        match self {
            Self::Text(text) => Number::plain(text),
            Self::Number(number) | Self::Duration(number) => Some(number),
            Self::Single(number) => Some(number.into()),
            Self::Boolean(value) => Some(u8::from(value).into()),
            Self::Date(_) | Self::DateTime { .. } => None,
        }
    }

    /// Its date or clock time, or both.
    pub(crate) fn stamp(self) -> Option<Stamp> {
        let (midnight, clock, zone) = match self {
            Self::Text(text) => return Stamp::parse(text),
            Self::Date(midnight) => (midnight, None, None),
            Self::DateTime { local, zone } => {
                let clock = local.rem_euclid(DAY);
                (local.saturating_sub(clock), Some(clock), zone)
            }
            _ => return None,
        };
        let day = Some(Day::Known(midnight));
        Some(Stamp { day, clock, zone })
    }

    /// Its stamp in digits alone, as `20240314`.
    pub(crate) fn compact(self) -> Option<Stamp> {
        Stamp::of_digits(self.whole_number()?)
    }

    /// As [`Self::stamp`], and also a compact one so long that it can hardly be a number.
    pub(crate) fn any_stamp(self) -> Option<Stamp> {
        (self.stamp()).or_else(|| self.compact().filter(|_| self.fields_of_clock() >= 2))
    }

    /// Whether it can only be a time, whatever its heading is.
    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::Duration(_))
            || self.any_stamp().is_some()
            || self.duration(None).is_some()
    }

    /// Its clock time in `width` digits, as `1305`.
    pub(crate) fn compact_clock(self, width: u32) -> Option<i64> {
        compact_clock(self.whole_number()?, width)
    }

    /// How far its clock is written out: 1 to the hour, 2 to the minute, 3 to the second, and 4 to
    /// a fraction of it.
    pub(crate) fn fields_of_clock(self) -> usize {
        match self {
            Self::Text(text) if self.whole_number().is_none() => Stamp::fields_of_clock(text),
            Self::DateTime { local, .. } => 3 + usize::from(local % SECOND != 0),
            _ => (self.whole_number().and_then(i64::checked_ilog10))
                .map_or(0, |power| (power as usize + 1).saturating_sub(8) / 2),
        }
    }

    /// Its time that has passed, as [`duration`] reads it.
    pub(crate) fn duration(self, first_field: Option<f64>) -> Option<i64> {
        duration(self.text(), first_field)
    }

    fn whole_number(self) -> Option<i64> {
        match self {
            Self::Text(text) => whole_number(text),
            _ => (self.plain())
                .filter(|number| number.fract() == 0.0 && (0.0..1e15).contains(number))
                .map(|number| number as i64),
        }
    }
}

/// For a message.
impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Duration(seconds) => write!(f, "{seconds} s"),
            Self::Single(number) => number.fmt(f),
            Self::Boolean(value) => value.fmt(f),
            Self::Date(local) => describe_moment(local, None).fmt(f),
            Self::DateTime { local, zone } => describe_moment(local, zone).fmt(f),
        }
    }
}

/// Whether text is a number, a date or a time.
pub(crate) fn is_value(text: &str) -> bool {
    Number::parse(text).is_some() && !is_missing(text)
        || Stamp::parse(text).is_some()
        || duration(text, None).is_some()
}
