//! Time zero, for files that have dates or clock times.

use std::path::Path;

use super::calendar::{Calendar, ORDER_REMEDY, midnight};
use super::parts::{Part, from_ticks};
use crate::quote::quoted;
use crate::time::{DAY, SECOND, Stamp};
use crate::{Error, Result};

/// Time zero, as the user gives it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Start {
    Number(f64),
    Stamp(Stamp),
}

impl Start {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let number = || {
            text.trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
        };
        Stamp::parse_any(text.trim())
            .map(Self::Stamp)
            .or_else(|| number().map(Self::Number))
            .ok_or_else(|| {
                Error::new(format!(
                    "⟨start⟩: {} is not a date, a clock time or a number",
                    quoted(text)
                ))
                .remedy("write it as `2024-03-14 13:05:00`")
            })
    }
}

/// Time zero, as a moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin(pub(super) i64);

impl Origin {
    /// The `start`, or else the earliest row of all files.
    pub(super) fn find(
        files: &[(&Path, &Calendar)],
        start: Option<Start>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let with_rows = files
            .iter()
            .filter_map(|&(path, calendar)| Some((calendar.earliest.as_ref()?, path, calendar)));
        let Some(((earliest, written), path, calendar)) =
            with_rows.min_by_key(|(earliest, ..)| earliest.0)
        else {
            return Ok(Self(0));
        };
        let style = |calendar: &Calendar| (calendar.is_dated, calendar.zone.is_some());
        if let Some((other, _)) = files
            .iter()
            .find(|(_, other)| style(other) != style(calendar))
        {
            let cause = format!(
                "its times cannot be compared with those of {}",
                path.display()
            );
            return Err(Error::new(cause)
                .remedy("give dates and time zones in all files, or in none")
                .in_file(other));
        }
        let Some(start) = start else {
            notes.push(format!(
                "time is counted from the earliest row, {}; ⟨start⟩ sets another time zero",
                quoted(written)
            ));
            return Ok(Self(*earliest));
        };
        calendar
            .place(start, *earliest, notes)
            .map(Self)
            .map_err(|error| error.in_file(path))
    }
}

impl Calendar {
    /// A date or a clock time that the user writes. It may be as compact as the file's own.
    pub(super) fn stamp(&self, text: &str) -> Option<Stamp> {
        let is_compact = matches!(self.parts.0.first(), Some((_, Part::Compact)));
        // From 25 hours on, `36:00:00` can only be a duration.
        Stamp::parse_any(text)
            .or_else(|| Stamp::compact(text).filter(|_| is_compact))
            .filter(|stamp| stamp.clock.is_none_or(|clock| clock <= DAY))
    }

    /// The moment that `start` means in this file.
    fn place(&self, start: Start, earliest: i64, notes: &mut Vec<String>) -> Result<i64> {
        let stamp = match (start, self.parts.tick()) {
            (Start::Stamp(stamp), _) => stamp,
            (Start::Number(ticks), Some(tick)) => {
                // Unix time is often given in seconds, whatever the file counts.
                let distance = |moment: &i64| moment.abs_diff(earliest);
                return Ok(std::cmp::min_by_key(
                    from_ticks(ticks, tick),
                    from_ticks(ticks, 1.0),
                    distance,
                ));
            }
            (Start::Number(number), None) => self.stamp(&number.to_string()).ok_or_else(|| {
                Error::new("⟨start⟩ is a number, but the file has dates or clock times")
                    .remedy("write it as `2024-03-14 13:05:00` or `13:05:00`")
            })?,
        };
        let moment =
            self.place_after(stamp, Origin(earliest.saturating_sub(DAY / 2)), "⟨start⟩")?;
        if let (None, Some(zone)) = (stamp.zone, self.zones.at(moment)) {
            notes.push(format!(
                "⟨start⟩ is taken in the file's time zone, UTC{:+}",
                zone as f64 * 24.0 / DAY as f64
            ));
        }
        if stamp.day.is_none() || !self.is_dated {
            let after = moment.saturating_sub(earliest);
            let side = if after > 0 { "after" } else { "before" };
            let minutes = after.abs() as f32 / (60 * SECOND) as f32;
            notes.push(format!(
                "⟨start⟩ is taken on the nearest day, {minutes} min {side} the earliest row"
            ));
        }
        Ok(moment)
    }

    /// The moment that a user's `stamp` means in this file. Where either has no date, it is the
    /// first such clock time from `origin` on. Errors call the stamp `what`.
    pub(super) fn place_after(&self, stamp: Stamp, origin: Origin, what: &str) -> Result<i64> {
        if stamp.zone.is_some() && self.zone.is_none() {
            return Err(
                Error::new(format!("{what} names a time zone, but the file does not"))
                    .remedy(format!("give {what} by the logger's clock, without a zone")),
            );
        }
        let clock = stamp.clock.unwrap_or(0);
        match stamp.day.filter(|_| self.is_dated) {
            Some(day) => {
                let unclear = |fault| Error::new(format!("{what} {fault}")).remedy(ORDER_REMEDY);
                let local = midnight(day, self.order).map_err(unclear)? + clock;
                Ok(local - stamp.zone.or(self.zones.at_local(local)).unwrap_or(0))
            }
            None => {
                let clock = clock - stamp.zone.or(self.zones.at(origin.0)).unwrap_or(0);
                Ok(origin
                    .0
                    .saturating_add((clock - origin.0 % DAY).rem_euclid(DAY)))
            }
        }
    }
}
