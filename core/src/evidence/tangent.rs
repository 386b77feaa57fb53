//! The model's outputs near one point, as a plane: `c(x) ≈ c(x₀) + J (x − x₀)`.
//!
//! `x` holds the unknowns as the surrogate takes them, and `c` has a value for each column of the
//! readings' factor. A column of `J` is the way in which one unknown's drift moves `c`.

use crate::arithmetic::{
    add_scaled, at, dot, larger, nth_row, nth_row_mut, put, rows, rows_mut, squares, take,
};
use crate::limits::TILE;

/// How far the members stand from the point. At this distance the curvature and the rounding of
/// `f32` each cost about 1e-4 of a slope.
pub(crate) const STEP: f32 = 0.01;

/// Maps a row of inputs for each unknown to a row for each column, with so many members in each.
/// It may work in the words after the inputs.
pub(crate) type Evaluate<'e> = dyn FnMut(&mut [f32], &mut [f32], usize) + 'e;

pub(crate) struct Tangent<'t> {
    /// `x₀`.
    pub point: &'t mut [f32],
    /// `c(x₀)`.
    values: &'t mut [f32],
    /// `Jᵀ`: unknowns by columns.
    pub slopes: &'t mut [f32],
}

impl<'t> Tangent<'t> {
    pub fn len(unknowns: usize, columns: usize) -> usize {
        unknowns + (1 + unknowns) * columns
    }

    /// Takes its words from the front of `words`, as they are.
    pub fn new(words: &mut &'t mut [f32], unknowns: usize, columns: usize) -> Self {
        Self {
            point: take(words, unknowns),
            values: take(words, columns),
            slopes: take(words, unknowns * columns),
        }
    }

    /// A pair on each axis, in whole tiles.
    pub fn members(unknowns: usize) -> usize {
        (2 * unknowns).next_multiple_of(TILE)
    }

    /// Lays the plane at `point`.
    pub fn lay(&mut self, evaluate: &mut Evaluate, mut scratch: &mut [f32]) {
        let (unknowns, columns) = (self.point.len(), self.values.len());
        let members = Self::members(unknowns);
        let (outputs, inputs) = (take(&mut scratch, columns * members), scratch);
        for (unknown, &centre) in self.point.iter().enumerate() {
            let row = nth_row_mut(inputs, members, unknown);
            row.fill(centre);
            put(row, 2 * unknown, centre + STEP);
            put(row, 2 * unknown + 1, centre - STEP);
        }
        evaluate(inputs, outputs, members);
        for (column, row) in rows(outputs, members).enumerate() {
            put(
                self.values,
                column,
                row.iter().sum::<f32>() / members as f32,
            );
            for unknown in 0..unknowns {
                let rise = at(row, 2 * unknown) - at(row, 2 * unknown + 1);
                put(self.slopes, unknown * columns + column, rise / (2.0 * STEP));
            }
        }
    }

    /// `∂c / ∂x` of one unknown.
    pub fn direction(&self, unknown: usize) -> &[f32] {
        nth_row(self.slopes, self.values.len(), unknown)
    }

    /// `lost` holds earlier slopes less the present ones. Takes out of each unknown's what a change of
    /// the unknown `by` can make up for, and writes that change to `shares`.
    pub fn make_up(&self, by: usize, lost: &mut [f32], shares: &mut [f32]) {
        let direction = self.direction(by);
        let size = larger(squares(direction), f32::MIN_POSITIVE);
        for (lost, share) in rows_mut(lost, direction.len()).zip(shares) {
            *share = dot(lost, direction) / size;
            add_scaled(lost, -*share, direction);
        }
    }

    /// Turns a row `[a, b]` on the columns into one on the unknowns: `[a J, b − a·c(x₀) + a J x₀]`.
    pub fn linearise(&self, row: &[f32], linear: &mut [f32]) {
        let mut target = at(row, self.values.len()) - dot(row, self.values);
        for (unknown, centre) in self.point.iter().enumerate() {
            let slope = dot(row, self.direction(unknown));
            put(linear, unknown, slope);
            target += slope * centre;
        }
        put(linear, self.point.len(), target);
    }
}
