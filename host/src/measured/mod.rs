//! The full-order readings of a problem that measured series drive.
//!
//! The equation is linear, so a reading is the sum of each series `g` convolved with the sensor's
//! response `h` to a step of it, and of what the problem's own forcing gives. The solver computes
//! `h`. Written as a sum of exponentials, it convolves a log of any length in linear time.

mod convolution;
mod course;
mod exponentials;
mod log;
#[cfg(test)]
mod tests;

pub(crate) use convolution::Convolution;
pub(crate) use course::Course;
pub(crate) use exponentials::{Exponentials, Lags, WITHIN_A_CURVE, geometric};
pub(crate) use log::{Log, Series};

use crate::problem::Problem;
use crate::solver::Solver;
use crate::{Error, Result};

/// The steady readings with every series at 0, and the steady response at `sensor * series + j`.
pub(crate) fn steady(
    problem: &Problem,
    solver: &Solver,
    point: &[f64],
) -> Result<(Vec<f64>, Vec<f64>)> {
    let is_unknown = problem.start_is_unknown();
    if is_unknown && problem.forcing_changes() {
        return Err(Error::new(
            "with an unknown start there is no time 0, so a forcing cannot depend on the time",
        )
        .remedy("put that forcing into the log as a column, and name it under [measured]"));
    }
    solver.steady_responses(point)?.ok_or_else(|| {
        let remedy = match is_unknown {
            true => "hold an edge at a value or let it exchange heat; or give `initial` and a `range` under [time], in place of the unknown start",
            false => "give the last time as `range` under [time]",
        };
        Error::new("the response to the measured series never settles").remedy(remedy)
    })
}
