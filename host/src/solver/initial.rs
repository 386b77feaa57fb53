//! What the probes read at time 0, and while they wait for a delayed start.

use faer::MatRef;

use super::case::Case;
use super::sensors::Probe;
use super::space::{Axis, Probes};
use crate::Result;
use crate::problem::{Allowed, Equation};

/// One value for each probe. The mesh from `axes` is made only for a slope or a mean that needs it.
pub(super) fn readings(
    case: &Case,
    equation: &Equation,
    probes: &[Probe],
    axes: impl FnOnce() -> Result<[Axis; 2]>,
) -> Result<Vec<f64>> {
    let pointwise = |probe: &Probe| {
        let [x, y] = probe.position;
        // At an edge that has a store, such as a well, a sensor is in the store.
        let mut stores = equation.stores.iter().filter_map(|it| it.at_edge.as_ref());
        let store = stores.find(|(edge, _)| x == case.domain.bounds()[0][*edge]);
        let initial = match store {
            Some((_, own)) if !probe.reads.is_mean => own,
            _ => &equation.initial,
        };
        probe.weight(case) * initial.at(case.point, [x, y, 0.0])
    };
    let mut readings: Vec<f64> = probes.iter().map(pointwise).collect();
    if equation.initial.varies_in_space() && !probes.iter().all(|it| it.reads.is_pointwise()) {
        let axes = axes()?;
        let [xs, ys] = axes.each_ref().map(|axis| &axis.samples[..]);
        let state = case.sample(
            ("initial", Allowed::Any),
            &equation.initial,
            [xs, ys, &[0.0]],
        )?;
        let state = MatRef::from_column_major_slice(&state, xs.len(), ys.len());
        let on_mesh = Probes::at_samples(case, &axes, probes).read(state);
        for ((reading, value), probe) in readings.iter_mut().zip(on_mesh).zip(probes) {
            if !probe.reads.is_pointwise() {
                *reading = value;
            }
        }
    }
    Ok(readings)
}
