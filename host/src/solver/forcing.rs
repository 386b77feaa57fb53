//! What drives u away from its baseline, as a sum of fixed shapes times signals in time.

use super::case::Allowed;
use crate::problem::expression::{Expr, TIME, Term};
use crate::problem::{Condition, Equation};

/// Where a shape acts. An edge is numbered as in [`Equation::boundary`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Source,
    Initial,
    Flux(usize),
    Value(usize),
}

impl Site {
    /// Its key in the problem file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Initial => "initial",
            Self::Flux(_) => "flux` or `ambient",
            Self::Value(_) => "value",
        }
    }

    /// Its name, and what its values must be.
    pub fn rule(self) -> (&'static str, Allowed) {
        (self.name(), Allowed::Any)
    }

    pub fn edge(self) -> Option<usize> {
        match self {
            Self::Flux(edge) | Self::Value(edge) => Some(edge),
            Self::Source | Self::Initial => None,
        }
    }
}

/// Shapes that share one signal.
#[derive(Debug)]
pub(super) struct Drive {
    pub signal: Expr,
    pub shapes: Vec<(Site, Expr)>,
}

/// All forcing of the equation for `u − baseline`.
#[derive(Debug)]
pub(super) struct Forcing {
    /// A uniform initial state. Taking it out keeps the digits of a small rise above 293 K.
    pub baseline: Expr,
    pub drives: Vec<Drive>,
    /// What is no product of a shape and a signal, such as a moving source.
    pub moving: Vec<(Site, Expr)>,
}

impl Forcing {
    pub fn new(equation: &Equation) -> Self {
        let uniform = !equation.initial.varies_in_space();
        let (baseline, initial) = match uniform {
            true => (equation.initial.clone(), 0.0.into()),
            false => (0.0.into(), equation.initial.clone()),
        };
        let source = &equation.source - &(&equation.loss * &baseline);
        let mut parts = vec![(Site::Source, source), (Site::Initial, initial)];
        for (edge, condition) in equation.boundary.iter().enumerate() {
            parts.push(match condition {
                Condition::Value(value) => (Site::Value(edge), value - &baseline),
                Condition::Exchange {
                    flux,
                    transfer,
                    ambient,
                } => (
                    Site::Flux(edge),
                    flux + &(transfer * &(ambient - &baseline)),
                ),
            });
        }

        let (mut drives, mut steady, mut moving) = (Vec::new(), Vec::new(), Vec::new());
        for (site, expr) in parts {
            for Term { shape, signal } in expr.separate() {
                if shape.varies_with(TIME) {
                    moving.push((site, &shape * &signal));
                } else if signal.varies_with(TIME) {
                    let shapes = vec![(site, shape)];
                    drives.push(Drive { signal, shapes });
                } else {
                    steady.push((site, &shape * &signal));
                }
            }
        }
        if !steady.is_empty() {
            drives.push(Drive {
                signal: 1.0.into(),
                shapes: steady,
            });
        }
        Self {
            baseline,
            drives,
            moving,
        }
    }

    /// Everything that the mesh must resolve.
    pub fn shapes(&self) -> impl Iterator<Item = &(Site, Expr)> {
        let fixed = self.drives.iter().flat_map(|drive| &drive.shapes);
        fixed.chain(&self.moving)
    }
}
