//! A probe: a cheap look at where a start leads, before a whole search is spent on it.
//!
//! A probe is a point that takes damped Gauss–Newton steps, with the slopes from one pair of members
//! on each axis. Most starts lead back to an answer that is known, and show it within two steps.
//!
//! The probe's prior is centred on its start. So on a ridge it lands near that start, where a search
//! would slide back to the middle. It is then pushed to each end of the ridge, and the intervals follow.

use super::answer::Answer;
use super::data::Data;
use super::ensemble::{Ensemble, set_diagonal};
use super::outcome::Outcome;
use crate::arithmetic::{
    add_scaled, at, bounded, column_squares, copy, larger, put, scale, smaller, square,
};
use crate::limits::TILE;
use crate::model::Model;
use crate::model::prior;

// These were set by trials on problems with mirror images, folds and ridges, to miss fewer answers
// than a whole search from each start does. Lengths are in the surrogate's inputs, from −1 to 1.

/// How far the members stand from the probe, in standard normals.
pub(super) const SPREAD: f32 = 0.03;
/// While the misfit is large, the readings weigh this much over it.
const INFORMATION: f32 = 1000.0;
/// Along a ridge, the surrogate's error alone moves the misfit by many times its mean square. A probe
/// allows for this many, so that it does not take that error for information.
const SURROGATE_DOUBT: f32 = 6.0;
/// A step goes at most this share of the way to a bound.
const TOWARD_BOUND: f32 = 0.8;
/// A probe is in an answer's basin once it is nearer to it than this share of its last step,
const CONTRACTION: f32 = 0.4;
/// plus this many of the answer's standard deviations.
const SDS: f32 = 1.5;
/// Two inputs whose product is above this are both at one bound, and count as the same.
const AT_BOUND: f32 = 0.96;
/// A probe has landed elsewhere once its step is shorter than this, and than an eighth of its distance.
const SHORT: f32 = 0.08;
/// One that has not landed, but has come this near to the best answer, is taken over where it is.
const NEAR: f32 = 0.25;
/// A place fits as well as the best answer while χ² is within this of the best: the 95% point.
const EQUAL: f32 = 3.84;
/// Up to this χ² it is worth a search, which may find that the prior favours it.
const WORTH_A_SEARCH: f32 = 12.0;
/// Above this χ², a probe is given up when two steps have each kept this share of its misfit.
const HOPELESS: (f32, f32) = (50.0, 0.7);
/// How far along a ridge the prior's centre is moved, in standard normals.
const PUSH: f32 = 3.0;
/// The most steps to a landing, and again to each end of a ridge.
const STEPS: u32 = 6;
pub(super) const MOST_STEPS: u32 = 3 * STEPS;

pub(super) fn members(model: &Model) -> usize {
    (2 * model.unknowns()).next_multiple_of(TILE)
}

/// What a start deserves, once it has been probed.
#[derive(PartialEq)]
pub(super) enum Verdict {
    /// It leads to a known answer, or to a place that does not fit.
    Nothing,
    SearchFromLanding,
    /// It leads onto a ridge, or the probe could not tell.
    SearchFromStart,
}

/// The default is one that is not under way.
#[derive(Default)]
pub(super) struct Probe {
    /// By how much the misfit was above the best answer's before the last step.
    last_excess: f32,
    /// One more than the steps that it has taken on this leg.
    step: u32,
    stalls: u8,
    /// How often it has been pushed along a ridge: once to each end.
    pushes: u8,
}

/// Where a step has brought the probe. Lengths are the largest of any input.
#[derive(Default)]
struct Position {
    step: f32,
    /// From the best answer.
    distance: f32,
    /// A bound has cut the step short.
    is_held: bool,
    /// Whether it is beside the best answer, and whether beside its rival.
    is_beside: [bool; 2],
    /// What it pays to normal priors, above what the best answer pays.
    penalty: f32,
}

impl Probe {
    /// A probe from the ensemble's mean.
    pub fn new(ensemble: &mut Ensemble) -> Self {
        copy(ensemble.anchor, ensemble.mean);
        Self {
            step: 1,
            ..Self::default()
        }
    }

    pub fn is_under_way(&self) -> bool {
        self.step > 0
    }

    pub fn step(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        ensemble: &mut Ensemble,
    ) -> Option<Verdict> {
        set_diagonal(ensemble.pattern, ensemble.members / 2, 1.0);
        ensemble.set_spread(SPREAD);
        ensemble.evaluate(data);
        let (noise, best) = (&outcome.noise, &outcome.fit);
        let excess = ensemble.differentiate() - best.misfit;
        let doubt = SURROGATE_DOUBT * noise.count * noise.surrogate;
        let variance = 1.0 / noise.precision(best) + doubt;
        let weight = 1.0 / larger(excess / INFORMATION, variance);
        let fit = ensemble.solve(data.model, weight, 1.0, 1.0).fit;
        let (promised, unit) = (fit.misfit - best.misfit, variance * outcome.leniency(&fit));
        let chi_squared = promised / unit;
        let position = advance(data.model, answer, ensemble);
        let steps = self.step;
        self.step += 1;

        if position.is_beside != [false; 2] && self.pushes == 0 {
            return Some(Verdict::Nothing);
        }
        let has_landed = match self.pushes {
            0 => position.step < smaller(position.distance / 8.0, SHORT),
            _ => position.step < SHORT || steps >= STEPS,
        };
        if has_landed {
            let is_sure = !position.is_held && position.step < SHORT;
            let reached = if is_sure { promised } else { excess };
            let fits = reached / unit + position.penalty < EQUAL && position.distance > SHORT;
            if fits {
                // A parameter that the readings do not depend on is not ambiguous, wherever it is.
                let slopes = |index| column_squares(ensemble.outputs, ensemble.members, index);
                let matters = |index| slopes(index) > variance * square(SPREAD);
                answer.cover(outcome, ensemble.mean, matters);
            }
            return match (self.pushes, fits) {
                (2.., _) => Some(Verdict::SearchFromStart),
                (1, _) | (0, true) => {
                    push(answer, ensemble, self.pushes == 1);
                    (self.pushes, self.step) = (self.pushes + 1, 1);
                    None
                }
                _ if chi_squared < WORTH_A_SEARCH => Some(Verdict::SearchFromLanding),
                _ => Some(Verdict::Nothing),
            };
        }
        let (far, kept) = HOPELESS;
        let is_slow = promised > kept * excess || (steps > 1 && excess > kept * self.last_excess);
        self.stalls += u8::from(chi_squared > far && is_slow && self.pushes == 0);
        self.last_excess = excess;
        match self.stalls {
            2.. => Some(Verdict::Nothing),
            _ if steps < STEPS => None,
            _ if position.distance < NEAR => Some(Verdict::SearchFromLanding),
            _ => Some(Verdict::SearchFromStart),
        }
    }
}

/// Takes the update's step along a straight line in the surrogate's inputs. The readings are far more
/// nearly linear in those than in standard normals, which stretch without end toward a bound.
fn advance(model: &Model, answer: &Answer, ensemble: &mut Ensemble) -> Position {
    let mut position = Position {
        is_beside: [true; 2],
        ..Position::default()
    };
    for (index, &[best, sd, .., rival]) in answer.0.iter().enumerate() {
        let (mean, mut next) = (at(ensemble.mean, index), at(ensemble.next_mean, index));
        let is_bounded = model.is_bounded(index);
        let input = |normal| model.input(index, normal);
        let before = input(mean);
        let mut after = next;
        if is_bounded {
            let centre = (1.0 - TOWARD_BOUND) * before;
            let wanted = before + prior::slope(mean, before) * (next - mean);
            after = bounded(wanted, centre - TOWARD_BOUND, centre + TOWARD_BOUND);
            position.is_held |= after != wanted;
            next = prior::normal(after);
        } else {
            position.penalty += square(next) - square(best);
        }
        put(ensemble.mean, index, next);
        // The readings are linear in a sensor's offset, so that has no basins.
        if index < model.inputs() {
            let step = (after - before).abs();
            for (is_beside, centre) in position.is_beside.iter_mut().zip(&[best, rival]) {
                let edge = bounded(next, centre - SDS * sd, centre + SDS * sd);
                let edge = input(edge);
                let is_at_same_bound = is_bounded && after * edge > AT_BOUND;
                *is_beside &= is_at_same_bound || (after - edge).abs() <= CONTRACTION * step + 1e-4;
            }
            position.step = larger(position.step, step);
            position.distance = larger(position.distance, (after - input(best)).abs());
        }
    }
    position
}

/// Moves the prior's centre on, along the line from the best answer through the probe. For the
/// ridge's other end, the probe starts again at the answer and is pushed the other way.
fn push(answer: &Answer, ensemble: &mut Ensemble, is_back: bool) {
    let mut longest = f32::MIN_POSITIVE;
    let places = ensemble.mean.iter_mut().zip(&*answer.0);
    for (anchor, (mean, &[best, ..])) in ensemble.anchor.iter_mut().zip(places) {
        *anchor = *mean - best;
        longest = larger(anchor.abs(), longest);
        if is_back {
            (*anchor, *mean) = (-*anchor, best);
        }
    }
    scale(ensemble.anchor, PUSH / longest);
    add_scaled(ensemble.anchor, 1.0, ensemble.mean);
}
