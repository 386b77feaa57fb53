//! Files that hold one run after another, each with its elapsed time from zero.

use super::reader::Reader;
use super::source::{Excerpt, Run};
use super::steps::starts_again;
use super::{Expected, Options, Source};
use crate::table::Stretch;
use crate::{Error, Result};

impl Source {
    /// A source for each run. A new run begins where the elapsed time falls more than half way
    /// back to its start.
    ///
    /// A source that cannot be divided gives one run, whose reading fails with the cause. So one
    /// bad file among many spares the others.
    pub fn each_run(&self, expected: &Expected<'_>, options: &Options) -> Vec<Self> {
        let run = |source: &Self, index: usize, stretches| {
            Self::Run(Run {
                source: Box::new(source.clone()),
                number: index + 1,
                stretches,
            })
        };
        let mut runs = Vec::new();
        for source in self.runs_together() {
            match stretches(source, expected, options) {
                Ok(all) => runs.extend(
                    (all.into_iter().enumerate()).map(|(index, one)| run(source, index, Ok(one))),
                ),
                Err(error) => runs.push(run(source, 0, Err(error))),
            }
        }
        runs
    }

    /// If this is one run of a source, that source and the run's number from 1.
    pub(crate) fn as_run(&self) -> Option<(&Self, usize)> {
        match self {
            Self::Run(run) => Some((&run.source, run.number)),
            _ => None,
        }
    }
}

/// For each run, its rows in each of the source's files.
fn stretches(
    source: &Source,
    expected: &Expected<'_>,
    options: &Options,
) -> Result<Vec<Vec<Excerpt>>> {
    let mut files = source.files()?;
    files.iter_mut().for_each(|file| file.is_in_runs = true);
    let reader = Reader::of_files(source, &files, expected, options)?;
    let mut runs: Vec<Vec<_>> = Vec::new();
    for (index, log) in reader.logs.into_iter().enumerate() {
        let (path, input) = (log.path, log.input.clone());
        let fail = |error: Error| error.in_file(path);
        if log.calendar().is_some() {
            return Err(fail(
                Error::new("⟨each_run⟩ needs elapsed time, but the time is a date or a clock time")
                    .remedy("name a column of elapsed time with ⟨time_column⟩"),
            ));
        }
        let mut found: Vec<Stretch> = Vec::new();
        // The least and the last time of each sensor in this run.
        let mut spans = vec![None; expected.names.list().len()];
        let mut last_line = 0;
        let streamed = log
            .unsorted()
            .stream(reader.origin, &mut |reading, _, row, _| {
                let time = reading.time;
                let is_new = spans[reading.sensor]
                    .is_some_and(|(least, last)| starts_again(least, last, time));
                if found.is_empty() || is_new && row.line > last_line {
                    found
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.end_before(row));
                    found.push(Stretch::starting_at(row));
                    spans.fill(None);
                    last_line = row.line;
                }
                let least =
                    spans[reading.sensor].map_or(time, |(least, _): (f64, f64)| least.min(time));
                spans[reading.sensor] = Some((least, time));
                Ok(())
            });
        streamed.map_err(fail)?;
        if found.is_empty() {
            return Err(fail(Error::new(
                "no readings: expected rows with a time and a value",
            )));
        }
        if index == 0 {
            runs.resize(found.len(), Vec::new());
        } else if found.len() != runs.len() {
            return Err(fail(Error::new(format!(
                "⟨each_run⟩: it has {} runs, but {} has {}",
                found.len(),
                files[0].path.display(),
                runs.len()
            ))));
        }
        for (run, stretch) in runs.iter_mut().zip(found) {
            run.push((input.clone(), stretch));
        }
    }
    Ok(runs)
}
