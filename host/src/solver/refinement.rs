//! The solver's check on itself: at points across the prior, refine until the readings stop moving.

use std::collections::BTreeMap;

use faer::Mat;

use super::case::{Case, check_coarsely};
use super::scheme::{Input, Request, Scheme};
use super::sensors::{Probe, apply_gains_and_offsets, probes, series_readings};
use super::space::LEVELS;
use super::{formula, trials};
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
/// Readings below this share of what they would be elsewhere in the domain are the solver's own noise.
const SILENT: f64 = 1e-7;

/// The level that the solver works at, and what it has to say if that is not enough.
pub(super) struct Resolution {
    pub level: usize,
    pub warning: Option<String>,
}

/// What a sensor reads, and the measured series that it responds to, if not to the known forcing.
/// Readings of one kind have one unit.
type Kind = (&'static str, Option<usize>);
/// A size for each kind of reading.
type Scales = BTreeMap<Kind, f64>;

/// One solve of the check.
#[derive(Default)]
struct Trial {
    histories: Vec<History>,
    /// The size of the largest history of each kind.
    scales: Scales,
    work: usize,
}

/// What one sensor reads over time, under the known forcing or after a step in one series.
struct History {
    kind: Kind,
    values: Vec<f64>,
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
    fn new(
        (problem, scheme): (&Problem, &Scheme),
        case: &Case,
        probes: &[Probe],
        level: usize,
    ) -> Result<Self> {
        let times = &trials::times(problem, case.delay(problem)?);
        let request = Request {
            times,
            probes,
            level,
        };
        let (mut trial, known) = (Self::default(), scheme.solve(case, request)?);
        trial.work = known.work;
        for (column, initial) in scheme.initial(case, probes, level)?.into_iter().enumerate() {
            let kind = (probes[column].reads.kind, None);
            trial.add(kind, known.values.col_as_slice(column), initial);
        }
        if let Some(times) = &trials::lags(problem) {
            let steps = scheme.respond(case, Request { times, ..request }, Input::Step)?;
            trial.work += steps.work;
            let series = problem.measured().len();
            for column in 0..steps.values.ncols() {
                let kind = (probes[column / series].reads.kind, Some(column % series));
                trial.add(kind, steps.values.col_as_slice(column), 0.0);
            }
        }
        Ok(trial)
    }

    fn add(&mut self, kind: Kind, values: &[f64], initial: f64) {
        let (size, values) = (size(values, initial), values.to_vec());
        raise(&mut self.scales, kind, size);
        self.histories.push(History { kind, values, size });
    }

    /// The largest change from `coarse`, as a share of the readings' size or of their floor.
    fn change(&self, coarse: &Self, floors: &Scales) -> f64 {
        let histories = self.histories.iter().zip(&coarse.histories);
        let changes = histories.flat_map(|(fine, coarse)| {
            let share = fine.kind.1.map_or(1.0, |_| FAINT_RESPONSE);
            let size = (fine.size.max(share * self.scales[&fine.kind])).max(floors[&fine.kind]);
            let pairs = fine.values.iter().zip(&coarse.values);
            pairs.map(move |(new, old)| (new - old).abs() / size)
        });
        changes.fold(0.0, f64::max)
    }
}

fn raise(scales: &mut Scales, kind: Kind, size: f64) {
    let scale = scales.entry(kind).or_insert(f64::MIN_POSITIVE);
    *scale = scale.max(size);
}

/// The least size that each kind of reading is judged by, and the work that it took to find.
fn floors(task: (&Problem, &Scheme), cases: &[Case], level: usize) -> Result<(Scales, usize)> {
    // At a point where next to nothing reaches the sensors, the others set the scale.
    let (sensors, mut largest, mut spent) = (task.0.sensors(), Scales::new(), 0);
    for case in cases {
        let trial = Trial::new(task, case, &probes(case, sensors)?, level)?;
        for (kind, scale) in trial.scales {
            raise(&mut largest, kind, scale);
        }
        spent += trial.work;
        if spent > BUDGET / 10 {
            break;
        }
    }
    let mut floors: Scales = (largest.iter())
        .map(|(&kind, it)| (kind, FAINT * it))
        .collect();
    // One kind among several may be 0 at every point, as the flux at an insulated edge is, or the
    // response to a series far downstream. Then what it would be elsewhere sets the scale.
    if largest.len() > 1 {
        let kinds: BTreeMap<_, _> = sensors
            .iter()
            .map(|it| (it.reads.kind, &it.reads))
            .collect();
        let places = cases[0].domain.grid([3; 2]);
        let elsewhere = (kinds.into_values()).flat_map(|reads| {
            places
                .iter()
                .map(move |&position| Probe::new(position, reads))
        });
        let trial = Trial::new(task, &cases[0], &elsewhere.collect::<Vec<_>>(), level)?;
        spent += trial.work;
        for (kind, scale) in trial.scales {
            if largest[&kind] < SILENT * scale {
                floors.insert(kind, FAINT_RESPONSE * scale);
            }
        }
    }
    Ok((floors, spent))
}

/// Checks that the equation and the sensors make sense at the corners of the prior.
fn check_corners(problem: &Problem, scheme: &Scheme) -> Result<()> {
    let (equation, sensors) = (&scheme.equation, problem.sensors());
    let no_responses = Mat::zeros(0, sensors.len() * problem.measured().len());
    for point in trials::corners(problem) {
        let case = &Case::new(problem, equation, &point)?;
        let end = (trials::end(problem) - case.delay(problem)?).max(0.0);
        check_coarsely(case, equation, end)?;
        for probe in probes(case, sensors)? {
            formula::readings(case, equation, &probe, &[end])?;
        }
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
    let task = (problem, scheme);
    let solve = |case, level| Trial::new(task, case, &probes(case, problem.sensors())?, level);
    let (floors, mut spent) = floors(task, &cases, level)?;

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
        decades, a sensor at a corner or on a jump, or sensors that nothing reaches";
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
