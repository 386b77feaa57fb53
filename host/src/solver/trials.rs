//! The points of the prior, and the times, at which the solver checks itself.

use crate::problem::{Prior, Problem, Times, normal_cdf};

/// A normal prior has no corners; these many standard deviations stand in for them.
const NORMAL_CORNER: f64 = 3.0;
/// With no last time, the responses are checked for this many steps: two centuries of ten minutes.
const MOST_STEPS: f64 = 1e7;

/// Up to 512 corners of the prior.
pub(super) fn corners(problem: &Problem) -> impl Iterator<Item = Vec<f64>> {
    patterns(problem, 9).map(|pattern| corner(problem, pattern, NORMAL_CORNER))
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
pub(super) fn points(problem: &Problem) -> Vec<Vec<f64>> {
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

/// The last time that is checked, on the log's clock.
pub(super) fn end(problem: &Problem) -> f64 {
    match (problem.times().span(), problem.step()) {
        ((_, f64::INFINITY), Some(step)) => MOST_STEPS * step,
        ((_, end), _) => end,
    }
}

/// Times from `first` to `last`, this many to a decade.
fn decades(first: f64, last: f64, density: f64) -> impl Iterator<Item = f64> {
    let count = ((last / first).log10() * density).ceil().max(1.0);
    (0..=count as u32).map(move |index| first * (last / first).powf(f64::from(index) / count))
}

/// A front passes in a few per cent of its travel time, and must not slip between the times.
fn density(problem: &Problem) -> f64 {
    match problem.equation().is_some_and(|it| it.has_flow()) {
        true => 32.0,
        false => 2.0,
    }
}

/// The problem's times; for a range, times across it and at each decade after a few switches. They
/// are on the clock of a process that starts at `delay`.
pub(super) fn times(problem: &Problem, delay: f64) -> Vec<f64> {
    let (start, end) = match *problem.times() {
        Times::At(ref times) => return times.iter().map(|time| time - delay).collect(),
        Times::Range { start, .. } => (start, end(problem)),
    };
    let mut times: Vec<f64> = (0..=23)
        .map(|index| end - (end - start) * f64::from(index) / 23.0)
        .collect();
    times.push(start);
    let switches = problem.switches();
    let first = switches.partition_point(|&switch| switch <= start);
    let some = switches[first.saturating_sub(1)..].iter().take(3);
    for &switch in some.chain(switches.last()) {
        times.extend(decades(1e-7 * end, end, 2.0).map(|lag| switch + lag));
    }
    times.extend(decades(1e-7 * end, end, density(problem)).map(|lag| delay + lag));
    times.retain(|time| (start..=end).contains(time));
    times.iter().map(|time| time - delay).collect()
}

/// The times since a step in a measured series, if there are any.
pub(super) fn lags(problem: &Problem) -> Option<Vec<f64>> {
    let density = 2.0 * density(problem);
    Some(decades(problem.step()? / 100.0, end(problem), density).collect())
}
