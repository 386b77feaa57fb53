//! The solver that `refine` names: a problem file, a problem's text, or a Python function.

use std::path::PathBuf;

use pyo3::prelude::*;
use tinyeki::estimate::Refiner;
use tinyeki::{Error, ErrorKind, Problem};

use crate::work::raised;

/// `value` is as `tinyeki/_refine.py` makes it.
pub fn refiner(value: &Bound<'_, PyAny>) -> PyResult<Refiner> {
    if value.is_callable() {
        let solve = value.clone().unbind();
        return Ok(Refiner::with_solver(move |points, times| {
            Python::attach(|py| {
                let solved = solve.bind(py).call1((points.to_vec(), times.to_vec()));
                (solved.and_then(|it| it.extract::<Vec<Vec<f64>>>()))
                    .map_err(|cause| Error::new(cause.to_string()).of_kind(ErrorKind::Solver))
            })
        }));
    }
    let problem = match value.extract::<(String, String)>() {
        Ok((text, origin)) => Problem::parse(&text, &origin),
        Err(_) => Problem::open(value.extract::<PathBuf>()?),
    };
    (value.py().detach(|| Refiner::new(&problem?))).map_err(raised)
}
