//! The solver's check on itself: at points across the prior, refine until the readings stop moving.

use faer::Mat;

use super::case::{Case, add_offsets, check_coarsely};
use super::scheme::{Request, Scheme, Solution};
use super::space::LEVELS;
use crate::Result;
use crate::problem::{Prior, Problem, Times, normal_cdf};

/// The accuracy that the solver promises, as a share of the largest reading.
const PROMISE: f64 = 1e-5;
/// The change from one level to the next that counts as settled. The margin is for the error of the
/// finer level, and for the points that are not tried.
const SETTLED: f64 = PROMISE / 4.0;
/// In the units of [`Solution::work`]: refining stops after a solve this large, and no more points
/// are tried once this much has been spent.
const LARGEST_SOLVE: usize = 600_000;
const BUDGET: usize = 1_500_000;
/// A normal prior has no corners; these many standard deviations stand in for them.
const NORMAL_CORNER: f64 = 3.0;

/// The level that the solver works at, and what it has to say if that is not enough.
pub(super) struct Resolution {
    pub level: usize,
    pub warning: Option<String>,
}

/// The corner that has parameter k at its upper end if bit k of `pattern` is set.
fn corner(problem: &Problem, pattern: u32, normal_reach: f64) -> Vec<f64> {
    let value = |(index, prior): (usize, Prior)| {
        let is_upper = pattern >> index & 1 == 1;
        prior.quantile(match prior {
            Prior::Normal { .. } => normal_cdf(if is_upper {
                normal_reach
            } else {
                -normal_reach
            }),
            _ => f64::from(is_upper),
        })
    };
    let priors = problem.parameters().iter().map(|parameter| parameter.prior);
    priors.enumerate().map(value).collect()
}

/// All patterns of corners if there are no more than `2^bits`; else that many, well mixed.
fn patterns(problem: &Problem, bits: usize) -> impl Iterator<Item = u32> {
    let count = problem.parameters().len();
    (0..1_u32 << count.min(bits)).map(move |index| {
        if count <= bits {
            return index;
        }
        // Each pattern is followed by its opposite. The factor is 2³² over the golden ratio.
        let mixed = (index / 2).wrapping_mul(0x9e37_79b9);
        (mixed ^ mixed >> 15) ^ (index % 2).wrapping_neg()
    })
}

/// The median, then corners and points inside by turns.
fn trial_points(problem: &Problem) -> Vec<Vec<f64>> {
    let inside = |share: &dyn Fn(u32) -> f64| -> Vec<f64> {
        let parameters = problem.parameters().iter().zip(0..);
        parameters
            .map(|(parameter, axis)| parameter.prior.quantile(share(axis)))
            .collect()
    };
    // With many normal parameters at once, a far corner is beyond any likely draw.
    let is_normal = |prior: &Prior| matches!(prior, Prior::Normal { .. });
    let normals = problem
        .parameters()
        .iter()
        .filter(|it| is_normal(&it.prior))
        .count();
    let reach = (1.0 + (NORMAL_CORNER.powi(2) - 1.0) / (normals as f64).sqrt()).sqrt();
    let mut corners = patterns(problem, 3).map(|pattern| corner(problem, pattern, reach));
    let mut points = vec![inside(&|_| 0.5)];
    for index in 0..8 {
        points.extend(corners.next());
        points.push(inside(&|axis| {
            f64::from(sobol_burley::sample(index, axis, 0)).clamp(0.002, 0.998)
        }));
    }
    points
}

/// The problem's times; for a range, times across it and at each decade after a few switches.
fn trial_times(problem: &Problem) -> Vec<f64> {
    let (start, end) = match *problem.times() {
        Times::At(ref times) => return times.clone(),
        Times::Range { start, end } => (start, end),
    };
    let mut times: Vec<f64> = (0..=23)
        .map(|index| end - (end - start) * f64::from(index) / 23.0)
        .collect();
    times.push(start);
    let switches = problem.switches();
    let first = switches
        .partition_point(|&switch| switch <= start)
        .saturating_sub(1);
    for &switch in switches[first..].iter().take(3).chain(switches.last()) {
        times.extend((1..=14).map(|step| switch + end * 10_f64.powf(-0.5 * f64::from(step))));
    }
    times.retain(|time| (start..=end).contains(time));
    times
}

/// The greatest difference, as a share of the readings' size. A constant background such as 293 K
/// counts for little toward that size, since it tells nothing about the parameters.
fn change(coarse: &Mat<f64>, fine: &Mat<f64>, initial: &[f64], floor: f64) -> (f64, f64) {
    let rise = Mat::from_fn(fine.nrows(), fine.ncols(), |i, j| fine[(i, j)] - initial[j]);
    let largest = fine.norm_max();
    let size = rise.norm_max().clamp(1e-3 * largest, largest).max(floor);
    (
        (coarse - fine).norm_max() / size.max(f64::MIN_POSITIVE),
        size,
    )
}

/// Checks the equation at the corners of the prior, and finds the level that it needs.
pub(super) fn choose(
    problem: &Problem,
    scheme: &Scheme,
    positions: &[[f64; 2]],
) -> Result<Resolution> {
    let (equation, (_, end)) = (&scheme.equation, problem.times().span());
    for pattern in patterns(problem, 9) {
        let point = &corner(problem, pattern, NORMAL_CORNER);
        check_coarsely(&Case::new(problem, equation, point)?, equation, end)?;
        add_offsets(
            &Case::new(problem, equation, point)?,
            problem.sensors(),
            &[end],
            &mut [],
        )?;
    }

    let times = &trial_times(problem);
    // One dimension is so cheap that the lowest levels would save nothing worth their thinner margin.
    let mut level = if equation.domain.bounds().len() == 1 {
        3
    } else {
        0
    };
    let (mut spent, mut typical) = (0, 0.0_f64);
    let mut worst: Option<(f64, String)> = None;
    for point in &trial_points(problem) {
        let case = Case::new(problem, equation, point)?;
        let initial = |&[x, y]: &[f64; 2]| equation.initial.at(point, [x, y, 0.0]);
        let initial: Vec<f64> = positions.iter().map(initial).collect();
        let solve = |level| {
            scheme.solve(
                &case,
                Request {
                    times,
                    positions,
                    level,
                },
            )
        };
        let mut coarse = solve(level)?;
        loop {
            let fine: Solution = solve(level + 1)?;
            spent += coarse.work + fine.work;
            // At a point where next to nothing reaches the sensors, the others set the scale.
            let (error, size) = change(&coarse.values, &fine.values, &initial, 1e-3 * typical);
            if error <= SETTLED || level + 2 == LEVELS || fine.work > LARGEST_SOLVE {
                typical = if typical > 0.0 { typical } else { size };
                if error > worst.as_ref().map_or(SETTLED, |(worst, _)| *worst) {
                    worst = Some((error, case.describe()));
                }
                break;
            }
            (level, coarse) = (level + 1, fine);
        }
        if spent > BUDGET {
            break;
        }
    }
    // Where the last comparison did not settle, its finer level is the best there is.
    let level = level + usize::from(worst.is_some());
    let warning = worst.filter(|(error, _)| *error > PROMISE).map(|(error, point)| {
        format!(
            "The solver did not reach its tolerance of {PROMISE:e}: refining still changed the readings \
             by {error:.0e} of their size, with {point}. Look for an interface that is curved or moves, \
             or a sensor at a corner or on a jump."
        )
    });
    Ok(Resolution { level, warning })
}
