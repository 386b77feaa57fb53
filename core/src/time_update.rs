//! The time update of a square-root information filter, on a [`Factor`].
//!
//! The unknowns take a random step along a direction `g`: `c ← c + g w`. Each row then holds `w`
//! too, with the entry `(U g)ᵢ`. Rotating the rows into that of `w`'s prior, from the last one up,
//! keeps the triangle, and to drop that row integrates `w` out. This is exact.

use crate::arithmetic::{at, clear, dot, larger, square, tail, tail_mut};
use crate::factor::{Factor, RIDGE};

/// One random step.
pub(crate) struct Step<'s> {
    /// `g` from the column `first` on. It is zero elsewhere.
    pub direction: &'s [f32],
    pub first: usize,
    /// That of `w` given the unknowns whose rows it has passed, where a reading of weight 1 has 1.
    pub variance: f32,
    /// The row of `w`, which is at least as long as one of the factor.
    pub row: &'s mut [f32],
}

impl<'s> Step<'s> {
    /// A step that has passed no rows.
    pub fn new(direction: &'s [f32], first: usize, variance: f32, row: &'s mut [f32]) -> Self {
        clear(row);
        Self {
            direction,
            first,
            variance,
            row,
        }
    }
}

impl Factor<'_> {
    /// Adds `variance · g gᵀ` to the covariance.
    #[inline(never)]
    pub fn loosen(&mut self, step: &mut Step) {
        let (direction, first) = (step.direction, step.first);
        for index in (0..first + direction.len()).rev() {
            let ([weight, cells @ ..], [own, later @ ..]) =
                (self.row_mut(index), tail_mut(step.row, index))
            else {
                continue;
            };
            let along = match index.checked_sub(first) {
                Some(place) => at(direction, place) + dot(cells, tail(direction, place + 1)),
                None => dot(tail(cells, first - index - 1), direction),
            };
            let doubt = step.variance * *weight;
            if along == 0.0 || doubt == 0.0 {
                continue;
            }
            *own = along / (1.0 / doubt + square(along));
            for (cell, entry) in cells.iter_mut().zip(later) {
                *cell -= along * *entry;
                *entry += *own * *cell;
            }
            let growth = 1.0 + doubt * square(along);
            (*weight, step.variance) = (larger(*weight / growth, RIDGE), step.variance / growth);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_may_lie_past_the_rows_of_a_leading_factor() {
        let mut cells = [0.0; Factor::leading_len(1, 4)];
        let mut factor = Factor::leading(&mut cells, 4);
        factor.absorb(&mut [1.0, 0.0, 2.0, 0.0], 1.0);
        factor.loosen(&mut Step::new(&[1.0], 2, 0.5, &mut [0.0; 4]));
        // The row is 2 (c₀ + c₂)², so its variance of a half gains the step's.
        assert_eq!(factor.diagonal(0), 1.0);
    }

    #[test]
    fn the_mean_stays_and_the_covariance_gains_the_step() {
        let mut cells = [0.0; Factor::len(3)];
        let mut factor = Factor::new(&mut &mut cells[..], 3);
        factor.reset(0, 0.0);
        for x in [-1.0, 0.0, 0.5, 2.0, 3.0f32] {
            factor.absorb(&mut [1.0, x, x * x, x.sin()], 2.0);
        }
        let moments = |factor: &Factor| {
            let mut mean = [0.0; 4];
            factor.solve(&mut mean);
            let sums = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 3.0, 1.0]];
            (mean, sums.map(|mut sum| factor.spread(&mut sum)))
        };
        let (mean, variances) = moments(&factor);
        factor.loosen(&mut Step::new(&[2.0, -1.0], 1, 0.3, &mut [0.0; 4]));
        let (later_mean, later) = moments(&factor);
        for (index, along) in [0.0, 2.0, 5.0].into_iter().enumerate() {
            assert!((later_mean[index] - mean[index]).abs() < 1e-5);
            assert!((later[index] - variances[index] - 0.3 * along * along).abs() < 1e-4);
        }
    }
}
