//! Where the searches start.
//!
//! The scouts are ranked by their misfit. With few parameters they are dense enough to take the
//! first tempering step by weighting alone, and the first search starts from their weighted mean and
//! spread. Each later start is the good scout that lies farthest from all starts and answers so far.

use super::data::Data;
use super::ensemble::Ensemble;
use super::noise::{Noise, surrogate_variance};
use crate::arithmetic::{
    clear, column_squares, larger, nth_row, nth_row_mut, put, smaller, square,
};
use crate::elementary::sqrt;
use crate::model::Model;

/// The scouts that are kept: the best quarter of the usual 64.
const KEPT: usize = 16;
/// With more inputs than this, the best scouts say less than a Kalman step from the prior.
const DENSE_INPUTS: usize = 4;
/// Keeps the first Gaussian from collapsing onto one scout.
const LEAST_VARIANCE: f32 = 0.01;

/// A station's model whose error varies by more than this among the good scouts has a hole between them,
/// as where its filters miss the slowest processes. The answer may lie at the hole's edge, with half its error.
const HOLE: f32 = 10.0;
/// Squared distances are kept in bytes, with this many steps to a standard normal's variance.
const DISTANCE_STEPS: f32 = 16.0;

/// Scouts and their misfits, best first. Where there are too few, the last misfits are `f32::MAX`.
type Ranking = [(usize, f32); KEPT];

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
        let (model, mut best) = (data.model, [(0, f32::MAX); KEPT]);
        rank_scouts(data, ensemble, &mut best);
        let ((nearest, least), (_, middle)) = (best[0], best[KEPT / 2]);
        let mut error = model.scout_error(nearest);
        if data.evidence.record.conditions.are_rows_inexact {
            let errors = best.iter().map(|&(scout, _)| model.scout_error(scout));
            let worst = errors.fold(error, larger);
            error = if worst > HOLE * error {
                0.5 * worst
            } else {
                error
            };
        }
        *noise = Noise::new(data, surrogate_variance(data, error));
        for (scout, (index, _)) in self.scouts.iter_mut().zip(&best) {
            *scout = (*index as u8, u8::MAX);
        }
        clear(ensemble.mean);
        ensemble.set_spread(1.0);
        if model.inputs() > DENSE_INPUTS || middle == f32::MAX {
            return 0.0;
        }
        // The middle scout gets e^(−3/2) of the best one's weight: about 8 stay effective.
        let weight = smaller(3.0 / (middle - least), noise.first_precision);
        for input in 0..model.inputs() {
            let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
            for &(index, misfit) in &best {
                let share = libm::expf(0.5 * weight * (least - misfit));
                let normal = model.scout_normal(index, input);
                total += share;
                sum += share * normal;
                squares += share * square(normal);
            }
            let mean = sum / total;
            let variance = squares / total - square(mean) + LEAST_VARIANCE;
            put(ensemble.mean, input, mean);
            put(
                ensemble.root,
                input * (ensemble.mean.len() + 1),
                sqrt(variance),
            );
        }
        weight
    }

    /// Notes that a place has been tried.
    #[inline(never)]
    pub fn avoid(&mut self, model: &Model, place: &[f32]) {
        let place = nth_row(place, model.inputs(), 0);
        for (index, distance) in &mut self.scouts {
            let pairs = model.scout_numbers((*index).into(), 1).zip(place);
            let squares: f32 = pairs.map(|(normal, place)| square(normal - place)).sum();
            *distance = u32::from(*distance).min((DISTANCE_STEPS * squares) as u32) as u8;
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
        clear(place);
        for input in 0..model.inputs() {
            put(place, input, model.scout_normal(self.latest.into(), input));
        }
    }
}

/// The rows of the sensor offsets are left out, which gives each scout the offsets that suit it best.
fn rank_scouts(data: &Data, ensemble: &mut Ensemble, best: &mut Ranking) {
    let (model, count) = (data.model, data.model.scout_count());
    let members = ensemble.members;
    let len = members * model.scout_rank();
    let (matrix, mut lane) = (nth_row_mut(ensemble.outputs, len, 0), 0);
    for index in 0..count {
        if lane == 0 {
            for lane in 0..members {
                let mut place = lane;
                for coefficient in model.scout_numbers(index + lane, 1 + model.inputs()) {
                    let Some(cell) = matrix.get_mut(place) else {
                        break;
                    };
                    (*cell, place) = (coefficient, place + members);
                }
            }
            (data.evidence.factor).residuals(model.offsets(), matrix, members);
        }
        // It takes its place, and each worse one moves down, until the worst falls off the end.
        let mut entry = (index, column_squares(matrix, members, lane));
        lane = if lane + 1 < members { lane + 1 } else { 0 };
        if entry.1 < best[KEPT - 1].1 {
            for place in &mut *best {
                if entry.1 < place.1 {
                    core::mem::swap(place, &mut entry);
                }
            }
        }
    }
}
