//! How accurate a model must be. Errors here are relative to a solve's size.

use super::examples::Examples;
use super::options::Options;
use super::scaling::Scaling;
use super::whitening::Whitening;
use crate::problem::Problem;
use crate::statistics::quantile;

/// By default, a model that misses its tolerance is still accurate enough below this error.
const GOOD_ENOUGH: f64 = 1e-3;
/// Where the noise is stated, a model aims for an error of this share of it. With a few thousand
/// readings, that widens an interval by a tenth.
const NOISE_AIM: f64 = 0.02;
/// The aim may be this many times below the usual tolerance. A logarithm spans far more than the
/// changes that matter, so its usual tolerance is looser than it looks.
const MOST_TIGHTENING: f64 = 2.0;
const MOST_TIGHTENING_IF_BENT: f64 = 5.0;
/// An error below this share of the stated noise gets no warning.
const NOISE_ENOUGH: f64 = 0.25;
/// A station's default tolerance, over an experiment's. Real weather swings over far less of a
/// series' range than that on which the model is judged, and a deep sensor feels little of it.
const STATION_SHARE: f64 = 0.4;

/// A station with uncertain constants may err this much for the sake of fewer modes, each of which costs
/// RAM and instructions in every row. In `soil` that adds under a twentieth to what the depths leave.
pub(super) const BESIDE_TOLERANCES: f64 = 5e-4;

/// The error at which growth stops, and that above which the user is warned.
pub(super) fn of(
    options: &Options,
    whitening: &Whitening,
    scaling: &Scaling,
    held_out: &Examples,
) -> (f64, f64) {
    if let Some(tolerance) = options.tolerance {
        return (tolerance, tolerance);
    }
    let usual = default_tolerance(held_out.inputs.ncols());
    let acceptable = GOOD_ENOUGH.max(1.5 * usual);
    if !whitening.is_stated() {
        return (usual, acceptable);
    }
    let sizes = (0..held_out.len()).map(|example| scaling.size(held_out, example));
    let noise = 1.0 / quantile(sizes, 0.5);
    let tightening = match whitening.is_bent() {
        true => MOST_TIGHTENING_IF_BENT,
        false => MOST_TIGHTENING,
    };
    (
        (NOISE_AIM * noise).clamp(usual / tightening, usual),
        acceptable.max(NOISE_ENOUGH * noise),
    )
}

/// The error at which the growth of a station's model stops.
pub(super) fn for_station(options: &Options, inputs: usize) -> f64 {
    (options.tolerance).unwrap_or(STATION_SHARE * default_tolerance(inputs))
}

/// The error up to which a grown model gives modes back, if it may.
pub(super) fn for_fewer_modes(options: &Options, problem: &Problem) -> Option<f64> {
    let is_uncertain = problem.constants().iter().any(|constant| constant.sd > 0.0);
    let is_station = !problem.measured().is_empty();
    (is_station && is_uncertain && options.tolerance.is_none()).then_some(BESIDE_TOLERANCES)
}

/// 2.4e-4 for two parameters, and 3.6e-3 for nine or more. Each digit costs more centres, and so
/// more instructions, the more parameters there are.
fn default_tolerance(inputs: usize) -> f64 {
    1.65e-4 * 1.47f64.powi(inputs.min(9) as i32 - 1)
}
