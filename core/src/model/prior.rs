//! Priors, and the two coordinates that a parameter has besides its value.
//!
//! The inversion moves a standard normal `z`, so that bounds always hold. The surrogate takes an
//! input `x`: `erf(z / √2)`, from −1 to 1, for a bounded prior, and `z` itself for a normal one.

use serde::{Deserialize, Serialize};

use crate::arithmetic::{bounded, is_finite};
use crate::elementary::ln;

/// Within this many standard deviations of a normal prior, a model's values are finite.
const FURTHEST: f32 = 300.0;

/// The factors of `z` and `z³` in the logistic fit that [`input`] uses.
const LINEAR: f32 = 1.5976;
const CUBIC: f32 = 0.070_566;

/// One unknown of a model.
///
/// ```
/// # static MODEL: &[u8] = include_bytes!("../../tests/cooling.eki");
/// let model = tinyeki_core::Model::from_bytes(MODEL)?;
/// let rate = model.parameters().next().unwrap();
/// assert_eq!((rate.name, rate.unit), ("rate", "1/min"));
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Parameter<'a> {
    /// Its name in the problem file.
    pub name: &'a str,
    /// Its unit; may be empty.
    pub unit: &'a str,
    /// Its prior.
    pub prior: Prior,
}

/// What is known of a parameter before any reading.
///
/// ```
/// use tinyeki_core::Prior;
///
/// let prior = Prior::LogUniform { lower: 1.0, upper: 100.0 };
/// assert!((prior.value(0.0) - 10.0).abs() < 1e-5);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Prior {
    /// All values between two bounds are equally likely.
    Uniform {
        /// The least value.
        lower: f32,
        /// The greatest value.
        upper: f32,
    },
    /// All orders of magnitude between two positive bounds are equally likely.
    LogUniform {
        /// The least value.
        lower: f32,
        /// The greatest value.
        upper: f32,
    },
    /// A normal distribution.
    Normal {
        /// Its mean.
        mean: f32,
        /// Its standard deviation.
        sd: f32,
    },
}

impl Prior {
    /// The parameter's value at a surrogate input: −1 and 1 are the bounds of a bounded prior,
    /// and one standard deviation from the mean of a normal one.
    #[inline(never)]
    pub fn value(&self, input: f32) -> f32 {
        let share = 0.5 * (input + 1.0);
        match *self {
            Self::Uniform { lower, upper } => {
                bounded(lower + share * (upper - lower), lower, upper)
            }
            Self::LogUniform { lower, upper } => {
                let growth = libm::expf(share * ln(upper / lower));
                bounded(lower * growth, lower, upper)
            }
            Self::Normal { mean, sd } => mean + sd * input,
        }
    }

    pub(crate) fn is_bounded(&self) -> bool {
        !matches!(self, Self::Normal { .. })
    }

    /// Whether every value that the inversion can reach is finite.
    pub(super) fn is_sound(&self) -> bool {
        let (below, above, size) = match *self {
            Self::Uniform { lower, upper } => (lower, upper, upper - lower),
            Self::LogUniform { lower, upper } if lower > 0.0 => (lower, upper, upper / lower),
            Self::LogUniform { .. } => return false,
            Self::Normal { mean, sd } => (0.0, sd, mean.abs() + 1e3 * sd),
        };
        below < above && is_finite(size)
    }
}

/// The surrogate input at the standard normal `normal`.
#[inline(never)]
pub(crate) fn input(is_bounded: bool, normal: f32) -> f32 {
    let normal = bounded(normal, -FURTHEST, FURTHEST);
    if is_bounded {
        // Page's logistic fit to the normal distribution function (1977). It is off by 1.4e-4 at
        // most, which changes the prior by nothing that matters, and it saves a kilobyte.
        1.0 - 2.0 / (1.0 + libm::expf(normal * (LINEAR + CUBIC * normal * normal)))
    } else {
        normal
    }
}

/// The derivative of a bounded prior's `input` by its standard normal.
#[inline(never)]
pub(crate) fn slope(normal: f32, input: f32) -> f32 {
    0.5 * (1.0 - input * input) * (LINEAR + 3.0 * CUBIC * normal * normal)
}

/// The standard normal at a bounded prior's `input`, which is held just inside its bounds.
pub(crate) fn normal(input: f32) -> f32 {
    let input = bounded(input, -0.999_99, 0.999_99);
    let logit = ln((1.0 + input) / (1.0 - input));
    // Newton's method on the cubic.
    (0..5).fold(0.0, |z: f32, _| {
        (logit + 2.0 * CUBIC * z * z * z) / (LINEAR + 3.0 * CUBIC * z * z)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slope_and_the_inverse_agree_with_the_map() {
        for z in [-3.5, -1.2, 0.0, 0.4, 2.5] {
            let x = input(true, z);
            let difference = (input(true, z + 0.02) - input(true, z - 0.02)) / 0.04;
            assert!((normal(x) - z).abs() < 1e-3, "{z}");
            assert!((slope(z, x) / difference - 1.0).abs() < 0.01, "{z}");
        }
    }
}
