//! Forcing that is no product of a shape and a signal, made into a short sum of such products.
//!
//! Empirical interpolation (Barrault, Maday, Nguyen and Patera, 2004) picks places `x_k` and shapes
//! `q_k` with `f(x, t) ≈ Σ q_k(x) f(x_k, t)`. The signals are then the forcing itself at those places.

use std::f64::consts::GOLDEN_RATIO;

use faer::MatRef;

use super::case::Case;
use super::forcing::Site;
use super::time::{Contour, Convolution, Signal};
use crate::Result;
use crate::problem::expression::{Breakpoints, Expr, TIME};

/// The error of the sum, as a share of the largest value.
const TOLERANCE: f64 = 1e-7;
/// Past this the sum is cut short, and the solver's check on itself shows the error.
const MOST_SHAPES: usize = 200;
/// The most values in the table of places by times: 64 MB.
const MOST_VALUES: usize = 8 << 20;

/// One term of the sum.
pub(super) struct Part {
    /// Where its signal is taken.
    pub position: [f64; 2],
    /// Its values on the grid, with x running fastest.
    pub shape: Vec<f64>,
    /// The largest value of the whole forcing.
    pub size: f64,
}

/// The terms for `expr` on `grid` until the time `end`. A higher level looks at more times.
pub(super) fn decompose(
    case: &Case,
    (site, expr): &(Site, Expr),
    [xs, ys]: &[Vec<f64>; 2],
    end: f64,
    level: usize,
) -> Result<Vec<Part>> {
    let places = xs.len() * ys.len();
    let times = sample_times(case, expr, end, (64 + 32 * level).min(MOST_VALUES / places));
    let mut table = case.sample(site.rule(), expr, [xs, ys, &times])?;
    let (mut parts, mut size) = (Vec::<Part>::new(), 0.0_f64);
    while parts.len() < MOST_SHAPES {
        let height = MatRef::from_column_major_slice(&table, table.len(), 1).norm_max();
        let index = table.iter().position(|it| it.abs() == height).unwrap_or(0);
        let pivot = table[index];
        size = size.max(pivot.abs());
        if pivot.abs() <= TOLERANCE * size {
            break;
        }
        let place = index % places;
        let shape: Vec<f64> = table[index - place..][..places]
            .iter()
            .map(|it| it / pivot)
            .collect();
        // The earlier shapes too are made 0 at the new place, so that each signal is f itself.
        let earlier = parts.iter_mut().map(|part| &mut part.shape[..]);
        for values in table.chunks_mut(places).chain(earlier) {
            let there = values[place];
            values
                .iter_mut()
                .zip(&shape)
                .for_each(|(value, shape)| *value -= there * shape);
        }
        let position = [xs[place % xs.len()], ys[place / xs.len()]];
        parts.push(Part {
            position,
            shape,
            size,
        });
    }
    Ok(parts)
}

/// The shortest time scale that the term gives the readings, judged at one place inside.
pub(super) fn finest(
    case: &Case,
    (site, expr): &(Site, Expr),
    contour: Contour,
    times: &[f64],
) -> Result<f64> {
    let mut position = [0.0; 2];
    for (axis, &bounds @ [lower, upper]) in case.domain.bounds().iter().enumerate() {
        position[axis] = match site.edge() {
            Some(edge) if edge / 2 == axis => bounds[edge % 2],
            _ => lower + 0.437 * (upper - lower),
        };
    }
    let signal = Signal::fit(case, (site.name(), expr), position, contour.end, 0.0)?;
    Ok(Convolution::new(&signal, contour, times).finest)
}

/// About `count` times: spread out, crowded toward 0, and within each pulse.
fn sample_times(case: &Case, expr: &Expr, end: f64, count: usize) -> Vec<f64> {
    let mut breakpoints = Breakpoints::new(Some(case.point), TIME, [0.0, end]);
    breakpoints.survey(expr);
    let after = breakpoints.breaks.iter().chain(&breakpoints.centres);
    let after = after.map(|time| time + 1e-9 * end).take(count / 2);
    let early = (1..=count / 4).map(|index| end * 1e-8_f64.powf(4.0 * index as f64 / count as f64));
    // An even spacing could fall in step with a periodic motion.
    let spread = (1..count).map(|index| end * (index as f64 * GOLDEN_RATIO).fract());
    spread
        .chain(early)
        .chain(after)
        .chain([end])
        .filter(|&time| time <= end)
        .collect()
}
