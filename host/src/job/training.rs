//! A model from the solver, from another solver's snapshots, or by the paper's method.

use tinyeki_core::Method;

use super::{Event, Listener, pass_on, warn};
use crate::paper::{self, Choices, Shapes};
use crate::problem::Problem;
use crate::readings::Source;
use crate::snapshots::{Columns, design};
use crate::training::times::snapshot_times;
use crate::training::{self, Options, Trained, around};
use crate::{Error, Result};

/// The solves to ask of another solver, unless the user says.
pub(crate) const DESIGN_POINTS: usize = 4096;

/// A model for a problem.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Training {
    /// The budget, the tolerance and the design.
    pub options: Options,
    /// Tables of another solver's results, in the place of this one's.
    pub snapshots: Vec<Source>,
    /// The JSON of one or more estimates. The priors are narrowed to where those say that the truth lies.
    pub around: Option<String>,
    /// The share of each prior's width that is kept on each side of that place; by default 0.05.
    pub margin: Option<f64>,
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

/// Where another solver should solve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Design {
    /// The parameters, and then the constants that have an `sd` or a `range`.
    pub names: Vec<String>,
    /// Their values for each solve.
    pub points: Vec<Vec<f64>>,
    /// The times of each solve.
    pub times: Vec<f64>,
}

impl Training {
    /// The points and the times at which another solver should solve, for [`snapshots`](Self::snapshots).
    ///
    /// # Errors
    /// An option is invalid, or snapshots cannot train this problem. That is known before hours of solves.
    pub fn design(&self, problem: &Problem) -> Result<Design> {
        self.check(problem, true)?;
        if !problem.measured().is_empty() {
            return Err(
                Error::new("snapshots cannot train a problem that has measured series").remedy(
                    "describe the equation in the problem file, and train without snapshots",
                ),
            );
        }
        let count = self.options.solves.unwrap_or(DESIGN_POINTS);
        let wider = self.narrowed(problem)?.0.with_constants_as_parameters()?;
        Ok(Design {
            names: wider
                .parameters()
                .iter()
                .map(|it| it.name.clone())
                .collect(),
            points: design(&wider, count, self.options.seed)?,
            times: snapshot_times(&wider),
        })
    }

    fn check(&self, problem: &Problem, has_snapshots: bool) -> Result<()> {
        let is_paper = self.method == Method::Paper;
        let sizes = self.modes.or(self.time_modes);
        if !is_paper && (self.shapes.is_some() || self.shape.is_some() || sizes.is_some()) {
            let cause = "⟨shapes⟩, ⟨shape⟩, ⟨modes⟩ and ⟨time_modes⟩ belong to the paper's method";
            return Err(Error::new(cause).remedy("add ⟨method⟩ paper"));
        }
        if is_paper && has_snapshots {
            let cause = "the paper's method needs whole fields, and snapshots hold only the sensors' readings";
            return Err(Error::new(cause).remedy("leave out ⟨snapshots⟩ or ⟨method⟩ paper"));
        }
        if self.options.solves.is_some() && !self.snapshots.is_empty() {
            return Err(Error::new("⟨solves⟩ cannot be used with ⟨snapshots⟩"));
        }
        self.options.check(problem)?;
        self.narrowed(problem).map(drop)
    }

    /// The problem that is trained, and a note on its priors if they are not the file's.
    fn narrowed(&self, problem: &Problem) -> Result<(Problem, Option<String>)> {
        match (&self.around, self.margin) {
            (None, None) => Ok((problem.clone(), None)),
            (None, Some(_)) => Err(Error::new(
                "⟨margin⟩ needs ⟨around⟩, the estimate that it is around",
            )),
            (Some(json), margin) => {
                around::narrowed(problem, json, margin.unwrap_or(around::MARGIN))
                    .map(|(problem, note)| (problem, Some(note)))
            }
        }
    }

    /// Trains on all cores. The listener hears the model's warnings too.
    ///
    /// # Errors
    /// An option is invalid, the solves fail or cannot be read, or no model fits the budget.
    pub fn run(&self, problem: &Problem, listener: &Listener<'_>) -> Result<Trained> {
        self.check(problem, !self.snapshots.is_empty())?;
        let (problem, note) = &self.narrowed(problem)?;
        note.iter().cloned().map(Event::Note).for_each(listener);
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
        warn(listener, &trained.marked);
        Ok(trained)
    }
}
