//! What the checks on an estimate share: the best fit, and what is known of the noise.

use crate::arithmetic::{dot, larger, smaller};
use crate::eki::{Fit, Noise};
use crate::elementary::sqrt;
use crate::evidence::{Evidence, Watch};
use crate::row::{Reading, Rows, weight};

/// The error of the surrogate is this many times its typical one in about one reading of a thousand.
pub(super) const SURROGATE_MARGIN: f32 = 4.0;

/// Residuals are in units of the model's scale, and for a reading of weight 1.
pub(super) struct Residuals<'r, 'a> {
    pub rows: Rows<'r, 'a>,
    pub evidence: &'r Evidence<'a>,
    pub noise: &'r Noise,
    pub fit: &'r Fit,
    /// Those of the best fit: the offsets, then the basis's.
    pub coefficients: &'r [f32],
    /// The sum of the squared residuals that they leave.
    pub squares: f32,
    /// The degrees of freedom that the fit leaves, and the variance of its residual.
    pub freedom: f32,
    pub variance: f32,
    /// No sensor is to blame for this residual: the surrogate's error, or a mean that lies beside a ridge.
    pub blameless: f32,
}

impl Residuals<'_, '_> {
    /// A reading less the fit, if its row can be made. Under a drift, the fit is not that of its time.
    #[inline(never)]
    pub fn of(&mut self, reading: Reading) -> Option<f32> {
        if !self.evidence.drifting.words.is_empty() {
            return None;
        }
        let row = self.rows.at(reading).ok()?;
        let (target, entries) = row.entries.split_last()?;
        Some(target - dot(entries, self.coefficients))
    }

    /// What turns the residual of a reading into that of one of weight 1.
    #[inline(never)]
    pub fn root_weight(&self, sensor: u8, value: f32) -> f32 {
        sqrt(weight::of(
            self.rows.model,
            self.rows.noise_sd,
            sensor.into(),
            value,
        ))
    }

    /// The least and the greatest residual that one value of a sensor would have between two times, if
    /// rows can be made there.
    #[inline(never)]
    pub fn over(&mut self, sensor: u8, value: f32, [start, end]: [f32; 2]) -> Option<[f32; 2]> {
        let mut extremes = [self.of(Reading {
            sensor,
            time: end,
            value,
        })?; 2];
        // Uneven shares, so that a periodic heater cannot look steady.
        for share in [0.0, 0.23, 0.52, 0.71] {
            let time = start + share * (end - start);
            if let (Some(residual), [least, greatest]) = (
                self.of(Reading {
                    sensor,
                    time,
                    value,
                }),
                extremes,
            ) {
                extremes = [smaller(residual, least), larger(residual, greatest)];
            }
        }
        Some(extremes)
    }

    /// The finest step that any sensor has shown, in its unit, or zero.
    #[inline(never)]
    pub fn finest_step(&self) -> f32 {
        let steps = self
            .evidence
            .watches
            .iter()
            .map(|words| Watch::read(words).step);
        steps.fold(0.0, |finest, step| {
            match step > 0.0 && (finest == 0.0 || step < finest) {
                true => step,
                false => finest,
            }
        })
    }
}
