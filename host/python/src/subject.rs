//! A model and a problem, with what only one of them can do.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tinyeki::job::{self, Training};
use tinyeki::model::Facts;
use tinyeki::{Error, ModelFile, device, radio};

use crate::options::{self, Given, Keywords};
use crate::work::{self, Heard, Show, raised};

/// The names of a point's values, the points and the times.
type Design = (Vec<String>, Vec<Vec<f64>>, Vec<f64>);

/// Either of them, for work on another thread.
pub enum Subject {
    Model(ModelFile),
    Problem(Arc<tinyeki::Problem>),
}

impl Subject {
    pub fn of(handle: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(match handle.cast::<Model>() {
            Ok(model) => Self::Model(model.get().0.clone()),
            Err(_) => Self::Problem(handle.cast::<Problem>()?.get().0.clone()),
        })
    }

    pub fn borrowed(&self) -> job::Subject<'_> {
        match self {
            Self::Model(file) => job::Subject::Model(file),
            Self::Problem(problem) => job::Subject::Problem(problem),
        }
    }
}

/// A model that has passed the core's checks.
#[pyclass(frozen, module = "tinyeki._native")]
pub struct Model(ModelFile);

#[pymethods]
impl Model {
    #[new]
    fn new(data: &[u8]) -> PyResult<Self> {
        ModelFile::from_bytes(data.to_vec())
            .map(Self)
            .map_err(raised)
    }

    #[staticmethod]
    fn open(path: PathBuf) -> PyResult<Self> {
        ModelFile::open(path).map(Self).map_err(raised)
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyBytes>,) {
        (PyBytes::new(py, self.0.bytes()),)
    }

    fn data(&self) -> &[u8] {
        self.0.bytes()
    }

    /// Its facts as JSON and as text.
    fn facts(&self) -> (String, String) {
        let facts = Facts::of(self.0.model());
        (facts.to_json(), facts.to_string())
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(raised)
    }

    /// A radio message as JSON.
    fn decode(&self, message: &[u8]) -> PyResult<String> {
        let found = radio::decode(&self.0.model(), message);
        found.map(|it| it.to_json()).map_err(raised)
    }

    fn export(&self, options: Keywords) -> PyResult<()> {
        let job = options::exporting(&Given::new(options)?)?;
        job.run(&self.0).map(drop).map_err(raised)
    }

    fn flash(&self, options: Keywords, show: Show) -> PyResult<()> {
        let (given, file) = (Given::new(options)?, self.0.clone());
        let (board, firmware) = (given.one("device")?, given.path("firmware")?);
        let board = board.ok_or_else(|| raised(Error::new("⟨device⟩ must name a board")))?;
        let send = move |_: &job::Listener<'_>| {
            device::flash(&board, firmware.as_deref(), &file.model(), |_| ())
        };
        work::run(options.py(), show, send).map(drop)
    }
}

/// A checked problem file.
#[pyclass(frozen, module = "tinyeki._native")]
pub struct Problem(Arc<tinyeki::Problem>);

impl Problem {
    fn of(problem: tinyeki::Result<tinyeki::Problem>) -> PyResult<Self> {
        problem.map(Arc::new).map(Self).map_err(raised)
    }

    fn training(&self, options: Keywords) -> PyResult<Training> {
        options::training(&Given::new(options)?)
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, text: &str, origin: &str) -> PyResult<Self> {
        Self::of(py.detach(|| tinyeki::Problem::parse(text, origin)))
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::of(py.detach(|| tinyeki::Problem::open(path)))
    }

    #[staticmethod]
    fn built_in(name: &str) -> PyResult<Self> {
        Self::of(tinyeki::Problem::built_in(name))
    }

    fn __getnewargs__(&self) -> (&str, &str) {
        (self.0.text(), self.0.origin())
    }

    /// Its text, its name, and the names of its parameters and of its sensors.
    fn facts(&self) -> (&str, &str, Vec<&str>, Vec<&str>) {
        let parameters = self.0.parameters().iter().map(|it| it.name.as_str());
        let sensors = self.0.sensors().iter().map(|it| it.name.as_str());
        (
            self.0.text(),
            self.0.name(),
            parameters.collect(),
            sensors.collect(),
        )
    }

    /// The points and the times at which training with these options wants another solver's readings.
    fn design(&self, options: Keywords) -> PyResult<Design> {
        let design = self.training(options)?.design(&self.0).map_err(raised)?;
        Ok((design.names, design.points, design.times))
    }

    fn train(&self, options: Keywords, show: Show) -> PyResult<Heard<Model>> {
        let (job, problem) = (self.training(options)?, self.0.clone());
        work::run(options.py(), show, move |listener| {
            Ok(Model(job.run(&problem, listener)?.file))
        })
    }
}
