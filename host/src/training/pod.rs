//! Proper orthogonal decomposition (POD) of the readings.
//!
//! `readings_i ≈ mean + gain_i · Σ_k basis_k · c_ik`. Each solve is weighted by one over its size,
//! so that the basis minimises relative errors. This is the paper's split into space, time and
//! parameter modes with the sensors folded in, compressed by one more SVD.

use faer::{Mat, MatRef, Side};

use super::examples::Examples;
use super::scaling::{Scaling, weighted_mean};
use crate::statistics::rms;
use crate::{Error, Result};

/// The most modes that are kept. A multiple of four.
const MOST_MODES: usize = 128;
/// The side of the largest eigenproblem. Above it, the modes come from this many of the solves.
const LARGEST_GRAM: usize = 768;
/// Solves are projected in blocks of about this many readings, 16 MB, since each needs three copies.
const BLOCK_READINGS: usize = 2_000_000;

pub(crate) struct Pod {
    pub mean: Vec<f64>,
    /// Slots by modes. The modes are orthogonal, with a root mean square of one.
    pub basis: Mat<f64>,
    /// Examples by modes.
    pub coefficients: Mat<f64>,
    /// What turns an error in an example's coefficients into a relative error.
    pub weights: Vec<f64>,
    /// The mean relative error that each rank leaves, from rank zero on.
    pub errors: Vec<f64>,
}

impl Pod {
    pub fn new(examples: &Examples, scaling: &Scaling) -> Result<Self> {
        let (count, slots) = (examples.len(), examples.slots());
        let gains: Vec<f64> = (0..count).map(|i| scaling.gain(examples, i)).collect();
        let weights: Vec<f64> = (0..count)
            .map(|i| gains[i] / scaling.size(examples, i))
            .collect();
        let mean = if scaling.gain.is_empty() {
            weighted_mean(examples, &weights.iter().map(|w| w * w).collect::<Vec<_>>())
        } else {
            scaling
                .baseline
                .iter()
                .copied()
                .cycle()
                .take(slots)
                .collect()
        };
        let weighted = |rows: std::ops::Range<usize>| {
            Mat::from_fn(slots, rows.len(), |slot, row| {
                let row = rows.start + row;
                (examples.readings[row][slot] - mean[slot]) * weights[row] / gains[row]
            })
        };
        let sample = if slots <= LARGEST_GRAM {
            count
        } else {
            count.min(LARGEST_GRAM)
        };
        let modes = leading_modes(weighted(0..sample).as_ref())?;

        let root = (slots as f64).sqrt();
        let mut coefficients = Mat::zeros(count, modes.ncols());
        let mut errors = vec![0.0; modes.ncols() + 1];
        let width = (BLOCK_READINGS / slots).clamp(1, LARGEST_GRAM);
        for first in (0..count).step_by(width) {
            let block = weighted(first..count.min(first + width));
            let projected = modes.transpose() * &block;
            let outside = &block - &modes * &projected;
            for (column, row) in (first..).take(block.ncols()).enumerate() {
                let mut left = outside.col(column).squared_norm_l2();
                errors[modes.ncols()] += left.sqrt() / (root * count as f64);
                for mode in (0..modes.ncols()).rev() {
                    coefficients[(row, mode)] = projected[(mode, column)] / (root * weights[row]);
                    left += projected[(mode, column)].powi(2);
                    errors[mode] += left.sqrt() / (root * count as f64);
                }
            }
        }
        Ok(Self {
            mean,
            basis: modes * root,
            coefficients,
            weights,
            errors,
        })
    }

    /// The least rank, in steps of four, that leaves at most `error`; or all that there is.
    pub fn rank_for(&self, error: f64) -> usize {
        let all = self.basis.ncols();
        let enough = (4..all).step_by(4).find(|&rank| self.errors[rank] <= error);
        enough.unwrap_or(all)
    }

    /// The mean and the modes, each times the relative error that one unit of it causes. A row per time.
    pub fn weighted_functions(&self, examples: &Examples, scaling: &Scaling) -> Mat<f64> {
        let sensors = examples.sensors();
        let modes = self.rank_for(1e-5).min(32);
        let sizes = (0..examples.len()).map(|i| 1.0 / scaling.size(examples, i));
        let mut factors = vec![rms(sizes)];
        factors.extend((0..modes).map(|mode| {
            rms(self
                .coefficients
                .col(mode)
                .iter()
                .zip(&self.weights)
                .map(|(c, w)| c * w))
        }));
        Mat::from_fn(
            examples.times.len(),
            sensors * factors.len(),
            |time, column| {
                let (slot, function) = (time * sensors + column % sensors, column / sensors);
                let value = function
                    .checked_sub(1)
                    .map_or(self.mean[slot], |m| self.basis[(slot, m)]);
                value * factors[function] / (sensors as f64).sqrt()
            },
        )
    }
}

/// The leading left singular vectors, from the smaller Gram matrix. That resolves singular values
/// down to 1e-8 of the largest, below what `f32` can hold.
fn leading_modes(matrix: MatRef<f64>) -> Result<Mat<f64>> {
    let is_wide = matrix.nrows() <= matrix.ncols();
    let side = if is_wide { matrix } else { matrix.transpose() };
    let eigen = (side * side.transpose())
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| Error::new("the readings are too large or too uneven to be decomposed"))?;
    let vectors = eigen.U().reverse_cols();
    let vectors = vectors.subcols(0, vectors.ncols().min(MOST_MODES));
    Ok(if is_wide {
        vectors.to_owned()
    } else {
        (matrix * vectors).qr().compute_thin_Q()
    })
}
