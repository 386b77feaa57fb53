//! Finds the solves that went wrong without saying so.
//!
//! A solver that diverges may write 1e19, and one that gives up may write zeros or −9999. One such
//! solve would set the scale of the whole model. Two rules find them, for each sensor on its own,
//! since sensors may differ in unit. Both rest on medians, which the faulty solves cannot move.

use rayon::prelude::*;

use super::examples::Examples;
use crate::problem::Problem;
use crate::statistics::quantile;

/// A solve is too large if it is this many times the median solve,
const LARGEST_RATIO: f64 = 1e4;
/// and its logarithm is this many quartile distances above the median's. That is 4.7 standard
/// deviations where the sizes are log-normal, so priors that span many decades keep their solves.
const QUARTILES: f64 = 7.0;
/// The solves that a solve is compared with.
const NEIGHBOURS: usize = 9;
/// A solve is odd if it differs from its neighbours this many times as much as is usual there,
const ODD: f64 = 8.0;
/// and by this factor more than the next solve that is not odd. Steep readings leave no such gap.
const GAP: f64 = 2.5;
/// Neighbours are sought among about this many solves, which keeps the work linear.
const BLOCK: usize = 2048;
/// The warning names this many solves.
const NAMED: usize = 3;

/// A solve, and the slot in which it is most wrong.
type Fault = (usize, usize);

/// Removes the faulty solves from examples in random order, and returns a warning if there were any.
pub(super) fn remove(problem: &Problem, examples: &mut Examples) -> Option<String> {
    let (all, sensors) = (examples.len(), problem.sensors());
    let mut names = Vec::new();
    for rule in [too_large, unlike_neighbours] {
        let mut faults = rule(examples);
        faults.sort_unstable();
        faults.dedup_by_key(|fault| fault.0);
        names.extend(faults.iter().map(|&(row, slot)| {
            format!(
                "the one at {} has `{}` = {:e} at the time {}",
                examples.describe(problem, row),
                sensors[slot % sensors.len()].name,
                examples.readings[row][slot],
                examples.times[slot / sensors.len()],
            )
        }));
        examples.retain(|row| faults.binary_search_by_key(&row, |fault| fault.0).is_err());
    }
    (!names.is_empty()).then(|| {
        format!(
            "{} of the {all} solves diverged or are far from those around them, and were dropped: {}.",
            names.len(),
            names[..names.len().min(NAMED)].join("; "),
        )
    })
}

/// The slot of a sensor in which `size` is largest, and that size.
fn largest(examples: &Examples, sensor: usize, size: impl Fn(usize) -> f64) -> (usize, f64) {
    let slots = (sensor..examples.slots()).step_by(examples.sensors());
    let sizes = slots.map(|slot| (slot, size(slot)));
    sizes.fold((sensor, 0.0), |a, b| if b.1 > a.1 { b } else { a })
}

/// Each solve's largest reading of a sensor, as its slot and size.
fn peaks(examples: &Examples, sensor: usize) -> Vec<(usize, f64)> {
    let peak = |readings: &Vec<f64>| largest(examples, sensor, |slot| readings[slot].abs());
    examples.readings.iter().map(peak).collect()
}

/// This rule also finds a whole region in which the solver is unstable.
fn too_large(examples: &Examples) -> Vec<Fault> {
    let mut faults = Vec::new();
    for sensor in 0..examples.sensors() {
        let peaks = peaks(examples, sensor);
        let sizes = || peaks.iter().map(|peak| peak.1).filter(|&size| size > 0.0);
        if sizes().count() > 0 {
            let [lower, median] = [0.25, 0.5].map(|share| quantile(sizes(), share));
            let limit = median * LARGEST_RATIO.max(libm::pow(median / lower, QUARTILES));
            let beyond = peaks.iter().enumerate().filter(|(_, peak)| peak.1 > limit);
            faults.extend(beyond.map(|(row, peak)| (row, peak.0)));
        }
    }
    faults
}

fn unlike_neighbours(examples: &Examples) -> Vec<Fault> {
    let count = examples.len();
    if count < 2 * NEIGHBOURS {
        return Vec::new();
    }
    let neighbours: Vec<_> = (0..count)
        .into_par_iter()
        .map(|row| nearest(examples, row))
        .collect();
    let faults = |sensor| odd_solves(examples, &neighbours, sensor);
    (0..examples.sensors()).flat_map(faults).collect()
}

fn odd_solves(
    examples: &Examples,
    neighbours: &[[usize; NEIGHBOURS]],
    sensor: usize,
) -> Vec<Fault> {
    // Readings above those of most solves count by their logarithm, since they may rise steeply.
    let high = quantile(peaks(examples, sensor).iter().map(|peak| peak.1), 0.8);
    let level = |reading: f64| libm::asinh(reading / high.max(f64::MIN_POSITIVE));
    let around = |row: usize, of: &dyn Fn(usize) -> f64| {
        let mut values = neighbours[row].map(of);
        *values
            .select_nth_unstable_by(NEIGHBOURS / 2, f64::total_cmp)
            .1
    };
    let expected = |row, slot: usize| around(row, &|other| examples.readings[other][slot]);
    let deviation = |row: usize| {
        let own = &examples.readings[row];
        let (slot, _) = largest(examples, sensor, |slot| {
            (own[slot] - expected(row, slot)).abs()
        });
        (slot, (level(own[slot]) - level(expected(row, slot))).abs())
    };
    let deviations: Vec<_> = (0..examples.len()).into_par_iter().map(deviation).collect();
    let overall = quantile(deviations.iter().map(|deviation| deviation.1), 0.6);
    if overall == 0.0 {
        return Vec::new();
    }
    let score = |(row, &(slot, deviation)): (usize, &(usize, f64))| {
        // Where readings are steep, as next to a bound, the neighbours differ among themselves.
        let middle = level(expected(row, slot));
        let scatter = around(row, &|other| {
            (level(examples.readings[other][slot]) - middle).abs()
        });
        let usual = around(row, &|other| deviations[other].1).max(scatter);
        (deviation / usual.max(overall).max(1e-5), (row, slot))
    };
    let mut scores: Vec<(f64, Fault)> = deviations.iter().enumerate().map(score).collect();
    scores.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_gap = |pair: &[(f64, Fault)]| pair[1].0 > ODD.max(GAP * pair[0].0);
    let sound = scores
        .windows(2)
        .position(is_gap)
        .map_or(scores.len(), |last| last + 1);
    scores[sound..].iter().map(|score| score.1).collect()
}

/// The nearest other solves in the same block.
fn nearest(examples: &Examples, row: usize) -> [usize; NEIGHBOURS] {
    let blocks = examples.len().div_ceil(BLOCK);
    let others = (row % blocks..examples.len()).step_by(blocks);
    let distance = |other: usize| -> f64 {
        let axes = examples.inputs.col_iter();
        axes.map(|inputs| (inputs[other] - inputs[row]).powi(2))
            .sum()
    };
    let others = others.filter(|&other| other != row);
    let mut others: Vec<_> = others.map(|other| (distance(other), other)).collect();
    others.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
    std::array::from_fn(|place| others[place].1)
}
