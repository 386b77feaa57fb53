//! Time as people and loggers write it. Nothing here knows of tables or sensors.
//!
//! A new way to write a date belongs in [`date`], a clock time or a duration in [`stamp`], a unit
//! in [`mod@unit`], and a name for a time column in [`heading`]. Times are whole microseconds.

mod date;
mod heading;
mod offset;
mod order;
mod stamp;
mod unit;
mod zero;
mod zone;

pub use date::DateOrder;
pub(crate) use date::Day;
pub(crate) use heading::{Field, TimeKind, TimeName, split_unit};
pub(crate) use offset::zone_in_heading;
pub(crate) use order::Orders;
pub(crate) use stamp::{Stamp, compact_clock, duration, whole_number};
pub(crate) use unit::{Conversion, seconds_in, seconds_of};
pub use zero::TimeZero;
pub(crate) use zero::{describe_moment, is_in_january};
pub(crate) use zone::{Dates, Zone};

pub(crate) const SECOND: i64 = 1_000_000;
pub(crate) const MINUTE: i64 = 60 * SECOND;
pub(crate) const HOUR: i64 = 60 * MINUTE;
pub(crate) const DAY: i64 = 24 * HOUR;

/// The number at the start of `text`, if it has from one to `most` digits, and what follows it.
fn digits(text: &str, most: usize) -> Option<(i64, &str)> {
    let (mut value, mut count) = (0, 0);
    for digit in text.bytes().take_while(u8::is_ascii_digit).take(most + 1) {
        value = value * 10 + i64::from(digit - b'0');
        count += 1;
    }
    (1..=most).contains(&count).then(|| (value, &text[count..]))
}
