//! Where the members stand, in units of the ensemble's spread.
//!
//! The members go in pairs `±ξ_j`, with `(1 / pairs) Σ ξ_j ξ_jᵀ = I`. Mean and covariance are then
//! exact with few members, and curvature, which is even, cannot leak into the slope, which is odd.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;

use crate::arithmetic::{column_squares, larger, remove_along, scale, scale_column, squares, take};
use crate::elementary::sqrt;

/// The generator of both methods. It works in 32 bits, as the microcontrollers do.
pub(super) type Generator = Xoshiro128PlusPlus;

/// Rounds of setting the radii and whitening, which pull against each other.
const ROUNDS: usize = 3;

/// A uniform draw between −1 and 1.
pub(super) fn uniform(generator: &mut Generator) -> f32 {
    (generator.next_u32() as i32 | 1) as f32 / 2_147_483_648.0
}

pub(super) fn generator(seed: u32) -> Generator {
    // `seed_from_u64` would bring in a second generator, in 64 bits. A few draws mix as well.
    let state = (u128::from(seed) << 32 | 1).to_le_bytes();
    let mut generator = Generator::from_seed(state);
    for _ in 0..32 {
        uniform(&mut generator);
    }
    generator
}

/// Fills `pattern`, which has a row per parameter and a column per pair.
#[inline(never)]
pub(super) fn draw(pattern: &mut [f32], parameters: usize, seed: u32) {
    let pairs = pattern.len() / parameters.max(1);
    let mut generator = generator(seed);
    pattern.fill_with(|| uniform(&mut generator));
    let typical = sqrt(parameters as f32);
    for _ in 0..ROUNDS {
        // A normal's radius is about √d ± 0.7. With one radius, a bowl would look like a plane.
        for pair in 0..pairs {
            let radius = typical + 2.0 * ((pair as f32 + 0.5) / pairs as f32 - 0.5);
            let factor = radius / sqrt(column_squares(pattern, pairs, pair));
            scale_column(pattern, pairs, pair, factor);
        }
        whiten(pattern, pairs);
    }
}

/// Gram–Schmidt on the rows, to a mean square of one.
fn whiten(mut pattern: &mut [f32], pairs: usize) {
    while !pattern.is_empty() {
        let row = take(&mut pattern, pairs);
        scale(
            row,
            sqrt(pairs as f32 / larger(squares(row), f32::MIN_POSITIVE)),
        );
        remove_along(pattern, pairs, row, pairs as f32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::{dot, rows};

    #[test]
    fn the_covariance_is_the_identity() {
        for (parameters, pairs, seed) in [(1, 2, 0), (2, 4, 1), (9, 10, 2), (32, 34, 3)] {
            let mut pattern = std::vec![0.0; parameters * pairs];
            draw(&mut pattern, parameters, seed);
            for (i, a) in rows(&pattern, pairs).enumerate() {
                for (j, b) in rows(&pattern, pairs).enumerate() {
                    let expected = if i == j { 1.0 } else { 0.0 };
                    assert!((dot(a, b) / pairs as f32 - expected).abs() < 1e-4);
                }
            }
        }
    }
}
