//! Dates, clock times and durations in a cell.

use jiff::SignedDuration;

use super::date::{Day, day};
use super::offset::offset;
use super::{DAY, HOUR, MINUTE, SECOND, digits};

/// A date, a clock time, or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) day: Option<Day>,
    /// The time since midnight.
    pub(crate) clock: Option<i64>,
    /// How far the clock is ahead of UTC.
    pub(crate) zone: Option<i64>,
}

impl Stamp {
    /// A stamp in digits alone: `20240314`, followed by the hour, the minute and the second as far
    /// as it goes. Any such cell is a number too, so [`Self::parse`] does not take it.
    pub(crate) fn compact(cell: &str) -> Option<Self> {
        Self::of_digits(whole_number(cell)?)
    }

    /// As [`Self::compact`], from the number that the digits make.
    pub(crate) fn of_digits(number: i64) -> Option<Self> {
        let width = number.checked_ilog10()?.checked_sub(7)?;
        let scale = matches!(width, 0 | 2 | 4 | 6).then(|| 10_i64.pow(width))?;
        let date = number / scale;
        let [year, month, day] = [date / 10_000, date / 100 % 100, date % 100].map(|it| it as i16);
        Some(Self {
            day: Some(Day::of(year, month, day).filter(|_| (1900..2100).contains(&year))?),
            clock: match width {
                0 => None,
                _ => Some(compact_clock(number % scale, width)?),
            },
            zone: None,
        })
    }

    /// How far a stamp's clock is written out: 1 to the hour, 2 to the minute, 3 to the second,
    /// and 4 to a fraction of it.
    pub(crate) fn fields_of_clock(cell: &str) -> usize {
        let Some(colon) = cell.find(':') else {
            let digits = cell.bytes().filter(u8::is_ascii_digit).count();
            return (digits.saturating_sub(8) / 2).min(4);
        };
        match sixtieths(&cell[colon + 1..]) {
            Some((_, false, rest)) => match rest.strip_prefix(':').and_then(sixtieths) {
                None => 2,
                Some((_, has_fraction, _)) => 3 + usize::from(has_fraction),
            },
            _ => 4,
        }
    }

    /// As [`Self::parse`], and also compact stamps so long that they can hardly be a number.
    pub(crate) fn parse_any(cell: &str) -> Option<Self> {
        Self::parse(cell).or_else(|| Self::compact(cell).filter(|_| cell.len() >= 12))
    }

    pub(crate) fn parse(cell: &str) -> Option<Self> {
        let Some(colon) = cell.find(':') else {
            let day = day(cell, "").map(|day| Self {
                day: Some(day),
                clock: None,
                zone: None,
            });
            return day.or_else(|| Self::parse(&with_punctuation(cell)?));
        };
        let before = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (fields, after) = Fields::take(&cell[before.len()..])?;
        // In `09:00,68.06,58.98` the rest is more cells, and no date.
        if matches!(after.as_bytes(), [b'.' | b',', b'0'..=b'9', ..]) {
            return None;
        }
        let (half_of_day, after) = half_of_day(after.trim_start());
        let (zone, after) = offset(after.trim_start())?;
        let clock = match half_of_day {
            // Only seconds have a fraction, so `05:30.2` is a stopwatch.
            None if fields.has_fraction => fields.total(MINUTE),
            None if fields.third.is_none() && fields.total(HOUR) > DAY => return None,
            None => fields.total(HOUR),
            Some(half) if fields.first <= 12 => fields.total(HOUR) % (12 * HOUR) + half,
            Some(_) => return None,
        };
        let day = match (before, after) {
            ("", "") => None,
            _ if clock > DAY => return None,
            _ => {
                let before = before.trim_end_matches(['T', '_']);
                let compact = || {
                    Self::compact(before.trim_end())
                        .filter(|date| date.clock.is_none() && after.is_empty())
                };
                Some(day(before, after).or_else(|| compact()?.day)?)
            }
        };
        Some(Self {
            day,
            clock: Some(clock),
            zone,
        })
    }
}

/// A cell of digits alone. A program that keeps it as a float adds `.0`.
pub(crate) fn whole_number(cell: &str) -> Option<i64> {
    digits(cell, 14).and_then(|(number, rest)| matches!(rest, "" | ".0").then_some(number))
}

/// A clock time in `width` digits, as `1305` or `130500`. Leading zeros may be lost.
pub(crate) fn compact_clock(number: i64, width: u32) -> Option<i64> {
    let number = (number < 10_i64.pow(width)).then(|| number * 10_i64.pow(6 - width))?;
    let (hour, minute, second) = (number / 10_000, number / 100 % 100, number % 100);
    let clock = hour * HOUR + minute * MINUTE + second * SECOND;
    (minute < 60 && second < 60 && clock <= DAY).then_some(clock)
}

/// A time that has passed: `26:05:00`, `1 days 02:05:00`, `1d 02:05:00`, `1.02:05:00` or
/// `PT26H5M`. Two fields, as in `05:30`,
/// need `first_field`: the seconds in one unit of the first.
pub(crate) fn duration(cell: &str, first_field: Option<f64>) -> Option<i64> {
    if cell.trim_start_matches('-').starts_with('P') {
        return cell
            .parse::<SignedDuration>()
            .ok()?
            .as_micros()
            .try_into()
            .ok();
    }
    let with_days = digits(cell, 5).and_then(|(days, rest)| {
        let mut words = ["days", "day", "d"].into_iter();
        match words.find_map(|word| rest.trim_start().strip_prefix(word)) {
            Some(clock) => Some((days, clock.trim_start_matches([',', ' ']))),
            None => Some((
                days,
                rest.strip_prefix('.')
                    .filter(|it| it.matches(':').count() == 2)?,
            )),
        }
    });
    let (days, clock) = with_days.unwrap_or((0, cell));
    let (fields, "") = Fields::take(clock)? else {
        return None;
    };
    let first_field = match first_field {
        _ if fields.third.is_some() => HOUR,
        _ if fields.has_fraction => MINUTE,
        Some(3600.0) => HOUR,
        Some(60.0) => MINUTE,
        _ => return None,
    };
    Some(days * DAY + fields.total(first_field))
}

/// Two or three numbers between colons.
struct Fields {
    first: i64,
    /// This and the third are in millionths.
    second: i64,
    third: Option<i64>,
    /// The second field has a fraction.
    has_fraction: bool,
}

impl Fields {
    fn take(text: &str) -> Option<(Self, &str)> {
        let (first, rest) = digits(text, 6)?;
        let (second, has_fraction, rest) = sixtieths(rest.strip_prefix(':')?)?;
        let (third, rest) = match rest.strip_prefix(':') {
            Some(rest) if !has_fraction => {
                sixtieths(rest).map(|(third, _, rest)| (Some(third), rest))?
            }
            _ => (None, rest),
        };
        Some((
            Self {
                first,
                second,
                third,
                has_fraction,
            },
            rest,
        ))
    }

    fn total(&self, first_field: i64) -> i64 {
        self.first * first_field + self.second * (first_field / MINUTE) + self.third.unwrap_or(0)
    }
}

/// Minutes or seconds in millionths, and whether they have a fraction. 60 is a leap second.
fn sixtieths(text: &str) -> Option<(i64, bool, &str)> {
    let (whole, rest) = digits(text, 2).filter(|(whole, _)| *whole <= 60)?;
    // Some loggers put a colon before the milliseconds, and no other field has three digits.
    let millis = || {
        rest.strip_prefix(':')
            .filter(|millis| digits(millis, 2).is_none() && digits(millis, 3).is_some())
    };
    let fraction = rest.strip_prefix(['.', ',']).or_else(millis).unwrap_or("");
    let count = fraction.bytes().take_while(u8::is_ascii_digit).count();
    if count == 0 {
        return Some((whole * SECOND, false, rest));
    }
    let padded = fraction[..count].bytes().chain(std::iter::repeat(b'0'));
    let millionths = padded
        .take(6)
        .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    Some((whole * SECOND + millionths, true, &fraction[count..]))
}

fn half_of_day(text: &str) -> (Option<i64>, &str) {
    for (word, start) in [
        ("am", 0),
        ("a.m.", 0),
        ("pm", 12 * HOUR),
        ("p.m.", 12 * HOUR),
    ] {
        if let Some((found, rest)) = text.split_at_checked(word.len())
            && found.eq_ignore_ascii_case(word)
        {
            return (Some(start), rest);
        }
    }
    (None, text)
}

/// ISO 8601's basic form, `20240301T100000`, in its extended form.
fn with_punctuation(cell: &str) -> Option<String> {
    let (date, clock) = cell
        .split_once(['T', '_', ' '])
        .filter(|(date, _)| date.len() == 8)?;
    let (year, month, day) = (date.get(..4)?, date.get(4..6)?, date.get(6..)?);
    let (hour, minute, second) = (clock.get(..2)?, clock.get(2..4)?, clock.get(4..)?);
    let colon = if second.starts_with(|c: char| c.is_ascii_digit()) {
        ":"
    } else {
        ""
    };
    Some(format!(
        "{year}-{month}-{day}T{hour}:{minute}{colon}{second}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::DateOrder;

    #[test]
    fn spellings_of_one_moment_agree_with_unix_time() {
        // `date -u -d '2024-03-14 13:05:09' +%s`
        let unix = 1_710_421_509 * SECOND;
        for cell in [
            "2024-03-14T13:05:09",
            "2024-03-14 13:05:09.000Z",
            "2024/3/14 13:5:9",
            "2024-03-14T14:35:09+01:30",
            "2024-03-14 08:05:09 -0500",
            "2024-03-14T14:05:09+01:00[Europe/Vienna]",
            "20240314T130509Z",
            "2024-03-14 15:05:09 CEST",
            "2024-03-14 14:05:09 +0100 CET",
            "Thu Mar 14 09:05:09 EDT 2024",
            "2024-03-14 13:05:09 Asia/Tokyo",
            "20240314 130509",
            "2024年3月14日 13:05:09",
            "20240314 13:05:09:000",
            "14.03.2024 13:05:09",
            "14/03/24, 1:05:09\u{202f}PM",
            "13:05:09 14-03-2024",
            "14-Mar-24 13:05:09",
            "March 14, 2024 1:05:09 p.m.",
            "Thu Mar 14 13:05:09 UTC 2024",
        ] {
            let stamp = Stamp::parse(cell).expect(cell);
            let midnight = stamp.day.unwrap().midnight(DateOrder::DayFirst).unwrap();
            assert_eq!(
                midnight + stamp.clock.unwrap() - stamp.zone.unwrap_or(0),
                unix,
                "{cell}"
            );
        }
    }

    #[test]
    fn clock_times_count_from_midnight() {
        for (cell, seconds) in [
            ("12:10 AM", 600.0),
            ("12:10 PM", 43800.0),
            ("0:00:01,25", 1.25),
            ("05:30.5", 330.5),
        ] {
            assert_eq!(
                Stamp::parse(cell).unwrap().clock,
                Some((seconds * 1e6) as i64),
                "{cell}"
            );
        }
    }

    #[test]
    fn other_text_is_no_stamp() {
        for cell in [
            "",
            "12.5",
            "2024-02-30",
            "10:61",
            "45:30",
            "13:00 PM",
            "1.234.567",
            "T1:23",
            "10:00 sharp",
            "09:00,68.06,58.98",
        ] {
            assert_eq!(Stamp::parse(cell), None, "{cell}");
        }
    }

    #[test]
    fn durations_may_pass_a_day() {
        for cell in [
            "26:05:00",
            "1d 02:05:00.00",
            "1.02:05:00",
            "1 days 02:05:00",
            "1 day, 2:05:00",
            "PT26H5M",
        ] {
            assert_eq!(duration(cell, None), Some(93_900 * SECOND), "{cell}");
        }
        assert_eq!(duration("05:30", None), None);
        assert_eq!(duration("05:30", Some(60.0)), Some(330 * SECOND));
    }
}
