//! Splits an expression into a sum of products `shape(x, y) · signal(t)`.
//!
//! The solver answers each shape once, whatever the signal. Factors of parameters alone go with the
//! shape, so that a signal is usually the same for every point.

use super::{Expr, Node, Operator, TIME};

/// A product of sums is not multiplied out into more terms than this.
const MOST_TERMS: usize = 64;

/// One term of a sum: `shape · signal`.
#[derive(Debug, Clone)]
pub(crate) struct Term {
    /// It uses time only if the term cannot be separated, as for a moving source.
    pub shape: Expr,
    /// It never uses the coordinates.
    pub signal: Expr,
}

impl Expr {
    /// Terms whose sum is this expression.
    pub fn separate(&self) -> Vec<Term> {
        if self.is_zero() {
            return Vec::new();
        }
        let term = |shape: Expr, signal: Expr| vec![Term { shape, signal }];
        if !self.varies_with(TIME) {
            return term(self.clone(), 1.0.into());
        }
        if self.varies_in_space() {
            return (self.distribute()).unwrap_or_else(|| term(self.clone(), 1.0.into()));
        }
        let distributed = self.uses_parameters().then(|| self.distribute()).flatten();
        distributed.unwrap_or_else(|| term(1.0.into(), self.clone()))
    }

    fn distribute(&self) -> Option<Vec<Term>> {
        let Node::Binary(operator, left, right) = &*self.node else {
            return None;
        };
        let (mut left, right) = (left.separate(), right.separate());
        match operator {
            Operator::Add => left.extend(right),
            Operator::Subtract => left.extend(right.into_iter().map(|term| Term {
                shape: -&term.shape,
                ..term
            })),
            Operator::Multiply | Operator::Divide => {
                let too_many = left.len() * right.len() > MOST_TERMS;
                if too_many || (*operator == Operator::Divide && right.len() != 1) {
                    return None;
                }
                let combine = |a: &Expr, b: &Expr| Expr::binary(*operator, a.clone(), b.clone());
                let product = |a: &Term, b: &Term| Term {
                    shape: combine(&a.shape, &b.shape),
                    signal: combine(&a.signal, &b.signal),
                };
                left = (left.iter())
                    .flat_map(|a| right.iter().map(|b| product(a, b)))
                    .collect();
            }
            Operator::Power | Operator::Min | Operator::Max => return None,
        }
        Some(left)
    }
}
