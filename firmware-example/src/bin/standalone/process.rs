//! The process that an emulated board pretends to measure. The model itself plays it.

use tinyeki_core::format::{MAX_PARAMETERS, TILE};
use tinyeki_core::{Error, Model};

/// The rounds of an experiment, or the days of a station.
pub const ROUNDS: u8 = 20;
/// The simulation keeps its numbers on the stack, so it takes no larger model than this.
const MAX_RANK: usize = 48;

/// A process whose first parameter drifts across the middle half of its prior.
pub struct Process<'a> {
    model: Model<'a>,
    coefficients: [[f32; TILE]; MAX_RANK],
}

impl<'a> Process<'a> {
    pub fn new(model: Model<'a>) -> Self {
        let coefficients = [[0.0; TILE]; MAX_RANK];
        Self {
            model,
            coefficients,
        }
    }

    /// Sets the parameters for a round. Returns `false` if the model is too large.
    pub fn drift(&mut self, round: u8) -> bool {
        // The surrogate's inputs run from -1 to 1 across a prior. Constants stay at their centres.
        let mut inputs = [[0.0; TILE]; MAX_PARAMETERS];
        inputs[0] = [f32::from(round) / f32::from(ROUNDS) - 0.5; TILE];
        let inputs = inputs[..self.model.surrogate_inputs()].as_flattened();
        let outputs = self.coefficients[..self.model.rank().min(MAX_RANK)].as_flattened_mut();
        self.model.evaluate::<TILE>(inputs, outputs).is_ok()
    }

    /// What a sensor reads, where `write` gives the model's mean and basis for it.
    pub fn reading(
        &self,
        sensor: usize,
        write: impl FnOnce(&mut [f32]) -> Result<(), Error>,
    ) -> Option<f32> {
        let mut basis = [0.0; 1 + MAX_RANK];
        write(&mut basis[..=self.model.rank()]).ok()?;
        let terms = basis[1..].iter().zip(&self.coefficients);
        let sum: f32 = terms.map(|(mode, coefficient)| mode * coefficient[0]).sum();
        Some(self.model.reading(sensor, basis[0] + sum))
    }
}
