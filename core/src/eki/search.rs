//! One search: a Gaussian that moves from a start to the nearest peak of the posterior.
//!
//! The readings come in by tempering: their weight rises from near zero to the noise's precision.
//! Each rise is `M` over the mean misfit (after Iglesias and Yang, 2021), or more where the
//! model is nearly linear across the ensemble. At full weight, the update is repeated from the
//! prior until it stands still.

use super::data::Data;
use super::ensemble::Ensemble;
use super::noise::{Fit, Noise};
use super::update::{Move, Spread};
use crate::arithmetic::{at_least_one, is_finite, larger, smaller, square, squares};
use crate::model::Model;

// The next eight were set by trials on problems of many kinds, for the fewest evaluations that
// keep the error within a few percent of the exact posterior's.

/// The controller's `M` per parameter. The weight grows by about this factor in a step.
const INFORMATION: f32 = 20.0;
/// The weight may rise until the weighted nonlinearity across the ensemble is this large.
const CURVATURE: f32 = 2.0;
/// One full step is enough if the weighted nonlinearity, carried to the new Gaussian, is below this,
const LINEAR: f32 = 1.5;
/// and the new Gaussian lies within this square of the ensemble's radius.
const REACH: f32 = 4.0;
/// This stands for [`LINEAR`] where training has tried such a search on the model, and found it enough.
const LINEAR_IF_TRIED: f32 = 3.0;
/// A mean stands still once its squared step is below this share of the variance.
const STILL: f32 = 0.2;
/// From the third full step on, one over the share that is taken grows by this.
const DAMPING: f32 = 0.125;
/// A nearly Gaussian posterior takes at most this many steps.
const DIRECT_STEPS: u8 = 5;

/// A search that has not settled after this many steps is given up.
pub(super) const STEPS: u8 = 40;
/// Curvature across a wide ensemble can look like an overshoot, so steps back are limited.
const RETREATS: u8 = 2;
/// A Gaussian that straddles two peaks fits only through its curvature. It pays up to this for
/// that: enough for either peak to lead, and too little to drop it from the interval.
const BLUR_PENALTY: f32 = 3.0;
/// A response that levels off where χ² has risen by 12, which is as far as a plateau can matter, has
/// about twice this weighted nonlinearity across the Gaussian.
const BENT: f32 = 0.015;

/// A search's state beside its ensemble.
#[derive(Default)]
pub(super) struct Search {
    /// The weight that the readings have in the Gaussian.
    weight: f32,
    /// The weight that they should have: the noise's precision, as last estimated.
    target: f32,
    /// The members' mean squared residual before the last update.
    last_misfit: f32,
    pub fit: Fit,
    steps: u8,
    /// The steps at full weight.
    full_steps: u8,
    /// The steps back since the last update.
    retreats: u8,
}

impl Search {
    /// Starts afresh from a Gaussian in which the readings have this `weight`.
    #[inline(never)]
    pub fn begin(&mut self, weight: f32, noise: &Noise) {
        *self = Self {
            weight,
            target: noise.first_precision,
            last_misfit: f32::INFINITY,
            ..Self::default()
        };
        self.fit.misfit = f32::INFINITY;
    }

    pub fn is_new(&self) -> bool {
        self.steps == 0
    }

    /// Whether the posterior was nearly Gaussian. Where it is not, it may have a second peak.
    pub fn was_direct(&self) -> bool {
        self.fit.settled && self.steps <= DIRECT_STEPS
    }

    /// Evaluates the ensemble and updates it. Returns whether the search is over.
    pub fn step(&mut self, data: &mut Data, noise: &Noise, ensemble: &mut Ensemble) -> bool {
        ensemble.evaluate(data);
        let spread = ensemble.linearise();
        self.steps += 1;

        if self.retreats < RETREATS && self.overshot(&spread, ensemble) {
            self.retreats += 1;
            ensemble.retreat();
        } else {
            let update = self.update(data.model, &spread, noise, ensemble);
            if !is_finite(update.fit.misfit + update.fit.penalty + update.width) {
                return true;
            }
            ensemble.accept(data.model);
            self.retreats = 0;
            (self.fit, self.last_misfit) = (update.fit, spread.mean);
            if !self.fit.settled {
                // The linear model's promise counts only once it has been seen to hold.
                self.fit.misfit = spread.mean;
            }
        }
        self.fit.settled || self.steps >= STEPS
    }

    /// Whether the last update left the mean worse off than the average member was before it.
    fn overshot(&self, spread: &Spread, ensemble: &Ensemble) -> bool {
        let cost = |misfit: f32, mean: &[f32]| self.weight * misfit + squares(mean);
        let slack = 2.0 * ensemble.mean.len() as f32;
        cost(spread.at_mean, ensemble.mean)
            > 1.001 * cost(self.last_misfit, ensemble.next_mean) + slack
    }

    fn update(
        &mut self,
        model: &Model,
        spread: &Spread,
        noise: &Noise,
        ensemble: &mut Ensemble,
    ) -> Move {
        let information = INFORMATION * ensemble.mean.len() as f32;
        let rise = larger(information / spread.mean, CURVATURE / spread.nonlinear);
        // Along a curved ridge the misfit does not fall, so the weight at least doubles.
        let rise = larger(rise, self.weight);
        // Full steps can circle a skewed peak; shorter ones spiral in.
        let share = 1.0 / (1.0 + DAMPING * f32::from(self.full_steps.saturating_sub(1)));

        // An estimated noise level depends on the fit, and the fit on it: go round until they agree.
        let mut rounds = 0;
        let (mut update, is_full, agrees) = loop {
            let is_full = self.full_steps > 0 || self.weight + rise >= self.target;
            let (data, prior) = if is_full {
                (self.target, 1.0)
            } else {
                (rise, 0.0)
            };
            let update = ensemble.solve(model, data, prior, share);
            let target = noise.precision(&update.fit);
            let agrees = (target / self.target - 1.0).abs() < 0.1;
            self.target = target;
            rounds += 1;
            let stays_tempered = !is_full && self.weight + rise < target;
            if agrees || stays_tempered || rounds == 4 {
                self.weight = (1.0 - prior) * self.weight + data;
                break (update, is_full, agrees);
            }
        };
        if is_full {
            self.full_steps += 1;
            update.fit.penalty += smaller(self.weight * spread.nonlinear, BLUR_PENALTY);
            update.fit.is_bent = self.weight * spread.nonlinear * update.width > BENT;
            update.fit.settled = agrees & self.has_settled(model, &update, spread, share);
        }
        update
    }

    /// Whether another step would change little: the linear model holds where the Gaussian now
    /// lies, or the Gaussian has hardly moved.
    fn has_settled(&self, model: &Model, update: &Move, spread: &Spread, share: f32) -> bool {
        let most = if model.single_search {
            LINEAR_IF_TRIED
        } else {
            LINEAR
        };
        let reach = 1.0 + update.distance + update.width;
        // Near a bound the model is flat, which says nothing of how it is beyond the members.
        let linear = reach < REACH && self.weight * spread.nonlinear * square(reach) < most;
        // A skewed peak never holds quite still, so the test eases as the steps go by.
        let lenient = at_least_one(f32::from(self.full_steps) - 4.0);
        let still = update.distance / update.width < STILL * lenient
            && (update.width - 1.0).abs() < 0.5 * lenient;
        (linear && share == 1.0) || still
    }
}
