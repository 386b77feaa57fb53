//! A whole log, read and put in order of time, so that its remarks are known before its first row.
//!
//! A station's successive downloads may overlap. A value that several of them hold counts once.

use std::path::Path;

use super::coverage::Coverage;
use super::sort::{Entry, Sorter, key_of, time_of};
use super::{Expected, Reading, Remarks};
use crate::quote::quoted;
use crate::time::Dates;
use crate::{Error, Result};

pub(crate) struct Sorted<'a> {
    expected: &'a Expected<'a>,
    paths: Vec<&'a Path>,
    /// A station's values and readings, in flat memory.
    sorter: Sorter,
    /// An experiment's readings, which keep the file's order at one time.
    listed: Vec<Reading>,
    are_downloads: bool,
    coverage: Coverage,
    /// The number of values and readings.
    pub count: usize,
}

/// A value as it is sorted: by time, with the series before the sensors, then by file and line.
#[derive(Clone, Copy)]
struct Placed {
    reading: Reading,
    file: usize,
    line: u64,
}

impl Placed {
    fn entry(self, sensors: usize) -> Entry {
        let Reading {
            sensor,
            time,
            value,
        } = self.reading;
        let place = u64::from(sensor < sensors) << 63 | (sensor as u64) << 32 | self.file as u64;
        [key_of(time), place, self.line, value.to_bits()]
    }

    fn of([key, place, line, value]: Entry) -> Self {
        let reading = Reading {
            sensor: (place << 1 >> 33) as usize,
            time: time_of(key),
            value: f64::from_bits(value),
        };
        let file = place as u32 as usize;
        Self {
            reading,
            file,
            line,
        }
    }

    /// Whether another file has given this sensor's value at this time already.
    fn repeats(&self, kept: &Self) -> bool {
        let key = |it: &Self| (it.reading.time, it.reading.sensor);
        key(self) == key(kept) && self.file != kept.file
    }
}

impl<'a> Sorted<'a> {
    pub(super) fn new(
        expected: &'a Expected<'a>,
        paths: Vec<&'a Path>,
        is_in_memory: bool,
    ) -> Self {
        Self {
            expected,
            paths,
            sorter: Sorter::new(is_in_memory),
            listed: Vec::new(),
            are_downloads: false,
            coverage: Coverage::new(expected),
            count: 0,
        }
    }

    pub(super) fn push(&mut self, reading: Reading, file: usize, line: u64) -> Result<()> {
        self.count += 1;
        self.coverage.see(reading, self.expected);
        if !self.expected.has_measured() {
            self.listed.push(reading);
            return Ok(());
        }
        let placed = Placed {
            reading,
            file,
            line,
        };
        self.sorter.push(placed.entry(self.expected.sensors))
    }

    /// The time of the last reading of any sensor.
    pub(crate) fn last_reading(&self) -> f64 {
        self.coverage.readings.last
    }

    /// A warning for each end of a series that has readings beyond it, among those that `counts`.
    pub(super) fn beyond_series(
        &mut self,
        counts: &dyn Fn(f64) -> bool,
        dates: Option<&Dates>,
    ) -> Result<Vec<String>> {
        let (mut ends, mut all) = (self.coverage.short_ends(self.expected), 0);
        if !ends.is_empty() {
            self.sorter.drain(|entry| {
                let Reading { sensor, time, .. } = Placed::of(entry).reading;
                if sensor < self.expected.sensors && counts(time) {
                    all += 1;
                    ends.iter_mut().for_each(|end| end.see(time));
                }
                Ok(())
            })?;
        }
        Ok(ends
            .iter()
            .filter_map(|end| end.warning(all, self.expected, dates))
            .collect())
    }

    /// Takes the files as downloads of one log, and refuses those that cannot be.
    pub(super) fn join_downloads(&mut self, are_dated: bool, remarks: &mut Remarks) -> Result<()> {
        self.are_downloads = true;
        let (mut kept, mut first_conflict) = (None::<Placed>, None);
        let (mut shared, mut differing, mut returns) = (0_u64, 0_u64, 0_u64);
        // For each sensor, the files that have given it a value, with the latest at the end.
        let mut givers = vec![Vec::new(); self.expected.names.list().len()];
        self.sorter.drain(|entry| {
            let next = Placed::of(entry);
            if let Some(kept) = kept.filter(|kept| next.repeats(kept)) {
                shared += 1;
                if kept.reading.value as f32 != next.reading.value as f32 {
                    differing += 1;
                    first_conflict.get_or_insert([kept, next]);
                }
                return Ok(());
            }
            kept = Some(next);
            let files = &mut givers[next.reading.sensor];
            if files.last() != Some(&next.file) {
                returns += u64::from(files.contains(&next.file));
                files.retain(|&file| file != next.file);
                files.push(next.file);
            }
            Ok(())
        })?;
        let conflict = first_conflict.map(|pair| {
            let name = quoted(&self.expected.names.list()[pair[0].reading.sensor]);
            let [one, other] = pair.map(|it| {
                let path = self.paths[it.file].display();
                format!("{:?} on line {} of {path}", it.reading.value, it.line)
            });
            format!("{differing} of the {shared} values that the files share differ: {name} is {one}, and {other}")
        });
        // Without dates, only shared rows show that two files count from one time zero.
        let is_unrelated = !are_dated && shared == 0 && returns > 0;
        if 2 * differing > shared || is_unrelated {
            let cause = conflict.unwrap_or("their times overlap, but they share no row".into());
            return Err(
                Error::new(format!("these are not downloads of one log, since {cause}")).remedy(
                    "join files with dates, or with one time zero; else leave out ⟨together⟩",
                ),
            );
        }
        let outcome = |conflict| format!("{conflict}; the file that is named first counts");
        remarks.warnings.extend(conflict.map(outcome));
        if shared > 0 {
            let note = format!("the files overlap, and {shared} repeated values are left out");
            remarks.notes.push(note);
        }
        Ok(())
    }

    /// Hands over each value and reading.
    pub(crate) fn drain(mut self, take: &mut dyn FnMut(Reading) -> Result<()>) -> Result<()> {
        self.listed.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.listed.into_iter().try_for_each(&mut *take)?;
        let mut kept = None;
        self.sorter.drain(|entry| {
            let next = Placed::of(entry);
            if self.are_downloads && kept.is_some_and(|kept| next.repeats(&kept)) {
                return Ok(());
            }
            kept = Some(next);
            take(next.reading).map_err(|error| {
                let Reading { sensor, value, .. } = next.reading;
                let (line, name) = (next.line, quoted(&self.expected.names.list()[sensor]));
                let cause = format!("line {line}: {value:?} for {name} is refused: {error}");
                Error::new(cause).in_file(self.paths[next.file])
            })
        })
    }
}
