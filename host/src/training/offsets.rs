//! Makes a sensor's unknown offset an input of the surrogate, where the noise is relative.
//!
//! An offset usually costs nothing, since the core adds it to the surrogate's reading. That is not
//! possible where the surrogate follows the reading's logarithm, as for a tracer's tail above an
//! unknown background. There the offset is trained like any other parameter.

use faer::Mat;

use super::examples::Examples;
use super::gather::Split;
use super::whitening::Whitening;
use crate::Result;
use crate::problem::Problem;
use crate::snapshots::design::MAX_SOLVES;
use crate::snapshots::{design, draws};

/// An offset becomes an input if its sensor's noise varies by more than this factor.
const UNEVEN: f64 = 5.0;
/// More inputs than this would cost more accuracy than they gain.
const MOST_OFFSETS: usize = 3;

/// Gives the problem with those offsets as further parameters, if there are any, and adds them to
/// the examples.
pub(super) fn as_inputs(
    problem: &Problem,
    (examples, held_out): &mut Split,
    seed: u32,
) -> Result<Option<Problem>> {
    let whitening = Whitening::new(problem, examples);
    let is_uneven = |&sensor: &usize| {
        problem.sensors()[sensor].unknown_offset.is_some() && whitening.variation(sensor) > UNEVEN
    };
    let sensors: Vec<usize> = (0..problem.sensors().len()).filter(is_uneven).collect();
    if !(1..=MOST_OFFSETS).contains(&sensors.len()) {
        return Ok(None);
    }
    let wider = problem.with_offsets_as_parameters(&sensors);
    let points = design(&wider, examples.len().min(MAX_SOLVES), seed)?;
    add(&wider, &sensors, &points, examples);
    // Another seed than that of the held-out draws, whose numbers these would repeat.
    let points = draws(&wider, held_out.len(), !u64::from(seed));
    add(&wider, &sensors, &points, held_out);
    Ok(Some(wider))
}

/// Takes each example's offsets from a point, where they stand before the constants.
fn add(wider: &Problem, sensors: &[usize], points: &[Vec<f64>], examples: &mut Examples) {
    let (end, parameters) = (wider.own_parameters().len(), wider.parameters());
    let first = end - sensors.len();
    let value = |row: usize, axis: usize| points[row % points.len()][axis];
    examples.inputs = Mat::from_fn(examples.len(), parameters.len(), |row, axis| match axis {
        _ if axis < first => examples.inputs[(row, axis)],
        _ if axis < end => parameters[axis].prior.input(value(row, axis)),
        _ => examples.inputs[(row, axis - sensors.len())],
    });
    for (row, readings) in examples.readings.iter_mut().enumerate() {
        for (axis, &sensor) in (first..).zip(sensors) {
            let own = readings[sensor..].iter_mut().step_by(wider.sensors().len());
            own.for_each(|reading| *reading += value(row, axis));
        }
    }
}
