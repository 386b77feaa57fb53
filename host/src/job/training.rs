//! A model from the solver, from another solver's snapshots, or by the paper's method.

use tinyeki_core::Method;

use super::{Event, Listener, pass_on, warn};
use crate::paper::{self, Choices, Shapes};
use crate::problem::Problem;
use crate::readings::Source;
use crate::snapshots::Columns;
use crate::training::{self, Options, Trained};
use crate::{Error, Result};

/// A model for a problem.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Training {
    /// The budget, the tolerance and the design.
    pub options: Options,
    /// Tables of another solver's results, in the place of this one's.
    pub snapshots: Vec<Source>,
    /// The kind of training.
    pub method: Method,
    /// For the paper's method: how the kernels get their shapes.
    pub shapes: Option<Shapes>,
    /// For the paper's method: the shape, or the mean of the shapes.
    pub shape: Option<f64>,
    /// For the paper's method: the number of POD modes.
    pub modes: Option<usize>,
    /// For the paper's method: the number of time and parameter modes of each POD mode.
    pub time_modes: Option<usize>,
}

impl Training {
    /// Finds the faults in the options, so that a caller need not solve for hours to learn of them.
    ///
    /// # Errors
    /// An option is invalid, or does not go with another.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let is_paper = self.method == Method::Paper;
        let sizes = self.modes.or(self.time_modes);
        if !is_paper && (self.shapes.is_some() || self.shape.is_some() || sizes.is_some()) {
            let cause = "⟨shapes⟩, ⟨shape⟩, ⟨modes⟩ and ⟨time_modes⟩ belong to the paper's method";
            return Err(Error::new(cause).remedy("add ⟨method⟩ paper"));
        }
        if is_paper && !self.snapshots.is_empty() {
            let cause = "the paper's method needs whole fields, and snapshots hold only the sensors' readings";
            return Err(Error::new(cause).remedy("leave out ⟨snapshots⟩ or ⟨method⟩ paper"));
        }
        if self.options.solves.is_some() && !self.snapshots.is_empty() {
            return Err(Error::new("⟨solves⟩ cannot be used with ⟨snapshots⟩"));
        }
        self.options.check(problem)
    }

    /// Trains on all cores. The listener hears the model's warnings too.
    ///
    /// # Errors
    /// An option is invalid, the solves fail or cannot be read, or no model fits the budget.
    pub fn run(&self, problem: &Problem, listener: &Listener<'_>) -> Result<Trained> {
        self.check(problem)?;
        let show = &|progress| listener(Event::Progress(progress));
        let trained = if self.method == Method::Paper {
            let choices = Choices {
                shapes: self.shapes.unwrap_or_default(),
                shape: self.shape,
                modes: self.modes,
                time_modes: self.time_modes,
            };
            paper::train(problem, &self.options, &choices, show)?
        } else if self.snapshots.is_empty() {
            training::train(problem, &self.options, show)?
        } else {
            let columns = Columns::of(&problem.with_constants_as_parameters()?);
            let (snapshots, remarks) = columns.snapshots_in(&self.snapshots)?;
            pass_on(listener, remarks);
            training::train_on(problem, snapshots, &self.options, show)?
        };
        warn(listener, &trained.warnings);
        Ok(trained)
    }
}
