//! The coefficients as a function of the inputs: one shared layer of radial functions.
//!
//! `c(x) = exp(g·x) · (w₀ + Σ_i x_i w_i + Σ_j φ(s_j) w_j)`, with `s_j = 1 + ε_j² |M (x − z_j)|²`.
//!
//! The file holds each `s_j` multiplied out, as `a_j + b_j |M x|² + Σ_i c_ij x_i`. Both layers are
//! then matrix products, and one register tile serves both: a lane for each of several members,
//! by four outputs. Each lane sums in the same order whatever the number of lanes, so a vector
//! unit and a microcontroller give the same bits.

use core::slice::ChunksExact;

use super::Model;
use super::format::{Kernel, TILE, Word, float, words};
use crate::Error;
use crate::arithmetic::{add_scaled_lanes, rows, rows_mut, scale_column, square};

/// Centres whose kernel values wait on the stack together. Fewer would reload the sums more often.
const GROUP: usize = 16;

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
    #[doc(hidden)]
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
        let mut first = 0;
        while first < members {
            let left = members - first;
            let lanes = if LANES > 2 * TILE && LANES.is_multiple_of(TILE) && left >= LANES {
                self.evaluate_lanes::<LANES>(inputs, coefficients, members, first)
            } else if LANES > TILE && left >= 2 * TILE {
                self.evaluate_lanes::<{ 2 * TILE }>(inputs, coefficients, members, first)
            } else {
                self.evaluate_lanes::<TILE>(inputs, coefficients, members, first)
            };
            first += lanes.ok_or(Error::WrongShape)?;
        }
        Ok(())
    }

    /// Evaluates `L` members from `first` on, and returns `L`. Gives `None` only where a size is
    /// wrong, which the model's checks rule out.
    #[inline(always)]
    fn evaluate_lanes<const L: usize>(
        &self,
        inputs: &[f32],
        outputs: &mut [f32],
        members: usize,
        first: usize,
    ) -> Option<usize> {
        let payload = &self.payload;
        let (centres, rank_tiles) = (self.centres(), self.rank() / TILE);
        let (constants, weights) = words(payload.weights).split_at_checked(self.rank())?;
        let weights = weights.as_chunks().0;
        let (linear, mut weights) = weights.split_at_checked(self.inputs() * rank_tiles)?;
        let quadratics = Matrix(words(payload.centres).as_chunks().0, centres / TILE);
        let inputs = Matrix(inputs, members);

        let mut radii = [0.0; L];
        for row in rows(words(payload.metric), self.inputs()) {
            for (radius, along) in radii.iter_mut().zip(&along::<L>(row, &inputs, first)?) {
                *radius += square(*along);
            }
        }
        for (row, constant) in rows_mut(outputs, members).zip(constants) {
            *row.get_mut(first..)?.first_chunk_mut()? = splat::<L>(float(constant));
        }
        let outputs = &mut (outputs, members, first);
        add_product::<L>(&inputs, first, &Matrix(linear, rank_tiles), outputs)?;

        let mut buffer = [[[0.0; L]; TILE]; GROUP / TILE];
        let mut done = 0;
        while done < centres / TILE {
            let tiles = buffer.get_mut(..(GROUP / TILE).min(centres / TILE - done))?;
            kernels(
                payload.kernel,
                &quadratics,
                done,
                (&inputs, first),
                &radii,
                tiles,
            )?;
            done += tiles.len();
            let values = tiles.as_flattened();
            let group = Matrix(weights.split_off(..values.len() * rank_tiles)?, rank_tiles);
            add_product::<L>(&Matrix(values.as_flattened(), L), 0, &group, outputs)?;
        }

        if !payload.gain.is_empty() {
            for (lane, along) in (first..).zip(along::<L>(words(payload.gain), &inputs, first)?) {
                scale_column(outputs.0, members, lane, libm::expf(along));
            }
        }
        Some(L)
    }
}

/// A row-major matrix.
struct Matrix<'m, T>(&'m [T], usize);

impl<'m, T> Matrix<'m, T> {
    /// These know their number, so a loop over them checks no bounds.
    #[inline(always)]
    fn rows(&self) -> ChunksExact<'m, T> {
        self.0.chunks_exact(self.1.max(1))
    }
}

/// The inner products of `weights` with the inputs of the members from `first` on.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn along<const L: usize>(weights: &[Word], inputs: &Matrix<f32>, first: usize) -> Option<[f32; L]> {
    let mut sums = [0.0; L];
    for (weight, row) in weights.iter().zip(inputs.rows()) {
        add_scaled_lanes(&mut sums, float(weight), row.get(first..)?.first_chunk()?);
    }
    Some(sums)
}

/// Four outputs by `L` members, which stay in registers.
type Tile<const L: usize> = [[f32; L]; TILE];

/// Makes `4 L` products from `L + 4` loads.
#[inline(always)]
fn add_outer<const L: usize>([a, b, c, d]: &mut Tile<L>, weights: &Quad, values: &[f32; L]) {
    let [wa, wb, wc, wd] = weights;
    add_scaled_lanes(a, float(wa), values);
    add_scaled_lanes(b, float(wb), values);
    add_scaled_lanes(c, float(wc), values);
    add_scaled_lanes(d, float(wd), values);
}

/// Fills `tiles` with `φ(s_j)`, for the centres from the tile `done` on.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn kernels<const L: usize>(
    kernel: Kernel,
    quadratics: &Matrix<Quad>,
    done: usize,
    (inputs, first): (&Matrix<f32>, usize),
    radii: &[f32; L],
    tiles: &mut [Tile<L>],
) -> Option<()> {
    let mut slopes = quadratics.rows();
    let (offsets, shapes) = (slopes.next()?, slopes.next()?);
    let terms = inputs.rows().zip(slopes);
    for (stored, at) in tiles.iter_mut().zip(done..) {
        let [a, b, c, d] = offsets.get(at)?;
        let mut tile = [
            splat(float(a)),
            splat(float(b)),
            splat(float(c)),
            splat(float(d)),
        ];
        add_outer(&mut tile, shapes.get(at)?, radii);
        for (inputs, slopes) in terms.clone() {
            add_outer(
                &mut tile,
                slopes.get(at)?,
                inputs.get(first..)?.first_chunk()?,
            );
        }
        if kernel == Kernel::InverseQuadratic {
            let [a, b, c, d] = &mut tile;
            invert(a);
            invert(b);
            invert(c);
            invert(d);
        }
        *stored = tile;
    }
    if kernel != Kernel::InverseQuadratic {
        apply_slow(kernel, tiles.as_flattened_mut().as_flattened_mut());
    }
    Some(())
}

/// `outputs += weightsᵀ · values`, over `L` columns: those of `values` from `column` on. The outputs
/// come with their width and their first column.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn add_product<const L: usize>(
    values: &Matrix<f32>,
    column: usize,
    weights: &Matrix<Quad>,
    (outputs, members, first): &mut (&mut [f32], usize, usize),
) -> Option<()> {
    let terms = values.rows().zip(weights.rows());
    let (mut outputs, members, first, mut at) = (&mut **outputs, *members, *first, 0);
    while let Some(a) = outputs.split_off_mut(..members) {
        let (b, c) = (
            outputs.split_off_mut(..members)?,
            outputs.split_off_mut(..members)?,
        );
        let d = outputs.split_off_mut(..members)?;
        let (a, b) = (lanes(a, first)?, lanes(b, first)?);
        let (c, d) = (lanes(c, first)?, lanes(d, first)?);
        let mut tile: Tile<L> = [*a, *b, *c, *d];
        for (values, weights) in terms.clone() {
            add_outer(
                &mut tile,
                weights.get(at)?,
                values.get(column..)?.first_chunk()?,
            );
        }
        [*a, *b, *c, *d] = tile;
        at += 1;
    }
    Some(())
}

#[inline(always)]
fn lanes<const L: usize>(row: &mut [f32], first: usize) -> Option<&mut [f32; L]> {
    row.get_mut(first..)?.first_chunk_mut()
}

/// As `[value; L]`, which a build for size would fill in a loop, and so keep out of the registers.
#[inline(always)]
fn splat<const L: usize>(value: f32) -> [f32; L] {
    let mut lanes = [0.0; L];
    for [a, b, c, d] in lanes.as_chunks_mut().0 {
        (*a, *b, *c, *d) = (value, value, value, value);
    }
    lanes
}

#[inline(always)]
fn invert<const L: usize>(lanes: &mut [f32; L]) {
    for [a, b, c, d] in lanes.as_chunks_mut().0 {
        (*a, *b, *c, *d) = (1.0 / *a, 1.0 / *b, 1.0 / *c, 1.0 / *d);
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
