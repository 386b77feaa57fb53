//! What drives u away from its baseline, as a sum of fixed shapes times signals in time.

use crate::problem::expression::{Expr, TIME, Term};
use crate::problem::{Allowed, Condition, Equation};

/// Where a shape acts. An edge is numbered as in [`Equation::boundary`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Source,
    Initial,
    Flux(usize),
    Value(usize),
    /// How far the store with this index starts from the domain beside it.
    Store {
        index: usize,
        edge: usize,
    },
}

impl Site {
    /// Its key in the problem file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Initial | Self::Store { .. } => "initial",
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
            Self::Flux(edge) | Self::Value(edge) | Self::Store { edge, .. } => Some(edge),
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
    /// The shapes that each measured series multiplies.
    pub series: Vec<Vec<(Site, Expr)>>,
}

impl Forcing {
    pub fn new(equation: &Equation, series: usize) -> Self {
        // A fractional Laplacian knows no edge but one at 0, and a baseline would move it.
        let is_pinned = equation.space_order.is_some()
            && (equation.boundary.iter()).any(|it| matches!(it, Condition::Value(_)));
        let (baseline, initial) = match equation.initial.varies_in_space() || is_pinned {
            false => (equation.initial.clone(), 0.0.into()),
            true => (0.0.into(), equation.initial.clone()),
        };
        let source = &equation.source - &(&equation.loss * &baseline);
        let mut parts = vec![(Site::Source, source), (Site::Initial, initial)];
        for (edge, condition) in equation.boundary.iter().enumerate() {
            match condition {
                Condition::Open => {}
                Condition::Value(value) => parts.push((Site::Value(edge), value - &baseline)),
                Condition::Exchange {
                    flux,
                    transfer,
                    ambient,
                } => {
                    let entering = flux + &(transfer * &(ambient - &baseline));
                    let carried = &equation.inflow(edge) * &baseline;
                    parts.push((Site::Flux(edge), &entering - &carried));
                }
            }
        }
        for (index, store) in equation.stores.iter().enumerate() {
            if let Some((edge, own)) = store.at_edge.clone() {
                parts.push((Site::Store { index, edge }, &own - &equation.initial));
            }
        }
        let series = (0..series).map(|index| {
            let shapes = parts
                .iter()
                .map(|(site, it)| (*site, it.coefficient(index)));
            shapes.filter(|(_, shape)| !shape.is_zero()).collect()
        });
        let series = series.collect();

        let (mut drives, mut steady, mut moving) = (Vec::new(), Vec::new(), Vec::new());
        for (site, expr) in parts {
            for Term { shape, signal } in expr.known().separate() {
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
            series,
        }
    }

    /// Everything that the mesh must resolve.
    pub fn shapes(&self) -> impl Iterator<Item = &(Site, Expr)> {
        let fixed = self.drives.iter().flat_map(|drive| &drive.shapes);
        fixed
            .chain(&self.moving)
            .chain(self.series.iter().flatten())
    }

    /// The known forcing, with each shape multiplied by its signal again.
    pub fn known(&self) -> Vec<(Site, Expr)> {
        let products = self.drives.iter().flat_map(|drive| {
            (drive.shapes.iter()).map(|(site, shape)| (*site, shape * &drive.signal))
        });
        products.chain(self.moving.iter().cloned()).collect()
    }
}
