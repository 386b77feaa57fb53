//! Tells when an experiment's answer rests on a few large readings.
//!
//! The core widens the intervals where those look noisier than the rest. But so few may all fit well by
//! chance, and then only the user can know what their noise is.

use tinyeki_core::{Status, Warning};

use super::{Estimate, WarningKind};

/// A peak is short if its squares sum to less than this many of the largest one,
const SHORT: f64 = 3.0;
/// and the log has at least so many readings, which are then mostly quiet.
const FEWEST_READINGS: u32 = 12;
/// A peak that is not this many times the residual would gain little from a noise of a few per cent.
const TALL: f64 = 100.0;

/// The readings' squares.
#[derive(Default)]
pub(super) struct Peak {
    sum: f64,
    largest: f64,
}

impl Peak {
    pub fn see(&mut self, value: f64) {
        self.sum += value * value;
        self.largest = self.largest.max(value * value);
    }

    /// The note for an estimate whose noise is not stated, unless it has been warned of.
    pub fn note(&self, estimate: &Estimate) -> Option<String> {
        let is_told = |kind| matches!(kind, WarningKind::Fit(Warning::UnevenNoise { .. }));
        let is_short = self.sum < SHORT * self.largest
            && estimate.readings >= FEWEST_READINGS
            && self.largest.sqrt() > TALL * f64::from(estimate.rms_residual);
        let is_trusted = estimate.status == Status::Converged
            && estimate.rejected == 0
            && !estimate.warning_kinds().any(is_told);
        (is_short && is_trusted).then(|| {
            "the answer rests on a few large readings, which are too few to show their noise; if it grows \
            with the reading, state it as `relative` under [noise], or the intervals may be too narrow"
                .to_owned()
        })
    }
}
