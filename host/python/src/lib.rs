//! The native half of the Python package: it runs the command in this process, without the GIL.
//!
//! Python turns keywords into the command's options and reads its JSON. So the two cannot differ,
//! and a new option needs no code here. `tinyeki/_native.pyi` has the types.
#![cfg(feature = "module")]

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::sync::mpsc::RecvTimeoutError;
    use std::time::Duration;

    use pyo3::prelude::*;
    use pyo3::types::PyBytes;
    use tinyeki::command::embedded;
    use tinyeki::listener::{Event, Job};
    use tinyeki::model::Facts;
    use tinyeki::{ModelFile, Problem};

    /// How long Ctrl-C may go unseen.
    const POLL: Duration = Duration::from_millis(50);

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// A problem's text, its name, and the names of its parameters and of its sensors.
    type Described = (String, String, Vec<String>, Vec<String>);

    /// Runs the command on the terminal, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tinyeki::command::main(arguments))
    }

    /// Checks the command's arguments.
    #[pyfunction]
    fn check(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<()> {
        embedded::check(arguments).map_err(|error| exception(py, &error))
    }

    /// Runs the command, and calls a method of `listener` for each thing that it would show.
    /// Ctrl-C, or an exception from the listener, stops the work.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let mut job = embedded::start(arguments).map_err(|error| exception(py, &error))?;
        loop {
            let waiting: &mut Job = &mut job;
            let handled = match py.detach(move || waiting.events.recv_timeout(POLL)) {
                Ok(event) => deliver(event, listener),
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            };
            if let Err(reason) = handled.and_then(|()| py.check_signals()) {
                py.detach(move || job.stop());
                return Err(reason);
            }
        }
    }

    fn deliver(event: Event, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let py = listener.py();
        match event {
            Event::Output(bytes) => listener.call_method1("output", (PyBytes::new(py, &bytes),)),
            Event::Note(text) => listener.call_method1("note", (text,)),
            Event::Warning(text) => listener.call_method1("warning", (text,)),
            Event::Progress(at) => listener.call_method1("progress", (at.stage, at.done, at.total)),
            Event::Error(error) => Err(exception(py, &error)),
        }
        .map(drop)
    }

    /// Reads and checks a problem file.
    #[pyfunction]
    fn open_problem(py: Python<'_>, path: PathBuf) -> PyResult<Described> {
        describe(py, py.detach(|| Problem::open(path)))
    }

    /// Checks the text of a problem file.
    #[pyfunction]
    fn parse_problem(py: Python<'_>, text: &str, origin: &str) -> PyResult<Described> {
        describe(py, py.detach(|| Problem::parse(text, origin)))
    }

    /// Finds a built-in problem.
    #[pyfunction]
    fn built_in_problem(py: Python<'_>, name: &str) -> PyResult<Described> {
        describe(py, Problem::built_in(name))
    }

    fn describe(py: Python<'_>, problem: tinyeki::Result<Problem>) -> PyResult<Described> {
        let problem = problem.map_err(|error| exception(py, &error))?;
        let parameters = problem.parameters().iter().map(|it| it.name.clone());
        let sensors = problem.sensors().iter().map(|it| it.name.clone());
        let (text, name) = (problem.text().to_owned(), problem.name().to_owned());
        Ok((text, name, parameters.collect(), sensors.collect()))
    }

    /// Reads and checks a model file.
    #[pyfunction]
    fn open_model(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyBytes>> {
        let file = ModelFile::open(path).map_err(|error| exception(py, &error))?;
        Ok(PyBytes::new(py, file.bytes()))
    }

    /// Checks a model's bytes, and returns its facts as JSON and as text.
    #[pyfunction]
    fn describe_model(py: Python<'_>, data: &[u8]) -> PyResult<(String, String)> {
        let file = ModelFile::from_bytes(data.to_vec()).map_err(|error| exception(py, &error))?;
        let facts = Facts::of(file.model());
        Ok((facts.to_json(), facts.to_string()))
    }

    /// Writes a file, whole or not at all.
    #[pyfunction]
    fn save(py: Python<'_>, path: PathBuf, data: &[u8]) -> PyResult<()> {
        tinyeki::output::Output::save(&path, data).map_err(|error| exception(py, &error))
    }

    /// A message with keywords in the place of flags.
    #[pyfunction]
    fn without_flags(message: &str) -> String {
        tinyeki::without_flags(message)
    }

    fn exception(py: Python<'_>, error: &tinyeki::Error) -> PyErr {
        let arguments = (without_flags(&error.to_string()), error.kind().name());
        let made = (py.import("tinyeki")).and_then(|it| it.call_method1("Error", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    }
}
