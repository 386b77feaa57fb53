//! Where the searches start.
//!
//! The scouts are ranked by their misfit. With few parameters they are dense enough to take the
//! first tempering step by weighting alone, and the first search starts from their weighted mean and
//! covariance. Each later one starts at the good scout that lies farthest from all that was tried.

use heapless::Vec;

use super::search::{Buffers, Search};
use super::{Answer, Data, Noise, tune};
use crate::Model;
use crate::arithmetic::{add_scaled, larger, rows, rows_mut, smaller, square};
use crate::model::{Scout, prior};
use crate::readings::factor::Factor;

/// The scouts that are kept: the best quarter of the usual 64.
const KEPT: usize = 16;
/// With more inputs than this, the best scouts say less than a Kalman step from the prior.
const DENSE_INPUTS: usize = 4;
/// The spread of a search that starts at one scout: about the distance between scouts.
const LOCAL_SD: f32 = 0.25;

pub(super) struct Starts {
    /// Scouts, best first, but with those that were started from at the front.
    scouts: Vec<u8, KEPT, u8>,
    used: u8,
}

impl Starts {
    /// Ranks the scouts, and puts the first search's Gaussian into the buffers.
    pub fn rank(data: &Data, buffers: &mut Buffers) -> (Self, Noise, Search) {
        let best = best_scouts(data, buffers);
        let model = data.model;
        let nearest = best.first().map_or(0, |&(index, _)| index);
        let noise = Noise::new(data, model.scout(nearest).error());
        let weight = match best.last_chunk::<{ KEPT / 2 }>() {
            Some([(_, middle), ..]) if model.inputs() <= DENSE_INPUTS => {
                let least = best.first().map_or(0.0, |&(_, misfit)| misfit);
                // The middle scout gets e^(−3/2) of the best one's weight: about 8 stay effective.
                let weight = smaller(tune(9, 3.0) / (middle - least), noise.first_precision());
                let share = |misfit| libm::expf(0.5 * weight * (least - misfit));
                start_at_weighted(model, &best, &share, buffers);
                weight
            }
            _ => {
                start_at(model, Scout::default(), 1.0, buffers);
                0.0
            }
        };
        let mut scouts = Vec::new();
        for (index, _) in best {
            let _ = scouts.push(index);
        }
        (Self { scouts, used: 0 }, noise, Search::new(weight, &noise))
    }

    /// Puts the next search's Gaussian into the buffers.
    #[inline(never)]
    pub fn next(&mut self, model: &Model, answer: &Answer, buffers: &mut Buffers) -> Option<()> {
        let (used, fresh) = self.scouts.split_at_mut_checked(self.used.into())?;
        let distance = |scout: Scout, other: &dyn Fn(usize) -> f32| -> f32 {
            let gap = |index| {
                let input = |normal| prior::input(model.is_bounded(index), normal);
                square(input(scout.normal(index)) - input(other(index)))
            };
            (0..model.inputs()).map(gap).sum()
        };
        let (first, others) = fresh.split_first_mut()?;
        let mut farthest = -1.0;
        // The best scout goes first, wherever it lies.
        for candidate in others.iter_mut().filter(|_| !used.is_empty()) {
            let scout = model.scout(*candidate);
            let to_answer = distance(scout, &|index| answer.mean(index));
            let nearest = used.iter().fold(to_answer, |nearest, &tried| {
                smaller(
                    nearest,
                    distance(scout, &|index| model.scout(tried).normal(index)),
                )
            });
            if nearest > farthest {
                farthest = nearest;
                core::mem::swap(first, candidate);
            }
        }
        start_at(model, model.scout(*first), LOCAL_SD, buffers);
        self.used += 1;
        Some(())
    }
}

/// The best scouts and their misfits, best first. The rows of the sensor offsets are left out,
/// which gives each scout the offsets that suit it best.
fn best_scouts(data: &Data, buffers: &mut Buffers) -> Vec<(u8, f32), KEPT, u8> {
    let (model, members) = (data.model, buffers.members);
    let len = usize::from(model.payload().scout_rank) * members;
    let matrix = buffers.outputs.get_mut(..len).unwrap_or_default();
    let mut best = Vec::<(u8, f32), KEPT, u8>::new();
    let mut scouts = model.scouts();
    let mut index = 0u8;
    while scouts.len() > 0 {
        let batch = scouts.len().min(members);
        for (member, scout) in scouts.by_ref().take(batch).enumerate() {
            let column = rows_mut(matrix, members).filter_map(|row| row.get_mut(member));
            column
                .zip(scout.coefficients())
                .for_each(|(cell, value)| *cell = value);
        }
        let factor = &data.readings.factor;
        factor.residuals(model.offsets(), matrix, members);
        for member in 0..batch {
            let column = rows(matrix, members).filter_map(|row| row.get(member));
            let mut entry = (index, column.map(|&residual| square(residual)).sum());
            for kept in &mut best {
                if entry.1 < kept.1 {
                    core::mem::swap(kept, &mut entry);
                }
            }
            // The worst falls off the end.
            let _ = best.push(entry);
            index = index.wrapping_add(1);
        }
    }
    best
}

/// A round Gaussian at a scout. The offsets start from their priors.
#[inline(never)]
fn start_at(model: &Model, scout: Scout, sd: f32, buffers: &mut Buffers) {
    buffers.root.fill(0.0);
    let roots = rows_mut(buffers.root, buffers.mean.len());
    for (index, (mean, root)) in buffers.mean.iter_mut().zip(roots).enumerate() {
        let is_input = index < model.inputs();
        *mean = if is_input { scout.normal(index) } else { 0.0 };
        if let Some(diagonal) = root.get_mut(index) {
            *diagonal = if is_input { sd } else { 1.0 };
        }
    }
}

/// The Gaussian with the mean and covariance of the weighted scouts.
fn start_at_weighted(
    model: &Model,
    best: &[(u8, f32)],
    share: &dyn Fn(f32) -> f32,
    buffers: &mut Buffers,
) {
    start_at(model, Scout::default(), 0.0, buffers);
    let inputs = model.inputs();
    let row = buffers.row.get_mut(..=inputs).unwrap_or_default();
    // The rotations that solve least squares also give the Cholesky factor of a covariance.
    let mut covariance = Factor::new(&mut &mut *buffers.inputs, inputs);
    covariance.reset(&|_| tune(10, 0.01));
    let mut total = 0.0;
    for &(index, misfit) in best {
        let (scout, share) = (model.scout(index), share(misfit));
        row.fill(0.0);
        for (input, (deviation, mean)) in
            row.iter_mut().zip(&*buffers.mean).enumerate().take(inputs)
        {
            *deviation = scout.normal(input) - mean;
        }
        // Welford's update, with weights.
        total += share;
        add_scaled(buffers.mean, share / total, row);
        covariance.absorb(row, share * (1.0 - share / total), &mut []);
    }
    // `L = Uᵀ √D`.
    for (column, (diagonal, upper, _)) in covariance.rows().enumerate() {
        let sd = libm::sqrtf(diagonal / larger(total, 1.0));
        let below = rows_mut(buffers.root, buffers.mean.len()).skip(column);
        let cells = below.filter_map(|row| row.get_mut(column));
        for (cell, entry) in cells.zip([1.0].iter().chain(upper)) {
            *cell = sd * entry;
        }
    }
}
