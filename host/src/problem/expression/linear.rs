//! Splits an expression into `known + Σ coefficient_j · series_j`, for the measured series.
//!
//! One model serves every log only because the readings are linear in each series, with
//! coefficients that stay the same over time.

use super::{Expr, Node, Operator, TIME};

impl Expr {
    /// Why the measured series do not enter linearly with fixed coefficients, if they do not.
    pub(in crate::problem) fn nonlinearity(&self) -> Option<&'static str> {
        if !self.uses_measured() {
            return None;
        }
        let scaled = |series: &Self, factor: &Self| match factor.varies_with(TIME) {
            true => Some("scales a measured series by something that changes with time"),
            false => series.nonlinearity(),
        };
        match &*self.node {
            Node::Measured(_) => None,
            Node::Binary(Operator::Add | Operator::Subtract, left, right) => {
                left.nonlinearity().or_else(|| right.nonlinearity())
            }
            Node::Binary(Operator::Multiply | Operator::Divide, left, right)
                if !right.uses_measured() =>
            {
                scaled(left, right)
            }
            Node::Binary(Operator::Multiply, left, right) if !left.uses_measured() => {
                scaled(right, left)
            }
            Node::Binary(Operator::Multiply, ..) => Some("multiplies measured series together"),
            Node::Binary(Operator::Divide, ..) => Some("divides by a measured series"),
            _ => Some("takes a power or a function of a measured series"),
        }
    }

    /// The expression with every measured series at 0.
    pub fn known(&self) -> Self {
        match &*self.node {
            _ if !self.uses_measured() => self.clone(),
            Node::Binary(operator, left, right) => {
                Self::binary(*operator, left.known(), right.known())
            }
            _ => 0.0.into(),
        }
    }

    /// What the measured series with this index is multiplied by.
    pub fn coefficient(&self, series: usize) -> Self {
        match &*self.node {
            _ if !self.uses_measured() => 0.0.into(),
            Node::Measured(index) => f64::from(*index == series).into(),
            Node::Binary(operator, left, right) => {
                let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
                let part = |side: &Self| match is_sum || side.uses_measured() {
                    true => side.coefficient(series),
                    false => side.clone(),
                };
                Self::binary(*operator, part(left), part(right))
            }
            _ => 0.0.into(),
        }
    }
}
