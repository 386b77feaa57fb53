//! Gaussian noise, sized in the readings' unit or as a share of the largest reading.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, Result};

/// A seeded source of noise.
#[derive(Debug, Clone)]
pub struct Noise {
    size: Size,
    generator: Xoshiro256PlusPlus,
}

#[derive(Debug, Clone, Copy)]
enum Size {
    Share(f64),
    Sd(f64),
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
            size: Size::Share(share),
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
        })
    }

    /// Noise whose standard deviation is `sd`, in the readings' unit.
    ///
    /// # Errors
    /// `sd` is negative or not finite.
    pub fn with_sd(sd: f64, seed: u64) -> Result<Self> {
        if !(sd.is_finite() && sd >= 0.0) {
            let cause = format!("⟨noise_sd⟩ must be a finite number, not below 0, but is {sd}");
            return Err(Error::new(cause).remedy("give it in the readings' unit"));
        }
        Ok(Self {
            size: Size::Sd(sd),
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
        })
    }

    /// Adds fresh noise to each reading, and returns its standard deviation.
    ///
    /// # Errors
    /// A sum overflows.
    pub fn add_to(&mut self, readings: &mut [f64]) -> Result<f64> {
        let largest = (readings.iter()).fold(0.0, |largest, value| value.abs().max(largest));
        let (sd, option, given) = match self.size {
            Size::Share(share) => (share * largest, "⟨noise⟩", share),
            Size::Sd(sd) => (sd, "⟨noise_sd⟩", sd),
        };
        for reading in readings {
            let deviate: f64 = StandardNormal.sample(&mut self.generator);
            *reading += sd * deviate;
            if !reading.is_finite() {
                return Err(Error::new(format!("{option} {given:e} is too large")));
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
