//! The coefficients as a function of the inputs: one shared layer of radial functions.
//!
//! `c(x) = exp(g·x) · (w₀ + Σ_i x_i w_i + Σ_j φ(s_j) w_j)`, with `s_j = 1 + ε_j² |M (x − z_j)|²`.
//!
//! The file holds each `s_j` multiplied out, as `a_j + b_j |M x|² + Σ_i c_ij x_i`. Both layers are
//! then matrix products, and one register tile serves both: a lane for each of several members,
//! by four outputs. Each lane sums in the same order whatever the number of lanes, so a vector
//! unit and a microcontroller give the same bits.

use super::checked::Model;
use super::format::{Kernel, TILE, Word, float, words};
use crate::arithmetic::{add_scaled_lanes, clear, rows, scale_column, square};
use crate::elementary::sqrt;
use crate::error::Error;

/// Centres whose kernel values wait on the stack together. Fewer would reload the sums more often.
const GROUP: usize = 24;

/// The weights of one input in four outputs.
type Quad = [Word; TILE];
/// One value for each of four members.
type Lanes = [f32; TILE];

/// The surrogate's fields of the model file.
struct Layer<'a> {
    metric: &'a [Word],
    quadratics: &'a [Word],
    weights: &'a [Word],
    gain: &'a [Word],
    centres: usize,
}

impl<'a> Model<'a> {
    /// The number of radial functions.
    pub fn centres(&self) -> usize {
        self.layer().centres
    }

    #[inline(never)]
    fn layer(&self) -> Layer<'a> {
        let mut fields = self.tail(self.tails.from_metric);
        let (metric, quadratics) = (words(fields.bytes()), words(fields.bytes()));
        Layer {
            metric,
            quadratics,
            weights: words(fields.bytes()),
            gain: words(fields.bytes()),
            centres: quadratics.len() / (2 + self.surrogate_inputs()),
        }
    }

    /// Evaluates the surrogate for several members at once.
    ///
    /// `inputs` has a row for each of the [`surrogate_inputs`](Self::surrogate_inputs) and `coefficients` has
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
        let members = inputs
            .len()
            .checked_div(self.surrogate_inputs())
            .unwrap_or(0);
        if !members.is_multiple_of(TILE)
            || inputs.len() != members * self.surrogate_inputs()
            || Some(coefficients.len()) != members.checked_mul(self.rank())
        {
            return Err(Error::WrongShape);
        }
        self.evaluate_members::<LANES>(inputs, coefficients, members);
        Ok(())
    }

    /// The same where the sizes are known to agree.
    #[inline(always)]
    pub(crate) fn evaluate_members<const LANES: usize>(
        &self,
        inputs: &[f32],
        outputs: &mut [f32],
        members: usize,
    ) {
        clear(outputs);
        let (inputs, outputs) = (inputs.as_chunks().0, outputs.as_chunks_mut().0);
        let (layer, width, mut first) = (&self.layer(), members / TILE, 0);
        while first < width {
            let left = TILE * (width - first);
            let inputs = &Matrix(inputs.get(first..).unwrap_or_default(), width);
            let outputs = outputs.get_mut(first..).unwrap_or_default();
            first += if LANES > 2 * TILE && LANES.is_multiple_of(TILE) && left >= LANES {
                self.evaluate_lanes::<LANES>(layer, inputs, outputs)
            } else if LANES > TILE && left >= 2 * TILE {
                self.evaluate_lanes::<{ 2 * TILE }>(layer, inputs, outputs)
            } else {
                self.evaluate_lanes::<TILE>(layer, inputs, outputs)
            };
        }
    }

    /// Evaluates the first `L` members, and returns the number of tiles that they fill.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn evaluate_lanes<const L: usize>(
        &self,
        layer: &Layer,
        inputs: &Matrix<Lanes>,
        outputs: &mut [Lanes],
    ) -> usize {
        let width = inputs.1;
        let mut radii = [0.0; L];
        for row in rows(layer.metric, self.surrogate_inputs()) {
            let along = along::<L>(row, inputs);
            radii
                .iter_mut()
                .zip(&along)
                .for_each(|(radius, along)| *radius += square(*along));
        }
        let weights = &mut Matrix(layer.weights.as_chunks().0, self.rank() / TILE);
        let mut buffer = [[0.0; L]; GROUP];
        let mut waiting = 0;
        for row in 0..=self.surrogate_inputs() {
            // The constant's row is the one before the inputs', which is not there.
            let values = lanes(inputs.0, row.wrapping_sub(1).wrapping_mul(width));
            if let Some(place) = buffer.get_mut(waiting) {
                *place = values.copied().unwrap_or(splat(1.0));
            }
            waiting += 1;
            if waiting == GROUP || row == self.surrogate_inputs() {
                add_product(
                    buffer
                        .get(..core::mem::take(&mut waiting))
                        .unwrap_or_default(),
                    weights,
                    outputs,
                    width,
                );
            }
        }

        let mut quadratics = Matrix(layer.quadratics.as_chunks().0, layer.centres / TILE);
        let mut left = layer.centres;
        while let Some(values @ [_, ..]) = buffer.get_mut(..GROUP.min(left)) {
            kernels(
                self.kernel,
                &quadratics,
                inputs,
                &radii,
                values.as_chunks_mut().0,
            );
            add_product(values, weights, outputs, width);
            let _ = quadratics.0.split_off(..GROUP / TILE);
            left -= values.len();
        }

        if !layer.gain.is_empty() {
            for (lane, along) in along::<L>(layer.gain, inputs).iter().enumerate() {
                scale_column(
                    outputs.as_flattened_mut(),
                    TILE * width,
                    lane,
                    libm::expf(*along),
                );
            }
        }
        L / TILE
    }
}

/// A row-major matrix, or the part of one from some column on, with the length of its whole rows.
struct Matrix<'m, T>(&'m [T], usize);

#[inline(always)]
fn lanes<const L: usize>(matrix: &[Lanes], place: usize) -> Option<&[f32; L]> {
    matrix.get(place)?;
    matrix.get(place..)?.as_flattened().first_chunk()
}

#[inline(always)]
fn lanes_mut<const L: usize>(matrix: &mut [Lanes], place: usize) -> Option<&mut [f32; L]> {
    matrix.get(place)?;
    matrix
        .get_mut(place..)?
        .as_flattened_mut()
        .first_chunk_mut()
}

/// The inner products of `weights` with the members' inputs.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn along<const L: usize>(weights: &[Word], inputs: &Matrix<Lanes>) -> [f32; L] {
    let mut sums = [0.0; L];
    for (row, weight) in weights.iter().enumerate() {
        let Some(values) = lanes(inputs.0, row * inputs.1) else {
            break;
        };
        add_scaled_lanes(&mut sums, float(weight), values);
    }
    sums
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

/// Fills `tiles` with `φ(s_j)`, for the first centres of `quadratics`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn kernels<const L: usize>(
    kernel: Kernel,
    &Matrix(quadratics, count): &Matrix<Quad>,
    inputs: &Matrix<Lanes>,
    radii: &[f32; L],
    tiles: &mut [Tile<L>],
) -> Option<()> {
    for (column, (stored, [a, b, c, d])) in tiles.iter_mut().zip(quadratics).enumerate() {
        let mut tile = [
            splat(float(a)),
            splat(float(b)),
            splat(float(c)),
            splat(float(d)),
        ];
        let (mut values, mut place, mut input) = (radii, column + count, 0);
        loop {
            add_outer(&mut tile, quadratics.get(place)?, values);
            let Some(next) = lanes(inputs.0, input) else {
                break;
            };
            (values, place, input) = (next, place + count, input + inputs.1);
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

/// `outputs += weightsᵀ · values` for the first `L` members. It splits a row off `weights` for each
/// of `values`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn add_product<const L: usize>(
    values: &[[f32; L]],
    Matrix(weights, tiles): &mut Matrix<Quad>,
    mut outputs: &mut [Lanes],
    width: usize,
) -> Option<()> {
    let weights = weights.split_off(..values.len() * *tiles)?;
    for column in 0..*tiles {
        let (a, b) = (
            outputs.split_off_mut(..width)?,
            outputs.split_off_mut(..width)?,
        );
        let (c, d) = (
            outputs.split_off_mut(..width)?,
            outputs.split_off_mut(..width.min(outputs.len()))?,
        );
        let (a, b, c, d) = (
            lanes_mut(a, 0)?,
            lanes_mut(b, 0)?,
            lanes_mut(c, 0)?,
            lanes_mut(d, 0)?,
        );
        let mut tile: Tile<L> = [*a, *b, *c, *d];
        for (terms, row) in values.iter().zip(weights.chunks_exact(*tiles)) {
            add_outer(&mut tile, row.get(column)?, terms);
        }
        [*a, *b, *c, *d] = tile;
    }
    Some(())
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
            Kernel::Multiquadric => sqrt(*value),
            Kernel::InverseMultiquadric => 1.0 / sqrt(*value),
            _ => libm::expf(1.0 - *value),
        };
    }
}
