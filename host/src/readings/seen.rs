//! What a source held for each name, and what it lacked.

use super::expected::describe_span;
use super::{Expected, Reading, Remarks};
use crate::quote::listed;
use crate::{Error, Result};

/// What all of a source's files held.
pub(super) struct Seen {
    /// The readings taken for each name that has a column.
    pub(super) counts: Vec<Option<u64>>,
    /// The first and last time among the readings that were not covered.
    outside: Option<(f64, f64)>,
}

impl Seen {
    pub(super) fn new(expected: &Expected<'_>) -> Self {
        let names = expected.names.list().len();
        Self {
            counts: vec![None; names],
            outside: None,
        }
    }

    /// Counts a reading, and says whether it is taken.
    pub(super) fn count(
        &mut self,
        Reading { sensor, time, .. }: Reading,
        expected: &Expected<'_>,
    ) -> bool {
        let is_taken = time.is_finite() && (sensor >= expected.sensors || (expected.covers)(time));
        if is_taken {
            *self.counts[sensor].get_or_insert(0) += 1;
        } else {
            let (first, last) = self.outside.unwrap_or((time, time));
            self.outside = Some((first.min(time), last.max(time)));
        }
        is_taken
    }

    pub(super) fn conclude(&self, expected: &Expected<'_>, remarks: &mut Remarks) -> Result<()> {
        let (sensors, series) = expected.names.list().split_at(expected.sensors);
        let (counts, of_series) = self.counts.split_at(expected.sensors);
        let with = |names: &[String], counts: &[Option<u64>], count| {
            listed(
                (names.iter().zip(counts))
                    .filter(|(_, seen)| **seen == count)
                    .map(|(name, _)| name),
            )
        };
        let skipped =
            || String::from_iter(remarks.warnings.iter().flat_map(|warning| ["; ", warning]));
        let needs_readings = !sensors.is_empty() || series.is_empty();
        if needs_readings && counts.iter().flatten().all(|&count| count == 0) {
            return Err(match self.outside {
                Some(span) => Error::new(format!(
                    "no reading is at a time that the model covers: the readings run from {}, and the model's times are {}",
                    describe_span(span, &expected.time_unit), expected.times,
                ))
                .remedy("check the unit of time (⟨time_unit⟩) and time zero (⟨start⟩), or change [time] in the problem"),
                None => Error::new(format!("no readings: expected rows with a time and values for {}{}", listed(sensors), skipped())),
            });
        }
        let empty = with(series, of_series, Some(0));
        if !empty.is_empty() {
            return Err(Error::new(format!(
                "no values for the measured series {empty}{}",
                skipped()
            )));
        }
        for (count, fault) in [(None, "no column for"), (Some(0), "no readings from")] {
            let silent = with(sensors, counts, count);
            if !silent.is_empty() {
                remarks.warnings.push(format!(
                    "{fault} {silent}; the estimate rests on the other sensors"
                ));
            }
        }
        Ok(())
    }
}
