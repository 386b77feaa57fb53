//! Estimates with a model that the solver corrects, again and again, until the answer stands still.

use tinyeki_core::{Model, Status, Warning};

use super::result::{Estimate, NamedParameter};
use crate::Result;
use crate::digits::significant;
use crate::refine::{Around, Corrector, Refiner};

/// A sound correction settles in two to four rounds. One that has not by now is going in circles.
const MOST_ROUNDS: usize = 8;
/// The answer stands still once no value moves by more than this share of its standard deviation. What
/// is then left of its way adds a few per cent to its error at most.
const STILL: f32 = 0.5;
/// The intervals have settled once none shrinks to less than this share in a round.
const SHRUNK: f32 = 0.8;
/// Slopes that were taken one standard deviation around an answer serve for this many.
const NEAR: f32 = 3.0;
/// Near one answer a model may err by some more than training found, but not by this many times.
const FOREIGN: f64 = 4.0;
/// The solves that a second answer is given to fall back to the first.
const RIVAL_SOLVES: usize = 4;
/// A second answer is ruled out by this much more in its chi-square. The core's margin is 7, for odds
/// of 1 to 30, and this allows for the little that the model still errs there.
const RIVAL_MARGIN: f32 = 20.0;

/// Estimates from the same readings with another model.
type Again<'a> = dyn Fn(Model<'_>) -> Result<Estimate> + 'a;

/// Refines the `first` estimate of `model`. Its fitted curves stay those of that model.
pub(super) fn refined(
    refiner: &Refiner,
    model: Model<'_>,
    first: Estimate,
    again: &Again<'_>,
) -> Result<Estimate> {
    let (mut corrector, mut doubts) = (Corrector::new(refiner, model)?, Vec::new());
    let mut estimate = settle(&mut corrector, &first, again, &mut doubts)?;
    // Corrected near one answer, the model fits another worse, and would rule it out in error.
    let may_have_rival = is_ambiguous(&first) && estimate.status != Status::NotConverged;
    if may_have_rival && rival_stands(&mut corrector, &first, &estimate, again)? {
        doubts.push(
            "the solver too finds separate answers, and the model can be corrected near only one, so \
             this estimate is not refined; narrow a prior to choose one of them"
                .to_owned(),
        );
        estimate = first;
    } else {
        estimate.fit = first.fit;
    }
    estimate.solves = Some(corrector.solves);
    estimate.warnings.extend_from_slice(&doubts);
    estimate.of_the_refinement = doubts;
    Ok(estimate)
}

fn settle(
    corrector: &mut Corrector<'_>,
    first: &Estimate,
    again: &Again<'_>,
    doubts: &mut Vec<String>,
) -> Result<Estimate> {
    let (stated, mut misses) = (corrector.stated_error(), Vec::new());
    // The estimate around which the slopes were last taken.
    let (mut latest, mut anchor) = (first.clone(), first.clone());
    for round in 0..MOST_ROUNDS {
        // The first slopes span the wide intervals of the rough model, so they are always taken again.
        let needs_slopes = round < 2 || distance(&anchor, &latest) > NEAR;
        let sds = latest.parameters.iter().map(|it| it.sd.into()).collect();
        let corrected = corrector.round(&Around {
            centre: point(&latest, |it| it.best),
            spread: needs_slopes.then_some((sds, &latest.correlation)),
        })?;
        let excess = corrected.miss / stated.hypot(corrected.doubt);
        if round == 0 && excess > FOREIGN {
            doubts.push(format!(
                "the solver differs from the model by {} times the model's own error, so the model was \
                 probably not trained on this problem; the estimate follows the solver",
                significant(excess as f32, 2)
            ));
        }
        misses.push(corrected.miss);
        let mut next = again(corrected.file.model())?;
        next.iterations = next.iterations.saturating_add(latest.iterations);
        next.evaluations = next.evaluations.saturating_add(latest.evaluations);

        let moved = distance(&latest, &next);
        let mut pairs = latest.parameters.iter().zip(&next.parameters);
        let has_shrunk = pairs.any(|(old, new)| new.sd < SHRUNK * old.sd);
        let is_settled = match misses[..] {
            // The first copy's own error is not known yet, so its intervals cannot be the last word.
            [_] => false,
            // What no longer falls is the rounding of the model or the solver. It keeps the answer
            // trembling, and the intervals allow for it.
            [rough, .., before, now] if now > 0.5 * before && now < 0.1 * rough => moved <= NEAR,
            _ => moved <= STILL && !has_shrunk,
        };
        let before = std::mem::replace(&mut latest, next);
        if is_settled {
            return Ok(latest);
        } else if needs_slopes {
            anchor = before;
        }
    }
    if latest.status == Status::Converged {
        latest.status = Status::NotConverged;
    }
    doubts.push(format!(
        "the correction by the solver did not settle in {MOST_ROUNDS} rounds; train a more accurate \
         model, or check that the solver converges"
    ));
    Ok(latest)
}

/// Whether the second answer that the `rough` estimate covers is one for the solver too.
///
/// The model is made exact there. An answer that only its error had made then leads back to the
/// `refined` one, or fits worse.
fn rival_stands(
    corrector: &mut Corrector<'_>,
    rough: &Estimate,
    refined: &Estimate,
    again: &Again<'_>,
) -> Result<bool> {
    let gap = |point: &[f64]| -> f64 {
        let all = point.iter().zip(&refined.parameters).zip(&rough.parameters);
        let gaps = all
            .map(|((value, answer), wide)| (value - f64::from(answer.best)) / f64::from(wide.sd));
        gaps.map(f64::abs).fold(0.0, f64::max)
    };
    // The refined answer may be either of the two.
    let (far, best) = (point(rough, far_end), point(rough, |it| it.best));
    let mut centre = if gap(&far) > gap(&best) { far } else { best };
    let (start, mut excess) = (gap(&centre), 0.0);
    for _ in 0..RIVAL_SOLVES {
        corrector.forget();
        let found = again(
            corrector
                .round(&Around {
                    centre,
                    spread: None,
                })?
                .file
                .model(),
        )?;
        centre = point(&found, |it| it.best);
        let ratio = (found.rms_residual / refined.rms_residual).powi(2);
        excess = (ratio - 1.0) * refined.readings as f32 / refined.widening.powi(2);
        if gap(&centre) < 0.25 * start {
            return Ok(false);
        }
    }
    Ok(excess < RIVAL_MARGIN)
}

/// The end of an interval that has been drawn out to a second answer, or else the best value.
fn far_end(parameter: &NamedParameter) -> f32 {
    match (
        parameter.best - parameter.lower,
        parameter.upper - parameter.best,
    ) {
        (below, above) if below > 1.5 * above => parameter.lower,
        (below, above) if above > 1.5 * below => parameter.upper,
        _ => parameter.best,
    }
}

/// A value of each parameter, and then the constants.
fn point(estimate: &Estimate, value: fn(&NamedParameter) -> f32) -> Vec<f64> {
    let constants = estimate.constants.iter().map(|it| it.mean);
    let values = estimate.parameters.iter().map(value).chain(constants);
    values.map(f64::from).collect()
}

/// The most standard deviations of `to` by which any best value differs.
fn distance(from: &Estimate, to: &Estimate) -> f32 {
    let pairs = from.parameters.iter().zip(&to.parameters);
    (pairs.map(|(old, new)| (new.best - old.best).abs() / new.sd)).fold(0.0, f32::max)
}

fn is_ambiguous(estimate: &Estimate) -> bool {
    let mut warnings = estimate.of_the_fit.iter();
    warnings.any(|(warning, _)| matches!(warning, Warning::Ambiguous { .. }))
}
