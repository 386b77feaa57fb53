//! Gaussian noise, sized as a share of the largest reading.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, Result};

/// A seeded source of noise.
#[derive(Debug, Clone)]
pub struct Noise {
    share: f64,
    generator: Xoshiro256PlusPlus,
}

impl Noise {
    /// Noise whose standard deviation is `share` times the largest reading in size.
    ///
    /// # Errors
    /// `share` is negative or not finite.
    pub fn new(share: f64, seed: u64) -> Result<Self> {
        if !(share.is_finite() && share >= 0.0) {
            let cause = format!("⟨noise⟩ must be a finite number, not below 0, but is {share}");
            return Err(Error::new(cause).remedy("give a share of the largest reading: 0.03 is 3%"));
        }
        Ok(Self {
            share,
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
        })
    }

    /// Adds fresh noise to each reading, and returns its standard deviation.
    ///
    /// # Errors
    /// A sum overflows.
    pub fn add_to(&mut self, readings: &mut [f64]) -> Result<f64> {
        let sd = self.share
            * readings
                .iter()
                .fold(0.0, |largest, value| value.abs().max(largest));
        for reading in readings {
            let deviate: f64 = StandardNormal.sample(&mut self.generator);
            *reading += sd * deviate;
            if !reading.is_finite() {
                return Err(Error::new(format!("⟨noise⟩ {:e} is too large", self.share)));
            }
        }
        Ok(sd)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spread_is_the_share_of_the_largest_size() {
        let mut readings = vec![0.0; 40_000];
        readings[0] = -50.0;
        assert_eq!(Noise::new(0.04, 1).unwrap().add_to(&mut readings), Ok(2.0));
        let variance = readings[1..].iter().map(|value| value * value).sum::<f64>() / 39_999.0;
        assert!((variance.sqrt() - 2.0).abs() < 0.03, "{variance}");
    }
}
