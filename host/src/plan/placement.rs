//! Finds the values of some constants, such as the sensors' depths, that narrow the intervals most.
//!
//! It minimises the product of the parameters' standard deviations, one constant at a time. A grid
//! takes the place of a slope, since the best value often lies at an end of the range.

use rayon::prelude::*;

use super::trial::Trials;
use crate::Result;
use crate::statistics::quantile;

/// The step of each sweep, as a share of the range, and the steps to each side. The first two sweeps
/// reach all of the range.
const SWEEPS: [(f64, i32); 4] = [(0.125, 8), (0.125, 8), (0.0625, 1), (0.03125, 1)];
/// The same three draws of the noise judge each place. Their median ignores one that widens by chance.
const DRAWS: [(u64, f64); 3] = [(0, 1.0), (1, 1.0), (2, 1.0)];

/// `set` has a value for each constant that may be set. Those at the places in `varied` get their
/// best one within the range beside it.
pub(crate) fn best_constants(
    trials: &Trials<'_>,
    set: &mut [(String, f64)],
    varied: &[(usize, [f64; 2])],
) -> Result<()> {
    let mut least = cost(trials, set)?;
    for (step, reach) in SWEEPS {
        for &(index, [lower, upper]) in varied {
            let moved = |steps: i32| set[index].1 + f64::from(steps) * step * (upper - lower);
            let mut values: Vec<f64> = (-reach..=reach)
                .map(|it| moved(it).clamp(lower, upper))
                .collect();
            values.dedup();
            let judge = |&value: &f64| {
                let mut set = set.to_vec();
                set[index].1 = value;
                Ok((cost(trials, &set)?, value))
            };
            for (cost, value) in values.par_iter().map(judge).collect::<Result<Vec<_>>>()? {
                if cost < least {
                    (least, set[index].1) = (cost, value);
                }
            }
        }
    }
    Ok(())
}

/// The sum of the logarithms of the standard deviations, without those of the sensors' offsets.
fn cost(trials: &Trials<'_>, set: &[(String, f64)]) -> Result<f64> {
    let estimates = trials.run(set, &DRAWS)?;
    let costs = estimates.iter().map(|estimate| {
        let own = &estimate.parameters[..trials.model.inputs()];
        own.iter().map(|it| f64::from(it.sd).ln()).sum::<f64>()
    });
    Ok(quantile(costs, 0.5))
}
