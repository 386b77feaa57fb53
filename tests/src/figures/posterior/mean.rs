//! The posterior mean under a uniform prior on the unit cube, by the midpoint rule.
//!
//! `mean = ∫ θ exp(−Φ) dθ / ∫ exp(−Φ) dθ`, with `Φ(θ) = ‖y − f(θ)‖² / 2σ²`.
//!
//! The box of the rule closes in on the posterior until it resolves it, however narrow it is.

use super::table::Table;
use crate::figures::Trial;
use crate::figures::subject::squared_distance;

/// Cells along each axis.
const CELLS: usize = 24;
/// A cell counts while its misfit is within this of the least: five deviations of a Gaussian.
const NEGLIGIBLE: f64 = 12.5;
/// Cells kept around those that count, in case a narrow ridge passes between midpoints.
const MARGIN: f64 = 3.5;
const MOST_PASSES: usize = 40;

/// The mean. `truth` only checks the result: a box without it would have lost a peak.
pub(super) fn find(table: &Table, trial: &Trial, truth: &[f64]) -> Vec<f64> {
    let mut bounds = vec![(0.0, 1.0); table.axes()];
    for _ in 0..MOST_PASSES {
        let cells = cells_that_count(table, trial, &bounds);
        let extent = |axis: usize| {
            let places = cells.iter().map(|(point, _)| point[axis]);
            (
                places.clone().fold(1.0, f64::min),
                places.fold(0.0, f64::max),
            )
        };
        let extents: Vec<_> = (0..table.axes()).map(extent).collect();
        if widen(&mut bounds, &extents) || narrow(&mut bounds, &extents) {
            continue;
        }
        let holds = |(&(lower, upper), value)| (lower..=upper).contains(value);
        assert!(
            bounds.iter().zip(truth).all(holds),
            "{truth:?} is outside {bounds:?}"
        );
        let total: f64 = cells.iter().map(|(_, weight)| weight).sum();
        let mean = |axis: usize| {
            cells
                .iter()
                .map(|(point, weight)| point[axis] * weight / total)
                .sum()
        };
        return (0..table.axes()).map(mean).collect();
    }
    panic!("the quadrature did not resolve the posterior within {bounds:?}");
}

/// Moves out each side of the box that cuts the posterior, and says whether there was one.
fn widen(bounds: &mut [(f64, f64)], extents: &[(f64, f64)]) -> bool {
    let before = bounds.to_vec();
    for ((lower, upper), &(first, last)) in bounds.iter_mut().zip(extents) {
        let (length, cell) = (*upper - *lower, (*upper - *lower) / CELLS as f64);
        if first < *lower + cell {
            *lower = (*lower - 0.5 * length).max(0.0);
        }
        if last > *upper - cell {
            *upper = (*upper + 0.5 * length).min(1.0);
        }
    }
    before != bounds
}

/// Closes in along each axis where the posterior fills less than half of the box, and says whether
/// there was one. Where ten deviations fill half of the cells, a cell is less than one deviation.
fn narrow(bounds: &mut [(f64, f64)], extents: &[(f64, f64)]) -> bool {
    let before = bounds.to_vec();
    for ((lower, upper), &(first, last)) in bounds.iter_mut().zip(extents) {
        let length = *upper - *lower;
        if last - first < 0.5 * length {
            let margin = MARGIN * length / CELLS as f64;
            (*lower, *upper) = ((first - margin).max(0.0), (last + margin).min(1.0));
        }
    }
    before != bounds
}

/// Their midpoints and weights.
fn cells_that_count(table: &Table, trial: &Trial, bounds: &[(f64, f64)]) -> Vec<(Vec<f64>, f64)> {
    let midpoints = |&(lower, upper): &(f64, f64)| {
        let midpoint = |cell| lower + (upper - lower) * (cell as f64 + 0.5) / CELLS as f64;
        (0..CELLS).map(midpoint).collect()
    };
    let places: Vec<_> = bounds.iter().map(midpoints).collect();
    let (mut cells, mut least) = (Vec::new(), f64::INFINITY);
    table.scan(&places, &mut |point, readings| {
        let misfit = 0.5 * squared_distance(readings, &trial.values) / trial.noise_sd.powi(2);
        least = least.min(misfit);
        if misfit < least + NEGLIGIBLE {
            cells.push((point.to_vec(), misfit));
        }
    });
    let counting = cells
        .into_iter()
        .filter(|&(_, misfit)| misfit < least + NEGLIGIBLE);
    counting
        .map(|(point, misfit)| (point, (least - misfit).exp()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_gaussian_and_one_cut_by_a_bound_have_their_closed_form_means() {
        let table = Table::new(&[7, 9], &|point| point.to_vec());
        let noise_sd = 1e-3;
        let mean = find(
            &table,
            &Trial {
                values: vec![0.3217, 0.0],
                noise_sd,
            },
            &[0.32, 0.001],
        );
        let half_normal = noise_sd * std::f64::consts::FRAC_2_PI.sqrt();
        assert!((mean[0] - 0.3217).abs() < 0.01 * noise_sd, "{mean:?}");
        assert!((mean[1] - half_normal).abs() < 0.01 * noise_sd, "{mean:?}");
    }
}
