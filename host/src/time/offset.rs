//! The zone behind a clock time: an offset from UTC, or a name.

use super::{HOUR, MINUTE, digits};

/// Common abbreviations, with their offsets in hours. `CST` and `IST` are not among them, since
/// each is in wide use for several zones.
const NAMED: [(&str, i64); 16] = [
    ("Z UTC GMT WET", 0),
    ("CET WEST BST WAT", 1),
    ("CEST EET SAST CAT", 2),
    ("EEST MSK EAT", 3),
    ("AWST HKT", 8),
    ("JST KST", 9),
    ("AEST", 10),
    ("AEDT", 11),
    ("NZST", 12),
    ("NZDT", 13),
    ("EDT", -4),
    ("EST", -5),
    ("MDT", -6),
    ("MST PDT", -7),
    ("PST AKDT", -8),
    ("AKST", -9),
];

/// How far ahead of UTC the zone at the start of `text` is, and what follows it. A name that does
/// not tell, such as `CST` or `Europe/Berlin`, counts as no zone.
pub(super) fn offset(text: &str) -> Option<(Option<i64>, &str)> {
    let (named, text) = name(text).unwrap_or((None, text));
    let Some(offset) = text.strip_prefix(['+', '-']) else {
        return Some((named, text));
    };
    let (number, rest) = digits(offset, 4)?;
    let (hours, minutes, rest) = match rest.strip_prefix(':') {
        Some(rest) => digits(rest, 2).map(|(minutes, rest)| (number, minutes, rest))?,
        None if offset.len() - rest.len() > 2 => (number / 100, number % 100, rest),
        None => (number, 0, rest),
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    // RFC 9557 puts the zone's name in brackets after its offset, and others after a space.
    let rest = match rest.starts_with('[') && rest.ends_with(']') {
        true => "",
        false => name(rest.trim_start()).map_or(rest, |(_, rest)| rest),
    };
    (hours < 24 && minutes < 60).then_some((Some(sign * (hours * HOUR + minutes * MINUTE)), rest))
}

/// The zone that a heading such as `Date Time, GMT+01:00` or `time (UTC)` gives to its whole column.
pub(crate) fn zone_in_heading(heading: &str) -> Option<i64> {
    let starts_word = |&at: &usize| !heading[..at].ends_with(char::is_alphabetic);
    let mut starts = heading.char_indices().map(|(at, _)| at).filter(starts_word);
    starts.find_map(|at| {
        let text = heading[at..].replace("utc", "UTC").replace("gmt", "GMT");
        // HOBO's loggers write `GMT +0100`.
        let text = text.replace(" +", "+").replace(" -", "-");
        name(&text)?.0?;
        let (zone, rest) = offset(&text)?;
        zone.filter(|_| !rest.starts_with(char::is_alphanumeric))
    })
}

fn name(text: &str) -> Option<(Option<i64>, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "/_".contains(c));
    let word = &text[..text.len() - rest.len()];
    if !word.starts_with(|c: char| c.is_ascii_uppercase()) {
        return None;
    }
    let known = (NAMED.iter()).find(|(names, _)| names.split(' ').any(|name| name == word));
    let is_abbreviation = (3..=5).contains(&word.len())
        && word.ends_with('T')
        && !matches!(word, "SAT" | "SEPT" | "OCT");
    let is_place = word.contains('/') && rest.is_empty();
    (known.is_some() || is_abbreviation || is_place)
        .then(|| (known.map(|(_, hours)| hours * HOUR), rest))
}
