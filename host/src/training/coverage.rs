//! Checks that snapshots fill the prior.
//!
//! A model is judged on some of the snapshots, so its validation error says nothing of the places
//! where there are none. Points that all lie on `a = b` would give a tiny error and a useless model.
//! Each parameter is measured here by its share of the prior, so that the prior is a unit cube.

use faer::{Mat, Side};

use super::examples::Examples;
use crate::problem::{Parameter, Problem};
use crate::snapshots::design::{MAX_SOLVES, sobol};
use crate::{Error, Result};

/// The places in each plane of two parameters at which a snapshot is looked for.
const PROBES: usize = 256;
/// A snapshot this close always covers a place. With few points the reach is longer.
const REACH: f64 = 0.1;
/// Snapshots may leave this share of a plane uncovered. Random ones leave under 1%.
const MOST_UNCOVERED: f64 = 0.1;
/// Points are tied if a quadratic has less than this share of its mean square over the prior at them.
const TIED: f64 = 2e-3;
/// With fewer values of a parameter, the readings cannot be followed between them.
const LEAST_LEVELS: usize = 5;

const REMEDY: &str = "solve at the points that `tinyeki sample` writes";

/// Refuses snapshots that leave part of the prior out. Gives a warning for a coarse grid.
pub(super) fn check(problem: &Problem, examples: &Examples) -> Result<Option<String>> {
    let parameters = problem.parameters();
    let shares: Vec<Vec<f64>> = (parameters.iter().zip(examples.inputs.col_iter()))
        .map(|(p, inputs)| {
            let share = |&input| p.prior.cdf(p.prior.at_input(input));
            inputs.iter().map(share).collect()
        })
        .collect();
    for (parameter, inputs) in parameters.iter().zip(examples.inputs.col_iter()) {
        check_ends(parameter, inputs.iter().copied())?;
    }
    let levels = (parameters.iter().zip(&shares))
        .map(|(parameter, shares)| (distinct([shares, shares]).len(), &parameter.name));
    let (levels, name) = levels.min().expect("a problem has parameters");
    if levels < 3 {
        return Err(Error::new(format!(
            "the snapshots have only {levels} values of `{name}`, and cover nothing between them"
        ))
        .remedy(REMEDY));
    }
    for second in 0..parameters.len() {
        for first in (0..=second).rev() {
            check_plane(parameters, &shares, [first, second])?;
        }
    }
    check_ties(parameters, &shares)?;
    Ok((levels < LEAST_LEVELS).then(|| {
        format!(
            "The snapshots have only {levels} values of `{name}`. Between them the model is not \
             tested, and may err far more than its validation error says: {REMEDY}."
        )
    }))
}

fn check_ends(parameter: &Parameter, inputs: impl ExactSizeIterator<Item = f64>) -> Result<()> {
    let (prior, count) = (parameter.prior, inputs.len() as f64);
    let ends = inputs.fold([f64::MAX, f64::MIN], |[a, b], x| [a.min(x), b.max(x)]);
    let [least, greatest] = ends.map(|input| prior.at_input(input));
    let covered = prior.cdf(greatest) - prior.cdf(least);
    if covered >= 0.95 - 8.0 / count && least < greatest {
        return Ok(());
    }
    Err(Error::new(format!(
        "the snapshots cover `{}` only from {} to {}, which is {:.0}% of its prior",
        parameter.name,
        least as f32,
        greatest as f32,
        100.0 * covered
    ))
    .remedy(format!("narrow the prior to that, or {REMEDY}")))
}

/// The points of a plane that differ by a thousandth of the prior.
fn distinct([across, up]: [&[f64]; 2]) -> Vec<[f64; 2]> {
    let points = across.iter().zip(up);
    let mut cells: Vec<_> =
        (points.map(|(x, y)| [x, y].map(|s| (1e3 * s).round() as i32))).collect();
    cells.sort_unstable();
    cells.dedup();
    let point = |cell: [i32; 2]| cell.map(|step| 1e-3 * f64::from(step));
    cells.into_iter().map(point).collect()
}

/// The places in a plane that have no point near them, each with its distance from the nearest.
fn holes(plane: [&[f64]; 2], is_line: bool) -> Vec<(f64, [f64; 2])> {
    let points = distinct(plane);
    let count = points.len() as f64;
    let reach = REACH.max(if is_line {
        8.0 / count
    } else {
        1.7 / count.sqrt()
    });
    let gap = |[x, y]: [f64; 2]| {
        let squares = points
            .iter()
            .map(|p| (p[0] - x).powi(2) + (p[1] - y).powi(2));
        squares.fold(f64::MAX, f64::min).sqrt()
    };
    let probes = (0..PROBES).map(|index| [0, usize::from(!is_line)].map(|a| sobol(index, a, 0)));
    let gaps = probes.map(|probe| (gap(probe), probe));
    gaps.filter(|hole| hole.0 > reach).collect()
}

/// Looks for holes in the plane of two parameters, or along one if both are the same.
fn check_plane(parameters: &[Parameter], shares: &[Vec<f64>], axes: [usize; 2]) -> Result<()> {
    let ([first, second], is_line) = (axes.map(|axis| &parameters[axis]), axes[0] == axes[1]);
    let found = holes(axes.map(|axis| &*shares[axis]), is_line);
    // A short Sobol sequence has holes in some planes too, and it is the best that we can advise.
    let of_design = || {
        let column =
            |axis| (0..shares[0].len().min(MAX_SOLVES)).map(move |row| sobol(row, axis, 0));
        let [across, up] = axes.map(|axis| column(axis).collect::<Vec<_>>());
        holes([&across, &up], is_line).len() as f64 / PROBES as f64
    };
    let share = found.len() as f64 / PROBES as f64;
    let is_too_many = share > MOST_UNCOVERED && share > MOST_UNCOVERED + 2.0 * of_design();
    let worst = found.iter().max_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(_, [x, y])) = worst.filter(|_| is_too_many) else {
        return Ok(());
    };
    let at = |p: &Parameter, share| format!("`{}` = {:.2e}", p.name, p.prior.quantile(share));
    let place = match is_line {
        true => at(first, x),
        false => format!("{} with {}", at(first, x), at(second, y)),
    };
    Err(Error::new(format!(
        "the snapshots cover at most {:.0}% of the prior: there is none near {place}",
        100.0 * (1.0 - share)
    ))
    .remedy(format!(
        "{REMEDY}, or narrow the priors to where the solver works"
    )))
}

/// Looks for a rule that ties several parameters together, such as a fixed sum. No plane shows that.
fn check_ties(parameters: &[Parameter], shares: &[Vec<f64>]) -> Result<()> {
    let (inputs, count) = (shares.len(), shares[0].len());
    // Each term is a product of two parameters, where `inputs` stands for the number one. With few
    // points, some quadratic vanishes at them by chance, so only straight ties are looked for.
    let pairs = (0..=inputs).flat_map(|second| (0..=second).map(move |first| [first, second]));
    let mut terms: Vec<[usize; 2]> = pairs.collect();
    if count < 4 * terms.len() {
        terms.retain(|term| term[1] == inputs);
    }
    // Legendre's polynomials, which are orthonormal over the prior.
    let features = Mat::from_fn(count, terms.len(), |row, term| {
        let linear = |axis| {
            shares
                .get(axis)
                .map_or(1.0, |s: &Vec<f64>| 12f64.sqrt() * (s[row] - 0.5))
        };
        match terms[term] {
            [a, b] if a == b && a < inputs => 0.5 * 5f64.sqrt() * (linear(a).powi(2) - 1.0),
            [a, b] => linear(a) * linear(b),
        }
    });
    let gram = features.transpose() * &features / count as f64;
    let eigen = gram.self_adjoint_eigen(Side::Lower).ok();
    let Some(eigen) = eigen.filter(|eigen| eigen.S()[0] < TIED) else {
        return Ok(());
    };
    let takes_part = |axis: &usize| {
        let mut parts = terms.iter().zip(eigen.U().col(0).iter());
        parts.any(|(term, part)| term.contains(axis) && part.abs() > 0.1)
    };
    let names = (0..inputs).filter(takes_part);
    let names: Vec<_> = names
        .map(|axis| format!("`{}`", parameters[axis].name))
        .collect();
    Err(Error::new(format!(
        "the snapshots cover only a surface within the prior, since their values of {} are tied together",
        names.join(", ")
    ))
    .remedy(format!("vary each parameter on its own: {REMEDY}")))
}
