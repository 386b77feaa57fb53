//! Files that hold one run after another, each with its own time zero.

use super::excerpt::{Excerpt, Runs};
use super::log::Log;
use super::origin::Origin;
use super::reader::Reader;
use super::source::Run;
use super::steps::starts_again;
use super::{Expected, Options, Source, one_clock};
use crate::table::Stretch;
use crate::{Error, Result};

impl Source {
    /// A source for each run. A new run begins where the elapsed time falls more than half way
    /// back to its start. On one clock, it begins as [`run_every`](field@Options::run_every) or
    /// [`run_column`](field@Options::run_column) say, or else where a column headed `run` or `cycle` changes.
    ///
    /// A source that cannot be divided gives one run, whose reading fails with the cause. So one
    /// bad file among many spares the others.
    pub fn each_run(&self, expected: &Expected<'_>, options: &Options) -> Vec<Self> {
        let run = |source: &Self, number, stretches| {
            let source = Box::new(source.clone());
            Self::Run(Run {
                source,
                number,
                stretches,
            })
        };
        let mut runs = Vec::new();
        for source in self.runs_together() {
            match divide(source, expected, options) {
                Ok(all) => runs.extend(
                    all.into_iter()
                        .map(|(number, one)| run(source, number, Ok(one))),
                ),
                Err(error) => runs.push(run(source, 1, Err(error))),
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

fn divide(source: &Source, expected: &Expected<'_>, options: &Options) -> Result<Runs> {
    let mut files = source.files()?;
    files.iter_mut().for_each(|file| file.is_in_runs = true);
    let Reader { logs, origin, .. } = Reader::of_files(source, &files, expected, options)?;
    match one_clock::divide(&logs, origin, expected, options)
        .map_err(|error| error.in_file(source.to_string()))?
    {
        Some(runs) => Ok(runs),
        None => Ok((1..).zip(by_restarts(logs, origin, expected)?).collect()),
    }
}

fn by_restarts(
    logs: Vec<Log<'_>>,
    origin: Origin,
    expected: &Expected<'_>,
) -> Result<Vec<Vec<Excerpt>>> {
    let first_path = logs
        .first()
        .map(|log| log.path.display().to_string())
        .unwrap_or_default();
    let mut runs: Vec<Vec<_>> = Vec::new();
    for (index, log) in logs.into_iter().enumerate() {
        let (path, input) = (log.path, log.input.clone());
        let fail = |error: Error| error.in_file(path);
        if log.calendar().is_some() {
            return Err(fail(
                Error::new("⟨each_run⟩ needs elapsed time, but the time is a date or a clock time")
                    .remedy("name a column of elapsed time with ⟨time_column⟩, or divide the runs with ⟨run_every⟩ or ⟨run_column⟩"),
            ));
        }
        let mut found: Vec<Stretch> = Vec::new();
        // The least and the last time of each sensor in this run.
        let mut spans = vec![None; expected.names.list().len()];
        let mut last_line = 0;
        let streamed = log.unsorted().stream(origin, &mut |reading, _, row, _| {
            let time = reading.time;
            let is_new =
                spans[reading.sensor].is_some_and(|(least, last)| starts_again(least, last, time));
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
                first_path,
                runs.len()
            ))));
        }
        for (run, stretch) in runs.iter_mut().zip(found) {
            run.push(Excerpt {
                input: input.clone(),
                stretch,
                on_clock: None,
            });
        }
    }
    Ok(runs)
}
