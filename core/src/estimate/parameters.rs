//! A parameter's posterior in its own unit, and the warnings on it.

use nalgebra::Vector6;

use super::Warning;
use crate::arithmetic::{dot, larger, scale, smaller, square};
use crate::eki::{Numbers, QUANTILE, WIDE, widened};
use crate::elementary::sqrt;
use crate::model::prior;
use crate::{Prior, Settings};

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
const FAR_OUT: f32 = 3.5;
/// A density that piles up at a bound has its mean within this many standard deviations of it:
/// a half normal has 1.32, and a flat one 1.73.
const PILED_UP: f32 = 1.5;
/// So has any mean within a hundredth of the prior's width.
const NEAR_BOUND: f32 = 0.02;
/// That is a standard normal beyond this.
const PRESSED: f32 = 2.33;
/// An interval that ends within this share of its width from a bound is drawn out to that bound.
const REACH: f32 = 0.1;

/// A bit for each parameter.
#[derive(Debug, Default)]
pub(super) struct Flags {
    ambiguous: u32,
    low: u32,
    high: u32,
    uninformed: u32,
    wide: u32,
    /// In a poor fit, any answer has rivals that are no worse. A bound is then the likelier cause.
    is_poor: bool,
}

impl Flags {
    pub fn new(ambiguous: u32, is_poor: bool) -> Self {
        Self {
            ambiguous,
            is_poor,
            ..Self::default()
        }
    }

    /// The answers lie along a curved ridge: the wide parameters trade off against each other.
    /// If there are none, one that seems uninformed straddles two peaks.
    #[inline(never)]
    pub fn note_ridge(&mut self) {
        self.ambiguous |= match self.wide {
            0 => self.uninformed,
            wide => wide & !(self.low | self.high),
        };
    }

    /// Turns one parameter's numbers into its unit, where the rival answer has the probability
    /// `rival_share` and the noise has `widening` times the variance that the inversion used.
    #[inline(never)]
    pub fn convert(
        &mut self,
        index: usize,
        prior: Prior,
        settings: &Settings,
        (rival_share, widening): (f32, f32),
        numbers: &mut Numbers,
    ) {
        let is_bounded = prior.is_bounded();
        // The paper's members are inputs already.
        let is_normal = is_bounded && !settings.is_paper();
        let input = |number| prior::input(is_normal, number);
        let [mean, narrow, lower, upper, rival] = *numbers;
        let sd = widened(square(narrow), widening);
        let margin = QUANTILE * (sd - narrow);
        let (lower, upper) = (lower - margin, upper + margin);
        let is_wide = upper - lower > 4.0 * WIDE;
        // The best answer's nodes, then the rival as one more.
        let mut weights = Vector6::repeat(rival_share);
        let mut inputs = Vector6::repeat(rival);
        let nodes = inputs.as_mut_slice().iter_mut().zip(weights.as_mut_slice());
        for ((place, weight), (node, share)) in nodes.zip(NODES.iter().zip(&WEIGHTS)) {
            (*place, *weight) = (mean + sd * node, share * (1.0 - rival_share));
        }
        inputs.apply(|number| *number = input(*number));
        let (mean_input, input_sd) = moments(inputs, &weights);
        inputs.apply(|input| *input = prior.value(*input));
        let (value, value_sd) = moments(inputs, &weights);
        let (mut lower, mut upper) = (input(lower), input(upper));
        // The interval knows of all rivals, and the moments of one.
        let quarter = if rival_share > 0.0 { 0.25 } else { 0.0 };
        let input_sd = larger(quarter * (upper - lower), input_sd);

        let bit = 1u32.wrapping_shl(index as u32);
        let gap = 1.0 - mean_input.abs();
        let is_pressed = self.is_poor && is_normal && mean.abs() > PRESSED;
        // These are the intervals' widths where `z` keeps nine tenths of its standard deviation.
        if upper - lower > if is_bounded { 1.84 } else { 3.53 } && gap > 0.0 && !is_pressed {
            self.uninformed |= bit;
        } else if is_pressed
            || is_bounded && gap < larger(PILED_UP * input_sd, NEAR_BOUND)
            || mean_input.abs() > FAR_OUT
        {
            if mean < 0.0 {
                self.low |= bit;
            } else {
                self.high |= bit;
            }
        }
        // No normal reaches a bound, but the truth may lie on it.
        let near = 1.0 - larger(REACH * (upper - lower), NEAR_BOUND);
        if is_bounded && lower < -near {
            lower = -1.0;
        }
        if is_bounded && upper > near {
            upper = 1.0;
        }
        if is_wide {
            self.wide |= bit & !self.uninformed;
        }
        let (lower, upper) = (prior.value(lower), prior.value(upper));
        let value_sd = larger(quarter * (upper - lower), value_sd);
        *numbers = [
            value,
            value_sd,
            smaller(lower, value),
            larger(upper, value),
            // What the rival adds to a covariance is the product of two of these.
            (rival - mean) * sqrt(rival_share * (1.0 - rival_share) / widening),
        ];
    }

    /// A parameter's warning `of_a_bound`, which comes first as the likelier cause, or its other one.
    pub fn warning(&self, parameter: u8, of_a_bound: bool) -> Option<Warning> {
        let has = |flags: u32| flags.wrapping_shr(parameter.into()) & 1 == 1;
        match of_a_bound {
            true if has(self.low) => Some(Warning::AtLowerBound { parameter }),
            true => has(self.high).then_some(Warning::AtUpperBound { parameter }),
            false if has(self.ambiguous) => Some(Warning::Ambiguous { parameter }),
            false => has(self.uninformed).then_some(Warning::Uninformed { parameter }),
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
