//! The surrogate's inputs, in `f64`: −1 to 1 across a bounded prior, standard deviations in a normal one.

use crate::problem::Prior;

impl Prior {
    /// The input at `value`. It lies beyond ±1 for a value outside the bounds.
    pub(crate) fn input(&self, value: f64) -> f64 {
        match *self {
            Self::Uniform { lower, upper } => 2.0 * (value - lower) / (upper - lower) - 1.0,
            Self::LogUniform { lower, upper } => {
                2.0 * libm::log(value / lower) / libm::log(upper / lower) - 1.0
            }
            Self::Normal { mean, sd } => (value - mean) / sd,
        }
    }

    /// The change of the value that moves the input by 1; of its logarithm, if that is uniform.
    pub(crate) fn per_input(&self) -> f64 {
        match *self {
            Self::Uniform { lower, upper } => 0.5 * (upper - lower),
            Self::LogUniform { lower, upper } => 0.5 * libm::log(upper / lower),
            Self::Normal { sd, .. } => sd,
        }
    }

    /// The value at `input`.
    pub(crate) fn at_input(&self, input: f64) -> f64 {
        match *self {
            Self::Normal { mean, sd } => mean + sd * input,
            _ => self.quantile(0.5 * (input + 1.0)),
        }
    }

    /// A model's prior, unless its kind is new.
    pub(crate) fn widened(prior: tinyeki_core::Prior) -> Option<Self> {
        use tinyeki_core::Prior::{LogUniform, Normal, Uniform};
        Some(match prior {
            Uniform { lower, upper } => Self::Uniform {
                lower: lower.into(),
                upper: upper.into(),
            },
            LogUniform { lower, upper } => Self::LogUniform {
                lower: lower.into(),
                upper: upper.into(),
            },
            Normal { mean, sd } => Self::Normal {
                mean: mean.into(),
                sd: sd.into(),
            },
            _ => return None,
        })
    }

    /// The prior as a model holds it.
    pub(crate) fn narrowed(&self) -> tinyeki_core::Prior {
        use tinyeki_core::Prior::{LogUniform, Normal, Uniform};
        match *self {
            Self::Uniform { lower, upper } => Uniform {
                lower: lower as f32,
                upper: upper as f32,
            },
            Self::LogUniform { lower, upper } => LogUniform {
                lower: lower as f32,
                upper: upper as f32,
            },
            Self::Normal { mean, sd } => Normal {
                mean: mean as f32,
                sd: sd as f32,
            },
        }
    }
}
