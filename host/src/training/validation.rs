//! Judges a model in `f32`, through the core's code, on solves that it was not fitted to.

use tinyeki_core::format::TILE;

use super::encode::{ModelParts, median_offset};
use super::examples::Examples;
use crate::model::evaluate;
use crate::statistics::rms;
use crate::{Error, Result};

/// `f32` holds a reading to about this share of its size, so no error is counted as less.
const ROUNDING: f64 = 2e-7;

impl ModelParts<'_> {
    /// Stores the validation error and the scouts' errors. Returns the root mean square of each
    /// example's error, in the readings' unit.
    pub fn validate(&mut self, examples: &Examples) -> Result<Vec<f64>> {
        let errors = self.errors(examples)?;
        let levels: Vec<f64> = (examples.readings.iter())
            .map(|r| rms(r.iter().copied()))
            .collect();
        // A solve whose readings all vanish has no relative error to speak of.
        let least = 1e-6 * self.scale;
        let relative = errors
            .iter()
            .zip(&levels)
            .map(|(error, level)| error / level.max(least));
        self.validation_error = relative.sum::<f64>() / errors.len() as f64;
        let felt = errors
            .iter()
            .zip(&levels)
            .map(|(e, level)| e.max(ROUNDING * level));
        self.scouts
            .set_errors(examples, &felt.collect::<Vec<_>>(), self.gain);
        Ok(errors)
    }

    fn errors(&self, examples: &Examples) -> Result<Vec<f64>> {
        let file = self.file()?;
        let model = file.model();
        let (count, sensors) = (examples.len(), self.problem.sensors());
        let members = count.next_multiple_of(TILE);
        let inputs: Vec<f32> = (examples.inputs.col_iter())
            .flat_map(|inputs| (0..members).map(move |member| inputs[member.min(count - 1)] as f32))
            .collect();
        let mut coefficients = vec![0.0; model.rank() * members];
        evaluate(&model, &inputs, &mut coefficients);

        let mut squares = vec![0.0; count];
        let (mut basis, mut readings) = (vec![0.0; 1 + model.rank()], vec![0.0; members]);
        for slot in 0..examples.slots() {
            let (time, sensor) = (examples.times[slot / sensors.len()], slot % sensors.len());
            model
                .basis(sensor, time as f32, &mut basis)
                .map_err(Error::new)?;
            readings.fill(basis[0]);
            for (value, coefficients) in basis[1..].iter().zip(coefficients.chunks(members)) {
                for (reading, coefficient) in readings.iter_mut().zip(coefficients) {
                    *reading += value * coefficient;
                }
            }
            let offset = median_offset(&sensors[sensor]);
            for ((square, reading), exact) in
                squares.iter_mut().zip(&readings).zip(&examples.readings)
            {
                let reading = f64::from(reading * model.payload().scale) - offset;
                *square += (reading - exact[slot]).powi(2);
            }
        }
        // An overflow counts as a miss by a million times the spread, and stays a number.
        let error = |squares: f64| {
            (squares / examples.slots() as f64)
                .sqrt()
                .min(1e6 * self.scale)
        };
        Ok(squares.into_iter().map(error).collect())
    }
}
