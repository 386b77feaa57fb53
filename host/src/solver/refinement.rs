//! The solver's check on itself: at points across the prior, refine until the readings stop moving.

use faer::Mat;

use super::case::{Case, check_coarsely};
use super::scheme::{Input, Request, Scheme};
use super::sensors::{apply_gains_and_offsets, probes, series_readings};
use super::space::LEVELS;
use super::trials;
use crate::problem::Problem;
use crate::{Error, Result};

/// The accuracy that the solver promises, as a share of the largest reading. Short of it, it warns.
const PROMISE: f64 = 1e-5;
/// Short of this, it refuses to solve.
const USABLE: f64 = 1e-2;
/// The change from one level to the next that counts as settled. The margin is for the error of the
/// finer level, and for the points that are not tried.
const SETTLED: f64 = PROMISE / 4.0;
/// The same for responses to measured series, whose errors add up over the rows of a log.
const RESPONSES_SETTLED: f64 = 1e-6;
/// In microseconds of a desktop core: refining stops after a solve this large, and no more points
/// are tried once this much has been spent.
const LARGEST_SOLVE: usize = 600_000;
const BUDGET: usize = 1_500_000;
/// Readings below this share of the largest at any point are judged as if they were that large.
const FAINT: f64 = 1e-4;
/// A response is judged by its own size, down to this share of the largest of its kind.
const FAINT_RESPONSE: f64 = 1e-2;

/// The level that the solver works at, and what it has to say if that is not enough.
pub(super) struct Resolution {
    pub level: usize,
    pub warning: Option<String>,
}

/// One solve of the check, as histories that can each be judged alone.
struct Trial {
    histories: Vec<History>,
    work: usize,
}

/// What one sensor reads over time, under the known forcing or after a step in one series.
struct History {
    values: Vec<f64>,
    /// The largest value among the histories of its kind, which have the same unit.
    scale: f64,
    /// What its error is measured against.
    size: f64,
}

/// The size of some readings. A constant background such as 293 K counts for little toward it, since
/// it tells nothing about the parameters.
fn size(values: &[f64], initial: f64) -> f64 {
    let farthest = |from: f64| {
        values
            .iter()
            .fold(0.0, |most, it| (it - from).abs().max(most))
    };
    farthest(initial)
        .max(1e-3 * farthest(0.0))
        .min(farthest(0.0))
}

impl Trial {
    fn new(problem: &Problem, scheme: &Scheme, case: &Case, level: usize) -> Result<Self> {
        let (sensors, series) = (problem.sensors(), problem.measured().len());
        let probes = &probes(case, sensors)?;
        let times = &trials::times(problem, case.delay(problem)?);
        let request = Request {
            times,
            probes,
            level,
        };
        let known = scheme.solve(case, request)?;
        let initial = scheme.initial(case, probes, level)?;
        let mut trial = Self {
            histories: Vec::new(),
            work: known.work,
        };
        let kind = |column: usize| (sensors[column].reads.kind, 0);
        trial.add(&known.values, &initial, kind, 1.0);
        if let Some(times) = &trials::lags(problem) {
            let steps = scheme.respond(case, Request { times, ..request }, Input::Step)?;
            let kind = |column: usize| (sensors[column / series].reads.kind, column % series);
            let rest = vec![0.0; steps.values.ncols()];
            trial.add(&steps.values, &rest, kind, FAINT_RESPONSE);
            trial.work += steps.work;
        }
        Ok(trial)
    }

    /// Adds each column of `values`, with a size of at least `share` of the largest of its `kind`.
    fn add<K: PartialEq>(
        &mut self,
        values: &Mat<f64>,
        initial: &[f64],
        kind: impl Fn(usize) -> K,
        share: f64,
    ) {
        let columns = 0..values.ncols();
        let own = |column: usize| size(values.col_as_slice(column), initial[column]);
        let sizes: Vec<f64> = columns.clone().map(own).collect();
        for column in columns.clone() {
            let alike = columns.clone().filter(|&other| kind(other) == kind(column));
            let scale = alike.map(|other| sizes[other]).fold(0.0, f64::max);
            self.histories.push(History {
                values: values.col_as_slice(column).to_vec(),
                scale,
                size: sizes[column].max(share * scale),
            });
        }
    }

    /// The largest change from `coarse`, as a share of the history's size or of its floor.
    fn change(&self, coarse: &Self, floors: &[f64]) -> f64 {
        let histories = self.histories.iter().zip(&coarse.histories).zip(floors);
        let changes = histories.flat_map(|((fine, coarse), floor)| {
            let pairs = fine.values.iter().zip(&coarse.values);
            pairs.map(|(new, old)| (new - old).abs() / fine.size.max(*floor))
        });
        changes.fold(0.0, f64::max)
    }
}

/// Checks that the equation and the sensors make sense at the corners of the prior.
fn check_corners(problem: &Problem, scheme: &Scheme) -> Result<()> {
    let (equation, sensors) = (&scheme.equation, problem.sensors());
    let no_responses = Mat::zeros(0, sensors.len() * problem.measured().len());
    for point in trials::corners(problem) {
        let case = &Case::new(problem, equation, &point)?;
        let end = (trials::end(problem) - case.delay(problem)?).max(0.0);
        check_coarsely(case, equation, end)?;
        apply_gains_and_offsets(case, sensors, &[end], &mut [])?;
        series_readings(case, sensors, &no_responses, &[])?;
    }
    Ok(())
}

/// Checks the equation at the corners of the prior, and finds the level that it needs.
pub(super) fn choose(problem: &Problem, scheme: &Scheme) -> Result<Resolution> {
    check_corners(problem, scheme)?;
    // One dimension is so cheap that the lowest levels would save nothing worth their thinner margin.
    let mut level = match scheme.equation.domain.bounds().len() {
        1 => 3,
        _ => 0,
    };
    let settled = match problem.measured() {
        [] => SETTLED,
        _ => RESPONSES_SETTLED,
    };
    let points = trials::points(problem);
    let cases = (points.iter()).map(|point| Case::new(problem, &scheme.equation, point));
    let cases = cases.collect::<Result<Vec<_>>>()?;
    let solve = |case, level| Trial::new(problem, scheme, case, level);

    // At a point where next to nothing reaches the sensors, the others set the scale.
    let (mut spent, mut floors) = (0, Vec::new());
    for case in &cases {
        let trial = solve(case, level)?;
        floors.resize(trial.histories.len(), f64::MIN_POSITIVE);
        for (floor, history) in floors.iter_mut().zip(&trial.histories) {
            *floor = floor.max(FAINT * history.scale);
        }
        spent += trial.work;
        if spent > BUDGET / 10 {
            break;
        }
    }

    let mut worst: Option<(f64, String)> = None;
    for case in &cases {
        let mut coarse = solve(case, level)?;
        spent += coarse.work;
        loop {
            let fine = solve(case, level + 1)?;
            spent += fine.work;
            let change = fine.change(&coarse, &floors);
            if change <= settled || level + 2 == LEVELS || fine.work > LARGEST_SOLVE {
                if change > worst.as_ref().map_or(settled, |(worst, _)| *worst) {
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
    verdict(level, worst)
}

/// What follows from the `worst` change that refining left, and from the point that it was at.
fn verdict(level: usize, worst: Option<(f64, String)>) -> Result<Resolution> {
    const CAUSES: &str = "an interface that is curved or moves, a coefficient that spans many \
        decades, or a sensor at a corner or on a jump";
    let (level, warning) = match worst {
        None => (level, None),
        // A near miss is mended by the finer level. After a wide one, that would only be slower.
        Some((change, _)) if change <= PROMISE => (level + 1, None),
        Some((change, point)) => {
            let finding = format!(
                "refining still changed the readings by {change:.0e} of their size, with {point}"
            );
            if change > USABLE {
                let cause = format!("the solver cannot reach an accuracy of {USABLE:e}: {finding}");
                return Err(Error::new(cause).remedy(format!("look for {CAUSES}")));
            }
            let warning = format!(
                "The solver did not reach its tolerance of {PROMISE:e}: {finding}. Look for {CAUSES}."
            );
            (level, Some(warning))
        }
    };
    Ok(Resolution { level, warning })
}
