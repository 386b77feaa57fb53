//! Calendar dates in a cell.

use std::str::FromStr;

use jiff::civil::Date;

use super::{SECOND, digits};
use crate::{Error, Result};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// The order of the numbers in a date such as `01/02/24`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// A year of two digits, month, day.
    YearFirst,
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            "ymd" => Ok(Self::YearFirst),
            _ => Err(Error::new("the date order is `dmy`, `mdy` or `ymd`")),
        }
    }
}

/// A date as it is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Day {
    /// Its midnight, from 1970.
    Known(i64),
    /// Three numbers whose order the cell does not tell.
    Numbers { numbers: [i16; 3], dotted: bool },
}

impl Day {
    /// The date with these numbers, if there is one.
    pub(crate) fn of(year: i16, month: i16, day: i16) -> Option<Self> {
        midnight(year, month, day).map(Self::Known)
    }

    /// The day's midnight from 1970, if there is such a day in this order.
    pub(crate) fn midnight(self, order: DateOrder) -> Option<i64> {
        match (self, order) {
            (Self::Known(midnight), _) => Some(midnight),
            (
                Self::Numbers {
                    numbers: [day, month, year],
                    ..
                },
                DateOrder::DayFirst,
            )
            | (
                Self::Numbers {
                    numbers: [month, day, year],
                    ..
                },
                DateOrder::MonthFirst,
            )
            | (
                Self::Numbers {
                    numbers: [year, month, day],
                    ..
                },
                DateOrder::YearFirst,
            ) => midnight(year, month, day),
        }
    }
}

/// The date in the text before and after a clock time.
pub(super) fn day(before: &str, after: &str) -> Option<Day> {
    let words = [before, after]
        .into_iter()
        .flat_map(|text| text.split([' ', '-', '/', '.', ',', '年', '月', '日']));
    let mut numbers = [(0, 0); 3];
    let mut count = 0;
    let mut month = None;
    for word in words.filter(|word| !word.is_empty()) {
        if let Some((number, "")) = digits(word, 4) {
            *numbers.get_mut(count)? = (number as i16, word.len());
            count += 1;
            continue;
        }
        if word.len() < 3 || !word.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        let abbreviates = |name: &&str| {
            name.get(..word.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        if !WEEKDAYS.iter().any(abbreviates) {
            month = Some(MONTHS.iter().position(abbreviates)? as i16 + 1);
        }
    }
    match (month, &numbers[..count]) {
        (None, &[(year, 4), (month, 1..=2), (day, 1..=2)])
        | (Some(month), &[(year, 4), (day, 1..=2)] | &[(day, 1..=2), (year, 2 | 4)]) => {
            Day::of(year, month, day)
        }
        (None, &[(first, 1..=2), (second, 1..=2), (third, 2 | 4)]) => Some(Day::Numbers {
            numbers: [first, second, third],
            dotted: before.contains('.') || after.contains('.'),
        }),
        _ => None,
    }
}

fn midnight(year: i16, month: i16, day: i16) -> Option<i64> {
    // POSIX's rule for years of two digits.
    let year = match year {
        0..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    };
    let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs() * SECOND)
}
