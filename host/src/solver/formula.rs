//! The readings of a sensor that has a formula. Only its lag needs any solving.

use faer::Mat;

use super::case::Case;
use super::sensors::{Probe, history};
use super::time::{Contour, Convolution, Signal};
use crate::Result;
use crate::problem::Equation;

/// What the formula of `probe` gives at each of `times`, which are on the process's clock.
pub(super) fn readings(
    case: &Case,
    equation: &Equation,
    probe: &Probe,
    times: &[f64],
) -> Result<Vec<f64>> {
    let formula = ("formula", &probe.reads.formula);
    let end = times.iter().copied().fold(0.0, f64::max);
    if probe.lag == 0.0 || formula.1.is_zero() || end < f64::MIN_POSITIVE {
        return history(case, formula, probe.position, times);
    }
    let start = history(case, formula, probe.position, &[0.0])?[0];
    let signal = Signal::fit(case, formula, probe.position, end, 0.0)?;
    let convolution = Convolution::new(&signal, Contour::new(case, equation, end)?, times);
    let nothing = Mat::zeros(convolution.weights.ncols(), 1);
    let followed = convolution.through_lags(nothing, &[1.0], &[probe.lag]);
    let pairs = followed.col_as_slice(0).iter().zip(times);
    Ok(pairs
        .map(|(it, time)| it + start * probe.remembers(time.max(0.0)))
        .collect())
}
