//! A parameter's posterior in its own unit, and the warnings on it.

use nalgebra::Vector5;

use super::Warning;
use crate::arithmetic::{bounded, larger, smaller, square};
use crate::model::prior;
use crate::{Method, Prior};

/// Gauss–Hermite nodes and weights for a standard normal, exact to degree nine.
const NODES: Vector5<f32> = Vector5::new(-2.856_97, -1.355_626_2, 0.0, 1.355_626_2, 2.856_97);
const WEIGHTS: Vector5<f32> = Vector5::new(
    0.011_257_411,
    0.222_075_92,
    0.533_333_36,
    0.222_075_92,
    0.011_257_411,
);

/// A posterior that keeps this share of the prior's standard deviation has learnt next to nothing.
const UNINFORMED_SD: f32 = 0.9;
/// One draw in 2000 from a normal prior lies further out.
const FAR_OUT: f32 = 3.5;
/// A density that piles up at a bound has its mean within this many standard deviations of it:
/// a half normal has 1.32, and a flat one 1.73.
const PILED_UP: f32 = 1.5;
/// So has any mean within a hundredth of the prior's width.
const NEAR_BOUND: f32 = 0.02;

/// A bit for each parameter.
#[derive(Debug, Default)]
pub(super) struct Flags {
    ambiguous: u32,
    low: u32,
    high: u32,
    uninformed: u32,
}

impl Flags {
    pub fn new(ambiguous: u32) -> Self {
        Self {
            ambiguous,
            ..Self::default()
        }
    }

    /// Turns one parameter's numbers into its unit. Returns the surrogate's input at the fit.
    #[inline(never)]
    pub fn convert(
        &mut self,
        index: usize,
        prior: Prior,
        method: Method,
        numbers: &mut [f32; 4],
    ) -> f32 {
        let [mean, sd, lower, upper] = numbers.map(|number| bounded(number, -300.0, 300.0));
        let is_bounded = prior.is_bounded();
        // The paper's members are inputs already.
        let input = |number| prior::input(is_bounded && method == Method::Default, number);
        let inputs = (NODES * sd).add_scalar(mean).map(input);
        let (mean_input, input_sd) = moments(inputs);
        let (value, mut value_sd) = moments(inputs.map(|input| prior.value(input)));
        let [lower, upper] = [lower, upper].map(|end| prior.value(input(end)));

        let bit = 1u32.wrapping_shl(index as u32);
        if self.ambiguous & bit != 0 {
            // That of two equal answers at the interval's ends.
            value_sd = larger(value_sd, 0.5 * (upper - lower));
        }
        // A uniform input has the standard deviation 1/√3.
        let prior_sd = if is_bounded { 0.577 } else { 1.0 };
        let gap = 1.0 - mean_input.abs();
        if input_sd > UNINFORMED_SD * prior_sd && mean_input.abs() < 0.5 * prior_sd {
            self.uninformed |= bit;
        } else if is_bounded && gap < larger(PILED_UP * input_sd, NEAR_BOUND)
            || mean_input.abs() > FAR_OUT
        {
            *(if mean < 0.0 {
                &mut self.low
            } else {
                &mut self.high
            }) |= bit;
        }
        let value = bounded(value, prior.value(-1e3), prior.value(1e3));
        *numbers = [value, value_sd, smaller(lower, value), larger(upper, value)];
        input(mean)
    }

    pub fn warning(&self, parameter: u8) -> Option<Warning> {
        let has = |flags: u32| flags.wrapping_shr(parameter.into()) & 1 == 1;
        if has(self.ambiguous) {
            Some(Warning::Ambiguous { parameter })
        } else if has(self.low) {
            Some(Warning::AtLowerBound { parameter })
        } else if has(self.high) {
            Some(Warning::AtUpperBound { parameter })
        } else {
            has(self.uninformed).then_some(Warning::Uninformed { parameter })
        }
    }
}

/// The mean and the standard deviation of a rising function's values at the nodes.
#[inline(never)]
fn moments(values: Vector5<f32>) -> (f32, f32) {
    let [least, _, median, _, greatest] = values.into();
    // Scaled, so that values of 1e-30 or 1e30 can be squared.
    let range = larger(greatest - least, f32::MIN_POSITIVE);
    let deviations = values.add_scalar(-median) / range;
    let mean = deviations.component_mul(&WEIGHTS).sum();
    let variance = deviations
        .map(|deviation| square(deviation - mean))
        .component_mul(&WEIGHTS)
        .sum();
    (median + range * mean, range * libm::sqrtf(variance))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_normal_has_its_closed_form_moments() {
        let (mean, sd) = moments(NODES.map(|node| 1e-25 * libm::expf(0.3 * node)));
        let exact = 1e-25 * libm::expf(0.045);
        assert!((mean / exact - 1.0).abs() < 1e-5);
        assert!((sd / exact / libm::sqrtf(libm::expf(0.09) - 1.0) - 1.0).abs() < 1e-4);
    }
}
