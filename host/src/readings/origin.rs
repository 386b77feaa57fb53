//! Time zero, for files that have dates or clock times.

use std::path::Path;

use super::calendar::{Calendar, Form, ORDER_REMEDY, from_ticks, midnight};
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
        let number = text
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        number
            .map(Self::Number)
            .or_else(|| Stamp::parse(text.trim()).map(Self::Stamp))
            .ok_or_else(|| {
                Error::new(format!(
                    "--start: {} is not a date, a clock time or a number",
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
        let style = |calendar: &Calendar| {
            (
                matches!(calendar.form, Form::Clock(_)),
                calendar.zone.is_some(),
            )
        };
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
                "time is counted from the earliest row, {}; --start sets another time zero",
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
    /// The moment that `start` means in this file.
    fn place(&self, start: Start, earliest: i64, notes: &mut Vec<String>) -> Result<i64> {
        let stamp = match (start, self.form) {
            (Start::Stamp(stamp), _) => stamp,
            (Start::Number(ticks), Form::Unix(tick)) => {
                // Unix time is often given in seconds, whatever the file counts.
                let distance = |moment: &i64| moment.abs_diff(earliest);
                return Ok(std::cmp::min_by_key(
                    from_ticks(ticks, tick),
                    from_ticks(ticks, 1.0),
                    distance,
                ));
            }
            (Start::Number(_), _) => {
                return Err(Error::new(
                    "--start is a number, but the file has dates or clock times",
                )
                .remedy("write it as `2024-03-14 13:05:00` or `13:05:00`"));
            }
        };
        let zone = match (stamp.zone, self.zone) {
            (Some(_), None) => {
                return Err(
                    Error::new("--start names a time zone, but the file does not")
                        .remedy("give --start by the logger's clock, without a zone"),
                );
            }
            (None, Some(zone)) => {
                notes.push(format!(
                    "--start is taken in the file's time zone, UTC{:+}",
                    zone as f64 * 24.0 / DAY as f64
                ));
                zone
            }
            (zone, _) => zone.unwrap_or(0),
        };
        let clock = stamp.clock.unwrap_or(0) - zone;
        match stamp.day {
            Some(day) if !matches!(self.form, Form::Clock(_)) => {
                let unclear = |what| Error::new(format!("--start {what}")).remedy(ORDER_REMEDY);
                Ok(midnight(day, self.order).map_err(unclear)? + clock)
            }
            _ => {
                let after = (clock - earliest % DAY + DAY / 2).rem_euclid(DAY) - DAY / 2;
                let side = if after > 0 { "after" } else { "before" };
                let minutes = after.abs() as f32 / (60 * SECOND) as f32;
                notes.push(format!(
                    "--start is taken on the nearest day, {minutes} min {side} the earliest row"
                ));
                Ok(earliest.saturating_add(after))
            }
        }
    }
}
