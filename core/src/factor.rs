//! A least-squares problem that takes its rows one at a time, in constant memory.
//!
//! The factor holds weights `d`, a unit upper triangle `U` and targets `θ`, such that for every `c`
//!
//! `Σ_rows w (b − a·c)² = Σ_i d_i (θ_i − (U c)_i)² + what the rows left over`.
//!
//! Rows go in by Givens rotations without square roots (Gentleman, 1973), since a root is software
//! on most microcontrollers. Row `i` is stored as `d_i`, the entries right of the diagonal, `θ_i`.

use crate::arithmetic::{
    add_carrying, add_scaled, add_scaled_lanes, at, clear, copy, dot, larger, put, tail, tail_mut,
    take,
};
use crate::elementary::sqrt;

/// The weight of a direction that no row has touched. It bounds `U`, so nothing overflows, and
/// against readings of size 1 it is below rounding.
pub(crate) const RIDGE: f32 = 1e-14;

#[derive(Debug)]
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

    /// The cells of the first `count` rows, where the first has this `width`.
    pub const fn leading_len(count: usize, width: usize) -> usize {
        count * (2 * width + 1 - count) / 2
    }

    /// Only the first rows of a factor, for unknowns with a standard normal prior. What is left of a row
    /// that it [`absorb`](Self::absorb)s has those unknowns integrated out. Zeros stand for no rows yet.
    pub fn leading(cells: &'a mut [f32], width: usize) -> Self {
        let is_new = cells.first() == Some(&0.0);
        let mut factor = Self {
            cells,
            columns: width.wrapping_sub(1),
        };
        if is_new {
            factor.reset(0, 1.0);
        }
        factor
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn cells(&self) -> &[f32] {
        self.cells
    }

    pub fn cells_mut(&mut self) -> &mut [f32] {
        self.cells
    }

    /// Starts again from `Σ_i d_i c_i²`, with `d_i` one before column `split` and `weight` from there on.
    pub fn reset(&mut self, split: usize, weight: f32) {
        clear(self.cells);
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
            let first = Rotation::new(*pivot, *diagonal, weight);
            let before = core::mem::replace(diagonal, first.diagonal);
            weight *= first.kept;
            if first.is_slight()
                && let Some([next_diagonal, lower @ ..]) = cells.get_mut(..entries.len())
                && let ([cell, upper @ ..], [entry, later @ ..]) = (&mut *upper, &mut *entries)
                && !later.is_empty()
                && let second = Rotation::new(*entry - first.pivot * *cell, *next_diagonal, weight)
                && second.is_slight()
            {
                *cell += first.taken * second.pivot;
                (*next_diagonal, weight) = (second.diagonal, weight * second.kept);
                nudge([upper, lower], later, [first, second]);
                cells = cells.get_mut(entries.len()..).unwrap_or_default();
                row = entries.get_mut(1..).unwrap_or_default();
                continue;
            }
            let (mut upper, mut rest) = (upper, &mut *entries);
            while let ([cell, later_cells @ ..], [entry, later_entries @ ..]) = (upper, rest) {
                let Rotation {
                    pivot, kept, taken, ..
                } = first;
                (*cell, *entry) = (kept * *cell + taken * *entry, *entry - pivot * *cell);
                (upper, rest) = (later_cells, later_entries);
            }
            // The row has taken the place of an empty one, and only the ridge is left of it.
            if before <= RIDGE && first.kept < f32::EPSILON {
                return 0.0;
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
                clear(carry);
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
    pub fn residuals(&self, first: usize, matrix: &mut [f32], members: usize) {
        let cells = tail(self.cells, Self::leading_len(first, self.columns + 1));
        residuals(cells, self.columns.wrapping_sub(first), matrix, members);
    }

    /// Writes the `c` that minimises the sum of squares, and then −1. The inner product of that with
    /// a row `[a, b]` is the row's residual.
    pub fn solve(&self, solution: &mut [f32]) {
        clear(solution);
        put(solution, self.columns, -1.0);
        self.back_substitute(solution);
    }

    /// Multiplies a vector by `U⁻¹`. If it is one longer, that last value times `−θ` is added first.
    pub fn back_substitute(&self, vector: &mut [f32]) {
        for index in (0..self.columns).rev() {
            if let [value, later @ ..] = tail_mut(vector, index) {
                *value -= dot(tail(self.row(index), 1), later);
            }
        }
    }

    /// Multiplies a row vector by `U⁻¹`. A short vector stands for the last columns.
    #[inline(never)]
    pub fn forward_substitute(&self, mut vector: &mut [f32]) {
        while let Some(&mut value) = vector.split_off_first_mut() {
            let row = self.row(self.columns.wrapping_sub(vector.len() + 1));
            add_scaled(vector, -value, tail(row, 1));
        }
    }

    /// `aᵀ (Uᵀ D U)⁻¹ a`: the variance of the fit at the row `a`, over that of a row of weight 1. It
    /// overwrites the row.
    pub fn spread(&self, row: &mut [f32]) -> f32 {
        self.forward_substitute(row);
        let parts = row.iter().enumerate();
        parts.fold(0.0, |sum, (index, part)| {
            sum + part * part / self.diagonal(index)
        })
    }

    /// `d_i`, the entries right of the diagonal, and `θ_i`. Past the last row there is nothing.
    #[inline(never)]
    pub fn row(&self, index: usize) -> &[f32] {
        let width = self.columns + 1;
        let cells = self.cells.get(Self::leading_len(index.min(width), width)..);
        (cells.and_then(|cells| cells.get(..width.wrapping_sub(index)))).unwrap_or_default()
    }

    /// [`row`](Self::row), to be changed.
    #[inline(never)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        let width = self.columns + 1;
        let cells = (self.cells).get_mut(Self::leading_len(index.min(width), width)..);
        (cells.and_then(|cells| cells.get_mut(..width.wrapping_sub(index)))).unwrap_or_default()
    }

    /// Writes a stored row whole, as [`absorb`](Self::absorb) takes one, and returns its weight.
    #[inline(never)]
    pub fn write_row(&self, index: usize, row: &mut [f32]) -> f32 {
        clear(row);
        copy(tail_mut(row, index), self.row(index));
        put(row, index, 1.0);
        self.diagonal(index)
    }

    /// `d_i`.
    #[inline(never)]
    pub fn diagonal(&self, index: usize) -> f32 {
        at(self.row(index), 0)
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

/// [`Factor::residuals`] for the `cells` of a factor with so many `columns`.
#[inline(never)]
pub(crate) fn residuals(mut cells: &[f32], columns: usize, matrix: &mut [f32], members: usize) {
    let quads = members / 4;
    let mut rest = matrix.as_chunks_mut::<4>().0;
    let mut width = columns.wrapping_add(1);
    while let Some(&[diagonal, ref upper @ .., target]) = cells.split_off(..width)
        && let Some(row) = rest.split_off_mut(..quads)
    {
        width -= 1;
        let root = sqrt(diagonal);
        for (at, values) in row.iter_mut().enumerate() {
            let mut sums = *values;
            for (&cell, later) in upper.iter().zip(rest.chunks_exact(quads.max(1))) {
                let Some(later) = later.get(at) else { break };
                add_scaled_lanes(&mut sums, cell, later);
            }
            let ([a, b, c, d], residual) = (sums, |sum| root * (target - sum));
            *values = [residual(a), residual(b), residual(c), residual(d)];
        }
    }
}

/// Turns a new row's first entry, its `pivot`, into a stored row.
#[derive(Clone, Copy)]
struct Rotation {
    pivot: f32,
    /// The stored row's weight afterwards.
    diagonal: f32,
    /// The shares of the stored row and of the new one in the result.
    kept: f32,
    taken: f32,
}

impl Rotation {
    #[inline(always)]
    fn new(pivot: f32, before: f32, weight: f32) -> Self {
        let pull = weight * pivot;
        let diagonal = before + pull * pivot;
        Self {
            pivot,
            diagonal,
            kept: before / diagonal,
            taken: pull / diagonal,
        }
    }

    /// Whether it can be done by increments. They would cancel where the new row outweighs the old ones.
    #[inline(always)]
    fn is_slight(&self) -> bool {
        self.kept > 0.5
    }
}

/// Does two slight rotations in one pass. Most of a reading's work is here, so it is written out two wide.
#[inline(always)]
fn nudge([upper, lower]: [&mut [f32]; 2], entries: &mut [f32], [first, second]: [Rotation; 2]) {
    let both = |upper: &mut f32, lower: &mut f32, entry: &mut f32| {
        let (above, below) = (*upper, *lower);
        let between = *entry - first.pivot * above;
        let after = between - second.pivot * below;
        (*upper, *lower, *entry) = (
            above + first.taken * between,
            below + second.taken * after,
            after,
        );
    };
    let ((uppers, upper), (lowers, lower)) = (upper.as_chunks_mut(), lower.as_chunks_mut());
    let (pairs, entry) = entries.as_chunks_mut();
    for (([a, b], [c, d]), [e, f]) in uppers.iter_mut().zip(lowers).zip(pairs) {
        both(a, c, e);
        both(b, d, f);
    }
    if let ([upper], [lower], [entry]) = (upper, lower, entry) {
        both(upper, lower, entry);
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
        let mut solution = [0.0; 4];
        factor.solve(&mut solution);
        let determinant = |m: Matrix3<f64>| m.column(0).dot(&m.column(1).cross(&m.column(2)));
        let cramer = Vector3::from_fn(|column, _| {
            let mut replaced = normal;
            replaced.set_column(column, &right);
            determinant(replaced) / determinant(normal)
        });
        (
            Vector3::from_row_slice(&solution[..3]).map(f64::from),
            cramer,
        )
    }

    fn gap((ours, exact): (Vector3<f64>, Vector3<f64>)) -> f64 {
        (ours - exact).iter().fold(0.0, |gap, x| x.abs().max(gap))
    }

    #[test]
    fn agrees_with_the_normal_equations() {
        assert!(gap(fit(50, false)) < 1e-5);
    }

    #[test]
    fn leading_rows_integrate_their_unknowns_out() {
        // y = 2 b + 5 a, where the amplitude of `a` has a wide prior.
        let mut cells = [0.0; Factor::leading_len(1, 3)];
        let (mut products, mut squares) = (0.0, 0.0);
        for time in (0..40u8).map(f32::from) {
            let (decay, signal) = ((-time / 9.0).exp(), time.sin());
            let mut row = [1e3 * decay, signal, 2.0 * signal + 5.0 * decay];
            let weight = Factor::leading(&mut cells, 3).absorb(&mut row, 1.0);
            products += weight * row[1] * row[2];
            squares += weight * row[1] * row[1];
        }
        assert!((products / squares - 2.0).abs() < 1e-4);
    }

    #[test]
    fn the_carry_keeps_a_million_rows_exact() {
        assert!(gap(fit(1_000_000, true)) < 1e-5);
        assert!(gap(fit(1_000_000, false)) > 1e-4);
    }
}
