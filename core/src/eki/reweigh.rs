//! Widens a posterior by what the inversion did not know.
//!
//! Where the noise is found not to be white, the inversion has trusted the readings too much. It has moved
//! any uncertain constants to absorb what is only slow noise, often by many times their `sd`. Noise of `w`
//! times the variance has the same best fit as priors of `w` times the precision. So each unknown gets a
//! reading of precision `w − 1`, by a scalar Kalman update, and the covariance is multiplied by `w`. A
//! constant's reading is its stated value. A parameter's is its own mean, since widening never draws a
//! parameter toward its prior's centre.

use super::answer::{Answer, QUANTILE};
use super::data::Data;
use crate::arithmetic::{at, at_least_one, larger, put, scale, smaller, square};
use crate::elementary::sqrt;
use crate::model::{Model, prior};

/// The updates subtract numbers that agree to about one part in this, which `f32` can still do.
const MOST: f32 = 1e5;
/// The standard deviation of what tracking misses, over the variance gained in a settling time. In the
/// slowest layers, under a flow that swings as fast as its drift allows, the bias reaches twice this.
const MISSED: f32 = 2.0;

/// The part of a `widening` of the noise's variance that [`reweigh`] leaves for a posterior's readers.
#[inline(never)]
pub(crate) fn widening_left(model: &Model, widening: f32) -> f32 {
    match model.unknowns() > model.parameter_count() {
        true => at_least_one(widening / MOST),
        false => widening,
    }
}

/// Brings the rest of `widening` into the answer and its covariance.
#[inline(never)]
pub(crate) fn reweigh(model: &Model, answer: &mut Answer, covariance: &mut [f32], widening: f32) {
    let (count, factor) = (model.unknowns(), widening / widening_left(model, widening));
    if factor <= 1.0 {
        return;
    }
    // The constants come first, so that each parameter is then held where they have left it.
    for held in (0..count).rev() {
        let spread = at(covariance, held * (count + 1)) + 1.0 / (factor - 1.0);
        let miss = match answer.0.get(held) {
            Some([mean, ..]) if held >= model.parameter_count() => -mean,
            _ => 0.0,
        };
        for (row, numbers) in answer.0.iter_mut().enumerate() {
            let gain = at(covariance, row * count + held) / spread;
            let [mean, _, lower, upper, rival] = numbers;
            for number in [mean, lower, upper, rival] {
                *number += gain * miss;
            }
            let before = at(covariance, row * (count + 1));
            let after = match row == held {
                true => gain / (factor - 1.0),
                false => before - gain * at(covariance, row * count + held),
            };
            // The last update is followed by the widening itself.
            let widened = if held == 0 { factor } else { 1.0 };
            stretch(numbers, widened * after / larger(before, f32::MIN_POSITIVE));
        }
        condition(covariance, count, held, spread, 1.0 / (factor - 1.0));
    }
    scale(covariance, factor);
}

/// Tracking follows a change to first order in what the parameters gain while the process settles. The
/// square of that is missed, and does not average out in years of readings. So no parameter is known better
/// than that, in the surrogate's inputs.
#[inline(never)]
pub(crate) fn allow_for_tracking(data: &Data, answer: &mut Answer, widening: f32) -> Option<()> {
    let (model, centre) = (data.model, data.evidence.drifting.prior()?.centre);
    let late = model.walks().filter(|walk| walk.is_felt_late);
    let missed = MISSED * late.map(|walk| walk.rate()).sum::<f32>() * model.settling(centre);
    for (index, numbers) in answer.0.iter_mut().enumerate().take(model.inputs()) {
        let [mean, sd, ..] = *numbers;
        let slope = match model.is_bounded(index) {
            true => prior::slope(mean, at(centre, index)),
            false => 1.0,
        };
        let ratio = square(missed / (slope * sd)) / widening_left(model, widening);
        stretch(numbers, at_least_one(ratio));
    }
    Some(())
}

/// Multiplies an unknown's variance, and moves its interval's ends with it.
fn stretch([_, sd, lower, upper, _]: &mut [f32; 5], ratio: f32) {
    let next = smaller(*sd * sqrt(larger(ratio, 0.0)), at_least_one(*sd));
    let margin = QUANTILE * (next - *sd);
    (*sd, *lower, *upper) = (next, *lower - margin, *upper + margin);
}

/// `Σ ← Σ − Σ_h Σ_hᵀ / spread`, for a reading of the unknown `held` with the variance `noise`. The row and
/// the column of that unknown come last, since the others are worked out from them.
fn condition(covariance: &mut [f32], count: usize, held: usize, spread: f32, noise: f32) {
    for row in (0..count).filter(|&row| row != held) {
        let gain = at(covariance, row * count + held) / spread;
        for column in (0..count).filter(|&column| column != held) {
            let less = gain * at(covariance, held * count + column);
            put(
                covariance,
                row * count + column,
                at(covariance, row * count + column) - less,
            );
        }
    }
    for other in 0..count {
        let value = at(covariance, held * count + other) * (noise / spread);
        put(covariance, held * count + other, value);
        put(covariance, other * count + held, value);
    }
}
