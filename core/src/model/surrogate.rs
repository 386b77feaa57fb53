//! The coefficients as a function of the inputs: one shared layer of radial functions.
//!
//! `c(x) = exp(g·x) · (w₀ + Σ_i x_i w_i + Σ_j φ(s_j) w_j)`, with `s_j = 1 + ε_j² |M (x − z_j)|²`.
//!
//! The file holds each `s_j` multiplied out, as `a_j + b_j |M x|² + Σ_i c_ij x_i`. Both layers are
//! then matrix products, and one register tile serves both: a lane for each of several members,
//! by four outputs. Each lane sums in the same order whatever the number of lanes, so a vector
//! unit and a microcontroller give the same bits.

use super::Model;
use super::format::{Kernel, TILE, Word, float, words};
use crate::Error;
use crate::arithmetic::{add_scaled_lanes, rows, scale_column, square};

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
        // Dropping the first columns moves the next members to the front of every row.
        let (mut inputs, mut outputs, mut left) = (inputs, coefficients, members);
        while left > 0 {
            let lanes = if LANES > 2 * TILE && LANES.is_multiple_of(TILE) && left >= LANES {
                self.evaluate_first::<LANES>(inputs, outputs, members)
            } else if LANES > TILE && left >= 2 * TILE {
                self.evaluate_first::<{ 2 * TILE }>(inputs, outputs, members)
            } else {
                self.evaluate_first::<TILE>(inputs, outputs, members)
            };
            let lanes = lanes.ok_or(Error::WrongShape)?;
            inputs = inputs.get(lanes..).unwrap_or_default();
            outputs = outputs.get_mut(lanes..).unwrap_or_default();
            left -= lanes;
        }
        Ok(())
    }

    /// Evaluates the first `L` columns of rows that are `members` apart, and returns `L`. Gives
    /// `None` only where a size is wrong, which the model's checks rule out.
    #[inline(always)]
    fn evaluate_first<const L: usize>(
        &self,
        inputs: &[f32],
        outputs: &mut [f32],
        members: usize,
    ) -> Option<usize> {
        let payload = &self.payload;
        let (centre_tiles, rank_tiles) = (self.centres() / TILE, self.rank() / TILE);
        let (constants, weights) = words(payload.weights).split_at_checked(self.rank())?;
        let (offsets, quadratics) = words(payload.centres).split_at_checked(self.centres())?;
        let (shapes, slopes) = quadratics.split_at_checked(self.centres())?;
        let (weights, slopes) = (weights.as_chunks().0, slopes.as_chunks().0);

        let mut radii = [0.0; L];
        for row in rows(words(payload.metric), self.inputs()) {
            for (lane, radius) in radii.iter_mut().enumerate() {
                *radius += square(along(row, inputs, lane, members));
            }
        }
        for (row, constant) in constants.iter().enumerate() {
            *outputs.get_mut(row * members..)?.first_chunk_mut()? = [float(constant); L];
        }
        add_product::<L>((inputs, members), (weights, rank_tiles), (outputs, members))?;

        let mut buffer = [[0.0; L]; GROUP];
        let mut first = 0;
        while first < offsets.len() {
            let values = buffer.get_mut(..GROUP.min(offsets.len() - first))?;
            let terms = offsets.get(first..)?.iter().zip(shapes.get(first..)?);
            for (value, (offset, shape)) in values.iter_mut().zip(terms) {
                *value = [float(offset); L];
                add_scaled_lanes(value, float(shape), &radii);
            }
            let values = values.as_flattened_mut();
            let slopes = slopes.get(first / TILE..)?;
            add_product::<L>((inputs, members), (slopes, centre_tiles), (values, L))?;
            apply(payload.kernel, values);
            let weights = weights.get((self.inputs() + first) * rank_tiles..)?;
            add_product::<L>((values, L), (weights, rank_tiles), (outputs, members))?;
            first += GROUP;
        }

        for lane in (0..L).filter(|_| !payload.gain.is_empty()) {
            let gain = libm::expf(along(words(payload.gain), inputs, lane, members));
            scale_column(outputs, members, lane, gain);
        }
        Some(L)
    }
}

/// The inner product of `weights` with one member's inputs.
#[inline(never)]
fn along(weights: &[Word], inputs: &[f32], mut at: usize, members: usize) -> f32 {
    let mut sum = 0.0;
    for weight in weights {
        sum += float(weight) * inputs.get(at).unwrap_or(&0.0);
        at += members;
    }
    sum
}

/// `outputs += weightsᵀ · values`, over the first `L` columns. Each matrix comes with the distance
/// between its rows. The inner loop makes `4 L` products from `L + 4` loads.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn add_product<const L: usize>(
    (values, value_step): (&[f32], usize),
    (mut weights, weight_step): (&[Quad], usize),
    (mut outputs, output_step): (&mut [f32], usize),
) -> Option<()> {
    // The last row of a matrix may end after its `L` columns.
    let last_start = values.len().checked_sub(L)?;
    while !outputs.is_empty() {
        let (first, rest) = outputs.split_at_mut_checked(output_step)?;
        let (second, rest) = rest.split_at_mut_checked(output_step)?;
        let (third, rest) = rest.split_at_mut_checked(output_step)?;
        let (fourth, rest) = rest.split_at_mut_checked(output_step.min(rest.len()))?;
        let (first, second) = (first.first_chunk_mut()?, second.first_chunk_mut()?);
        let (third, fourth) = (third.first_chunk_mut()?, fourth.first_chunk_mut()?);
        let (mut a, mut b, mut c, mut d) = (*first, *second, *third, *fourth);
        let (mut value_at, mut weight_at) = (0, 0);
        loop {
            let value = values.get(value_at..)?.first_chunk::<L>()?;
            let [wa, wb, wc, wd] = weights.get(weight_at)?;
            add_scaled_lanes(&mut a, float(wa), value);
            add_scaled_lanes(&mut b, float(wb), value);
            add_scaled_lanes(&mut c, float(wc), value);
            add_scaled_lanes(&mut d, float(wd), value);
            value_at += value_step;
            weight_at += weight_step;
            if value_at > last_start {
                break;
            }
        }
        (*first, *second, *third, *fourth) = (a, b, c, d);
        (outputs, weights) = (rest, weights.get(1..)?);
    }
    Some(())
}

#[inline(always)]
fn apply(kernel: Kernel, values: &mut [f32]) {
    if kernel == Kernel::InverseQuadratic {
        for [a, b, c, d] in values.as_chunks_mut().0 {
            (*a, *b, *c, *d) = (1.0 / *a, 1.0 / *b, 1.0 / *c, 1.0 / *d);
        }
    } else {
        apply_slow(kernel, values);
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
