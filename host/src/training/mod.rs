//! Trains a POD-DSRBF surrogate to a tolerance and a flash budget.
//!
//! The solves are reduced to a few coefficients by POD, and one layer of radial functions is grown
//! to predict those. The same problem, options and seed give the same bytes on any number of cores.
//!
//! ```
//! use tinyeki::problem::{Problem, built_in};
//! use tinyeki::training::{Options, train};
//!
//! let problem = Problem::parse(built_in("source").unwrap(), "source.toml")?;
//! let mut options = Options::default();
//! options.tolerance = Some(1e-2);
//! let trained = train(&problem, &options, &|_| ())?;
//! assert!(trained.file.model().validation_error() < 1e-2);
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod accuracy;
mod ambiguity;
mod coverage;
pub(crate) mod encode;
pub(crate) mod examples;
mod fit;
mod gather;
mod given;
mod goals;
mod growth;
pub(crate) mod knots;
mod lbfgs;
mod offsets;
mod outliers;
pub(crate) mod pod;
pub(crate) mod rbf;
pub(crate) mod scaling;
pub(crate) mod scouts;
mod station;
pub(crate) mod times;
mod validation;
pub(crate) mod whitening;

pub use tinyeki_core::format::Kernel;

use crate::model::{LARGEST_FILE, ModelFile};
use crate::problem::{Problem, Times};
use crate::snapshots::Snapshots;
use crate::snapshots::design::breaks;
use crate::solver::Solver;
use crate::{Error, Result};
use encode::ModelParts;
use growth::{Growth, Limit};
use knots::Knots;
use pod::Pod;
use rbf::Rbf;
use scaling::Scaling;
use scouts::Scouts;
use station::Station;
use whitening::Whitening;

/// Choices for training. None is needed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most bytes of the model file, in place of the problem's.
    pub flash: Option<usize>,
    /// The number of solves to fit: 2048 for up to two parameters, else 4096.
    pub solves: Option<usize>,
    /// Seeds the design and the shapes.
    pub seed: u32,
    /// Keeps the problem in the model, so that a report can draw the whole field.
    pub field: bool,
    /// The radial function; by default the inverse quadratic, which is the fastest.
    pub kernel: Option<Kernel>,
    /// The mean relative error at which the model stops growing.
    pub tolerance: Option<f64>,
}

/// How far one stage of training has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// `solving` or `fitting`.
    pub stage: &'static str,
    /// The work done.
    pub done: usize,
    /// All of the stage's work.
    pub total: usize,
}

impl Progress {
    pub(crate) fn new(stage: &'static str, done: usize, total: usize) -> Self {
        Self { stage, done, total }
    }
}

/// A model, and what its user should know.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trained {
    /// The model.
    pub file: ModelFile,
    /// Whole sentences.
    pub warnings: Vec<String>,
    /// A sentence that gives the model's error in the readings' unit, where that was measured.
    pub(crate) accuracy: Option<String>,
}

/// Where the examples come from. Training chooses the points and times only for a solver.
enum Source {
    Solver,
    Snapshots,
    /// The solver's responses to measured series, which come whitened.
    Station(Box<Station>),
}

/// Trains on the full-order solver, on all cores.
pub fn train(
    problem: &Problem,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    options.check(problem)?;
    let solver = Solver::new(problem)?;
    let solve = |point: &[f64], times: &[f64]| solver.readings(point, times);
    let (split, source) = match problem.measured() {
        [] => gather::solved(problem, &solve, options.solves, options.seed, progress)
            .map(|split| (split, Source::Solver)),
        _ => station::solved(problem, &solver, options, progress)
            .map(|(station, split)| (split, Source::Station(Box::new(station)))),
    }
    .map_err(|error| error.in_file(problem.origin()))?;
    let warnings = solver.warnings().to_vec();
    fit_model(problem, split, source, options, warnings, progress)
        .map_err(|error| error.in_file(problem.origin()))
}

/// Trains on the snapshots of any solver. An eighth of them, at most 256, judge the model.
pub fn train_on(
    problem: &Problem,
    snapshots: Snapshots,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    options.check(problem)?;
    if !problem.measured().is_empty() {
        return Err(
            Error::new("snapshots cannot train a problem that has measured series")
                .remedy("describe the equation in the problem file, and train without snapshots"),
        );
    }
    let mut warnings = Vec::new();
    let split = given::split(problem, snapshots, options.seed, &mut warnings)?;
    fit_model(
        problem,
        split,
        Source::Snapshots,
        options,
        warnings,
        progress,
    )
}

impl Options {
    fn budget(&self, problem: &Problem) -> usize {
        self.flash
            .unwrap_or(problem.flash_budget())
            .min(LARGEST_FILE)
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        if self
            .tolerance
            .is_some_and(|tolerance| !(1e-5..1.0).contains(&tolerance))
        {
            return Err(Error::new("--tolerance must be at least 1e-5 and below 1"));
        }
        // Each switch takes a segment of at least four knots, at a rank of at least four.
        let switches = match *problem.times() {
            Times::Range { start, end } => breaks(problem, start, end).len() - 2,
            Times::At(_) => 0,
        };
        let (least, budget) = (
            switches * (28 + 48 * problem.sensors().len()),
            self.budget(problem),
        );
        if least > budget {
            return Err(Error::new(format!(
                "the flash budget of {budget} bytes is too small: the {switches} switches alone take {least}"
            ))
            .remedy("shorten the range of times, put a fast-switching heater's mean in its place, or raise --flash")
            .in_file(problem.origin()));
        }
        if self.field && !problem.has_equation() {
            return Err(
                Error::new("--field needs a problem with a domain and an equation")
                    .remedy("leave --field out: snapshots hold only the sensors' readings"),
            );
        }
        Ok(())
    }
}

fn fit_model(
    problem: &Problem,
    mut split: gather::Split,
    source: Source,
    options: &Options,
    mut warnings: Vec<String>,
    progress: &dyn Fn(Progress),
) -> Result<Trained> {
    let wider = offsets::as_inputs(problem, &mut split, options.seed)?;
    let (problem, (mut examples, mut held_out)) = (wider.as_ref().unwrap_or(problem), split);
    let inputs = problem.parameters().len();
    let (whitening, station) = match &source {
        Source::Station(station) => (&station.whitening, Some(&**station)),
        _ => (&Whitening::new(problem, &examples), None),
    };
    if station.is_none() {
        whitening.apply(&mut examples);
        whitening.apply(&mut held_out);
    }
    warnings.extend(whitening.warning(problem));
    let scaling = Scaling::new(&examples);
    let mut pod = Pod::new(&examples, &scaling)?;
    if station.is_some() {
        (pod.errors.iter_mut()).for_each(|error| *error *= station::RANK_MARGIN);
    }
    let functions = pod.weighted_functions(&examples, &scaling);
    let knots = Knots::new(problem, &examples.times, functions.as_ref());
    let (mut tolerance, acceptable) = goals::of(options, whitening, &scaling, &held_out);
    if station.is_some() {
        tolerance = goals::for_station(options, inputs);
    }
    let growth = Growth {
        template: ModelParts {
            problem,
            whitening,
            station,
            times: &examples.times,
            segments: Vec::new(),
            mean: &pod.mean,
            basis: pod.basis.as_ref(),
            layer: Rbf::empty(options.kernel.unwrap_or_default(), inputs, 0),
            gain: &scaling.gain,
            scale: scaling.spread,
            scouts: Scouts::new(problem),
            validation_error: 0.0,
            single_search: false,
            with_problem: options.field,
        },
        examples: &examples,
        held_out: &held_out,
        scaling: &scaling,
        pod: &pod,
        knots: &knots,
        tolerance,
        acceptable,
        budget: options.budget(problem),
    };
    let (mut best, limit) = growth.run(options.seed, progress)?;
    best.parts.single_search = ambiguity::one_search_is_enough(&best.parts, &held_out)?;

    if matches!(source, Source::Snapshots) && limit != Limit::Flash {
        accuracy::check_learnt(&best.parts, &held_out)?;
        warnings.extend(accuracy::unused(&best, &held_out, &scaling));
        warnings.extend(accuracy::worst_solve(&growth, &best.parts)?);
    }
    if best.error > acceptable {
        let remedy = match limit {
            _ if station.is_some_and(|it| it.filters_error() > 0.3 * best.error) => {
                "The sensors' responses are too sharp for a station's filters, as in a fast flow: move them closer to where the series are measured".to_owned()
            }
            Limit::Flash => format!(
                "The flash budget of {} bytes is full: raise it with --flash",
                growth.budget
            ),
            _ => format!(
                "More centres do not help with {} solves: give it more (--solves, or more snapshots)",
                examples.len()
            ),
        };
        warnings.push(format!(
            "The model reached an error of {:.1e} of the readings' response, not {acceptable:.1e}. \
             {remedy}, or narrow the priors or the range of times.",
            best.error
        ));
    }
    // Held-out snapshots share their times with the others, so they cannot show this error.
    let mut factor = 1.0;
    if matches!(source, Source::Snapshots) && knots.unresolved > acceptable.max(best.error) {
        warnings.push(format!(
            "The snapshots' times are too far apart: between them the model may err by {:.1e}. {}",
            knots.unresolved,
            times::advice(problem, &examples.times, &knots.doubts, acceptable),
        ));
        // Estimates then allow for it, as for any other error of the surrogate.
        factor = 1f64.hypot(knots.unresolved / best.error.max(f64::EPSILON));
        best.parts.validation_error *= factor;
        (best.parts.scouts.errors.iter_mut()).for_each(|error| *error *= factor);
    }
    Ok(Trained {
        file: best.parts.file()?,
        accuracy: Some(accuracy::sentence(&best.parts, &held_out, factor)?),
        warnings,
    })
}
