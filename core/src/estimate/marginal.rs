//! A parameter's posterior in its own unit, and its place in its prior.

use nalgebra::Vector6;

use crate::arithmetic::{dot, larger, scale, smaller, square};
use crate::eki::{Numbers, QUANTILE, WIDE};
use crate::elementary::sqrt;
use crate::model::{Prior, prior};
use crate::result::ParameterEstimate;

/// Gauss–Hermite nodes and weights for a standard normal, exact to degree nine.
const NODES: [f32; 5] = [-2.856_97, -1.355_626_2, 0.0, 1.355_626_2, 2.856_97];
const WEIGHTS: [f32; 5] = [
    0.011_257_411,
    0.222_075_92,
    0.533_333_36,
    0.222_075_92,
    0.011_257_411,
];

/// One draw in 2000 from a normal prior lies further out.
pub(super) const FAR_OUT: f32 = 3.5;
/// A density that piles up at a bound has its mean within this many standard deviations of it:
/// a half normal has 1.32, and a flat one 1.73.
const PILED_UP: f32 = 1.5;
/// So has any mean within a hundredth of the prior's width.
const NEAR_BOUND: f32 = 0.02;
/// That is a standard normal beyond this.
const PRESSED: f32 = 2.33;
/// An interval that ends within this share of its width from a bound is drawn out to that bound.
const REACH: f32 = 0.1;

/// Where a posterior lies in its prior.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Inside,
    Low,
    High,
    /// It is nearly the whole prior.
    Uninformed,
}

/// One parameter's posterior, in the surrogate's input.
pub(super) struct Marginal {
    prior: Prior,
    /// The best answer's nodes, then the rival as one more.
    nodes: Vector6<f32>,
    weights: Vector6<f32>,
    interval: [f32; 2],
    /// The least standard deviation, as a share of the interval's width.
    least_sd: f32,
    pub place: Place,
    /// It keeps so much of its prior that it may lie along a ridge.
    pub is_wide: bool,
}

impl Marginal {
    /// The rival answer has the probability `rival_share`, and `sd` is the best answer's, once it is
    /// widened. In a fit that `is_poor`, any answer has rivals that are no worse, so a
    /// bound is the likelier cause.
    #[inline(always)]
    pub fn new(
        prior: Prior,
        &[mean, narrow, lower, upper, rival]: &Numbers,
        is_in_inputs: bool,
        (rival_share, sd): (f32, f32),
        is_poor: bool,
    ) -> Self {
        let is_bounded = prior.is_bounded();
        let is_normal = is_bounded && !is_in_inputs;
        let input = |number| prior::input(is_normal, number);
        let margin = QUANTILE * (sd - narrow);
        let (lower, upper) = (lower - margin, upper + margin);
        let is_wide = upper - lower > 4.0 * WIDE;
        let (mut nodes, mut weights) = (Vector6::repeat(rival), Vector6::repeat(rival_share));
        let places = nodes.as_mut_slice().iter_mut().zip(weights.as_mut_slice());
        for ((place, weight), (node, share)) in places.zip(NODES.iter().zip(&WEIGHTS)) {
            (*place, *weight) = (mean + sd * node, share * (1.0 - rival_share));
        }
        nodes.apply(|number| *number = input(*number));
        let (mean_input, input_sd) = moments(nodes, &weights);
        let (mut lower, mut upper) = (input(lower), input(upper));
        // The interval knows of all rivals, and the moments of one.
        let least_sd = if rival_share > 0.0 { 0.25 } else { 0.0 };
        let input_sd = larger(least_sd * (upper - lower), input_sd);

        let gap = 1.0 - mean_input.abs();
        let is_pressed = is_poor && is_normal && mean.abs() > PRESSED;
        let is_at_bound = is_bounded && gap < larger(PILED_UP * input_sd, NEAR_BOUND);
        // These are the intervals' widths where `z` keeps nine tenths of its standard deviation.
        let place =
            if upper - lower > if is_bounded { 1.84 } else { 3.53 } && gap > 0.0 && !is_pressed {
                Place::Uninformed
            } else if !(is_pressed || is_at_bound || mean_input.abs() > FAR_OUT) {
                Place::Inside
            } else if mean < 0.0 {
                Place::Low
            } else {
                Place::High
            };
        // No normal reaches a bound, but the truth may lie on it.
        let near = 1.0 - larger(REACH * (upper - lower), NEAR_BOUND);
        if is_bounded && lower < -near {
            lower = -1.0;
        }
        if is_bounded && upper > near {
            upper = 1.0;
        }
        Self {
            prior,
            nodes,
            weights,
            interval: [lower, upper],
            least_sd,
            place,
            is_wide,
        }
    }

    #[inline(never)]
    pub fn in_unit(mut self) -> ParameterEstimate {
        self.nodes.apply(|input| *input = self.prior.value(*input));
        let (mean, sd) = moments(self.nodes, &self.weights);
        let [lower, upper] = self.interval;
        let (lower, upper) = (self.prior.value(lower), self.prior.value(upper));
        ParameterEstimate {
            mean,
            sd: larger(self.least_sd * (upper - lower), sd),
            lower: smaller(lower, mean),
            upper: larger(upper, mean),
        }
    }
}

/// The mean and the standard deviation of weighted values.
#[inline(never)]
fn moments(mut values: Vector6<f32>, weights: &Vector6<f32>) -> (f32, f32) {
    let median = values.z;
    values.apply(|value| *value -= median);
    // Scaled, so that values of 1e-30 or 1e30 can be squared.
    let range = values.fold(f32::MIN_POSITIVE, |range, value| larger(value.abs(), range));
    scale(values.as_mut_slice(), 1.0 / range);
    let mean = dot(values.as_slice(), weights.as_slice());
    values.apply(|value| *value = square(*value - mean));
    let variance = dot(values.as_slice(), weights.as_slice());
    (median + range * mean, range * sqrt(variance))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_normal_has_its_closed_form_moments() {
        let node = |index: usize| NODES.get(index).unwrap_or(&0.0);
        let values = Vector6::from_fn(|index, _| 1e-25 * libm::expf(0.3 * node(index)));
        let weights = Vector6::from_fn(|index, _| *WEIGHTS.get(index).unwrap_or(&0.0));
        let (mean, sd) = moments(values, &weights);
        let exact = 1e-25 * libm::expf(0.045);
        assert!((mean / exact - 1.0).abs() < 1e-5);
        assert!((sd / exact / libm::sqrtf(libm::expf(0.09) - 1.0) - 1.0).abs() < 1e-4);
    }
}
