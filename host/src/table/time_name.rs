//! What a column's heading says about time: whether it is one, and in which unit.

use super::names::split_unit;
use super::quoted;
use crate::{Error, Result};

/// The seconds in a unit of time.
pub(crate) fn seconds_in(unit: &str) -> Option<f64> {
    const DAY: f64 = 86_400.0;
    const FILLERS: [&str; 6] = ["", "in", "decimal", "elapsed", "since", "start"];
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

/// The kinds of heading, from the surest to be the time column to the least sure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TimeKind {
    Elapsed,
    Time,
    /// `t`, which could be a temperature.
    Letter,
    Timestamp,
    Unix,
    Date,
    /// Only its unit tells, as in `millis` or `Dauer [min]`.
    Unit,
    /// It says nothing about time.
    Other,
}

/// A heading, read as that of a time column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct TimeName {
    pub(crate) kind: TimeKind,
    /// Empty where none is given.
    pub(crate) unit: String,
}

impl TimeName {
    pub(crate) fn of(heading: &str) -> Self {
        let (name, unit) = split_unit(heading);
        let mut unit = unit.to_owned();
        let mut kinds = Vec::new();
        for word in words(name) {
            let kind = match word.as_str() {
                "elapsed" | "elapsedtime" | "duration" | "runtime" | "uptime" | "dauer"
                | "laufzeit" => TimeKind::Elapsed,
                "time" | "times" | "clock" | "zeit" | "uhrzeit" | "temps" | "heure" | "tiempo"
                | "hora" | "tempo" | "tijd" | "tid" => TimeKind::Time,
                "t" => TimeKind::Letter,
                "timestamp" | "stamp" | "ts" | "zeitstempel" => TimeKind::Timestamp,
                "unix" | "epoch" | "unixtime" => TimeKind::Unix,
                "date" | "datetime" | "datum" | "fecha" => TimeKind::Date,
                "in" | "and" | "utc" | "gmt" | "local" | "since" | "start" => continue,
                word if seconds_in(word).is_some() && is_unit_after(&kinds, word) => {
                    if unit.is_empty() {
                        word.clone_into(&mut unit);
                    }
                    TimeKind::Unit
                }
                _ => TimeKind::Other,
            };
            kinds.push(kind);
        }
        let has = |kind| kinds.contains(&kind);
        let in_time_unit = seconds_in(&unit).is_some();
        let telling = [
            TimeKind::Unix,
            TimeKind::Elapsed,
            TimeKind::Timestamp,
            TimeKind::Date,
        ];
        let kind = match telling
            .into_iter()
            .find(|&kind| has(kind))
            .or(kinds.iter().copied().min())
        {
            // `I [A]` is a current, not years.
            _ if has(TimeKind::Other) && in_time_unit && unit != "A" => TimeKind::Unit,
            _ if has(TimeKind::Other) => TimeKind::Other,
            Some(TimeKind::Letter) if !unit.is_empty() && !in_time_unit && name != "t" => {
                TimeKind::Other
            }
            kind => kind.unwrap_or(TimeKind::Other),
        };
        Self { kind, unit }
    }
}

/// Alone, `h` is as likely a head as hours, and in `level_min` the `min` is a minimum.
fn is_unit_after(kinds: &[TimeKind], word: &str) -> bool {
    kinds
        .last()
        .map_or(word.len() > 1, |&last| last != TimeKind::Other)
}

/// The words of `time_ms`, `Elapsed Time` or `timeMs`, in lower case.
fn words(name: &str) -> impl Iterator<Item = String> {
    let mut characters = name.chars().peekable();
    std::iter::from_fn(move || {
        let mut last = characters.find(|c| c.is_alphanumeric())?;
        let mut word: String = last.to_lowercase().collect();
        while let Some(next) = characters
            .next_if(|c| c.is_alphanumeric() && !(c.is_uppercase() && last.is_lowercase()))
        {
            word.extend(next.to_lowercase());
            last = next;
        }
        Some(word)
    })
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
            .remedy("name one of ms, s, min, h, d or yr in the header, as in `time [min]`, or for readings with --time-unit")),
        }
    }

    pub(crate) fn apply(self, time: f64) -> f64 {
        time * self.from / self.to
    }
}

#[cfg(test)]
mod tests {
    use super::TimeKind::*;
    use super::*;

    #[test]
    fn headings_tell_kind_and_unit() {
        for (heading, kind, unit) in [
            ("time", Time, ""),
            ("Time (min)", Time, "min"),
            ("Zeit in s", Time, "s"),
            ("timeMs", Time, "ms"),
            ("time_h", Time, "h"),
            ("t [s]", Letter, "s"),
            ("t/d", Letter, "d"),
            ("Elapsed Time, hours", Elapsed, "hours"),
            ("TIMESTAMP", Timestamp, ""),
            ("unix_time", Unix, ""),
            ("Date and Time", Date, ""),
            ("millis", Unit, "millis"),
            ("Pumping time [min]", Unit, "min"),
            ("T [degC]", Other, "degC"),
            ("I [A]", Other, "A"),
            ("h", Other, ""),
            ("level_min", Other, ""),
            ("time zone", Other, ""),
        ] {
            assert_eq!(
                TimeName::of(heading),
                TimeName {
                    kind,
                    unit: unit.to_owned()
                },
                "{heading}"
            );
        }
    }
}
