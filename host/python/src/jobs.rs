//! The jobs that take a model or a problem.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use tinyeki::Spelling;
use tinyeki::compare::Verdict;
use tinyeki::job::Event;

use crate::options::{self, Given, Keywords};
use crate::subject::Subject;
use crate::work::{self, Heard, Show};

/// The command's JSON, and the warnings and the notes with keywords in the place of its flags.
type Found = (String, Vec<String>, Vec<String>);
/// The estimates, and the report's page if it was asked for.
type Estimates = Heard<(Vec<Found>, Option<String>)>;
/// The headings, and the bytes of the rows.
type Table = Heard<(Vec<String>, Vec<u8>)>;

#[pyfunction]
pub fn estimate(
    handle: &Bound<'_, PyAny>,
    options: Keywords,
    show: Show,
    is_drawn: bool,
) -> PyResult<Estimates> {
    let job = options::estimating(&Given::new(options)?)?;
    let subject = Subject::of(handle)?;
    work::run(options.py(), show, move |listener| {
        let (mut all, mut failure) = (Vec::new(), None);
        let take = &mut |result: tinyeki::Result<tinyeki::Estimate>| match result {
            Ok(estimate) => {
                let (warnings, notes) = (estimate.warnings.clone(), estimate.notes.clone());
                all.push((estimate.spelled(Spelling::FLAGS).to_json(), warnings, notes));
                ControlFlow::Continue(())
            }
            Err(error) => {
                failure = Some(error);
                ControlFlow::Break(())
            }
        };
        let page = match is_drawn {
            true => job.draw(subject.borrowed(), listener, take)?,
            false => job.run(subject.borrowed(), listener, take).map(|()| None)?,
        };
        failure.map_or(Ok((all, page)), Err)
    })
}

#[pyfunction]
pub fn simulate(handle: &Bound<'_, PyAny>, options: Keywords, show: Show) -> PyResult<Table> {
    let job = options::simulating(&Given::new(options)?)?;
    let subject = Subject::of(handle)?;
    work::run(options.py(), show, move |listener| {
        let (mut names, mut bytes) = (Vec::new(), Vec::new());
        job.run(subject.borrowed(), listener, &mut |headings, row| {
            names.extend(headings[names.len()..].iter().map(|&it| it.to_owned()));
            bytes.extend(row.iter().flat_map(|number| number.to_ne_bytes()));
            ControlFlow::Continue(())
        })?;
        Ok((names, bytes))
    })
}

/// The forecast as JSON and as text.
#[pyfunction]
pub fn plan(
    handle: &Bound<'_, PyAny>,
    options: Keywords,
    show: Show,
) -> PyResult<Heard<(String, String)>> {
    let (job, subject) = (
        options::planning(&Given::new(options)?)?,
        Subject::of(handle)?,
    );
    work::run(options.py(), show, move |listener| {
        let plan = job.run(subject.borrowed(), listener)?;
        Ok((plan.to_json(), plan.to_string()))
    })
}

/// A line of JSON for each candidate.
#[pyfunction]
pub fn compare(
    names: Vec<String>,
    handles: Vec<Bound<'_, PyAny>>,
    options: Keywords,
    show: Show,
) -> PyResult<Heard<String>> {
    let job = options::comparing(&Given::new(options)?)?;
    let subjects = handles
        .iter()
        .map(Subject::of)
        .collect::<PyResult<Vec<_>>>()?;
    work::run(options.py(), show, move |listener| {
        let named = (names.iter().map(String::as_str)).zip(subjects.iter().map(Subject::borrowed));
        let comparison = job.run(&named.collect::<Vec<_>>(), listener)?;
        let doubt = (comparison.verdict != Verdict::Decided).then(|| comparison.conclusion());
        let warnings = comparison.warnings.iter().cloned().chain(doubt);
        warnings.map(Event::Warning).for_each(listener);
        Ok(comparison.to_json())
    })
}
