//! The section of a model file that describes its constants.

use super::bytes::records;
use crate::problem::Problem;

/// A record for each constant that is an input of the surrogate.
pub(super) fn encode(problem: &Problem) -> Vec<u8> {
    records(problem.constant_inputs().iter().map(|constant| {
        let [lower, upper] = constant.range.unwrap_or([constant.value; 2]);
        let [centre, next] = [0.0, 1.0].map(|input| constant.prior().at_input(input));
        let numbers = [
            constant.value,
            constant.sd,
            lower,
            upper,
            centre,
            next - centre,
        ];
        (
            &constant.name,
            &constant.unit,
            numbers.map(|number| number as f32),
        )
    }))
}
