//! Follows a bent posterior out along its tails.
//!
//! Readings may bound a parameter from one side only: once an uptake is over by the first reading, any
//! faster rate fits nearly as well. A search ends on the shoulder of that plateau, and its Gaussian
//! misses the plateau, which is low but long and may hold most of the probability.
//!
//! So each parameter is stepped away from the answer while the others are fitted again, which gives its
//! profile likelihood (Venzon and Moolgavkar, 1988). The profile is summed over the prior, and the
//! interval ends where 2.5% of the probability lies beyond it.

use super::answer::{Answer, UNLIKELY};
use super::data::Data;
use super::ensemble::{Ensemble, set_diagonal};
use super::outcome::Outcome;
use super::probe;
use crate::arithmetic::{at, bounded, clear, copy, larger, put, square};
use crate::elementary::ln;
use crate::model::{Model, prior};
use crate::result::Progress;

/// The first point lies this many standard deviations out, and each further one twice as far.
const FIRST: f32 = 2.0;
/// The last of so many points lies at the bound, however narrow the answer is.
const POINTS: usize = 7;
/// The standard normal that stands for a bound. A thousandth of the prior lies beyond it.
const BOUND: f32 = 3.1;
/// A tail is followed if the first point has under this share of the Gaussian's χ². At this share, the
/// Gaussian's interval would still hold 91%.
const HEAVY: f32 = 0.75;
/// A parameter that keeps this much of its prior's standard deviation has nearly its interval already.
const WIDEST: f32 = 0.7;
/// The probability beyond each end of an interval.
const BEYOND: f32 = 0.025;
/// A linear step that promises to lower χ² by more than this is checked by another,
const CREDIBLE: f32 = 10.0;
/// up to so many steps for one point.
const STEPS: u8 = 3;

/// The most evaluations that all tails can take.
pub(super) fn most_evaluations(model: &Model) -> usize {
    2 * model.inputs() * POINTS * usize::from(STEPS) * probe::members(model)
}

/// The state between steps. Probabilities are over the surrogate's input, with a likelihood of 1 at the answer.
#[derive(Default)]
pub(crate) struct Tails {
    /// Twice the parameter, and one more for its upper tail.
    tail: u8,
    /// The point that is being fitted, and the steps that it has had.
    point: u8,
    steps: u8,
    /// The likelihood at the point before.
    likelihood: f32,
    /// The probability between each point and the one before it.
    masses: [f32; POINTS],
}

/// The line along which one tail is followed.
struct Line {
    parameter: usize,
    mean: f32,
    /// The standard deviation, which is negative for the lower tail.
    stride: f32,
}

impl Line {
    /// The standard normal at a point.
    #[inline(never)]
    fn normal(&self, point: usize) -> f32 {
        let reach = if point + 1 < POINTS {
            FIRST * 1u32.wrapping_shl(point as u32) as f32
        } else {
            f32::MAX
        };
        bounded(self.mean + reach * self.stride, -BOUND, BOUND)
    }

    fn input(&self, point: usize) -> f32 {
        prior::input(true, self.normal(point))
    }

    /// The Gaussian's probability.
    fn core(&self) -> f32 {
        const ROOT_OF_TAU: f32 = 2.506_628_3;
        ROOT_OF_TAU * self.stride.abs() * prior::slope(self.mean, prior::input(true, self.mean))
    }
}

impl Tails {
    /// Evaluates a pair of members on each axis, at the next point of the next tail that needs one.
    #[inline(never)]
    pub fn step(
        &mut self,
        data: &mut Data,
        outcome: &mut Outcome,
        answer: &mut Answer,
        scratch: &mut [f32],
    ) -> Progress {
        let Some(line) = &self.next_line(data.model, outcome, answer) else {
            return Progress::Done;
        };
        if outcome.ends(data.settings, false, probe::members(data.model) as u32 + 1) {
            return Progress::Done;
        }
        let ensemble = &mut Ensemble::new(data.model, probe::members(data.model), scratch);
        outcome.iterations = outcome.iterations.wrapping_add(1);
        outcome.evaluations += ensemble.members as u32;
        if let Some(chi_squared) = self.fit_others(line, data, outcome, answer, ensemble)
            && self.is_over_at(line, chi_squared)
        {
            self.draw_out(line, outcome, answer);
            *self = Self {
                tail: self.tail + 1,
                ..Self::default()
            };
        }
        Progress::Running
    }

    fn next_line(&mut self, model: &Model, outcome: &Outcome, answer: &Answer) -> Option<Line> {
        loop {
            let parameter = usize::from(self.tail / 2);
            let &[mean, sd, ..] = answer
                .0
                .get(parameter)
                .filter(|_| parameter < model.inputs())?;
            let stride = if self.tail.is_multiple_of(2) { -sd } else { sd };
            let is_covered =
                outcome.ambiguous.wrapping_shr(parameter as u32) & 1 == 1 || sd > WIDEST;
            // A normal prior has no plateau: its own tail falls faster than any likelihood could make up for.
            if model.is_bounded(parameter) && !is_covered && (mean + FIRST * stride).abs() < BOUND {
                return Some(Line {
                    parameter,
                    mean,
                    stride,
                });
            }
            self.tail += 1;
        }
    }

    /// One Gauss–Newton step with the line's parameter held at the point. Once that is credible, it gives
    /// the χ² above the answer's, with what the other parameters pay to their priors.
    fn fit_others(
        &mut self,
        line: &Line,
        data: &mut Data,
        outcome: &Outcome,
        answer: &Answer,
        ensemble: &mut Ensemble,
    ) -> Option<f32> {
        let (count, held) = (ensemble.mean.len(), line.normal(self.point.into()));
        if (self.point, self.steps) == (0, 0) {
            // The others start where the Gaussian expects them.
            let covariance = |other| at(ensemble.covariance, line.parameter * count + other);
            let reach = (held - line.mean) / larger(covariance(line.parameter), f32::MIN_POSITIVE);
            for (other, (place, [mean, ..])) in ensemble.mean.iter_mut().zip(&*answer.0).enumerate()
            {
                *place = mean + reach * covariance(other);
            }
        }
        ensemble.hold(data.model, BOUND);
        put(ensemble.mean, line.parameter, held);
        clear(ensemble.anchor);
        set_diagonal(ensemble.pattern, ensemble.members / 2, 1.0);
        ensemble.set_spread(probe::SPREAD);
        put(ensemble.root, line.parameter * (count + 1), 0.0);
        ensemble.evaluate(data);

        let best = &outcome.fit;
        // The noise is that of the Gaussian. What is not white about it widens both of them later.
        let weight = outcome.noise.precision(best) / square(outcome.noise.widening(best));
        let before = ensemble.differentiate();
        let after = ensemble.solve(data.model, weight, 1.0, 1.0).fit.misfit;
        copy(ensemble.mean, ensemble.next_mean);
        self.steps += 1;
        if weight * (before - after) > CREDIBLE && self.steps < STEPS {
            return None;
        }
        let places = ensemble.mean.iter().zip(&*answer.0);
        let penalty: f32 = places
            .map(|(place, [mean, ..])| square(*place) - square(*mean))
            .sum();
        Some(weight * (after - best.misfit) + penalty - (square(held) - square(line.mean)))
    }

    /// Takes the χ² of the point, and moves on to the next unless the tail needs none.
    fn is_over_at(&mut self, line: &Line, chi_squared: f32) -> bool {
        let (point, normal) = (usize::from(self.point), line.normal(self.point.into()));
        // NaN counts as no likelihood.
        let likelihood = libm::expf(0.5 * bounded(-chi_squared, -80.0, 20.0));
        let before = core::mem::replace(&mut self.likelihood, likelihood);
        (self.point, self.steps) = (self.point + 1, 0);
        let Some(last) = point.checked_sub(1) else {
            return chi_squared + square(normal) - square(line.mean) > HEAVY * square(FIRST);
        };
        // The likelihood falls about exponentially between two points.
        let ratio = ln(likelihood / before);
        let mean = if ratio.abs() > 0.01 {
            (likelihood - before) / ratio
        } else {
            likelihood
        };
        let input = line.input(point);
        put(
            &mut self.masses,
            point,
            mean * (input - line.input(last)).abs(),
        );
        // Not even a level plateau from here to the bound would move the interval's end by much.
        let rest = likelihood * (1f32.copysign(line.stride) - input).abs();
        normal.abs() >= BOUND || point + 1 == POINTS || rest < 0.2 * BEYOND * line.core()
    }

    /// Moves the interval's end out to its quantile. Unless there is a rival, the tail becomes one, so that
    /// the mean follows it.
    fn draw_out(&self, line: &Line, outcome: &mut Outcome, answer: &mut Answer) {
        let (core, mass) = (line.core(), self.masses.iter().sum::<f32>());
        let (mut beyond, mut end, mut moment) = (BEYOND * (core + mass), None, 0.0);
        for (point, &part) in self
            .masses
            .iter()
            .enumerate()
            .skip(1)
            .rev()
            .filter(|(_, part)| **part > 0.0)
        {
            let (inner, outer) = (line.input(point - 1), line.input(point));
            if end.is_none() && part > beyond {
                end = Some(outer + (inner - outer) * beyond / part);
            }
            beyond -= part;
            moment += 0.5 * (inner + outer) * part;
        }
        let Some(end) = end else {
            return;
        };
        answer.reach(line.parameter, prior::normal(end));
        if outcome.rival >= UNLIKELY {
            outcome.rival = 2.0 * ln(core / mass);
            for (index, [mean, .., rival]) in answer.0.iter_mut().enumerate() {
                *rival = if index == line.parameter {
                    prior::normal(moment / mass)
                } else {
                    *mean
                };
            }
        }
    }
}
