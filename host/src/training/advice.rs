//! What would help a model that is less accurate than it should be, in words.

use super::growth::{Candidate, Growth, Limit};
use crate::problem::Problem;
use crate::snapshots::design::times_for_any_front;
use crate::snapshots::training_times;

/// The filters are blamed if they cause more than this share of a station's error.
const FILTERS_SHARE: f64 = 0.3;

/// A warning for a model that stopped growing above the acceptable error.
pub(super) fn shortfall(growth: &Growth, best: &Candidate, limit: Limit) -> Option<String> {
    let (error, acceptable) = (best.error, growth.acceptable);
    if error <= acceptable {
        return None;
    }
    let remedy = match limit {
        _ if (best.parts.station).is_some_and(|it| it.filters_error() > FILTERS_SHARE * error) => {
            "The sensors' responses are too sharp for a station's filters, as in a fast flow: move them closer to where the series are measured".to_owned()
        }
        Limit::Flash => format!(
            "The flash budget of {} bytes is full: raise it with ⟨flash⟩",
            growth.budget
        ),
        _ => format!(
            "More centres do not help with {} solves: give it more (⟨solves⟩, or more snapshots)",
            growth.examples.len()
        ),
    };
    Some(format!(
        "The model reached an error of {error:.1e} of the readings' response, not {acceptable:.1e}. \
         {remedy}, or narrow the priors or the range of times."
    ))
}

/// Says where snapshots need more times, and how many. The times of `sample` are advised only if
/// they are that much denser.
pub(super) fn sparse_times(growth: &Growth) -> String {
    let (problem, times) = (growth.template.problem, &growth.examples.times);
    let (doubts, acceptable) = (&growth.knots.doubts, growth.acceptable);
    let worst = doubts.iter().copied().fold(0.0, f64::max);
    let is_bad = |&doubt: &f64| doubt >= acceptable.min(worst);
    let first = doubts.iter().position(is_bad).unwrap_or(0);
    let last = doubts.iter().rposition(is_bad).unwrap_or(0) + 1;
    let (from, to) = (times[first], times[last]);
    // A cubic's error falls with the fourth power of the gap.
    let factor = (worst / acceptable).sqrt().sqrt().ceil().max(2.0);
    let sampled = times_for_sample(problem);
    let sampled = sampled.iter().filter(|time| (from..to).contains(time));
    let remedy = match sampled.count() >= 2 * (last - first) {
        true => "Solve at the times that `tinyeki sample --times-to` writes".to_owned(),
        false => format!("Solve there at {factor} times as many times"),
    };
    format!(
        "The snapshots' times are too far apart: between them the model may err by {:.1e}. \
         The readings bend too sharply between the times {from:.3e} and {to:.3e}. \
         {remedy}, or list yours as `at`.",
        growth.knots.unresolved
    )
}

/// The times that `sample` writes at least, without a solve.
fn times_for_sample(problem: &Problem) -> Vec<f64> {
    match problem.has_equation() {
        true => training_times(problem),
        false => times_for_any_front(problem),
    }
}
