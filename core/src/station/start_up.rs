//! Takes an unknown past out of a station's readings.
//!
//! The filters start as if the first row had stood for ever, and cross a gap on a straight line. What
//! really happened adds a transient to each sensor. Training finds a few decaying functions that
//! span those transients, and scales them so that their amplitudes have a unit prior against the noise.
//!
//! The amplitudes are further unknowns of the least-squares problem, and come first in its triangular
//! factor. Only their rows of that factor are kept here. A reading is rotated through those rows, and
//! what is left of it holds the parameters alone, with the amplitudes integrated out.

use crate::arithmetic::take;

/// The words for `count` start-up columns before `columns` others: a row to work in, and the rows
/// of each sensor's factor.
pub(super) fn len(count: usize, columns: usize, sensors: usize) -> usize {
    (count + columns + 1) * (1 + sensors * count)
}

/// Rotates `row` through the first `count` rows of a factor, and returns what is left of a weight of 1.
///
/// Each stored row is as long as `row`: `d − 1`, then the entries right of the diagonal, then unused
/// words. So a factor of zeros is the prior alone.
#[inline(never)]
pub(super) fn eliminate(mut factor: &mut [f32], count: usize, mut row: &mut [f32]) -> f32 {
    let (width, mut weight) = (row.len(), 1.0);
    for _ in 0..count {
        let (Some(&mut pivot), [information, upper @ ..]) =
            (row.split_off_first_mut(), take(&mut factor, width))
        else {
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
            let weight = eliminate(&mut factor, 1, &mut row);
            products += weight * row[1] * row[2];
            squares += weight * row[1] * row[1];
        }
        assert!((products / squares - 2.0).abs() < 1e-4);
    }
}
