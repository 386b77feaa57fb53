//! Finds the solves that went wrong without saying so.
//!
//! A solver that diverges may write 1e19, and one that gives up may write zeros or −9999. One such
//! solve would set the scale of the whole model. The rules here are cautious, since a steep response
//! also has solves that stand out, and those are the ones that training needs most.

use super::examples::Examples;
use crate::problem::Problem;
use crate::statistics::{quantile, rms};

/// A solve is too large if it is this many times the median solve,
const LARGEST_RATIO: f64 = 1e3;
/// and its logarithm is this many quartile distances above the median's. That is 4.7 standard
/// deviations where the sizes are log-normal, so priors that span many decades keep their solves.
const QUARTILES: f64 = 7.0;
/// Solves stand apart if a gap of this share of the others' whole range lies between them.
const GAP: f64 = 0.4;
/// A sensor that reads less than this share of the others may show only a solver's rounding.
const ROUNDING: f64 = 1e-8;
/// A group of solves is scattered if under 40% of the nearest few to its members belong to it.
const NEIGHBOURS: usize = 4;
/// The members of a group that are tried, which keeps the work linear.
const TRIED: usize = 64;
/// The warning names this many solves.
const NAMED: usize = 3;

/// A solve, and the slot in which it is most wrong.
type Fault = (usize, usize);

/// Removes the faulty solves from examples in random order, and returns a warning if there were any.
pub(super) fn remove(problem: &Problem, examples: &mut Examples) -> Option<String> {
    let (all, sensors) = (examples.len(), problem.sensors());
    let mut names = Vec::new();
    for rule in [too_large, filled, apart] {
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
            "{} of the {all} solves diverged or failed, and were dropped: {}.",
            names.len(),
            names[..names.len().min(NAMED)].join("; "),
        )
    })
}

/// The slot in which `size` is largest, and that size.
fn largest(slots: impl Iterator<Item = usize>, size: impl Fn(usize) -> f64) -> (usize, f64) {
    let sizes = slots.map(|slot| (slot, size(slot)));
    let largest = sizes.max_by(|a, b| a.1.total_cmp(&b.1));
    largest.expect("a solve has readings")
}

/// Solves that dwarf the median one, even a whole region in which the solver is unstable. All sensors
/// count together, since a far one may read only rounding errors in most solves.
fn too_large(examples: &Examples) -> Vec<Fault> {
    let peak = |readings: &Vec<f64>| largest(0..readings.len(), |slot| readings[slot].abs());
    let peaks: Vec<_> = examples.readings.iter().map(peak).collect();
    let sizes = || peaks.iter().map(|peak| peak.1).filter(|&size| size > 0.0);
    if sizes().count() == 0 {
        return Vec::new();
    }
    let [lower, median] = [0.25, 0.5].map(|share| quantile(sizes(), share));
    let ratio = LARGEST_RATIO.max(libm::pow(median / lower, QUARTILES));
    let beyond = peaks
        .iter()
        .enumerate()
        .filter(|(_, peak)| peak.1 > ratio * median);
    beyond.map(|(row, peak)| (row, peak.0)).collect()
}

/// Solves that have one number in every slot. Where no front has arrived that is true of a whole
/// region, and no fault.
fn filled(examples: &Examples) -> Vec<Fault> {
    let is_filled = |&row: &usize| {
        let readings = &examples.readings[row];
        readings.len() > 1 && readings.iter().all(|&reading| reading == readings[0])
    };
    let rows = (0..examples.len()).filter(is_filled);
    if_scattered(examples, rows.map(|row| (row, 0)).collect())
}

/// Solves whose highest or lowest reading of a sensor lies beyond a wide gap. Readings that follow
/// the parameters smoothly leave no gap, and those that jump keep to their side of the prior.
fn apart(examples: &Examples) -> Vec<Fault> {
    let (count, mut faults) = (examples.len(), Vec::new());
    let sizes = examples.readings.iter().map(|r| rms(r.iter().copied()));
    let rounding = ROUNDING * quantile(sizes, 0.5);
    for sensor in 0..examples.sensors() {
        let slots = || (sensor..examples.slots()).step_by(examples.sensors());
        let extremes = |sign: f64| {
            let extreme = |(row, readings): (usize, &Vec<f64>)| {
                let (slot, size) = largest(slots(), |slot| sign * readings[slot]);
                (size, (row, slot))
            };
            let mut extremes: Vec<_> = examples.readings.iter().enumerate().map(extreme).collect();
            extremes.sort_by(|a, b| a.0.total_cmp(&b.0));
            extremes
        };
        let [highs, lows] = [1.0, -1.0].map(extremes);
        let usual = |extremes: &[(f64, Fault)]| extremes[count * 7 / 10].0;
        // Readings above those of most solves count by their logarithm, since they may rise steeply.
        let unit = usual(&highs).max(usual(&lows)).max(rounding);
        let level = |size: f64| libm::asinh(size / unit);
        for (own, opposite) in [(&highs, &lows), (&lows, &highs)] {
            let is_gap = |&place: &usize| {
                let [below, above] = [place - 1, place].map(|place| level(own[place].0));
                let range = below + level(usual(opposite));
                // With few solves, wide gaps come by chance.
                above - below > (GAP + 16.0 / count as f64) * range.max(1e-3)
            };
            if let Some(place) = (count * 7 / 10 + 1..count)
                .find(is_gap)
                .filter(|_| unit > 0.0)
            {
                let group = own[place..].iter().map(|extreme| extreme.1);
                faults.extend(if_scattered(examples, group.collect()));
            }
        }
    }
    faults
}

/// The group, unless its members lie together in the prior.
fn if_scattered(examples: &Examples, mut group: Vec<Fault>) -> Vec<Fault> {
    group.sort_unstable();
    let fellows = |&(row, _): &Fault| {
        let distance = |other: usize| -> f64 {
            let axes = examples.inputs.col_iter();
            axes.map(|inputs| (inputs[other] - inputs[row]).powi(2))
                .sum()
        };
        let others = (0..examples.len()).filter(|&other| other != row);
        let mut others: Vec<_> = others.map(|other| (distance(other), other)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_fellow =
            |other: &&(f64, usize)| group.binary_search_by_key(&other.1, |f| f.0).is_ok();
        others.iter().take(NEIGHBOURS).filter(is_fellow).count()
    };
    let fellows: usize = group.iter().take(TRIED).map(fellows).sum();
    if 5 * fellows >= 2 * NEIGHBOURS * group.len().min(TRIED) {
        group.clear();
    }
    group
}
