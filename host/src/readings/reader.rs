//! From a source's files to one reading after another.

use std::path::Path;

use serde::Serialize;

use super::calendar::Calendar;
use super::log::Log;
use super::origin::Origin;
use super::scan::{Place, check_columns, scan};
use super::seen::Seen;
use super::sorted::Sorted;
use super::source::File;
use super::timeline::Timeline;
use super::{Expected, Options, Reading, Remarks, Source, TimeZero};
use crate::quote::quoted;
use crate::table::digest;
use crate::time::{Dates, SECOND, Stamp, seconds_in};
use crate::{Error, Result};

type Take<'t> = dyn FnMut(Reading) -> Result<()> + 't;
/// A file or a frame that was read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HashedInput {
    /// Its path or its name.
    pub file: String,
    /// The SHA-256 of a file's bytes, as `sha256sum` prints it, or of a frame's columns.
    pub sha256: String,
}

impl HashedInput {
    pub(crate) fn of_text(file: &str, text: &str) -> Self {
        Self {
            file: file.to_owned(),
            sha256: digest::of_bytes(text.as_bytes()).unwrap_or_default(),
        }
    }
}

/// Hands each reading in `source` to `take`, in the order of the file.
///
/// Readings at times that `expected` does not cover are skipped, and counted in a warning. But if
/// it is [of a model](Expected::of) that covers time 0, a steady baseline before that time comes
/// last, as readings at time 0.
///
/// Where measured series are expected, all of their values are handed over, and everything comes
/// in order of time. At one time, the series come before the sensors.
///
/// # Errors
/// A file cannot be read or understood, no reading is left, or `take` fails. The error names the
/// file and the line. Some readings may have been handed over by then.
pub fn read(
    source: &Source,
    expected: &Expected<'_>,
    options: &Options,
    take: &mut dyn FnMut(Reading) -> Result<()>,
) -> Result<Remarks> {
    read_and_hash(source, expected, options, take, &mut Vec::new())
}

/// As [`read`], and adds what it reads to `inputs`.
pub(crate) fn read_and_hash(
    source: &Source,
    expected: &Expected<'_>,
    options: &Options,
    take: &mut Take<'_>,
    inputs: &mut Vec<HashedInput>,
) -> Result<Remarks> {
    let runs = source.runs_together();
    if runs.len() < 2 || expected.has_measured() {
        let reader = Reader::open(source, expected, options)?;
        reader.add_inputs(inputs);
        return reader.read(take);
    }
    let mut remarks = Remarks::default();
    for run in runs {
        let found = read_and_hash(run, expected, options, take, inputs)?;
        remarks.add_from(Path::new(&run.to_string()), found);
    }
    Ok(remarks)
}

/// The open files of one run. Unlike [`read`], it tells what a date means before any reading comes.
pub struct Reader<'a> {
    source: &'a Source,
    expected: &'a Expected<'a>,
    pub(super) logs: Vec<Log<'a>>,
    pub(super) origin: Origin,
    /// Time zero as a moment. It is later than the origin for a run on a longer clock.
    zero: Origin,
    remarks: Remarks,
}

impl<'a> Reader<'a> {
    /// Opens the files, and finds their columns and time zero.
    ///
    /// # Errors
    /// A file cannot be read or understood, or the source is several runs of an experiment. Those of
    /// a station are its downloads, and make one log.
    pub fn open(source: &'a Source, expected: &'a Expected<'a>, options: &Options) -> Result<Self> {
        let (source, runs) = match source.runs_together() {
            [run] => (run, std::slice::from_ref(run)),
            runs if expected.has_measured() => (source, runs),
            _ => (source, std::slice::from_ref(source)),
        };
        let mut files = Vec::new();
        for run in runs {
            files.extend(run.files()?);
        }
        Self::of_files(source, &files, expected, options)
    }

    pub(super) fn of_files(
        source: &'a Source,
        files: &[File<'a>],
        expected: &'a Expected<'a>,
        options: &Options,
    ) -> Result<Self> {
        options.check(expected)?;
        let index_of = |file: &File<'_>| {
            let index = file.name.map(|name| expected.index(name)).transpose();
            index.map_err(|error| error.in_file(file.path))
        };
        let named: Vec<Option<usize>> = files.iter().map(index_of).collect::<Result<_>>()?;
        let mut rest = Vec::from_iter(0..expected.names.list().len());
        rest.retain(|&index| !named.contains(&Some(index)));
        let open = |(file, index): (&File<'a>, &Option<usize>)| {
            let indices = if index.is_some() {
                index.as_slice()
            } else {
                &rest
            };
            // Among several files, a spacing of rows is for those that have no times.
            let timed = (files.len() > 1 && options.row_spacing.is_some()).then(|| {
                let options = Options {
                    row_spacing: None,
                    ..options.clone()
                };
                Log::open(file, indices, expected, &options).ok()
            });
            (timed.flatten())
                .map_or_else(|| Log::open(file, indices, expected, options), Ok)
                .map_err(|error| error.in_file(file.path))
        };
        let mut logs: Vec<Log<'a>> = files.iter().zip(&named).map(open).collect::<Result<_>>()?;
        Log::share_a_clock(&mut logs);
        check_columns(&logs, expected, options)
            .map_err(|error| error.in_file(source.to_string()))?;

        let mut remarks = Remarks::default();
        let calendars: Vec<_> = (logs.iter())
            .filter_map(|log| Some((log.path, log.calendar()?)))
            .collect();
        let (origin, zero) = match logs.iter().find_map(|log| log.on_clock) {
            Some(run) => {
                let passed =
                    run.zero * seconds_in(&expected.time_unit).unwrap_or(0.0) * SECOND as f64;
                (
                    run.origin,
                    Origin(run.origin.0.saturating_add(passed.round() as i64)),
                )
            }
            None => {
                Origin::find(&calendars, options.start()?, &mut remarks.notes).map(|it| (it, it))?
            }
        };
        if let Some(&(dated, calendar)) = calendars.first() {
            let unit = seconds_in(&expected.time_unit).filter(|_| calendar.is_dated);
            remarks.time_zero = unit.map(|unit| TimeZero::new(zero.0, calendar.zone, unit));
            if let Some(counted) = logs.iter().find(|log| log.calendar().is_none())
                && options.start.is_none()
            {
                remarks.warnings.push(format!(
                    "{} has elapsed time and {} has dates or clock times, so they may not share time zero",
                    counted.path.display(),
                    dated.display()
                ));
            }
        }
        Ok(Self {
            source,
            expected,
            logs,
            origin,
            zero,
            remarks,
        })
    }

    /// The date of time zero, if the files have dates.
    pub fn time_zero(&self) -> Option<TimeZero> {
        self.remarks.time_zero
    }

    /// As [`Self::time_zero`], with the changes of zone that the files show.
    pub(crate) fn dates(&self) -> Option<Dates> {
        let calendars = self.logs.iter().filter_map(Log::calendar);
        Some(Dates::new(self.time_zero()?, calendars.map(|it| &it.zones)))
    }

    /// Adds each of its files to `inputs`, unless it is there.
    pub(crate) fn add_inputs(&self, inputs: &mut Vec<HashedInput>) {
        for log in &self.logs {
            let input = HashedInput {
                file: log.path.display().to_string(),
                sha256: log.input.sha256().to_owned(),
            };
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
    }

    /// The heading of the first file's time, and for each of its rows the model's time and the
    /// time as the file has it.
    pub(crate) fn times(&self, visit: &mut dyn FnMut(f64, String)) -> Result<String> {
        let Some(log) = self.logs.first() else {
            return Ok(String::new());
        };
        let columns = Vec::from_iter(log.timelines().iter().take(1).flat_map(Timeline::columns));
        log.times(self.origin, &mut |time, row, _| {
            let cells = columns
                .iter()
                .map(|&column| log.table.cell(row, column).to_string());
            let written = Vec::from_iter(cells).join(" ");
            visit(
                time,
                if written.is_empty() {
                    time.to_string()
                } else {
                    written
                },
            );
        })?;
        let headings = columns
            .iter()
            .map(|&column| log.table.headings()[column].as_str());
        Ok(Vec::from_iter(headings).join(" ").trim().to_owned())
    }

    /// The model's time that a user means: a number in the model's unit, a duration since time
    /// zero such as `36h`, or a date. A clock time alone is the first such from time zero on.
    ///
    /// # Errors
    /// The text is none of these, or it is a date and the files have none.
    pub fn time(&self, text: &str) -> Result<f64> {
        let calendar: Option<&Calendar> = self.logs.iter().find_map(Log::calendar);
        let stamp = match calendar {
            Some(calendar) => calendar.stamp(text.trim()),
            None => Stamp::parse(text.trim()).filter(|stamp| stamp.day.is_some()),
        };
        match (stamp, calendar.zip(seconds_in(&self.expected.time_unit))) {
            (None, _) => self
                .expected
                .time(text, "a number, a duration such as `36h`, or a date"),
            (Some(stamp), Some((calendar, unit))) if calendar.is_dated || stamp.day.is_none() => {
                let moment = calendar.place_after(stamp, self.zero, &quoted(text))?;
                Ok(moment.saturating_sub(self.zero.0) as f64 / (unit * SECOND as f64))
            }
            (Some(_), _) => Err(Error::new(format!(
                "{} is a date, but the time is not taken from dates",
                quoted(text)
            ))
            .remedy("give a number, or a duration such as `36h`")
            .in_file(self.source.to_string())),
        }
    }

    /// Hands each reading to `take`, as [`read`] does.
    ///
    /// # Errors
    /// As for [`read`].
    pub fn read(self, take: &mut dyn FnMut(Reading) -> Result<()>) -> Result<Remarks> {
        if !self.expected.has_measured() {
            return self.scan(&mut |reading, _, _| take(reading), true);
        }
        let (sorted, remarks) = self.sorted(&|_| true)?;
        sorted.drain(take).map(|()| remarks)
    }

    /// Reads all, to be handed over in order of time. `counts` says whether a reading will be used.
    pub(crate) fn sorted(self, counts: &dyn Fn(f64) -> bool) -> Result<(Sorted<'a>, Remarks)> {
        let (source, dates, logs) = (self.source, self.dates(), || self.logs.iter());
        let are_dated = logs().all(|log| log.calendar().is_some_and(|it| it.is_dated));
        let is_in_memory = logs().all(|log| log.table.is_in_memory());
        let paths = logs().map(|log| log.path).collect();
        let mut sorted = Sorted::new(self.expected, paths, is_in_memory);
        let push = &mut |reading, file, line| sorted.push(reading, file, line);
        let mut remarks = self.scan(push, false)?;
        if source.runs_together().len() > 1 {
            let joined = sorted.join_downloads(are_dated, &mut remarks);
            joined.map_err(|error| error.in_file(source.to_string()))?;
        }
        remarks
            .warnings
            .extend(sorted.beyond_series(counts, dates.as_ref())?);
        Ok((sorted, remarks))
    }

    /// Goes through each file in turn. `blames_cell` says whether an error of `take` is the reading's fault.
    fn scan(self, take: &mut Place<'_>, blames_cell: bool) -> Result<Remarks> {
        let Self {
            source,
            expected,
            logs,
            origin,
            mut remarks,
            ..
        } = self;
        let mut seen = Seen::new(expected);
        let paths: Vec<&Path> = logs.iter().map(|log| log.path).collect();
        for (file, log) in logs.into_iter().enumerate() {
            let found = scan(log, file, origin, &mut seen, take, blames_cell);
            let found = found.map_err(|error| error.in_file(paths[file]))?;
            match source {
                Source::PerSensor(_) => remarks.add_from(paths[file], found),
                _ if paths.len() > 1 => remarks.add_from(paths[file], found),
                _ => remarks.append(found),
            }
        }
        seen.conclude(expected, &mut remarks)
            .map_err(|error| error.in_file(source.to_string()))?;
        Ok(remarks)
    }
}
