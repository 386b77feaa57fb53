//! Sums and comparisons that round the same way on every target, and cannot panic.
//!
//! An index past the end gives zero or nothing, since a board must not halt. That would hide a mistake, so
//! with debug assertions it fails instead, as it does in the core's tests and in the fuzzers.

use serde::{Deserialize, Serialize};

/// The larger value; `b` if either is NaN. `f32::max` leaves the sign of zero to the target.
pub(crate) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The smaller value; `b` if either is NaN.
pub(crate) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// `value` held between two bounds. NaN becomes `lower`.
#[inline(never)]
pub(crate) fn bounded(value: f32, lower: f32, upper: f32) -> f32 {
    smaller(larger(value, lower), upper)
}

/// The value, or 1 if it is less or NaN.
#[inline(never)]
pub(crate) fn at_least_one(value: f32) -> f32 {
    larger(value, 1.0)
}

/// As `f32::is_finite`. That becomes a long test of the bits where it meets another comparison.
#[inline(never)]
pub(crate) fn is_finite(value: f32) -> bool {
    value.is_finite()
}

pub(crate) fn square(value: f32) -> f32 {
    value * value
}

/// The inner product, summed from first to last. One copy keeps the code small.
#[inline(never)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// The sum of the squares.
#[inline(never)]
pub(crate) fn squares(values: &[f32]) -> f32 {
    dot(values, values)
}

/// Subtracts `(row · direction) direction / divisor` from each row of a row-major matrix.
#[inline(never)]
pub(crate) fn remove_along(matrix: &mut [f32], width: usize, direction: &[f32], divisor: f32) {
    for row in rows_mut(matrix, width) {
        let along = dot(row, direction) / larger(divisor, f32::MIN_POSITIVE);
        add_scaled(row, -along, direction);
    }
}

/// `target += factor * source`.
#[inline(never)]
pub(crate) fn add_scaled(target: &mut [f32], factor: f32, source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// [`add_scaled`] for a multiple of four values that stay in registers. It is written out, since a
/// build for size unrolls no loop.
#[inline(always)]
pub(crate) fn add_scaled_lanes<const L: usize>(
    target: &mut [f32; L],
    factor: f32,
    source: &[f32; L],
) {
    let quads = target
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(source.as_chunks().0);
    for ([a, b, c, d], [e, f, g, h]) in quads {
        *a += factor * e;
        *b += factor * f;
        *c += factor * g;
        *d += factor * h;
    }
}

#[inline(never)]
pub(crate) fn scale(values: &mut [f32], factor: f32) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// Sets all values to zero. One copy keeps the code small.
#[inline(never)]
pub(crate) fn clear(values: &mut [f32]) {
    values.fill(0.0);
}

/// One value, or zero past the end. A loop over several short slices takes less code with this and
/// [`put`] than with `zip`.
#[inline(never)]
pub(crate) fn at(values: &[f32], index: usize) -> f32 {
    debug_assert!(index < values.len());
    values.get(index).copied().unwrap_or(0.0)
}

/// Sets one value, unless it lies past the end.
#[inline(never)]
pub(crate) fn put(values: &mut [f32], index: usize, value: f32) {
    debug_assert!(index < values.len());
    if let Some(place) = values.get_mut(index) {
        *place = value;
    }
}

/// The values from `first` on, or nothing past the end.
#[inline(never)]
pub(crate) fn tail(values: &[f32], first: usize) -> &[f32] {
    debug_assert!(first <= values.len());
    values.get(first..).unwrap_or_default()
}

/// The values from `first` on, to be changed.
#[inline(never)]
pub(crate) fn tail_mut(values: &mut [f32], first: usize) -> &mut [f32] {
    debug_assert!(first <= values.len());
    values.get_mut(first..).unwrap_or_default()
}

/// One row of a row-major matrix, or nothing past its end.
#[inline(never)]
pub(crate) fn nth_row(matrix: &[f32], width: usize, index: usize) -> &[f32] {
    debug_assert!((index + 1) * width <= matrix.len());
    let rest = matrix.get(index * width..).unwrap_or_default();
    rest.get(..width).unwrap_or_default()
}

/// One row of a row-major matrix, to be changed.
#[inline(never)]
pub(crate) fn nth_row_mut(matrix: &mut [f32], width: usize, index: usize) -> &mut [f32] {
    debug_assert!((index + 1) * width <= matrix.len());
    let rest = matrix.get_mut(index * width..).unwrap_or_default();
    rest.get_mut(..width).unwrap_or_default()
}

/// Copies as many values as both slices have.
#[inline(never)]
pub(crate) fn copy(target: &mut [f32], source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target = *source;
    }
}

/// Subtracts the mean of the values from each, and returns it.
#[inline(never)]
pub(crate) fn centre(values: &mut [f32]) -> f32 {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    values.iter_mut().for_each(|value| *value -= mean);
    mean
}

/// The rows of a row-major matrix.
///
/// `chunks_exact` divides each time it is set up or zipped, which takes more code and more time.
#[inline(always)]
pub(crate) fn rows<T>(mut matrix: &[T], width: usize) -> impl Iterator<Item = &[T]> {
    core::iter::from_fn(move || matrix.split_off(..width.max(1)))
}

/// The rows of a row-major matrix, to be changed.
#[inline(always)]
pub(crate) fn rows_mut<T>(mut matrix: &mut [T], width: usize) -> impl Iterator<Item = &mut [T]> {
    core::iter::from_fn(move || matrix.split_off_mut(..width.max(1)))
}

/// The sum of the squares in one column of a row-major matrix.
#[inline(never)]
pub(crate) fn column_squares(matrix: &[f32], width: usize, mut column: usize) -> f32 {
    let mut sum = 0.0;
    while let Some(value) = matrix.get(column) {
        sum += value * value;
        column += width;
    }
    sum
}

/// Multiplies one column of a row-major matrix.
#[inline(never)]
pub(crate) fn scale_column(matrix: &mut [f32], width: usize, mut column: usize, factor: f32) {
    while let Some(value) = matrix.get_mut(column) {
        *value *= factor;
        column += width;
    }
}

/// Splits the first `len` items off `buffer`, or all that it has.
#[inline(never)]
pub(crate) fn take<'a>(buffer: &mut &'a mut [f32], len: usize) -> &'a mut [f32] {
    let len = len.min(buffer.len());
    buffer.split_off_mut(..len).unwrap_or_default()
}

/// Kahan's compensated addition: `carry` keeps what rounding took from `sum`.
pub(crate) fn add_carrying(sum: &mut f32, carry: &mut f32, term: f32) {
    let term = term + *carry;
    let next = *sum + term;
    *carry = term - (next - *sum);
    *sum = next;
}

/// A sum that stays exact to rounding over millions of terms.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Sum {
    pub value: f32,
    carry: f32,
}

impl Sum {
    #[inline(never)]
    pub fn add(&mut self, term: f32) {
        add_carrying(&mut self.value, &mut self.carry, term);
    }

    pub fn is_finite(&self) -> bool {
        is_finite(self.value + self.carry)
    }

    #[inline(never)]
    pub fn scale(&mut self, factor: f32) {
        self.value *= factor;
        self.carry *= factor;
    }
}
