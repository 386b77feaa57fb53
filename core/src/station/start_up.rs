//! Takes an unknown past out of a station's readings.
//!
//! The filters start as if the first row had stood for ever, and cross a gap on a straight line. What
//! really happened adds a transient to each sensor. Training finds a few decaying functions that
//! span those transients, and scales them so that their amplitudes have a unit prior against the noise.
//!
//! The amplitudes are further unknowns of the least-squares problem, and come first in its triangular
//! factor. Only their rows of that factor are kept here. A reading is rotated through those rows, and
//! what is left of it holds the parameters alone, with the amplitudes integrated out.

use super::filters::weighted_sum;
use crate::arithmetic::{self, copy};
use crate::model::station::Station;

/// The words for `count` start-up columns before `columns` others. They are all zero at a start.
pub(super) fn len(count: usize, columns: usize, sensors: usize) -> usize {
    1 + sensors + (count + columns + 1) * (1 + sensors * count)
}

/// The time constant that the factors have been told of, each sensor's latest weight, and the
/// rest: a row to work in, then the rows of each sensor's factor.
pub(super) fn parts(
    words: &mut [f32],
    sensors: usize,
) -> Option<(&mut [f32; 1], &mut [f32], &mut [f32])> {
    let (constant, rest) = words.split_first_chunk_mut()?;
    let (weights, rest) = rest.split_at_mut_checked(sensors)?;
    Some((constant, weights, rest))
}

/// Takes the start-up columns out of a sensor's row, which follows one spare word in `buffer`.
/// The row counts as so many `readings` of that sensor, and its weight afterwards is returned.
#[inline(never)]
pub(super) fn take(
    (station, sensor, sensors): (&Station, usize, usize),
    words: &mut [f32],
    decays: &[f32],
    buffer: &mut [f32],
    readings: f32,
) -> Option<f32> {
    let (_, weights, rest) = parts(words, sensors)?;
    let (count, row) = (station.start_columns, buffer.get_mut(1..)?);
    let (longer, factors) = rest.split_at_mut_checked(count + row.len())?;
    let (columns, others) = longer.split_at_mut_checked(count)?;
    for (index, column) in (sensor * count..).zip(columns) {
        *column = weighted_sum(station.start_weights.get(index * decays.len()..)?, decays);
    }
    copy(others, row);
    let factor = factors.get_mut(sensor * count * longer.len()..)?;
    let left = eliminate(factor, count, longer, readings);
    copy(row, longer.get(count..)?);
    Some(left * weights.get(sensor)?)
}

/// Rotates `row` through the first `count` rows of a factor, and returns the weight that is left.
///
/// Each stored row is as long as `row`: `d − 1`, then the entries right of the diagonal, then unused
/// words. So a factor of zeros is the prior alone.
#[inline(never)]
fn eliminate(mut factor: &mut [f32], count: usize, mut row: &mut [f32], mut weight: f32) -> f32 {
    let width = row.len();
    for _ in 0..count {
        let (Some(&mut pivot), [information, upper @ ..]) = (
            row.split_off_first_mut(),
            arithmetic::take(&mut factor, width),
        ) else {
            break;
        };
        let (before, pull) = (1.0 + *information, weight * pivot);
        *information += pull * pivot;
        let after = 1.0 + *information;
        let (kept, taken) = (before / after, pull / after);
        weight *= kept;
        for (cell, entry) in upper.iter_mut().zip(&mut *row) {
            (*cell, *entry) = (kept * *cell + taken * *entry, *entry - pivot * *cell);
        }
    }
    weight
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_transient_does_not_bias_what_is_left() {
        // Readings of 2 sin t with a transient of 5 exp(−t / 9), which alone would give a slope of 2.2.
        let mut factor = [0.0; 3];
        let (mut products, mut squares) = (0.0, 0.0);
        for time in (0..40u8).map(f32::from) {
            let (decay, signal) = ((-time / 9.0).exp(), time.sin());
            let mut row = [1e3 * decay, signal, 2.0 * signal + 5.0 * decay];
            let weight = eliminate(&mut factor, 1, &mut row, 1.0);
            products += weight * row[1] * row[2];
            squares += weight * row[1] * row[1];
        }
        assert!((products / squares - 2.0).abs() < 1e-4);
    }
}
