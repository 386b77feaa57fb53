//! Where the searches start.
//!
//! The scouts are ranked by their misfit. With few parameters they are dense enough to take the
//! first tempering step by weighting alone, and the first search starts from their weighted mean and
//! spread. The next starts at the best scout, and each later one at the good scout that lies farthest
//! from those that were tried.

use heapless::Vec;

use super::ensemble::Ensemble;
use super::{Data, Noise};
use crate::Model;
use crate::arithmetic::{column_squares, smaller, square};

/// The scouts that are kept: the best quarter of the usual 64.
const KEPT: usize = 16;
/// With more inputs than this, the best scouts say less than a Kalman step from the prior.
const DENSE_INPUTS: usize = 4;
/// The spread of a search that starts at one scout: about the distance between scouts.
const LOCAL_SD: f32 = 0.25;
/// Keeps the first Gaussian from collapsing onto one scout.
const LEAST_VARIANCE: f32 = 0.01;

/// Scouts and their misfits, best first.
type Ranking = Vec<(u8, f32), KEPT, u8>;

#[derive(Default)]
pub(super) struct Starts {
    /// The good scouts. Those that were started from are at the front.
    scouts: [u8; KEPT],
    used: u8,
}

impl Starts {
    /// Ranks the scouts, sets the noise and puts the first search's Gaussian into the ensemble.
    /// Returns the weight that the readings have in that Gaussian.
    pub fn rank(&mut self, data: &Data, noise: &mut Noise, ensemble: &mut Ensemble) -> f32 {
        let (model, best) = (data.model, best_scouts(data, ensemble));
        let (nearest, least) = best.first().copied().unwrap_or_default();
        *noise = Noise::new(data, model.scout(nearest).error());
        let mut weight = 0.0;
        ensemble.reset();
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
        (self.scouts, self.used) = ([nearest; KEPT], 0);
        for (scout, (index, _)) in self.scouts.iter_mut().zip(&best) {
            *scout = *index;
        }
        weight
    }

    /// Puts the next search's Gaussian into the ensemble.
    pub fn next(&mut self, model: &Model, ensemble: &mut Ensemble) {
        let Some((used, [first, others @ ..])) = self.scouts.split_at_mut_checked(self.used.into())
        else {
            return;
        };
        let mut farthest = 0.0;
        for candidate in others.iter_mut().filter(|_| !used.is_empty()) {
            let mut nearest = f32::MAX;
            for &tried in &*used {
                let (one, other) = (model.scout(*candidate), model.scout(tried));
                let gaps = (0..model.inputs()).map(|input| one.normal(input) - other.normal(input));
                nearest = smaller(gaps.map(square).sum(), nearest);
            }
            if nearest > farthest {
                farthest = nearest;
                core::mem::swap(first, candidate);
            }
        }
        let scout = model.scout(*first);
        ensemble.reset();
        for input in 0..model.inputs() {
            ensemble.set(input, scout.normal(input), LOCAL_SD);
        }
        self.used += 1;
    }
}

/// The rows of the sensor offsets are left out, which gives each scout the offsets that suit it best.
fn best_scouts(data: &Data, ensemble: &mut Ensemble) -> Ranking {
    let (model, members) = (data.model, ensemble.members);
    let len = usize::from(model.payload().scout_rank) * members;
    let matrix = ensemble.outputs.get_mut(..len).unwrap_or_default();
    let mut best = Ranking::new();
    let (count, mut member) = (model.scout_count(), members);
    for index in 0..count {
        if member == members {
            for member in 0..members.min(count - index) {
                model
                    .scout((index + member) as u8)
                    .write_coefficients(matrix, members, member);
            }
            data.readings
                .factor
                .residuals(model.offsets(), matrix, members);
            member = 0;
        }
        let mut entry = (index as u8, column_squares(matrix, members, member));
        member += 1;
        if best.is_full() && best.last().is_some_and(|&(_, worst)| entry.1 >= worst) {
            continue;
        }
        for kept in &mut best {
            if entry.1 < kept.1 {
                core::mem::swap(kept, &mut entry);
            }
        }
        // The worst falls off the end.
        let _ = best.push(entry);
    }
    best
}
