//! Any expression of time, as a piecewise polynomial whose pieces end where it switches.

use std::f64::consts::PI;

use crate::Result;
use crate::problem::Allowed;
use crate::problem::expression::{Breakpoints, Expr, TIME, sort_and_merge};
use crate::solver::case::Case;

/// Coefficients of a piece. Degree 8 follows a sine with four pieces to a period.
pub(super) const TERMS: usize = 9;
/// The error of the fit, as a share of the signal's size: far below the solver's tolerance.
const TOLERANCE: f64 = 2e-8;
/// A tail below this share of the peak is not followed down any further.
const FAINT: f64 = 1e-9;
/// Times closer than this share of their size differ by rounding alone.
pub(super) const SAME_TIME: f64 = 1e-13;
/// Enough for 10,000 periods of a sine.
const MOST_PIECES: usize = 70_000;
/// Where a fit is tested. They are irregular, so that no oscillation can hide between them.
const TESTS: [f64; 6] = [1e-7, 0.1173, 0.4091, 0.6337, 0.8719, 1.0 - 1e-7];

/// The signal between two times.
#[derive(Debug)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    /// The last switch at or before `start`.
    pub switch: f64,
    /// Of the powers of `(t − start) / (end − start)`.
    pub coefficients: [f64; TERMS],
}

/// A signal from time 0 on.
#[derive(Debug)]
pub(in crate::solver) struct Signal {
    pub(super) pieces: Vec<Piece>,
}

impl Piece {
    /// A straight line in a signal that has no switch but that at time 0.
    fn line([start, end]: [f64; 2], value: f64, rise: f64) -> Self {
        let mut coefficients = [0.0; TERMS];
        coefficients[..2].copy_from_slice(&[value, rise]);
        Self {
            start,
            end,
            switch: 0.0,
            coefficients,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.coefficients[1..].iter().all(|&term| term == 0.0)
    }

    /// The value and the slope at `time`.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let length = self.end - self.start;
        let (value, slope) = horner(&self.coefficients, (time - self.start) / length);
        (value, slope / length)
    }
}

fn horner(coefficients: &[f64; TERMS], x: f64) -> (f64, f64) {
    let step = |(value, slope): (f64, f64), term: &f64| (value * x + term, slope * x + value);
    coefficients.iter().rev().fold((0.0, 0.0), step)
}

/// The polynomial through `values` at `nodes`, by Newton's divided differences.
fn interpolate(nodes: &[f64; TERMS], values: &[f64]) -> [f64; TERMS] {
    let mut terms: [f64; TERMS] = std::array::from_fn(|index| values[index]);
    for order in 1..TERMS {
        for index in (order..TERMS).rev() {
            terms[index] =
                (terms[index] - terms[index - 1]) / (nodes[index] - nodes[index - order]);
        }
    }
    for order in (0..TERMS - 1).rev() {
        for index in order..TERMS - 1 {
            terms[index] -= nodes[order] * terms[index + 1];
        }
    }
    terms
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

impl Signal {
    /// 1 from time 0 to `end`.
    pub fn step(end: f64) -> Self {
        let pieces = vec![Piece::line([0.0, end], 1.0, 0.0)];
        Self { pieces }
    }

    /// t itself. The error of a convolution goes with the length of the piece, so from the time
    /// `first` on each piece is about as long as the time that has passed.
    pub fn ramp(first: f64, end: f64) -> Self {
        let (mut pieces, mut start) = (Vec::new(), 0.0_f64);
        while start < end {
            let stop = first.max(2.0 * start);
            pieces.push(Piece::line([start, stop], start, stop - start));
            start = stop;
        }
        Self { pieces }
    }

    /// Fits `expr`, called `name`, at `position` from time 0 to `end`, halving pieces as needed.
    /// Its errors are measured against its own size, or against `floor` if that is larger.
    pub fn fit(
        case: &Case,
        (name, expr): (&str, &Expr),
        position: [f64; 2],
        end: f64,
        mut floor: f64,
    ) -> Result<Self> {
        let [x, y] = position;
        let sample = |times: &[f64]| case.sample((name, Allowed::Any), expr, [&[x], &[y], times]);
        let too_busy = || {
            case.error(format!(
                "`{name}` switches or swings more often than the limit of 10000 times"
            ))
            .remedy("shorten the time, or use the mean of what changes so fast")
        };
        let mut breakpoints = Breakpoints::new(Some(case.point), TIME, [0.0, end]);
        breakpoints.survey_through(expr, [x, y, 0.0]);
        if breakpoints.overflowed() {
            return Err(too_busy());
        }
        let (mut switches, mut centres) = (breakpoints.breaks, breakpoints.centres);
        switches.retain(|&time| time > 0.0 && time < end * (1.0 - SAME_TIME));
        switches.extend([0.0, end]);
        sort_and_merge(&mut switches, |time| SAME_TIME * time);
        // Just off each centre, which may be a point such as 0 / 0.
        centres.iter_mut().for_each(|time| *time *= 1.0 + 1e-11);
        centres.sort_by(f64::total_cmp);

        let chebyshev = |index: usize| 0.5 - 0.5 * (PI * (index as f64 + 0.5) / TERMS as f64).cos();
        let nodes: [f64; TERMS] = std::array::from_fn(chebyshev);
        let (mut pieces, mut area) = (Vec::new(), 0.0);
        for span in switches.windows(2) {
            let mut pending = vec![(span[0], span[1])];
            while let Some((start, stop)) = pending.pop() {
                let length = stop - start;
                let shares = nodes.iter().chain(&TESTS);
                let mut times: Vec<f64> = shares.map(|share| start + share * length).collect();
                let later = &centres[centres.partition_point(|&time| time <= start)..];
                times.extend(later.iter().take_while(|&&time| time < stop));
                let inside = (
                    start * (1.0 + 0.1 * SAME_TIME),
                    stop * (1.0 - 0.1 * SAME_TIME),
                );
                (times.iter_mut()).for_each(|time| *time = time.max(inside.0).min(inside.1));
                let values = sample(&times)?;
                let coefficients = interpolate(&nodes, &values);
                // A short piece may be next to a singularity, whose height says nothing.
                if length > 1e-3 * (span[1] - span[0]) {
                    floor = floor.max(FAINT * largest(&values));
                }
                // An error lasts as long as its piece, so a brief peak must not set the scale for it.
                let height = largest(&values[..TERMS]);
                let allowed = TOLERANCE * height.max(area / end).max(floor);
                let fits = (times.iter().zip(&values).skip(TERMS)).all(|(time, value)| {
                    (horner(&coefficients, (time - start) / length).0 - value).abs() <= allowed
                });
                // Below this length the nodes' own rounding would spoil the fit.
                let shortest = length < (1e-8 * stop).max(1e-20 * end);
                if fits || shortest {
                    area += height * length;
                    let mut level = [0.0; TERMS];
                    level[0] = values[TERMS / 2];
                    pieces.push(Piece {
                        start,
                        end: stop,
                        switch: span[0],
                        coefficients: if fits { coefficients } else { level },
                    });
                } else {
                    let middle = start + 0.5 * length;
                    pending.extend([(middle, stop), (start, middle)]);
                }
                if pieces.len() > MOST_PIECES {
                    return Err(too_busy());
                }
            }
        }
        Ok(Self { pieces })
    }
}
