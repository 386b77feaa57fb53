//! The literal method of Yang and Yan (arXiv:1902.08868), against which the default is measured.
//!
//! Its model is an ordinary model file. Its inversion is the core's
//! [`Method::Paper`](tinyeki_core::Method::Paper). `docs/paper.md` says how the paper is read.
//!
//! ```
//! use tinyeki::paper::{Choices, train};
//! use tinyeki::problem::{Problem, built_in};
//!
//! let problem = Problem::parse(built_in("source").unwrap(), "source.toml")?;
//! let trained = train(&problem, &Default::default(), &Choices::default(), &|_| ())?;
//! assert_eq!(trained.file.model().centres(), 100);
//! # Ok::<(), tinyeki::Error>(())
//! ```

mod dsrbf;
pub(crate) mod fold;
mod galerkin;
pub(crate) mod loocv;
pub(crate) mod nodes;
pub(crate) mod pod;
pub(crate) mod stepper;
pub(crate) mod surrogate;
#[cfg(test)]
mod tests;

use crate::estimate::Direct;
use crate::problem::Problem;
use crate::snapshots::draws;
use crate::solver::Solver;
use crate::training::{Options, Progress, Trained};
use crate::{Error, Result};
use fold::Folded;
use pod::Pod;
use stepper::{DEGREE, Stepper};
use surrogate::Surrogate;

/// Each solve is a centre, and exact LOOCV takes the cube of their number.
const MOST_SOLVES: usize = 2000;
/// The accurate solves that judge the model.
const HELD_OUT: usize = 128;
/// `f32` has lost the accuracy when it multiplies the error by this.
const ROUNDING_RATIO: f64 = 1.5;

/// The paper's own choices for training. None is needed.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Choices {
    /// How the kernels get their shapes.
    pub shapes: Shapes,
    /// The parameter modes' shape, or the mean of their shapes, in place of cross-validation's.
    pub shape: Option<f64>,
    /// The number of POD modes, `p`; by default those that hold 99.99% of the energy.
    pub modes: Option<usize>,
    /// The number of time and parameter modes of each POD mode, `q`; by default also cut by energy.
    pub time_modes: Option<usize>,
}

/// How the kernels get their shapes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Shapes {
    /// The paper's DSRBF: a χ² draw for each, around the choice of stochastic LOOCV.
    #[default]
    Stochastic,
    /// The paper's baseline: one for all, by exact LOOCV.
    Constant,
}

/// Trains as the paper does, on all cores, and judges the model against the accurate solver.
///
/// By default the kernel is the multiquadric, and there are 100 solves for up to two parameters,
/// 200 for three and 500 for more. The flash budget gives a warning, and does not shape the model.
///
/// # Errors
/// The domain is no rectangle, an edge has a value other than 0, an option is invalid, the snapshots
/// have fewer modes than are asked for, or a kernel system is singular.
pub fn train(
    problem: &Problem,
    options: &Options,
    choices: &Choices,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Trained> {
    options.check(problem)?;
    choices.check(options)?;
    let stepper = Stepper::new(problem, DEGREE)?;
    let solver = Solver::new(problem)?;
    let solves = options.solves.unwrap_or(usual_solves(problem));
    let mut points = draws(problem, solves + HELD_OUT, options.seed.into());
    let held_out = fold::held_out(problem, &solver, points.split_off(solves))?;
    let fit = || {
        let pod = Pod::new(&stepper, points, progress)?;
        progress(Progress::new("fitting", 0, 1));
        fold::fold(
            &Surrogate::new(&stepper, &pod, options, choices)?,
            &held_out,
            options.field,
        )
    };
    let folded = fit().map_err(|error| error.in_file(problem.origin()))?;
    let mut warnings = solver.warnings().to_vec();
    if (problem.sensors().iter()).any(|sensor| sensor.noise().is_some()) {
        let remark =
            "The paper's method has one level of noise for all readings, and ignores [noise].";
        warnings.push(remark.to_owned());
    }
    warnings.extend(shortcomings(
        &folded,
        options.flash.unwrap_or(problem.flash_budget()),
    ));
    Ok(Trained::new(folded.file, None, warnings))
}

/// Direct inversion on the paper's solver: 100 L1 steps, at degree 6.
///
/// # Errors
/// The domain is no rectangle, an edge has a value other than 0, or a solve fails.
pub fn direct(problem: &Problem) -> Result<Direct<'_>> {
    let stepper = Stepper::new(problem, DEGREE)?;
    Direct::with_solver(
        problem,
        Box::new(move |point, times| stepper.readings(point, times)),
    )
}

/// The paper's numbers for its examples with two, three and nine parameters.
pub(crate) fn usual_solves(problem: &Problem) -> usize {
    match problem.parameters().len() {
        0..=2 => 100,
        3 => 200,
        _ => 500,
    }
}

impl Choices {
    fn check(&self, options: &Options) -> Result<()> {
        if options.tolerance.is_some() {
            return Err(
                Error::new("the paper's method does not train to a ⟨tolerance⟩")
                    .remedy("set its size with ⟨solves⟩ and ⟨modes⟩"),
            );
        }
        if let Some(solves) = options
            .solves
            .filter(|solves| !(2..=MOST_SOLVES).contains(solves))
        {
            return Err(Error::new(format!(
                "the paper's method takes from 2 to {MOST_SOLVES} solves, not {solves}"
            ))
            .remedy("each solve is a centre of its model; the default method takes more"));
        }
        if self
            .shape
            .is_some_and(|shape| !(1e-6..=1e6).contains(&shape))
        {
            return Err(Error::new("⟨shape⟩ must be from 1e-6 to 1e6"));
        }
        if [self.modes, self.time_modes].contains(&Some(0)) {
            return Err(Error::new("⟨modes⟩ and ⟨time_modes⟩ must be at least 1"));
        }
        Ok(())
    }
}

fn shortcomings(folded: &Folded, budget: usize) -> Vec<String> {
    let mut warnings = Vec::new();
    let Folded {
        error_in_f64,
        error_in_f32,
        ..
    } = folded;
    if *error_in_f32 > ROUNDING_RATIO * error_in_f64 {
        warnings.push(format!(
            "The model loses its accuracy in f32: its error is {error_in_f32:.1e} there, and {error_in_f64:.1e} in f64. \
             The kernels are too flat: use a larger ⟨shape⟩, fewer ⟨solves⟩ or the default method."
        ));
    } else if folded.share_of_spread > 0.5 {
        warnings.push(format!(
            "The model's error is {:.0}% of the readings' spread over the prior, so its estimates will be poor. \
             Use more ⟨solves⟩ or ⟨modes⟩, another ⟨kernel⟩ or ⟨seed⟩, or the default method.",
            100.0 * folded.share_of_spread
        ));
    }
    let bytes = folded.file.bytes().len();
    if bytes > budget {
        warnings.push(format!(
            "The model takes {bytes} bytes, past the flash budget of {budget}. The paper's method keeps every solve \
             as a centre: use fewer ⟨solves⟩ or ⟨modes⟩, or raise ⟨flash⟩."
        ));
    }
    warnings
}
