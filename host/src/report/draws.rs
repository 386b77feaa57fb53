//! Draws from a posterior that is no single bell: one with two peaks, or a curved ridge.
//!
//! The core gives only an interval that covers them all. A host has time for sequential Monte Carlo
//! (Del Moral, Doucet and Jasra, 2006): draws from the prior meet the readings little by little. After
//! each rise of the readings' weight, the draws are resampled, and moved by Metropolis steps along the
//! differences between two others (ter Braak, 2006), which also lead from one peak to another.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The number of draws: a multiple of four, as the surrogate needs.
const DRAWS: usize = 1200;
/// The Metropolis steps after each rise of the weight.
const MOVES: usize = 40;
/// A rise may leave no less than this share of the draws effective.
const EFFECTIVE: f64 = 0.6;
/// More rises than any posterior needs that `f32` can resolve.
const MOST_RISES: usize = 200;

/// A point in the surrogate's inputs, with its `χ²`.
#[derive(Clone)]
struct Draw {
    point: Vec<f64>,
    misfit: f64,
}

/// Draws of inputs, each a standard normal or else uniform from −1 to 1, under a likelihood whose `χ²` at many points `misfits` gives.
pub(super) fn draws(
    is_normal: &[bool],
    misfits: &mut dyn FnMut(&[Vec<f64>]) -> Vec<f64>,
) -> Vec<Vec<f64>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut judged = |points: Vec<Vec<f64>>| -> Vec<Draw> {
        let misfits = misfits(&points).into_iter();
        // `min` also turns NaN into a misfit that nothing survives.
        let draw = |(point, misfit): (_, f64)| Draw {
            point,
            misfit: misfit.min(1e60),
        };
        points.into_iter().zip(misfits).map(draw).collect()
    };
    let mut input = |&is_normal: &bool| match is_normal {
        true => random.sample(StandardNormal),
        false => random.random_range(-1.0..1.0),
    };
    let mut from_prior = || is_normal.iter().map(&mut input).collect();
    let penalty = |(input, &is_normal): (&f64, &bool)| match is_normal {
        true => input * input,
        false if input.abs() <= 1.0 => 0.0,
        false => f64::INFINITY,
    };
    let mut draws = judged((0..DRAWS).map(|_| from_prior()).collect());
    let mut weight = 0.0;
    for _ in 0..MOST_RISES {
        let mut rise = 1.0 - weight;
        while effective_share(&shares(&draws, rise)) < EFFECTIVE {
            rise *= 0.7;
        }
        let is_last = rise == 1.0 - weight;
        weight += rise;
        draws = resampled(&draws, &shares(&draws, rise));
        let cost = |draw: &Draw| {
            0.5 * (weight * draw.misfit
                + draw.point.iter().zip(is_normal).map(penalty).sum::<f64>())
        };
        for _ in 0..MOVES {
            let proposals = draws.iter().map(|draw| proposal(draw, &draws, &mut random));
            for (draw, proposed) in judged(proposals.collect()).into_iter().enumerate() {
                if random.random::<f64>().ln() < cost(&draws[draw]) - cost(&proposed) {
                    draws[draw] = proposed;
                }
            }
        }
        if is_last {
            break;
        }
    }
    draws.into_iter().map(|draw| draw.point).collect()
}

/// Each draw's share, once the readings' weight has risen by `rise`.
fn shares(draws: &[Draw], rise: f64) -> Vec<f64> {
    let least = draws
        .iter()
        .map(|draw| draw.misfit)
        .fold(f64::MAX, f64::min);
    let weights = draws
        .iter()
        .map(|draw| (0.5 * rise * (least - draw.misfit)).exp());
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

fn effective_share(shares: &[f64]) -> f64 {
    1.0 / shares
        .iter()
        .map(|share| share * share * shares.len() as f64)
        .sum::<f64>()
}

/// Systematic resampling: each draw is repeated in proportion to its share.
fn resampled(draws: &[Draw], shares: &[f64]) -> Vec<Draw> {
    let (mut kept, mut due) = (Vec::with_capacity(DRAWS), 0.0);
    for (draw, share) in draws.iter().zip(shares) {
        due += share * DRAWS as f64;
        kept.resize(due.round() as usize, draw.clone());
    }
    kept
}

/// The draw, moved by a whole difference between two others or by as little as a thousandth of one.
fn proposal(draw: &Draw, draws: &[Draw], random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let [from, to] = [(); 2].map(|()| &draws[random.random_range(0..draws.len())].point);
    let length = 1e-3_f64.powf(random.random_range(-0.2..1.0_f64).max(0.0).powi(2));
    let steps = draw.point.iter().zip(from.iter().zip(to));
    steps
        .map(|(z, (from, to))| z + length * (to - from))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::rms;

    #[test]
    fn two_narrow_peaks_get_their_shares_and_their_width() {
        // The prior's density at −0.5 is e^(3/8) times that at 1.
        let misfit = |point: &Vec<f64>| ((point[0] - 0.25).abs() - 0.75).powi(2) / 1e-6;
        let found = draws(&[true; 2], &mut |points| {
            points.iter().map(misfit).collect()
        });
        let upper: Vec<_> = found.iter().filter(|point| point[0] > 0.25).collect();
        let share = upper.len() as f64 / DRAWS as f64;
        assert!(
            (share - 1.0 / (1.0 + 0.375_f64.exp())).abs() < 0.08,
            "{share}"
        );
        let sds = [1.0, 0.0]
            .into_iter()
            .enumerate()
            .map(|(axis, mean)| rms(upper.iter().map(|point| point[axis] - mean)));
        for (sd, exact) in sds.zip([1e-3, 1.0]) {
            assert!((sd / exact - 1.0).abs() < 0.2, "{sd}");
        }
    }
}
