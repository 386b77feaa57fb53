//! The coefficients as a function of the inputs: one shared layer of radial functions.
//!
//! `c(x) = exp(g·x) · (w₀ + Σ_i x_i w_i + Σ_j φ(s_j) w_j)`, with `s_j = 1 + ε_j² |M (x − z_j)|²`.
//!
//! The file holds each `s_j` multiplied out, as `a_j + b_j |M x|² + Σ_i c_ij x_i`. Both layers are
//! then matrix products, and one register tile serves both: a lane for each of several members,
//! by four outputs. Each lane sums in the same order whatever the number of lanes, so a vector
//! unit and a microcontroller give the same bits.

use nalgebra::SVector;

use super::Model;
use super::format::{Kernel, TILE, Word, float, words};
use crate::Error;
use crate::arithmetic::{rows, rows_mut};

/// Centres whose kernel values wait on the stack together. Fewer would reload the sums more often.
const GROUP: usize = 16;

/// One number for each of `L` members.
type Lanes<const L: usize> = SVector<f32, L>;
/// The weights of one input in four outputs.
type Quad = [Word; TILE];

impl Model<'_> {
    /// Evaluates the surrogate for several members at once.
    ///
    /// `inputs` has a row for each of the model's [`inputs`](Self::inputs) and `coefficients` has
    /// [`rank`](Self::rank) rows. Both have a column per member, and the members are a multiple of
    /// four. `LANES` members go through the registers together: 4 suits a microcontroller, and 16
    /// a wide vector unit. It does not change the result.
    // Inlined so that it takes on the caller's vector instructions.
    #[inline(always)]
    pub fn evaluate<const LANES: usize>(
        &self,
        inputs: &[f32],
        coefficients: &mut [f32],
    ) -> Result<(), Error> {
        let members = inputs.len().checked_div(self.inputs()).unwrap_or(0);
        if !members.is_multiple_of(TILE)
            || inputs.len() != members * self.inputs()
            || Some(coefficients.len()) != members.checked_mul(self.rank())
        {
            return Err(Error::WrongShape);
        }
        let mut block = Block { members, first: 0 };
        if LANES > 2 * TILE && LANES.is_multiple_of(TILE) {
            self.evaluate_blocks::<LANES>(&mut block, inputs, coefficients);
        }
        if LANES > TILE {
            self.evaluate_blocks::<{ 2 * TILE }>(&mut block, inputs, coefficients);
        }
        self.evaluate_blocks::<TILE>(&mut block, inputs, coefficients);
        Ok(())
    }

    #[inline(always)]
    fn evaluate_blocks<const L: usize>(&self, block: &mut Block, inputs: &[f32], out: &mut [f32]) {
        while block.first + L <= block.members {
            self.evaluate_block::<L>(*block, inputs, out);
            block.first += L;
        }
    }

    /// Gives `None` only where a size is wrong, which the model's checks rule out.
    #[inline(always)]
    fn evaluate_block<const L: usize>(
        &self,
        block: Block,
        inputs: &[f32],
        coefficients: &mut [f32],
    ) -> Option<()> {
        let payload = &self.payload;
        let (centre_tiles, rank_tiles) = (self.centres() / TILE, self.rank() / TILE);
        let centres = words(payload.centres).as_chunks().0;
        let mut weights: &[Quad] = words(payload.weights).as_chunks().0;

        let mut radius = Lanes::<L>::zeros();
        for row in rows(words(payload.metric), self.inputs()) {
            let mapped = block.combine::<L>(inputs, row)?;
            radius += mapped.component_mul(&mapped);
        }
        // The centres' features are 1, |M x|² and the inputs; the tail's are 1 and the inputs.
        let mut buffer = [Lanes::<L>::repeat(1.0); GROUP];
        let leading = [Lanes::repeat(1.0), radius];

        for row in rows_mut(coefficients, block.members) {
            block.store(row, &Lanes::<L>::zeros())?;
        }
        let mut add_outputs = |values: &[Lanes<L>]| {
            let used = weights.split_off(..values.len() * rank_tiles)?;
            block.add_product(values, used, rank_tiles, coefficients)
        };
        add_outputs(leading.get(..1)?)?;
        for group in inputs.chunks((GROUP * block.members).max(1)) {
            let mut count = 0;
            for (value, row) in buffer.iter_mut().zip(rows(group, block.members)) {
                *value = block.load(row)?;
                count += 1;
            }
            add_outputs(buffer.get(..count)?)?;
        }

        let mut tile = 0;
        while tile < centre_tiles {
            let tiles = (centre_tiles - tile).min(GROUP / TILE);
            let values = buffer.get_mut(..tiles * TILE)?;
            for values in values.as_chunks_mut().0 {
                let mut sums = [Lanes::zeros(); TILE];
                let mut at = tile;
                for feature in &leading {
                    multiply_add(&mut sums, feature, centres.get(at)?);
                    at += centre_tiles;
                }
                for row in rows(inputs, block.members) {
                    multiply_add(&mut sums, &block.load(row)?, centres.get(at)?);
                    at += centre_tiles;
                }
                *values = sums;
                tile += 1;
            }
            apply(payload.kernel, values);
            add_outputs(values)?;
        }

        if !payload.gain.is_empty() {
            let gain = block
                .combine::<L>(inputs, words(payload.gain))?
                .map(libm::expf);
            for row in rows_mut(coefficients, block.members) {
                block.store(row, &block.load::<L>(row)?.component_mul(&gain))?;
            }
        }
        Some(())
    }
}

/// Neighbouring columns of matrices that have a column per member.
#[derive(Clone, Copy)]
struct Block {
    members: usize,
    first: usize,
}

impl Block {
    #[inline(always)]
    fn load<const L: usize>(self, row: &[f32]) -> Option<Lanes<L>> {
        Some(Lanes::from(*row.get(self.first..)?.first_chunk()?))
    }

    #[inline(always)]
    fn store<const L: usize>(self, row: &mut [f32], lanes: &Lanes<L>) -> Option<()> {
        *row.get_mut(self.first..)?.first_chunk_mut::<L>()? = (*lanes).into();
        Some(())
    }

    /// `Σ_i weights_i · row_i`.
    #[inline(always)]
    fn combine<const L: usize>(self, matrix: &[f32], weights: &[Word]) -> Option<Lanes<L>> {
        let mut sum = Lanes::zeros();
        for (row, weight) in rows(matrix, self.members).zip(weights) {
            sum += self.load(row)? * float(weight);
        }
        Some(sum)
    }

    /// `outputs += weightsᵀ · values`, where a row of `weights` is `tiles` quads wide.
    #[inline(always)]
    fn add_product<const L: usize>(
        self,
        values: &[Lanes<L>],
        weights: &[Quad],
        tiles: usize,
        outputs: &mut [f32],
    ) -> Option<()> {
        for (tile, outputs) in rows_mut(outputs, TILE * self.members).enumerate() {
            let mut sums = [Lanes::zeros(); TILE];
            for (value, row) in values.iter().zip(rows(weights, tiles)) {
                multiply_add(&mut sums, value, row.get(tile)?);
            }
            let mut rest = outputs;
            for sum in sums {
                let row = rest.split_off_mut(..self.members)?;
                self.store(row, &(self.load(row)? + sum))?;
            }
        }
        Some(())
    }
}

/// The register tile's one step: `4 L` products from `L + 4` loads.
#[inline(always)]
fn multiply_add<const L: usize>(sums: &mut [Lanes<L>; TILE], value: &Lanes<L>, weights: &Quad) {
    for (sum, weight) in sums.iter_mut().zip(weights) {
        *sum += value * float(weight);
    }
}

#[inline(always)]
fn apply<const L: usize>(kernel: Kernel, values: &mut [Lanes<L>]) {
    for lanes in values {
        if kernel == Kernel::InverseQuadratic {
            *lanes = Lanes::<L>::repeat(1.0).component_div(lanes);
        } else {
            apply_slow(kernel, lanes.as_mut_slice());
        }
    }
}

/// The kernels that call into libm, kept out of the hot loop.
#[inline(never)]
fn apply_slow(kernel: Kernel, values: &mut [f32]) {
    for value in values {
        *value = match kernel {
            Kernel::Multiquadric => libm::sqrtf(*value),
            Kernel::InverseMultiquadric => 1.0 / libm::sqrtf(*value),
            _ => libm::expf(1.0 - *value),
        };
    }
}
