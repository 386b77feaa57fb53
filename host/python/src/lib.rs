//! The native half of the Python package: it fills in the library's jobs, and runs them without the GIL.
//!
//! `tinyeki/_native.pyi` has the types.
#![cfg(feature = "module")]

mod jobs;
mod options;
mod refine;
mod sources;
mod subject;
mod work;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;
    use tinyeki::Estimate;

    #[pymodule_export]
    use crate::jobs::{compare, estimate, plan, simulate};
    #[pymodule_export]
    use crate::subject::{Model, Problem};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command on the terminal, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tinyeki::command::main(arguments))
    }

    /// From an estimate's JSON to that of its row in a frame.
    #[pyfunction]
    fn record(json: &str) -> PyResult<String> {
        let json = serde_json::from_str(json).map_err(tinyeki::Error::new);
        let record = Estimate::record_of(&json.map_err(crate::work::raised)?);
        Ok(serde_json::Value::Object(record).to_string())
    }
}
