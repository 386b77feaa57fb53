//! A least-squares problem that takes its rows one at a time, in constant memory.
//!
//! The factor holds weights `d`, a unit upper triangle `U` and targets `θ`, such that for every `c`
//!
//! `Σ_rows w (b − a·c)² = Σ_i d_i (θ_i − (U c)_i)² + what the rows left over`.
//!
//! Rows go in by Givens rotations without square roots (Gentleman, 1973), since a root is software
//! on most microcontrollers. Row `i` is stored as `d_i`, the entries right of the diagonal, `θ_i`.

use crate::arithmetic::{add_carrying, add_scaled, add_scaled_lanes, dot, larger, square, take};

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
    #[inline(never)]
    pub fn new(buffer: &mut &'a mut [f32], columns: usize) -> Self {
        let cells = take(buffer, Self::len(columns));
        Self { cells, columns }
    }

    /// Starts again from `Σ_i d_i c_i²`, with `d_i` one before column `split` and `weight` from there on.
    pub fn reset(&mut self, split: usize, weight: f32) {
        self.cells.fill(0.0);
        self.change_diagonal(0.0, split, weight);
    }

    /// Multiplies the weight of every row so far.
    pub fn scale(&mut self, factor: f32) {
        self.change_diagonal(factor, 0, 0.0);
    }

    /// Adds the row `[a, b]`. Returns the weight that is left on its residual, which replaces `b`.
    #[inline(never)]
    pub fn absorb(&mut self, mut row: &mut [f32], mut weight: f32) -> f32 {
        let mut cells = &mut *self.cells;
        // What is left of the row is as long as the stored row that it meets.
        while let Some([diagonal, upper @ ..]) = cells.split_off_mut(..row.len())
            && let [pivot, entries @ ..] = row
        {
            let (pivot, before) = (*pivot, *diagonal);
            let (pull, gain) = (weight * pivot, weight * pivot * pivot);
            *diagonal = before + gain;
            let (kept, taken) = (before / *diagonal, pull / *diagonal);
            weight *= kept;
            if gain < before {
                nudge(upper, entries, pivot, taken);
            } else {
                // The increments would cancel, where the new row outweighs the old ones.
                let (mut cells, mut entries) = (upper, &mut *entries);
                while let ([cell, later_cells @ ..], [entry, later_entries @ ..]) = (cells, entries)
                {
                    (*cell, *entry) = (kept * *cell + taken * *entry, *entry - pivot * *cell);
                    (cells, entries) = (later_cells, later_entries);
                }
                // The row has taken the place of an empty one, and only the ridge is left of it.
                if before <= RIDGE && kept < f32::EPSILON {
                    return 0.0;
                }
            }
            row = entries;
        }
        weight
    }

    /// As [`absorb`](Self::absorb), for long streams. After thousands of rows, one more changes each
    /// cell by less than its last digit. `carry` keeps those digits, in a cell for each of the factor's.
    #[inline(never)]
    pub fn absorb_carrying(
        &mut self,
        mut row: &mut [f32],
        mut weight: f32,
        mut carry: &mut [f32],
    ) -> f32 {
        let mut cells = &mut *self.cells;
        while let Some(stored) = cells.split_off_mut(..row.len())
            && let Some([diagonal_carry, carry @ ..]) = carry.split_off_mut(..row.len())
            && let ([diagonal, upper @ ..], [pivot, entries @ ..]) = (&mut *stored, &mut *row)
        {
            let (pivot, gain) = (*pivot, weight * *pivot * *pivot);
            if gain < *diagonal {
                let share = weight / (*diagonal + gain);
                weight = share * *diagonal;
                add_carrying(diagonal, diagonal_carry, gain);
                for ((cell, entry), carry) in upper.iter_mut().zip(entries).zip(carry) {
                    *entry -= pivot * *cell;
                    add_carrying(cell, carry, share * pivot * *entry);
                }
            } else {
                // The increments would cancel, where the new row outweighs the old ones.
                carry.fill(0.0);
                weight = Factor {
                    cells: stored,
                    columns: 1,
                }
                .absorb(row, weight);
            }
            row.split_off_first_mut();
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
        for (diagonal, upper, target) in self.rows(first) {
            let Some(row) = rest.split_off_mut(..quads) else {
                break;
            };
            let root = libm::sqrtf(diagonal);
            for (mut at, values) in row.iter_mut().enumerate() {
                let mut sums = *values;
                for &cell in upper {
                    let Some(later) = rest.get(at) else { break };
                    add_scaled_lanes(&mut sums, cell, later);
                    at += quads;
                }
                let ([a, b, c, d], residual) = (sums, |sum| root * (target - sum));
                *values = [residual(a), residual(b), residual(c), residual(d)];
            }
        }
    }

    /// The sums of the squared [`residuals`](Self::residuals) of a matrix with four columns.
    pub fn misfits(&self, first: usize, mut matrix: &[[f32; 4]]) -> [f32; 4] {
        let mut misfits = [0.0; 4];
        for (diagonal, upper, target) in self.rows(first) {
            let Some(&(mut sums)) = matrix.split_off_first() else {
                break;
            };
            for (&cell, later) in upper.iter().zip(matrix) {
                add_scaled_lanes(&mut sums, cell, later);
            }
            let ([a, b, c, d], squared) = (sums, |sum| square(target - sum));
            let squares = [squared(a), squared(b), squared(c), squared(d)];
            add_scaled_lanes(&mut misfits, diagonal, &squares);
        }
        misfits
    }

    /// Writes the `c` that minimises the sum of squares.
    pub fn solve(&self, solution: &mut [f32]) {
        for (value, (_, _, target)) in solution.iter_mut().zip(self.rows(0)) {
            *value = target;
        }
        self.back_substitute(solution);
    }

    /// Multiplies a vector by `U⁻¹`.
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
        for (_, upper, _) in self.rows(self.columns.saturating_sub(vector.len())) {
            if let Some(&mut value) = vector.split_off_first_mut() {
                add_scaled(vector, -value, upper);
            }
        }
    }

    /// `d_i`, the entries right of the diagonal, and `θ_i`, from the row `first` on.
    #[inline(never)]
    pub fn rows(&self, first: usize) -> Rows<'_> {
        let columns = self.columns.saturating_sub(first);
        let skipped = self.cells.len().saturating_sub(Self::len(columns));
        Rows {
            cells: self.cells.get(skipped..).unwrap_or_default(),
            len: columns + 1,
        }
    }

    /// Multiplies each `d_i` by `factor`, and adds one before column `split` and `weight` from there on.
    #[inline(never)]
    fn change_diagonal(&mut self, factor: f32, split: usize, weight: f32) {
        let (mut index, mut place) = (0, 0);
        while let Some(diagonal) = self.cells.get_mut(place).filter(|_| index < self.columns) {
            let added = if index < split { 1.0 } else { weight };
            *diagonal = larger(*diagonal * factor + added, RIDGE);
            place += self.columns + 1 - index;
            index += 1;
        }
    }
}

/// Takes `pivot` times a stored row from the new one, and adds `taken` times what is left to the
/// stored one. Most of a reading's work is here, so it is written out four wide.
#[inline(always)]
fn nudge(mut cells: &mut [f32], mut entries: &mut [f32], pivot: f32, taken: f32) {
    let one = |cell: &mut f32, entry: &mut f32| {
        *entry -= pivot * *cell;
        *cell += taken * *entry;
    };
    while let ([a, b, c, d, ..], [e, f, g, h, ..]) = (&mut *cells, &mut *entries) {
        one(a, e);
        one(b, f);
        one(c, g);
        one(d, h);
        let _ = (cells.split_off_mut(..4), entries.split_off_mut(..4));
    }
    if let ([a, b, ..], [e, f, ..]) = (&mut *cells, &mut *entries) {
        one(a, e);
        one(b, f);
        let _ = (cells.split_off_mut(..2), entries.split_off_mut(..2));
    }
    if let ([cell], [entry]) = (cells, entries) {
        one(cell, entry);
    }
}

pub(crate) struct Rows<'a> {
    cells: &'a [f32],
    len: usize,
}

impl<'a> Iterator for Rows<'a> {
    type Item = (f32, &'a [f32], f32);

    fn next(&mut self) -> Option<Self::Item> {
        let [diagonal, upper @ .., target] = self.cells.split_off(..self.len)? else {
            return None;
        };
        self.len -= 1;
        Some((*diagonal, upper, *target))
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix3, Vector3};

    use super::*;

    /// Fits a noisy quadratic in `f32` by rotations, and in `f64` by the normal equations.
    fn fit(count: u32, carrying: bool) -> (Vector3<f64>, Vector3<f64>) {
        let mut cells = [0.0; Factor::len(3)];
        let mut carry = [0.0; Factor::len(3)];
        let mut factor = Factor::new(&mut &mut cells[..], 3);
        factor.reset(0, 0.0);
        let (mut normal, mut right) = (Matrix3::zeros(), Vector3::zeros());
        for index in 0..count {
            let x = index as f32 / count as f32;
            let noise = (index.wrapping_mul(2_654_435_761) >> 16) as f32 / 65536.0 - 0.5;
            let mut row = [1.0, x, x * x, 1.0 + 2.0 * x - 3.0 * x * x + 0.01 * noise];
            let a = Vector3::new(row[0], row[1], row[2]).map(f64::from);
            normal += a * a.transpose();
            right += a * f64::from(row[3]);
            match carrying {
                true => factor.absorb_carrying(&mut row, 1.0, &mut carry),
                false => factor.absorb(&mut row, 1.0),
            };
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
