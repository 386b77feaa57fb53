//! Trains a POD-DSRBF surrogate to a tolerance and a flash budget.
//!
//! The solves are reduced to a few coefficients by POD, and one layer of radial functions is grown
//! to predict those. The same problem, options and seed give the same bytes on any number of cores.
//!
//! The solves have three sources: `gather` runs the solver, `given` takes a user's snapshots, and
//! `station` works out the responses to measured series. `fitting` makes a model of any of them, and
//! `advice` and `accuracy` put into words what its user should know.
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
mod advice;
mod ambiguity;
pub(crate) mod around;
pub(crate) mod bytes;
mod constants;
mod coverage;
mod drift;
pub(crate) mod encode;
pub(crate) mod examples;
mod fit;
mod fitting;
mod gather;
mod given;
mod goals;
mod growth;
pub(crate) mod knots;
mod lbfgs;
mod offsets;
mod options;
mod outliers;
pub(crate) mod pod;
mod progress;
pub(crate) mod rbf;
pub(crate) mod scaling;
pub(crate) mod scouts;
pub(crate) mod station;
pub(crate) mod times;
mod validation;
pub(crate) mod whitening;

pub use options::Options;
pub use progress::Progress;
pub use tinyeki_core::format::Kernel;

use crate::model::ModelFile;
use crate::problem::Problem;
use crate::snapshots::Snapshots;
use crate::solver::Solver;
use crate::{Error, Result};
use fitting::Fitting;
use growth::Limit;

/// A model, and what its user should know.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trained {
    /// The model.
    pub file: ModelFile,
    /// Whole sentences.
    pub warnings: Vec<String>,
    /// A sentence that gives the model's error in the readings' unit, where that was measured.
    pub accuracy: Option<String>,
    /// The warnings with their options still marked.
    pub(crate) marked: Vec<String>,
}

impl Trained {
    pub(crate) fn new(file: ModelFile, accuracy: Option<String>, marked: Vec<String>) -> Self {
        // Since release 0.1, programs have found flags in these sentences.
        let flags = crate::Spelling::FLAGS;
        let warnings = marked.iter().map(|it| flags.apply(it)).collect();
        Self {
            file,
            warnings,
            accuracy,
            marked,
        }
    }
}

/// Trains on the full-order solver, on all cores.
pub fn train(
    problem: &Problem,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    let problem = &problem.with_constants_as_parameters()?;
    options.check(problem)?;
    let solver = Solver::new(problem)?;
    on_solver(problem, &solver, options, progress).map_err(|error| error.in_file(problem.origin()))
}

fn on_solver(
    problem: &Problem,
    solver: &Solver,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    let fitting = if problem.measured().is_empty() {
        let solve = |point: &[f64], times: &[f64]| solver.readings(point, times);
        let split = gather::solved(problem, &solve, options.solves, options.seed, progress)?;
        Fitting::of_experiment(problem, split, options)?
    } else {
        let (station, whitening, split) = station::solved(problem, solver, options, progress)?;
        Fitting::of_station(problem, station, whitening, split, options)?
    };
    let (growth, best, limit) = fitting.grow(options, progress)?;
    let mut warnings = solver.warnings().to_vec();
    warnings.extend(best.parts.whitening.warning(problem));
    warnings.extend(advice::shortfall(&growth, &best, limit));
    let (file, accuracy) = (
        best.parts.file()?,
        Some(accuracy::sentence(&best.parts, growth.held_out, 1.0)?),
    );
    Ok(Trained::new(file, accuracy, warnings))
}

/// Trains on the snapshots of any solver. An eighth of them, at most 256, judge the model.
pub fn train_on(
    problem: &Problem,
    snapshots: Snapshots,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    let problem = &problem.with_constants_as_parameters()?;
    options.check(problem)?;
    if !problem.measured().is_empty() {
        return Err(
            Error::new("snapshots cannot train a problem that has measured series")
                .remedy("describe the equation in the problem file, and train without snapshots"),
        );
    }
    let mut warnings = Vec::new();
    let split = given::split(problem, snapshots, options.seed, &mut warnings)?;
    let fitting = Fitting::of_experiment(problem, split, options)?;
    let (growth, mut best, limit) = fitting.grow(options, progress)?;
    warnings.extend(best.parts.whitening.warning(problem));
    if limit != Limit::Flash {
        accuracy::check_learnt(&best.parts, growth.held_out)?;
        warnings.extend(accuracy::unused(&best, growth.held_out, growth.scaling));
        warnings.extend(accuracy::worst_solve(&growth, &best.parts)?);
    }
    warnings.extend(advice::shortfall(&growth, &best, limit));

    // Held-out snapshots share their times with the others, so they cannot show this error.
    let unresolved = growth.knots.unresolved;
    let mut factor = 1.0;
    if unresolved > growth.acceptable.max(best.error) {
        warnings.push(advice::sparse_times(&growth));
        // Estimates then allow for it, as for any other error of the surrogate.
        factor = 1f64.hypot(unresolved / best.error.max(f64::EPSILON));
        best.parts.validation_error *= factor;
        (best.parts.scouts.errors.iter_mut()).for_each(|error| *error *= factor);
    }
    let (file, accuracy) = (
        best.parts.file()?,
        Some(accuracy::sentence(&best.parts, growth.held_out, factor)?),
    );
    Ok(Trained::new(file, accuracy, warnings))
}
