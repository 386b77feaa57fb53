//! Where the searches start.
//!
//! The scouts are ranked by their misfit. With few parameters they are dense enough to take the
//! first tempering step by weighting alone, and the first search starts from their weighted mean and
//! spread. Each later start is the good scout that lies farthest from all starts and answers so far.

use heapless::Vec;

use super::ensemble::Ensemble;
use super::{Data, Noise};
use crate::Model;
use crate::arithmetic::{smaller, square};
use crate::format::TILE;

/// The scouts that are kept: the best quarter of the usual 64.
const KEPT: usize = 16;
/// With more inputs than this, the best scouts say less than a Kalman step from the prior.
const DENSE_INPUTS: usize = 4;
/// Keeps the first Gaussian from collapsing onto one scout.
const LEAST_VARIANCE: f32 = 0.01;

/// Squared distances are kept in bytes, with this many steps to a standard normal's variance.
const DISTANCE_STEPS: f32 = 16.0;

/// Scouts and their misfits, best first.
type Ranking = Vec<(u8, f32), KEPT, u8>;

#[derive(Default)]
pub(super) struct Starts {
    /// The good scouts, each with its squared distance from the nearest place that was tried.
    scouts: [(u8, u8); KEPT],
    /// The scout that was chosen last.
    latest: u8,
}

impl Starts {
    /// Ranks the scouts, sets the noise and puts the first search's Gaussian into the ensemble.
    /// Returns the weight that the readings have in that Gaussian.
    pub fn rank(&mut self, data: &Data, noise: &mut Noise, ensemble: &mut Ensemble) -> f32 {
        let (model, best) = (data.model, best_scouts(data, ensemble));
        let (nearest, least) = best.first().copied().unwrap_or_default();
        *noise = Noise::new(data, model.scout(nearest).error());
        let mut weight = 0.0;
        ensemble.mean.fill(0.0);
        ensemble.set_spread(1.0);
        if let Some((_, middle)) = best
            .get(KEPT / 2)
            .filter(|_| model.inputs() <= DENSE_INPUTS)
        {
            // The middle scout gets e^(−3/2) of the best one's weight: about 8 stay effective.
            weight = smaller(3.0 / (middle - least), noise.first_precision());
            for input in 0..model.inputs() {
                let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
                for &(index, misfit) in &best {
                    let share = libm::expf(0.5 * weight * (least - misfit));
                    let normal = model.scout(index).normal(input);
                    total += share;
                    sum += share * normal;
                    squares += share * square(normal);
                }
                let mean = sum / total;
                let variance = squares / total - square(mean) + LEAST_VARIANCE;
                ensemble.set(input, mean, libm::sqrtf(variance));
            }
        }
        for (scout, (index, _)) in self.scouts.iter_mut().zip(&best) {
            *scout = (*index, u8::MAX);
        }
        weight
    }

    /// Notes that a place has been tried.
    #[inline(never)]
    pub fn avoid(&mut self, model: &Model, place: &[f32]) {
        for (index, distance) in &mut self.scouts {
            let scout = model.scout(*index);
            let gaps = scout.normals().zip(place).map(|(one, other)| one - other);
            let squares: f32 = gaps.map(square).sum();
            *distance = (*distance).min((DISTANCE_STEPS * squares) as u8);
        }
    }

    /// Moves `place` to the next start. Returns whether there is one that has not been tried.
    pub fn next(&mut self, model: &Model, place: &mut [f32]) -> bool {
        let mut farthest = 0;
        for &(index, distance) in &self.scouts {
            if distance > farthest {
                (self.latest, farthest) = (index, distance);
            }
        }
        self.write_latest(model, place);
        self.avoid(model, place);
        farthest > 0
    }

    /// Moves `place` back to the latest start.
    #[inline(never)]
    pub fn write_latest(&self, model: &Model, place: &mut [f32]) {
        let scout = model.scout(self.latest);
        let mut normals = scout.normals();
        place.fill_with(|| normals.next().unwrap_or(0.0));
    }
}

/// The rows of the sensor offsets are left out, which gives each scout the offsets that suit it best.
fn best_scouts(data: &Data, ensemble: &mut Ensemble) -> Ranking {
    let model = data.model;
    let matrix = ensemble.outputs.as_chunks_mut().0;
    let matrix = matrix.get_mut(..model.payload().scout_rank.into());
    let matrix: &mut [[f32; TILE]] = matrix.unwrap_or_default();
    let mut best = Ranking::new();
    let mut misfits = [0.0; TILE];
    for index in 0..model.scout_count() {
        if index % TILE == 0 {
            for lane in 0..TILE {
                let scout = model.scout((index + lane) as u8);
                let cells = matrix.iter_mut().filter_map(|row| row.get_mut(lane));
                for (cell, coefficient) in cells.zip(scout.coefficients()) {
                    *cell = coefficient;
                }
            }
            misfits = data.readings.factor.misfits(model.offsets(), matrix);
        }
        let entry = (index as u8, *misfits.get(index % TILE).unwrap_or(&0.0));
        if best.last().is_none_or(|&(_, worst)| entry.1 < worst) || !best.is_full() {
            // The worst falls off the end.
            best.truncate(KEPT - 1);
            let _ = best.push(entry);
            let mut ranks = &mut best[..];
            while let [.., before, last] = ranks
                && last.1 < before.1
            {
                core::mem::swap(before, last);
                ranks.split_off_last_mut();
            }
        }
    }
    best
}
