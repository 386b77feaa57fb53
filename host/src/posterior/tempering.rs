//! Sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006), from a standard normal to a density
//! that is `exp(−misfit / 2)` times it.
//!
//! The misfit's weight rises little by little. After each rise the draws are resampled, and moved by
//! Metropolis steps along the differences between two others (ter Braak, 2006), which also lead from
//! one peak to another. The mean of each rise's weights gives the ratio of the densities' integrals.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A rise may leave no less than this share of the draws effective.
const EFFECTIVE: f64 = 0.6;
/// If the whole weight leaves this share, the draws stay: resampling would add more error than it removes.
const NEAR_ENOUGH: f64 = 0.95;
/// More rises than any posterior needs that `f32` can resolve.
const MOST_RISES: usize = 200;

/// Gives the misfit at each of many points.
type Misfits<'m> = dyn FnMut(&[Vec<f64>]) -> Vec<f64> + 'm;

pub(super) struct Tempered {
    pub draws: Vec<Vec<f64>>,
    /// The logarithm of the standard normal's mean of `exp(−misfit / 2)`.
    pub log_mean: f64,
}

#[derive(Clone)]
struct Draw {
    point: Vec<f64>,
    misfit: f64,
}

/// `starts` are draws from the standard normal, and each takes so many `moves` after each rise.
pub(super) fn temper(starts: Vec<Vec<f64>>, moves: usize, misfits: &mut Misfits) -> Tempered {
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
    let (mut draws, mut weight, mut log_mean) = (judged(starts), 0.0, 0.0);
    for _ in 0..MOST_RISES {
        let mut rise = 1.0 - weight;
        while effective_share(&weigh(&draws, rise).0) < EFFECTIVE {
            rise *= 0.7;
        }
        let (is_last, (shares, gain)) = (rise == 1.0 - weight, weigh(&draws, rise));
        (weight, log_mean) = (weight + rise, log_mean + gain);
        if is_last && effective_share(&shares) > NEAR_ENOUGH {
            break;
        }
        draws = resampled(&draws, &shares);
        let cost = |draw: &Draw| {
            0.5 * (weight * draw.misfit + draw.point.iter().map(|it| it * it).sum::<f64>())
        };
        for _ in 0..moves {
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
    Tempered {
        draws: draws.into_iter().map(|draw| draw.point).collect(),
        log_mean,
    }
}

/// Each draw's share once the weight has risen by `rise`, and the logarithm of their mean factor.
fn weigh(draws: &[Draw], rise: f64) -> (Vec<f64>, f64) {
    let least = (draws.iter().map(|draw| draw.misfit)).fold(f64::MAX, f64::min);
    let weights = (draws.iter()).map(|draw| (0.5 * rise * (least - draw.misfit)).exp());
    let total: f64 = weights.clone().sum();
    let log_mean = (total / draws.len() as f64).ln() - 0.5 * rise * least;
    (weights.map(|weight| weight / total).collect(), log_mean)
}

fn effective_share(shares: &[f64]) -> f64 {
    let squares = shares.iter().map(|share| share * share);
    1.0 / (squares.sum::<f64>() * shares.len() as f64)
}

/// Systematic resampling: each draw is repeated in proportion to its share.
fn resampled(draws: &[Draw], shares: &[f64]) -> Vec<Draw> {
    let (mut kept, mut due) = (Vec::with_capacity(draws.len()), 0.0);
    for (draw, share) in draws.iter().zip(shares) {
        due += share * draws.len() as f64;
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
    use super::super::gaussian::Gaussian;
    use super::*;
    use crate::statistics::rms;

    #[test]
    fn two_narrow_peaks_get_their_shares_their_width_and_their_integral() {
        // The prior's density at −0.5 is e^(3/8) times that at 1.
        let misfit = |point: &Vec<f64>| ((point[0] - 0.25).abs() - 0.75).powi(2) / 1e-6;
        let starts = Gaussian::standard(2).deviates(1200);
        let found = temper(starts, 40, &mut |points| {
            points.iter().map(misfit).collect()
        });
        let upper: Vec<_> = found.draws.iter().filter(|point| point[0] > 0.25).collect();
        let share = upper.len() as f64 / 1200.0;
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
        let integral = 1e-3 * ((-0.125_f64).exp() + (-0.5_f64).exp());
        assert!((found.log_mean - integral.ln()).abs() < 0.3);
    }
}
