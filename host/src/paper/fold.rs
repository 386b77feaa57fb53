//! Folds the paper's surrogate into an ordinary model file, and measures what that costs.
//!
//! At the sensors, the surrogate is `Σ_m Φ̃_m(θ) T_m(s, t)`. Interpolation with shared shapes is
//! linear, so this is the interpolant of its own values at the solves. One SVD of those values gives
//! the model's basis and coefficients, and drops only what `f32` could not hold.

use faer::Mat;
use tinyeki_core::format::MAX_RANK;

use super::pod::{decompose, rank};
use super::surrogate::{Surrogate, stretch};
use crate::Result;
use crate::model::ModelFile;
use crate::problem::Problem;
use crate::snapshots::training_times;
use crate::solver::Solver;
use crate::statistics::rms;
use crate::training::encode::ModelParts;
use crate::training::examples::Examples;
use crate::training::knots::Knots;
use crate::training::rbf::Rbf;
use crate::training::scouts::Scouts;
use crate::training::whitening::Whitening;

/// The scouts only choose where a search starts, which the leading coefficients decide.
const SCOUT_RANK: usize = 12;
/// The share of the readings' spread by which the model's knots in time may err: far less than the
/// paper's time steps do.
const KNOT_ERROR: f64 = 1e-4;

/// A model file, with its mean relative errors against the accurate solver.
pub(crate) struct Folded {
    pub file: ModelFile,
    pub error_in_f64: f64,
    pub error_in_f32: f64,
    /// The error in `f32`, over the spread of the readings across the prior.
    pub share_of_spread: f64,
    /// The mean shape of the parameter modes.
    pub mean_shape: f64,
}

/// `held_out` has the accurate solver's readings at the problem's [`training_times`].
pub(crate) fn fold(
    surrogate: &Surrogate,
    held_out: &Examples,
    with_problem: bool,
) -> Result<Folded> {
    let problem = surrogate.stepper.problem;
    let times = training_times(problem);
    let (mean, readings) = at_solves(surrogate, &times)?;
    let (svd, values) = decompose(readings.as_ref())?;
    let rank = rank(&values, f32::EPSILON.into()).clamp(1, MAX_RANK);
    let basis = svd.V().subcols(0, rank) * (mean.len() as f64).sqrt();
    let coefficients = &readings * &basis / mean.len() as f64;
    let layer = layer(surrogate, &coefficients)?;
    let scale = spread(&readings);

    let mut scouts = Scouts::new(problem);
    scouts.set_coefficients(&layer.evaluate(scouts.inputs.as_ref()), &[], SCOUT_RANK);
    let in_f64 = layer.evaluate(held_out.inputs.as_ref()) * basis.transpose();
    let in_f64 = in_f64.row_iter().map(|row| {
        row.iter()
            .zip(&mean)
            .map(|(part, mean)| part + mean)
            .collect()
    });
    let error_in_f64 = relative_error(in_f64, &held_out.readings);

    // What the knots must follow: each sensor's mean, and its part in each coefficient.
    let sensors = problem.sensors().len();
    let functions = Mat::from_fn(times.len(), sensors * (1 + rank), |time, column| {
        let slot = time * sensors + column % sensors;
        let part = |k: usize| svd.V()[(slot, k)] * values[k] / (readings.nrows() as f64).sqrt();
        (column / sensors).checked_sub(1).map_or(mean[slot], part)
            / (scale * (sensors as f64).sqrt())
    });
    let mut parts = ModelParts {
        problem,
        station: None,
        whitening: &Whitening::default(),
        times: &times,
        segments: Knots::new(problem, &times, functions.as_ref()).segments(KNOT_ERROR),
        mean: &mean,
        basis: basis.as_ref(),
        layer,
        gain: &[],
        scale,
        scouts,
        validation_error: 0.0,
        single_search: false,
        with_problem,
    };
    let errors = parts.validate(held_out)?;
    Ok(Folded {
        file: parts.file()?,
        error_in_f64,
        error_in_f32: parts.validation_error,
        share_of_spread: rms(errors) / scale,
        mean_shape: surrogate.in_parameters.mean_shape,
    })
}

/// Fresh draws from the prior, solved accurately.
pub(crate) fn held_out(
    problem: &Problem,
    solver: &Solver,
    points: Vec<Vec<f64>>,
) -> Result<Examples> {
    let solve = |point: &[f64], times: &[f64]| solver.readings(point, times);
    Examples::solve(problem, &solve, points, &training_times(problem), &|_| ())
}

/// The mean over the solves of `|found − exact| / |exact|`.
pub(crate) fn relative_error(found: impl IntoIterator<Item = Vec<f64>>, exact: &[Vec<f64>]) -> f64 {
    let errors = found.into_iter().zip(exact).map(|(found, exact)| {
        rms(found.iter().zip(exact).map(|(a, b)| a - b))
            / rms(exact.iter().copied()).max(f64::MIN_POSITIVE)
    });
    errors.sum::<f64>() / exact.len() as f64
}

/// The mean of the sensors' known offsets, and the surrogate's readings less that, with a row for
/// each solve. The kernels have no constant term with which to hold an offset.
fn at_solves(surrogate: &Surrogate, times: &[f64]) -> Result<(Vec<f64>, Mat<f64>)> {
    let Surrogate {
        stepper,
        pod,
        factors,
        ..
    } = surrogate;
    let (at_sensors, time_modes) = (
        &stepper.at_sensors * &pod.modes,
        surrogate.time_modes_at(times),
    );
    let sensors = at_sensors.nrows();
    let terms = Mat::from_fn(factors.owners.len(), times.len() * sensors, |term, slot| {
        at_sensors[(slot % sensors, factors.owners[term])] * time_modes[(slot / sensors, term)]
    });
    let mut readings = &factors.parameter_modes * terms;
    let mut mean = vec![0.0; readings.ncols()];
    for (solve, point) in pod.points.iter().enumerate() {
        let mut offsets = vec![0.0; mean.len()];
        stepper.galerkin.add_offsets(point, times, &mut offsets)?;
        for (slot, offset) in offsets.into_iter().enumerate() {
            readings[(solve, slot)] += offset;
            mean[slot] += offset / pod.points.len() as f64;
        }
    }
    let less_mean = Mat::from_fn(readings.nrows(), mean.len(), |solve, slot| {
        readings[(solve, slot)] - mean[slot]
    });
    Ok((mean, less_mean))
}

/// The interpolant of `coefficients`, as a layer whose linear tail is zero.
fn layer(surrogate: &Surrogate, coefficients: &Mat<f64>) -> Result<Rbf> {
    let (dsrbf, parameters) = (
        &surrogate.in_parameters,
        surrogate.stepper.problem.parameters(),
    );
    let mut layer = Rbf::empty(dsrbf.nodes.kernel, parameters.len(), coefficients.ncols());
    for (axis, parameter) in parameters.iter().enumerate() {
        layer.metric[(axis, axis)] = stretch(parameter.prior);
    }
    let (weights, tail) = (
        dsrbf.weights(coefficients.as_ref(), "solves")?,
        layer.weights.nrows(),
    );
    layer
        .weights
        .resize_with(tail + weights.nrows(), weights.ncols(), |row, column| {
            weights[(row - tail, column)]
        });
    layer.centres = dsrbf.nodes.places.clone();
    layer.shapes.clone_from(&dsrbf.shapes);
    Ok(layer)
}

/// The root mean square of the readings about their mean over the solves; never zero.
fn spread(readings: &Mat<f64>) -> f64 {
    let about_mean = readings.col_iter().flat_map(|slot| {
        let mean = slot.sum() / slot.nrows() as f64;
        slot.iter().map(move |reading| reading - mean)
    });
    let spread = rms(about_mean).max(1e-7 * readings.norm_max());
    if spread > 0.0 { spread } else { 1.0 }
}
