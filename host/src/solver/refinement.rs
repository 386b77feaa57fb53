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
/// Readings below this share of the largest at any point are judged as if they were that large.
const FAINT: f64 = 1e-4;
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

/// The size of the readings. A constant background such as 293 K counts for little toward it, since
/// it tells nothing about the parameters.
fn size(case: &Case, scheme: &Scheme, positions: &[[f64; 2]], values: &Mat<f64>) -> f64 {
    let initial = |&[x, y]: &[f64; 2]| scheme.equation.initial.at(case.point, [x, y, 0.0]);
    let initial: Vec<f64> = positions.iter().map(initial).collect();
    let rise = Mat::from_fn(values.nrows(), values.ncols(), |i, j| {
        values[(i, j)] - initial[j]
    });
    let largest = values.norm_max();
    rise.norm_max().max(1e-3 * largest).min(largest)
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
    let points = trial_points(problem);
    let cases = points
        .iter()
        .map(|point| Case::new(problem, equation, point));
    let cases = cases.collect::<Result<Vec<_>>>()?;
    let solve = |case, level| {
        scheme.solve(
            case,
            Request {
                times,
                positions,
                level,
            },
        )
    };

    // At a point where next to nothing reaches the sensors, the others set the scale.
    let (mut spent, mut floor) = (0, f64::MIN_POSITIVE);
    for case in &cases {
        let solution = solve(case, level)?;
        floor = floor.max(FAINT * size(case, scheme, positions, &solution.values));
        spent += solution.work;
        if spent > BUDGET / 10 {
            break;
        }
    }

    let mut worst: Option<(f64, String)> = None;
    for case in &cases {
        let mut coarse = solve(case, level)?;
        spent += coarse.work;
        loop {
            let fine: Solution = solve(case, level + 1)?;
            spent += fine.work;
            let size = size(case, scheme, positions, &fine.values).max(floor);
            let change = (&coarse.values - &fine.values).norm_max() / size;
            if change <= SETTLED || level + 2 == LEVELS || fine.work > LARGEST_SOLVE {
                if change > worst.as_ref().map_or(SETTLED, |(worst, _)| *worst) {
                    worst = Some((change, case.describe()));
                }
                break;
            }
            (level, coarse) = (level + 1, fine);
        }
        if spent > BUDGET {
            break;
        }
    }
    // A near miss is mended by the finer level. After a wide one, that would only be slower.
    let level = level + usize::from(worst.as_ref().is_some_and(|(error, _)| *error <= PROMISE));
    let warning = worst.filter(|(error, _)| *error > PROMISE).map(|(error, point)| {
        format!(
            "The solver did not reach its tolerance of {PROMISE:e}: refining still changed the readings \
             by {error:.0e} of their size, with {point}. Look for an interface that is curved or moves, \
             or a sensor at a corner or on a jump."
        )
    });
    Ok(Resolution { level, warning })
}
