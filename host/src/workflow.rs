//! The short way through the stages, with default options: a problem, its model, an estimate.

use std::path::Path;

use crate::estimate::{Engine, Estimate, Estimation, NamedParameter};
use crate::model::ModelFile;
use crate::output::Output;
use crate::problem::{Problem, built_in, built_ins};
use crate::readings::{Frame, Source, Values};
use crate::training::{self, Trained};
use crate::{Error, ErrorKind, Result, Spelling};

/// What results and errors call readings that come from memory.
const ARRAYS: &str = "arrays";

impl Problem {
    /// One of the problems that ship with tinyeki, such as `rod` or `pumping-test`.
    ///
    /// # Errors
    /// There is none of that name. The error lists those that there are.
    pub fn built_in(name: &str) -> Result<Self> {
        let text = built_in(name).ok_or_else(|| {
            let names: Vec<_> = built_ins().iter().map(|problem| problem.name).collect();
            Error::new(format!("there is no built-in problem `{name}`"))
                .remedy(format!("choose one of {}", names.join(", ")))
                .of_kind(ErrorKind::Problem)
        })?;
        Self::parse(text, name)
    }

    /// Trains a model on all cores. [`training::train`] takes options, and reports its progress.
    ///
    /// # Errors
    /// The solver fails, or no model fits the problem's flash budget.
    pub fn train(&self) -> Result<Trained> {
        let mut trained = training::train(self, &Default::default(), &|_| ())?;
        let spell = |said: &String| Spelling::default().apply(said);
        trained.warnings = trained.marked.iter().map(spell).collect();
        Ok(trained)
    }
}

impl ModelFile {
    /// Writes the model file, whole or not at all.
    ///
    /// # Errors
    /// The path cannot be written, or the disk is full.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::save(path.as_ref(), self.bytes())
    }

    /// Estimates from named arrays, as [`Estimation::of_arrays`] does with default options.
    ///
    /// # Errors
    /// The arrays differ in length, or hold no usable reading.
    pub fn estimate(
        &self,
        arrays: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[f64]>)>,
    ) -> Result<Estimate> {
        self.estimation()?.of_arrays(arrays, Engine::Surrogate)
    }

    /// Estimates from a logger's file with default options. An [`Estimation`] takes others.
    ///
    /// # Errors
    /// The file cannot be read, or has no usable reading.
    pub fn estimate_file(&self, path: impl AsRef<Path>) -> Result<Estimate> {
        let source = Source::File(path.as_ref().to_owned());
        self.estimation()?.of_source(&source, Engine::Surrogate)
    }

    fn estimation(&self) -> Result<Estimation<'_>> {
        Estimation::new(self.model(), Default::default(), Default::default())
    }
}

impl Estimation<'_> {
    /// Estimates from arrays of one length: `time`, and one for each sensor and measured series.
    ///
    /// The arrays are read as the columns of a log. So a name may carry a unit, as in `time [min]`,
    /// and NaN is a missing value. In messages, line 2 is the arrays' first row.
    ///
    /// # Errors
    /// The arrays differ in length or hold no usable reading, or the engine fails.
    pub fn of_arrays(
        &self,
        arrays: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[f64]>)>,
        engine: Engine<'_>,
    ) -> Result<Estimate> {
        let columns = (arrays.into_iter())
            .map(|(name, all)| (name.as_ref().to_owned(), Values::F64(all.as_ref().to_vec())));
        self.of_source(&Source::Frame(Frame::new(ARRAYS, columns)?), engine)
    }
}

impl Estimate {
    /// The parameter or the derived quantity of this name.
    pub fn parameter(&self, name: &str) -> Option<&NamedParameter> {
        self.quantities().find(|found| found.name == name)
    }
}
