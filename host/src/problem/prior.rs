//! What is known of an unknown before any reading.

use std::f64::consts::{PI, SQRT_2};

/// The distribution of an unknown before any reading.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Prior {
    /// Any value between the bounds is as likely as another.
    Uniform {
        /// The least value.
        lower: f64,
        /// The greatest value.
        upper: f64,
    },
    /// The logarithm is uniform.
    LogUniform {
        /// The least value, above 0.
        lower: f64,
        /// The greatest value.
        upper: f64,
    },
    /// A Gaussian.
    Normal {
        /// Its mean.
        mean: f64,
        /// Its standard deviation.
        sd: f64,
    },
}

impl Prior {
    /// The value below which the share `probability` of the prior lies.
    pub fn quantile(&self, probability: f64) -> f64 {
        let between = |lower: f64, upper: f64| lower * (1.0 - probability) + upper * probability;
        match *self {
            Self::Uniform { lower, upper } => between(lower, upper).max(lower).min(upper),
            Self::LogUniform { lower, .. } if probability <= 0.0 => lower,
            Self::LogUniform { upper, .. } if probability >= 1.0 => upper,
            Self::LogUniform { lower, upper } => {
                let value = libm::exp(between(libm::log(lower), libm::log(upper)));
                value.max(lower).min(upper)
            }
            Self::Normal { mean, sd } => mean + sd * normal_quantile(probability),
        }
    }

    /// The share of the prior that lies below `value`.
    pub fn cdf(&self, value: f64) -> f64 {
        let share = match *self {
            Self::Uniform { lower, upper } => (value - lower) / (upper - lower),
            Self::LogUniform { lower, upper } => {
                libm::log(value.max(lower) / lower) / libm::log(upper / lower)
            }
            Self::Normal { mean, sd } => normal_cdf((value - mean) / sd),
        };
        share.clamp(0.0, 1.0)
    }
}

/// The standard normal distribution function Φ.
pub fn normal_cdf(deviate: f64) -> f64 {
    0.5 * libm::erfc(-deviate / SQRT_2)
}

/// The inverse of [`normal_cdf`], to rounding error. It is infinite at 0 and 1.
pub fn normal_quantile(probability: f64) -> f64 {
    if probability > 0.5 {
        return -normal_quantile(1.0 - probability);
    }
    if probability == 0.5 {
        return 0.0;
    }
    if probability < f64::MIN_POSITIVE {
        return f64::NEG_INFINITY;
    }
    // Abramowitz and Stegun 26.2.22 is good to 3e-3, and each Halley step triples the digits.
    let tail = (-2.0 * libm::log(probability)).sqrt();
    let mut deviate = (2.30753 + 0.27061 * tail) / (1.0 + (0.99229 + 0.04481 * tail) * tail) - tail;
    for _ in 0..3 {
        let density = libm::exp(-0.5 * deviate * deviate) / (2.0 * PI).sqrt();
        let newton = (normal_cdf(deviate) - probability) / density;
        deviate -= newton / (1.0 + 0.5 * deviate * newton);
    }
    deviate
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_quantiles_match_the_tables() {
        for (probability, deviate) in [
            (0.975, 1.959_963_984_540_054),
            (0.25, -0.674_489_750_196_081_7),
            (1e-10, -6.361_340_902_404_056),
        ] {
            assert!((normal_quantile(probability) - deviate).abs() < 1e-14);
        }
    }

    #[test]
    fn the_cdf_undoes_the_quantile() {
        let (lower, upper) = (1e-12, 1e-8);
        let decades = Prior::LogUniform { lower, upper };
        assert!((decades.quantile(0.25) / 1e-11 - 1.0).abs() < 1e-13);
        let normal = Prior::Normal { mean: 3.0, sd: 2.0 };
        for prior in [Prior::Uniform { lower, upper }, decades, normal] {
            for probability in [1e-6, 0.3, 0.5, 0.99] {
                assert!((prior.cdf(prior.quantile(probability)) - probability).abs() < 1e-13);
            }
        }
    }
}
