//! Finds the drifts that a stretch of a log calls for, or that it contradicts.

use tinyeki_core::{Model, Walk};

use super::Estimate;
use super::forecast::{Errors, Stretch};
use crate::problem::Prior;

/// A drift is sought in steps of this factor on its `sd`, and in at most so many.
const STEP: f32 = 2.0;
const MOST_STEPS: usize = 10;
/// A step counts if it raises twice the log likelihood by this: the 95% point of χ².
const WORTH_A_STEP: f64 = 3.84;
/// Chance raises it by this about once in 15 000 times.
const DECISIVE: f64 = 16.0;
/// A stated drift within this factor of the best one gives much the same estimates.
const NEAR_ENOUGH: f32 = 3.0;
/// A new drift must leave at most this share of the squared errors that any simpler account leaves.
const PLAINLY: f64 = 0.85;
/// What a walk moves in a stretch is about this many times what shows of it: its scatter about its mean
/// is 1/√6 of that, and a fit takes up some more.
const UNSEEN: f32 = 3.0;

/// A drift that forecasts far better than the model's own.
#[derive(Debug, Clone)]
pub(super) struct Finding {
    /// One parameter, or all the offsets that have no drift.
    pub unknowns: Vec<usize>,
    /// That of the first of them, in the coordinate of its prior.
    pub walk: Walk,
    /// Its `sd` over the stated one, if one is stated.
    pub ratio: Option<f32>,
}

/// Twice the logarithm of the likelihood ratio.
fn gain(from: Errors, to: Errors) -> f64 {
    to.count * (from.mean_square / to.mean_square).ln()
}

/// The change of a parameter's value, or of its logarithm, that moves its input by 1.
pub(super) fn per_input(model: &Model, index: usize) -> Option<(Prior, f32)> {
    let prior = Prior::widened(model.parameters().nth(index)?.prior)?;
    Some((prior, prior.per_input() as f32))
}

/// Walks on trial, of which those of some `unknowns` are varied together.
#[derive(Clone)]
struct Trial {
    walks: Vec<Walk>,
    unknowns: Vec<usize>,
    errors: Errors,
}

impl Trial {
    fn scaled(&self, stretch: &Stretch, factor: f32) -> Option<Self> {
        let mut next = self.clone();
        (self.unknowns.iter()).for_each(|&index| next.walks[index].sd *= factor);
        next.errors = stretch.errors(&next.walks)?;
        Some(next)
    }

    /// The last of the steps by `factor` that each gain more than `least`, if there is any.
    fn steps(&self, stretch: &Stretch, factor: f32, least: f64) -> Option<Self> {
        let step = |trial: &Self| {
            (trial.scaled(stretch, factor)).filter(|it| gain(trial.errors, it.errors) > least)
        };
        std::iter::successors(step(self), step)
            .take(MOST_STEPS)
            .last()
    }

    /// Steps up while the forecasts gain, or else down while they do not lose. Where there is next to
    /// no noise, any drift above the true one forecasts as well as that.
    fn climb(self, stretch: &Stretch) -> Self {
        let up = self.steps(stretch, STEP, WORTH_A_STEP);
        up.or_else(|| self.steps(stretch, 1.0 / STEP, -WORTH_A_STEP))
            .unwrap_or(self)
    }

    fn finding(self, stated: f32) -> Finding {
        let walk = self.walks[self.unknowns[0]];
        let ratio = (stated > 0.0).then(|| walk.sd / stated);
        Finding {
            unknowns: self.unknowns,
            walk,
            ratio,
        }
    }
}

/// The stated drifts that the readings contradict.
pub(super) fn contradicted(stretch: &Stretch) -> Vec<Finding> {
    let walks: Vec<Walk> = stretch.model.walks().collect();
    let Some(errors) = stretch.errors(&walks) else {
        return Vec::new();
    };
    let check = |index: usize| {
        let (walks, unknowns, stated) = (walks.clone(), vec![index], walks[index].sd);
        let best = Trial {
            walks,
            unknowns,
            errors,
        }
        .climb(stretch);
        let is_decisive = gain(errors, best.errors) > DECISIVE;
        let is_far = |ratio: f32| ratio.max(1.0 / ratio) > NEAR_ENOUGH;
        Some(best.finding(stated)).filter(|it| is_decisive && it.ratio.is_some_and(is_far))
    };
    (0..walks.len())
        .filter(|&index| walks[index].sd > 0.0)
        .filter_map(check)
        .collect()
}

/// The one further drift that best explains a slow residual, if any plainly does.
pub(super) fn called_for(stretch: &Stretch, estimate: &Estimate) -> Option<Finding> {
    let (model, per) = (stretch.model, stretch.duration() as f32);
    let still = Walk {
        sd: 0.0,
        per,
        is_felt_late: false,
    };
    let stated = model.walks().chain(std::iter::repeat(still));
    let walks: Vec<Walk> = stated.take(estimate.parameters.len()).collect();
    let plain = stretch.errors(&walks)?;
    let trial = |unknowns: Vec<usize>| {
        let mut walks = walks.clone();
        for &index in &unknowns {
            let (found, (prior, unit)) = (&estimate.parameters[index], per_input(model, index)?);
            let shown = if index < model.inputs() {
                found.repeatability
            } else {
                estimate.rms_residual
            };
            let share = if matches!(prior, Prior::LogUniform { .. }) {
                found.best
            } else {
                1.0
            };
            walks[index] = Walk {
                sd: UNSEEN * shown / (share * unit),
                ..still
            };
        }
        let errors = unknowns.first().and_then(|_| stretch.errors(&walks))?;
        (errors.mean_square < plain.mean_square).then(|| {
            Trial {
                walks,
                unknowns,
                errors,
            }
            .climb(stretch)
        })
    };
    let (parameters, offsets): (Vec<_>, Vec<_>) = (0..walks.len())
        .filter(|&index| walks[index].sd == 0.0)
        .partition(|&index| index < model.inputs());
    let of_offsets =
        trial(offsets).filter(|it| it.errors.mean_square < PLAINLY * plain.mean_square);
    // Any drift takes up some of any slow noise. A parameter must do better than such noise explains.
    let simpler = of_offsets
        .iter()
        .map(|it| it.errors.mean_square)
        .fold(plain.beyond_the_last, f64::min);
    let of_parameter = (parameters
        .into_iter()
        .filter_map(|index| trial(vec![index])))
    .min_by(|a, b| a.errors.mean_square.total_cmp(&b.errors.mean_square))
    .filter(|it| it.errors.mean_square < PLAINLY * simpler);
    let best = of_parameter
        .or(of_offsets)
        .filter(|it| gain(plain, it.errors) > DECISIVE)?;
    Some(best.finding(0.0))
}
