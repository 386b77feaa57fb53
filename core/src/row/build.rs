//! Builds a reading's row: which offset it has, the basis, and last the reading less the mean.
//!
//! A whitened model is linearised at the reading, so that each row is in units of the model's scale.

use serde::{Deserialize, Serialize};

use super::weight;
use crate::arithmetic::scale;
use crate::error::Error;
use crate::model::Model;

/// The largest reading, over the model's scale, whose square sums without overflow.
const LARGEST_READING: f32 = 1e9;

/// One value of one sensor.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub sensor: u8,
    pub time: f32,
    pub value: f32,
}

/// What a reading says of the offsets and the coefficients.
pub(crate) struct Row<'r> {
    pub reading: Reading,
    /// One for each column of the factor, and then the target.
    pub entries: &'r mut [f32],
    /// The reading's value over the model's scale.
    pub size: f32,
    pub weight: f32,
    /// The target's bias, over the variance of a reading of weight 1. See [`weight::lean`].
    pub lean: f32,
}

impl Row<'_> {
    /// The reading less the model's mean.
    pub fn target(&self) -> f32 {
        self.entries.last().copied().unwrap_or(0.0)
    }
}

/// Makes rows, one at a time.
pub(crate) struct Rows<'r, 'a> {
    pub model: &'r Model<'a>,
    /// That of the settings, on which the weights depend.
    pub noise_sd: Option<f32>,
    pub buffer: &'r mut [f32],
}

impl Rows<'_, '_> {
    /// The words of the buffer: a row, and the mean before it has been taken from the reading.
    pub fn len(model: &Model) -> usize {
        model.columns() + 2
    }

    /// The row of a reading at any time that the model's own basis covers. Where the basis comes from
    /// measured series there is no such time, so a row that has passed cannot be made again.
    #[inline(never)]
    pub fn at(
        &mut self,
        Reading {
            sensor,
            time,
            value,
        }: Reading,
    ) -> Result<Row<'_>, Error> {
        let model = self.model;
        model.basis(sensor.into(), time, self.basis())?;
        self.finish(Reading {
            sensor,
            time,
            value,
        })
    }

    /// Where the mean and the basis go.
    pub fn basis(&mut self) -> &mut [f32] {
        match self.buffer.get_mut(self.model.offsets()..) {
            Some([basis @ .., _]) => basis,
            _ => &mut [],
        }
    }

    /// The row of a reading whose [`basis`](Self::basis) has been written.
    #[inline(never)]
    pub fn finish(&mut self, reading: Reading) -> Result<Row<'_>, Error> {
        let (model, sensor) = (self.model, usize::from(reading.sensor));
        if sensor >= model.sensors_read() {
            return Err(Error::UnknownSensor);
        }
        let Some([mean, .., target]) = self.buffer.get_mut(model.offsets()..) else {
            return Err(Error::WrongShape);
        };
        let size = reading.value / model.scale;
        let whitened = model.whiten(sensor, size);
        *target = whitened.value - *mean;
        if target.is_nan() || target.abs() > LARGEST_READING {
            return Err(Error::InvalidReading);
        }
        if whitened.slope != 1.0 {
            scale(self.buffer, whitened.slope);
        }
        // The offsets' columns end where the mean stood.
        let entries = self.buffer.get_mut(1..).unwrap_or_default();
        for (entry, &owner) in entries.iter_mut().zip(model.offsets) {
            *entry = if owner == reading.sensor { 1.0 } else { 0.0 };
        }
        let (mut weight, mut lean) = (1.0, 0.0);
        if !model.noise.is_empty() {
            weight = weight::of(model, self.noise_sd, sensor, reading.value);
            lean =
                weight::lean(model, self.noise_sd, sensor, reading.value, whitened.growth) / weight;
        }
        Ok(Row {
            reading,
            entries,
            size,
            weight,
            lean,
        })
    }

    /// A row of zeros, which is no sensor's reading.
    pub fn blank(&mut self) -> &mut [f32] {
        let entries = self.buffer.get_mut(1..).unwrap_or_default();
        crate::arithmetic::clear(entries);
        entries
    }
}
