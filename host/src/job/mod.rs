//! Whole tasks with all their options: what the command and the Python package call.
//!
//! Each job is a struct of options that all have defaults. It tells a [`Listener`] what it finds on
//! the way, and hands over each result as it comes.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//!
//! use tinyeki::ModelFile;
//! use tinyeki::job::{Estimating, Subject};
//! use tinyeki::readings::Source;
//!
//! let file = ModelFile::open("soil.eki")?;
//! let mut job = Estimating::default();
//! job.logs = vec![Source::File("soil.csv".into())];
//! job.windows.window = Some("1mo".into());
//! job.run(Subject::Model(&file), &|_| (), &mut |found| {
//!     println!("{:?}", found.map(|estimate| estimate.to_json()));
//!     ControlFlow::Continue(())
//! })?;
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod comparing;
mod estimating;
mod exporting;
mod planning;
mod simulating;
mod training;

use std::borrow::Cow;
use std::path::Path;

use crate::model::ModelFile;
use crate::problem::Problem;
use crate::readings::{Expected, Remarks, Source};
use crate::training::Progress;
use crate::{Error, Result};
pub use comparing::Comparing;
pub use estimating::{Estimating, TakeEstimate};
pub use exporting::Exporting;
pub use planning::Planning;
pub use simulating::{Simulating, TakeRow};
#[cfg(feature = "command")]
pub(crate) use training::DESIGN_POINTS;
pub use training::{Design, Training};

/// What gives a job its readings for any parameters.
#[derive(Clone, Copy)]
pub enum Subject<'s> {
    /// A trained surrogate.
    Model(&'s ModelFile),
    /// The full-order solver.
    Problem(&'s Problem),
}

impl<'s> Subject<'s> {
    /// The model, which a problem gets by training with default options.
    fn model(self, listener: &Listener<'_>) -> Result<Cow<'s, ModelFile>> {
        match self {
            Self::Model(file) => Ok(Cow::Borrowed(file)),
            Self::Problem(problem) => {
                let note = format!("{}: a model is trained first", problem.origin());
                listener(Event::Note(note));
                Ok(Cow::Owned(Training::default().run(problem, listener)?.file))
            }
        }
    }
}

/// What a job has to say beside its results. A [`Spelling`](crate::Spelling) makes a sentence fit to show.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// How something was understood.
    Note(String),
    /// A reason for care.
    Warning(String),
    /// How far a stage has come.
    Progress(Progress),
}

/// Hears a job's events, from any of its threads.
pub type Listener<'l> = dyn Fn(Event) + Sync + 'l;

fn warn(listener: &Listener<'_>, warnings: &[String]) {
    (warnings.iter().cloned().map(Event::Warning)).for_each(listener);
}

fn pass_on(listener: &Listener<'_>, remarks: Remarks) {
    (remarks.notes.into_iter().map(Event::Note)).for_each(listener);
    warn(listener, &remarks.warnings);
}

/// Where all logs are paths, joins those of the form `SENSOR=FILE` as [`Source::from_arguments`] does.
fn joined(logs: &[Source], expected: &Expected<'_>) -> Result<Vec<Source>> {
    let paths = logs.iter().map(|log| match log {
        Source::File(path) => Some(path),
        _ => None,
    });
    match paths.collect::<Option<Vec<_>>>() {
        Some(paths) => Source::from_arguments(paths, expected),
        None => Ok(logs.to_vec()),
    }
}

/// Each file that these logs may be read from. What follows a `=` may be a file's name too.
pub(crate) fn files_of<'s>(
    logs: impl IntoIterator<Item = &'s Source>,
) -> impl Iterator<Item = &'s Path> {
    logs.into_iter().flat_map(Source::paths).flat_map(|path| {
        let text = path.to_str().unwrap_or_default();
        let tails = text.match_indices('=').map(|(at, _)| &text[at + 1..]);
        tails.map(Path::new).chain([path])
    })
}

/// Standard input comes only once. `reason` says who needs it again.
fn refuse_standard_input(logs: &[Source], reason: &str) -> Result<()> {
    match files_of(logs).any(|path| path == Path::new("-")) {
        true => Err(
            Error::new(format!("{reason}, so it cannot be standard input"))
                .remedy("save it as a file"),
        ),
        false => Ok(()),
    }
}
