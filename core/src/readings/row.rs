//! A reading as one row of the least-squares problem.

use super::watch::Reading;
use crate::arithmetic::scale;
use crate::{Error, Model};

/// The largest reading, over the model's scale, whose square sums without overflow.
pub(crate) const LARGEST_READING: f32 = 1e9;

/// Builds a reading's row in `buffer`, which has `columns + 2` words: which offset it has, the
/// basis, and last the reading less the mean. A whitened model is linearised at the reading, so that
/// the row is in units of the model's scale all the same.
#[inline(never)]
pub(crate) fn row_of<'b>(
    model: &Model,
    sensor: usize,
    [time, value]: Reading,
    buffer: &'b mut [f32],
) -> Result<&'b mut [f32], Error> {
    let Some([values @ .., _]) = buffer.get_mut(model.offsets()..) else {
        return Err(Error::WrongShape);
    };
    model.basis(sensor, time, values)?;
    finish_row(model, sensor, value, buffer)
}

/// The rest of [`row_of`], once the mean and the basis stand in `buffer` after the offsets' words.
#[inline(never)]
pub(crate) fn finish_row<'b>(
    model: &Model,
    sensor: usize,
    value: f32,
    buffer: &'b mut [f32],
) -> Result<&'b mut [f32], Error> {
    let Some([values @ .., target]) = buffer.get_mut(model.offsets()..) else {
        return Err(Error::WrongShape);
    };
    if sensor >= model.sensors_read() {
        return Err(Error::UnknownSensor);
    }
    let (whitened, slope) = model.whiten(sensor, value);
    *target = whitened - values.first().unwrap_or(&0.0);
    if target.is_nan() || target.abs() > LARGEST_READING {
        return Err(Error::InvalidReading);
    }
    if slope != 1.0 {
        scale(buffer, slope);
    }
    // The offsets' columns end where the mean stood.
    let row = buffer.get_mut(1..).unwrap_or_default();
    for (entry, &owner) in row.iter_mut().zip(model.offsets) {
        *entry = if usize::from(owner) == sensor {
            1.0
        } else {
            0.0
        };
    }
    Ok(row)
}
