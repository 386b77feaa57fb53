//! Units of time.

use super::{SECOND, duration};
use crate::quote::quoted;
use crate::{Error, Result};

/// The seconds in a unit of time.
pub(crate) fn seconds_in(unit: &str) -> Option<f64> {
    const DAY: f64 = 86_400.0;
    const FILLERS: [&str; 6] = ["", "in", "decimal", "elapsed", "since", "start"];
    // With a capital S, these are siemens.
    if matches!(unit.trim(), "mS" | "µS" | "μS" | "uS" | "nS") {
        return None;
    }
    let unit = unit.to_lowercase();
    let mut words = unit
        .split([' ', '[', ']', '(', ')', '.'])
        .filter(|word| !FILLERS.contains(word));
    let unit = words.next().filter(|_| words.next().is_none())?;
    Some(match unit {
        "ns" | "nanosecond" | "nanoseconds" => 1e-9,
        "us" | "µs" | "μs" | "usec" | "micros" | "microsecond" | "microseconds" => 1e-6,
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "secondes"
        | "segundos" => 1.0,
        "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" | "stunden" | "heures" | "horas" => 3600.0,
        "d" | "day" | "days" | "tage" | "jours" | "dias" | "días" => DAY,
        "wk" | "week" | "weeks" => 7.0 * DAY,
        // The Julian year.
        "a" | "y" | "yr" | "yrs" | "year" | "years" => 365.25 * DAY,
        _ => return None,
    })
}

/// The seconds in a length of time that names its units: `36h`, `1.5 d`, `1h30m` or `36:00:00`.
pub(crate) fn seconds_of(text: &str) -> Option<f64> {
    if let Some(micros) = duration(text, Some(3600.0)) {
        return Some(micros as f64 / SECOND as f64);
    }
    let (mut rest, mut seconds) = (text, 0.0);
    loop {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let end = after.find(|c: char| !c.is_alphabetic());
        let (unit, after) = after.split_at(end.unwrap_or(after.len()));
        // In a heading these two could be metres and watts, but not here.
        let unit = match unit {
            "m" => "min",
            "w" => "wk",
            unit => unit,
        };
        seconds += number.trim().parse::<f64>().ok()? * seconds_in(unit)?;
        rest = after.trim_start();
        if rest.is_empty() {
            return seconds.is_finite().then_some(seconds);
        }
    }
}

/// Takes times from a file's unit to the problem's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Conversion {
    from: f64,
    to: f64,
}

impl Conversion {
    /// Where either side names no unit, times are taken as they stand.
    pub(crate) fn new(from: &str, to: &str, notes: &mut Vec<String>) -> Result<Self> {
        let unchanged = Self { from: 1.0, to: 1.0 };
        if matches!(from, "" | "-" | "1") || from == to {
            return Ok(unchanged);
        }
        match (seconds_in(from), seconds_in(to)) {
            (Some(from), Some(to)) if from == to => Ok(unchanged),
            (Some(from), Some(to)) => Ok(Self { from, to }),
            _ if to.is_empty() => {
                notes.push(format!(
                    "times in {} are taken as they stand, since the problem names no unit of time",
                    quoted(from)
                ));
                Ok(unchanged)
            }
            _ => Err(Error::new(format!(
                "cannot convert times in {} to the problem's {}",
                quoted(from),
                quoted(to)
            ))
            .remedy("name one of ms, s, min, h, d or yr in the header, as in `time [min]`, or for readings with ⟨time_unit⟩")),
        }
    }

    pub(crate) fn apply(self, time: f64) -> f64 {
        time * self.from / self.to
    }
}
