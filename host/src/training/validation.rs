//! Judges a model in `f32`, through the core's code, on solves that it was not fitted to.

use tinyeki_core::format::TILE;

use super::encode::ModelParts;
use super::examples::Examples;
use super::goals::BESIDE_TOLERANCES;
use crate::Result;
use crate::model::{Moments, evaluate};
use crate::statistics::rms;

/// `f32` holds a reading to about this share of its size, so no error is counted as less.
const ROUNDING: f64 = 2e-7;

impl ModelParts<'_> {
    /// Stores the validation error and the scouts' errors. Returns the root mean square of each
    /// example's error, in the unit of the examples.
    pub fn validate(&mut self, examples: &Examples) -> Result<Vec<f64>> {
        let mut squares = vec![0.0; examples.len()];
        self.compare(examples, |example, _, error| {
            squares[example] += error * error
        })?;
        let mean = |squares: f64| (squares / examples.slots() as f64).sqrt();
        let errors: Vec<f64> = squares.into_iter().map(mean).collect();

        // Each reading counts by one over its stated noise, as its error does.
        let level = |readings: &Vec<f64>| {
            let sensors = (0..examples.sensors()).cycle();
            let pairs = sensors
                .zip(readings)
                .map(|(s, &w)| self.whitening.reading(s, w));
            rms(pairs.map(|(reading, noise)| reading / noise))
        };
        let levels: Vec<f64> = examples.readings.iter().map(level).collect();
        // A solve whose readings all vanish has no relative error to speak of.
        let least = 1e-6 * self.scale;
        let pairs = || errors.iter().zip(&levels);
        let relative = pairs().map(|(error, level)| error / level.max(least));
        self.validation_error = relative.sum::<f64>() / errors.len() as f64;
        let felt: Vec<_> = pairs().map(|(e, level)| e.max(ROUNDING * level)).collect();
        // A station is judged on few solves, and by default settles for no larger error unless it must.
        let is_rough = self.station.is_some() && self.validation_error > BESIDE_TOLERANCES;
        self.scouts.set_errors(examples, &felt, self.gain, is_rough);
        Ok(errors)
    }

    /// Calls `note` with each example, slot and error.
    pub fn compare(
        &self,
        examples: &Examples,
        mut note: impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        let file = self.file()?;
        let model = file.model();
        let (count, sensors) = (examples.len(), examples.sensors());
        let members = count.next_multiple_of(TILE);
        let inputs: Vec<f32> = (examples.inputs.col_iter())
            .flat_map(|inputs| (0..members).map(move |member| inputs[member.min(count - 1)] as f32))
            .collect();
        let mut coefficients = vec![0.0; model.rank() * members];
        evaluate(&model, &inputs, &mut coefficients);

        let moments = match self.station {
            Some(station) => Moments::Rows(&station.log),
            None => Moments::Times(&examples.times),
        };
        let mut sums = vec![0.0; members];
        moments.for_each(&model, |slot, basis| {
            sums.fill(basis[0]);
            for (value, coefficients) in basis[1..].iter().zip(coefficients.chunks(members)) {
                for (sum, coefficient) in sums.iter_mut().zip(coefficients) {
                    *sum += value * coefficient;
                }
            }
            let offset = self.constant(slot % sensors);
            for (example, (sum, exact)) in sums.iter().zip(&examples.readings).enumerate() {
                let error = f64::from(sum * self.scale as f32) - offset - exact[slot];
                // An overflow counts as a miss by a million times the spread, and stays a number.
                note(example, slot, error.abs().min(1e6 * self.scale));
            }
        })
    }
}
