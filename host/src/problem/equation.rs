//! `capacity · D^α u = div(conductivity · grad u) − loss · u + source`, and its conditions.

use super::Domain;
use super::expression::Expr;

/// The equation, with its boundary and initial conditions.
#[derive(Debug, Clone)]
pub(crate) struct Equation {
    pub domain: Domain,
    pub alpha: Expr,
    pub capacity: Expr,
    pub conductivity: Expr,
    pub loss: Expr,
    pub source: Expr,
    pub initial: Expr,
    /// One for each of [`Domain::edges`]: edge `2 * axis` is the lower end of that axis.
    pub boundary: Vec<Condition>,
}

/// What holds on one edge.
#[derive(Debug, Clone)]
pub(crate) enum Condition {
    /// u has this value.
    Value(Expr),
    /// What enters is `flux + transfer · (ambient − u)`. All are 0 on an insulated edge.
    Exchange {
        flux: Expr,
        transfer: Expr,
        ambient: Expr,
    },
}

impl Condition {
    pub fn insulated() -> Self {
        Self::Exchange {
            flux: 0.0.into(),
            transfer: 0.0.into(),
            ambient: 0.0.into(),
        }
    }

    pub fn is_insulated(&self) -> bool {
        matches!(self, Self::Exchange { flux, transfer, .. } if flux.is_zero() && transfer.is_zero())
    }

    pub fn transfer(&self) -> Option<&Expr> {
        match self {
            Self::Value(_) => None,
            Self::Exchange { transfer, .. } => Some(transfer),
        }
    }

    fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Value(value) => vec![value],
            Self::Exchange {
                flux,
                transfer,
                ambient,
            } => vec![flux, transfer, ambient],
        }
    }
}

impl Equation {
    /// Every expression that may vary in time.
    pub(super) fn forcings(&self) -> impl Iterator<Item = &Expr> {
        let boundary = self.boundary.iter().flat_map(Condition::expressions);
        boundary.chain([&self.source])
    }
}
