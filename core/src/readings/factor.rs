//! A least-squares problem that takes its rows one at a time, in constant memory.
//!
//! The factor holds weights `d`, a unit upper triangle `U` and targets `θ`, such that for every `c`
//!
//! `Σ_rows w (b − a·c)² = Σ_i d_i (θ_i − (U c)_i)² + what the rows left over`.
//!
//! Rows go in by Givens rotations without square roots (Gentleman, 1973), since a root is software
//! on most microcontrollers. Row `i` is stored as `d_i`, the entries right of the diagonal, `θ_i`.

use crate::arithmetic::{add_carrying, dot, larger, rows_mut, take};

/// The weight of a direction that no row has touched. It bounds `U`, so nothing overflows, and
/// against readings of size 1 it is below rounding.
pub(crate) const RIDGE: f32 = 1e-14;

pub(crate) struct Factor<'a> {
    cells: &'a mut [f32],
    columns: usize,
}

impl<'a> Factor<'a> {
    pub const fn len(columns: usize) -> usize {
        columns * (columns + 3) / 2
    }

    /// Takes the factor's cells from the front of `buffer`, as they are.
    pub fn new(buffer: &mut &'a mut [f32], columns: usize) -> Self {
        let cells = take(buffer, Self::len(columns));
        Self { cells, columns }
    }

    /// Starts again from `Σ_i weight(i) · c_i²`.
    pub fn reset(&mut self, weight: &dyn Fn(usize) -> f32) {
        self.cells.fill(0.0);
        for (index, (diagonal, _)) in self.rows_mut().enumerate() {
            *diagonal = larger(weight(index), RIDGE);
        }
    }

    /// Multiplies the weight of every row so far.
    pub fn scale(&mut self, factor: f32) {
        for (diagonal, _) in self.rows_mut() {
            *diagonal = larger(*diagonal * factor, RIDGE);
        }
    }

    /// Adds the row `[a, b]`. Returns the weight that is left on its residual, which replaces `b`.
    ///
    /// After thousands of rows, one more changes each cell by less than its last digit. `carry`,
    /// if not empty, then keeps those digits: it has a cell for each of the factor's.
    #[inline(never)]
    pub fn absorb(&mut self, mut row: &mut [f32], mut weight: f32, mut carry: &mut [f32]) -> f32 {
        for (diagonal, upper) in self.rows_mut() {
            let Some(&mut pivot) = row.split_off_first_mut() else {
                break;
            };
            let carry = take(&mut carry, 1 + upper.len());
            if pivot == 0.0 {
                continue;
            }
            let gain = weight * pivot * pivot;
            let inverse = 1.0 / (*diagonal + gain);
            let (kept, taken) = (*diagonal * inverse, weight * pivot * inverse);
            weight *= kept;
            match carry {
                // The incremental form cancels where the new row outweighs the old ones.
                [diagonal_carry, carry @ ..] if kept > 0.5 => {
                    add_carrying(diagonal, diagonal_carry, gain);
                    for ((cell, entry), carry) in upper.iter_mut().zip(&mut *row).zip(carry) {
                        *entry -= pivot * *cell;
                        add_carrying(cell, carry, taken * *entry);
                    }
                }
                _ => {
                    carry.iter_mut().for_each(|carry| *carry *= kept);
                    *diagonal += gain;
                    for (cell, entry) in upper.iter_mut().zip(&mut *row) {
                        (*cell, *entry) = (kept * *cell + taken * *entry, *entry - pivot * *cell);
                    }
                }
            }
        }
        weight
    }

    /// Turns each column `c` of `matrix` into its residuals `√d_i (θ_i − (U c)_i)`.
    ///
    /// The matrix's rows stand for the factor's columns from `first` on; any beyond them count as
    /// zero. Its width `members` is a multiple of four.
    #[inline(never)]
    pub fn residuals(&self, first: usize, matrix: &mut [f32], members: usize) {
        let quads = members / 4;
        let mut rest = matrix.as_chunks_mut::<4>().0;
        for (diagonal, upper, target) in self.rows().skip(first) {
            let Some(row) = rest.split_off_mut(..quads) else {
                break;
            };
            let root = libm::sqrtf(diagonal);
            for (quad, values) in row.iter_mut().enumerate() {
                let mut sums = *values;
                for (cell, later) in upper.iter().zip(rows_mut(rest, quads)) {
                    for (sum, value) in sums.iter_mut().zip(later.get(quad).unwrap_or(&[0.0; 4])) {
                        *sum += cell * value;
                    }
                }
                *values = sums.map(|sum| root * (target - sum));
            }
        }
    }

    /// Writes the `c` that minimises the sum of squares.
    pub fn solve(&self, solution: &mut [f32]) {
        for (value, (_, _, target)) in solution.iter_mut().zip(self.rows()) {
            *value = target;
        }
        self.back_substitute(solution);
    }

    /// Multiplies a vector by `U⁻¹`.
    #[inline(never)]
    pub fn back_substitute(&self, vector: &mut [f32]) {
        let mut cells: &[f32] = self.cells;
        for (index, len) in (0..self.columns).rev().zip(2..) {
            let row = cells.split_off(cells.len().saturating_sub(len)..);
            if let (Some([_, upper @ ..]), Some([value, later @ ..])) =
                (row, vector.get_mut(index..self.columns))
            {
                *value -= dot(upper, later);
            }
        }
    }

    /// Multiplies a row vector by `U⁻¹`. A short vector stands for the last columns.
    #[inline(never)]
    pub fn forward_substitute(&self, mut vector: &mut [f32]) {
        for (_, upper, _) in self.rows().skip(self.columns.saturating_sub(vector.len())) {
            if let Some(&mut value) = vector.split_off_first_mut() {
                crate::arithmetic::add_scaled(vector, -value, upper);
            }
        }
    }

    /// `d_i`, the entries right of the diagonal, and `θ_i`.
    pub fn rows(&self) -> impl Iterator<Item = (f32, &[f32], f32)> {
        let mut cells: &[f32] = self.cells;
        let mut len = self.columns + 2;
        core::iter::from_fn(move || {
            len = len.checked_sub(1)?;
            match cells.split_off(..len)? {
                [diagonal, upper @ .., target] => Some((*diagonal, upper, *target)),
                _ => None,
            }
        })
    }

    /// `d_i`, and the rest of its row.
    fn rows_mut(&mut self) -> impl Iterator<Item = (&mut f32, &mut [f32])> {
        let mut cells: &mut [f32] = self.cells;
        let mut len = self.columns + 2;
        core::iter::from_fn(move || {
            len = len.checked_sub(1)?;
            cells.split_off_mut(..len)?.split_first_mut()
        })
    }
}

#[cfg(test)]
mod tests {
    use std::vec;

    use nalgebra::{Matrix3, Vector3};

    use super::*;

    /// Fits a noisy quadratic in `f32` by rotations, and in `f64` by the normal equations.
    fn fit(count: u32, carrying: bool) -> (Vector3<f64>, Vector3<f64>) {
        let mut cells = [0.0; Factor::len(3)];
        let mut carry = vec![0.0; if carrying { cells.len() } else { 0 }];
        let mut factor = Factor::new(&mut &mut cells[..], 3);
        factor.reset(&|_| 0.0);
        let (mut normal, mut right) = (Matrix3::zeros(), Vector3::zeros());
        for index in 0..count {
            let x = index as f32 / count as f32;
            let noise = (index.wrapping_mul(2_654_435_761) >> 16) as f32 / 65536.0 - 0.5;
            let mut row = [1.0, x, x * x, 1.0 + 2.0 * x - 3.0 * x * x + 0.01 * noise];
            let a = Vector3::new(row[0], row[1], row[2]).map(f64::from);
            normal += a * a.transpose();
            right += a * f64::from(row[3]);
            factor.absorb(&mut row, 1.0, &mut carry);
        }
        let mut solution = [0.0; 3];
        factor.solve(&mut solution);
        let determinant = |m: Matrix3<f64>| m.column(0).dot(&m.column(1).cross(&m.column(2)));
        let cramer = Vector3::from_fn(|column, _| {
            let mut replaced = normal;
            replaced.set_column(column, &right);
            determinant(replaced) / determinant(normal)
        });
        (Vector3::from(solution).map(f64::from), cramer)
    }

    fn gap((ours, exact): (Vector3<f64>, Vector3<f64>)) -> f64 {
        (ours - exact).iter().fold(0.0, |gap, x| x.abs().max(gap))
    }

    #[test]
    fn agrees_with_the_normal_equations() {
        assert!(gap(fit(50, false)) < 1e-5);
    }

    #[test]
    fn the_carry_keeps_a_million_rows_exact() {
        assert!(gap(fit(1_000_000, true)) < 1e-5);
        assert!(gap(fit(1_000_000, false)) > 1e-4);
    }
}
