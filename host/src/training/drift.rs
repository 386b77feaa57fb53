//! The model's section `drift`: each unknown's random walk, and how late the readings show it.

use super::bytes::floats;
use crate::problem::{Prior, Problem};

/// The section, which is empty if nothing drifts. `unknowns` are the model's parameters, of which
/// the surrogate takes the first `inputs`. `settling` is that of a station, and else empty.
pub(super) fn section<'u>(
    problem: &Problem,
    unknowns: impl Iterator<Item = (&'u str, Prior)>,
    inputs: usize,
    settling: &[f64],
) -> Vec<u8> {
    if problem.drifts().is_empty() {
        return Vec::new();
    }
    let walks = unknowns.enumerate().flat_map(|(index, (name, prior))| {
        let Some(drift) = problem.drifts().iter().find(|drift| drift.name == name) else {
            return [0.0, 1.0, 0.0];
        };
        let in_equation = problem
            .equation()
            .is_some_and(|it| it.uses_parameter(index));
        let is_felt_late = index < inputs && in_equation && !settling.is_empty();
        let sd = drift.sd / prior.per_input();
        [sd, drift.per, f64::from(is_felt_late)]
    });
    let settling = settling.iter().copied().chain(std::iter::repeat(0.0));
    floats(walks.chain(settling.take(1 + inputs)))
}
