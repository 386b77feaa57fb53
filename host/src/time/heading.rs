//! What a column's heading says about time: whether it is one, and in which unit.

use super::seconds_in;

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
                "elapsed" | "elapsedtime" | "etime" | "duration" | "runtime" | "uptime"
                | "dauer" | "laufzeit" => TimeKind::Elapsed,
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

/// Alone, `h` is as likely a head as hours. In `level_min` and `AirT_Min`, `min` is a minimum.
fn is_unit_after(kinds: &[TimeKind], word: &str) -> bool {
    match kinds {
        [] => word.len() > 1,
        [.., TimeKind::Other] | [.., TimeKind::Other, TimeKind::Letter] => false,
        _ => true,
    }
}

/// A part of a date or a clock time that has a column of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Year,
    Month,
    Day,
    DayOfYear,
    /// Hours and minutes, and perhaps seconds, in one number.
    CompactClock,
    Hour,
    Minute,
    Second,
    Millisecond,
}

impl Field {
    /// Whether a heading names this field. `mm` names two, and its neighbours decide.
    pub(crate) fn is_named_by(self, heading: &str) -> bool {
        let names = match self {
            Self::Year => "year yr yy yyyy jahr",
            Self::Month => "month mon mo mm monat",
            Self::Day => "day dd dy tag",
            Self::DayOfYear => "doy dayofyear julianday jday day",
            Self::CompactClock => "hhmm hhmmss hourminute hrmin time",
            Self::Hour => "hour hours hr hh h stunde",
            Self::Minute => "minute minutes min mn mi mm",
            Self::Second => "second seconds sec ss s sekunde",
            Self::Millisecond => "ms msec millis millisecond milliseconds",
        };
        let (name, unit) = split_unit(heading);
        let name: String = words(name).collect();
        // `s [m]` is a drawdown, and `h [cm]` a head.
        let is_time = unit.is_empty() || self == Self::CompactClock || seconds_in(unit).is_some();
        is_time && names.split(' ').any(|known| known == name)
    }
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

/// Parts `t [s]`, `Time (min)`, `Temp, °C` or `t / s` into a name and a unit, which may be empty.
pub(crate) fn split_unit(cell: &str) -> (&str, &str) {
    let (name, unit) = cell
        .split_once(['[', '(', '{', '（', '【', ',', '/'])
        .unwrap_or((cell, ""));
    let unit = unit
        .split([']', ')', '}', '）', '】'])
        .next()
        .unwrap_or(unit);
    (
        name.trim_end_matches([' ', '_', '\n']),
        unit.trim_matches([' ', '[', '(']),
    )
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
            ("AirT_Min", Other, ""),
            ("Conductivity (µS)", Other, "µS"),
            ("time（s）", Time, "s"),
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
