//! The choices for training, and what can be refused before any solve.

use tinyeki_core::format::Kernel;

use crate::model::LARGEST_FILE;
use crate::problem::{Problem, Times};
use crate::snapshots::design::breaks;
use crate::{Error, Result};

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

impl Options {
    pub(super) fn budget(&self, problem: &Problem) -> usize {
        self.flash
            .unwrap_or(problem.flash_budget())
            .min(LARGEST_FILE)
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        if self
            .tolerance
            .is_some_and(|tolerance| !(1e-5..1.0).contains(&tolerance))
        {
            return Err(Error::new("⟨tolerance⟩ must be at least 1e-5 and below 1"));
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
            .remedy("shorten the range of times, put a fast-switching heater's mean in its place, or raise ⟨flash⟩")
            .in_file(problem.origin()));
        }
        if self.field && !problem.has_equation() {
            return Err(
                Error::new("⟨field⟩ needs a problem with a domain and an equation")
                    .remedy("leave ⟨field⟩ out: snapshots hold only the sensors' readings"),
            );
        }
        Ok(())
    }
}
