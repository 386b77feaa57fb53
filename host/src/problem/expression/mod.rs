//! Expressions of the parameters, the coordinates and time.

mod breakpoints;
mod evaluate;
mod linear;
mod parse;
mod postfix;
mod separate;
mod special;

use std::ops;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use breakpoints::{Breakpoints, sort_and_merge};
pub(super) use parse::{Mistake, parse};
pub(crate) use postfix::{MOST_STEPS, Postfix};
pub(crate) use separate::Term;

use super::field::Field;
use super::schedule::Schedule;

/// The variables are numbered 0 for x or r, 1 for y, and this for time.
pub(crate) const TIME: usize = 2;
const VARIABLES: usize = 3;
/// The bit of [`Expr::inputs`] that stands for any measured series.
const MEASURED: u64 = 1 << 63;

/// An expression, with its constant parts folded. A clone shares the tree.
#[derive(Debug, Clone)]
pub(crate) struct Expr {
    node: Arc<Node>,
    /// One bit for each variable that it uses, then one for each parameter, and [`MEASURED`].
    inputs: u64,
}

#[derive(Debug)]
enum Node {
    Number(f64),
    Parameter(usize),
    Variable(usize),
    Schedule(Arc<Schedule>),
    /// It evaluates to 0. Its part is found with [`Expr::coefficient`].
    Measured(usize),
    Field(Arc<Field>),
    Call(Function, Expr),
    Binary(Operator, Expr, Expr),
}

// Model files hold the position of each variant, here and in `Operator`, so new ones go at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Function {
    Exp,
    Ln,
    Sqrt,
    Sin,
    Cos,
    Tanh,
    Erf,
    Erfc,
    /// The exponential integral E₁, which is Theis's well function.
    Expint,
    Abs,
    Step,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Expr {
    fn new(node: Node) -> Self {
        let parameter = |index: usize| 1 << (VARIABLES + index);
        let inputs = match &node {
            Node::Number(_) => 0,
            Node::Parameter(index) => parameter(*index),
            Node::Variable(variable) => 1 << variable,
            Node::Schedule(_) => 1 << TIME,
            Node::Measured(_) => MEASURED,
            Node::Field(field) => 0b11 | field.parameters().map(parameter).sum::<u64>(),
            Node::Call(_, argument) => argument.inputs,
            Node::Binary(_, left, right) => left.inputs | right.inputs,
        };
        let node = Arc::new(node);
        Self { node, inputs }
    }

    pub(super) fn parameter(index: usize) -> Self {
        Self::new(Node::Parameter(index))
    }

    pub(super) fn variable(variable: usize) -> Self {
        Self::new(Node::Variable(variable))
    }

    pub(super) fn schedule(schedule: Schedule) -> Self {
        Self::new(Node::Schedule(Arc::new(schedule)))
    }

    pub(super) fn measured(index: usize) -> Self {
        Self::new(Node::Measured(index))
    }

    pub(super) fn field(field: Arc<Field>) -> Self {
        Self::new(Node::Field(field))
    }

    fn call(function: Function, argument: Self) -> Self {
        match argument.number() {
            Some(number) => function.apply(number).into(),
            None => Self::new(Node::Call(function, argument)),
        }
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match (left.number(), operator, right.number()) {
            (Some(left), _, Some(right)) => operator.apply(left, right).into(),
            (Some(0.0), Operator::Add, _) | (Some(1.0), Operator::Multiply, _) => right,
            (_, Operator::Add | Operator::Subtract, Some(0.0))
            | (_, Operator::Multiply | Operator::Divide, Some(1.0)) => left,
            (Some(0.0), Operator::Multiply, _) | (_, Operator::Multiply, Some(0.0)) => 0.0.into(),
            _ => Self::new(Node::Binary(operator, left, right)),
        }
    }

    /// Its value, if it is a constant.
    pub fn number(&self) -> Option<f64> {
        match *self.node {
            Node::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.number() == Some(0.0)
    }

    pub fn varies_with(&self, variable: usize) -> bool {
        self.inputs & (1 << variable) != 0
    }

    pub fn varies_in_space(&self) -> bool {
        self.varies_with(0) || self.varies_with(1)
    }

    pub fn uses_parameter(&self, index: usize) -> bool {
        self.inputs & (1 << (VARIABLES + index)) != 0
    }

    pub fn uses_parameters(&self) -> bool {
        (self.inputs & !MEASURED) >> VARIABLES != 0
    }

    pub fn uses_measured(&self) -> bool {
        self.inputs & MEASURED != 0
    }
}

impl From<f64> for Expr {
    fn from(number: f64) -> Self {
        Self::new(Node::Number(number))
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $operator:ident,)*) => {$(
        impl ops::$name for &Expr {
            type Output = Expr;

            fn $method(self, other: Self) -> Expr {
                Expr::binary(Operator::$operator, self.clone(), other.clone())
            }
        }
    )*};
}

arithmetic! {
    Add add Add,
    Sub sub Subtract,
    Mul mul Multiply,
    Div div Divide,
}

impl ops::Neg for &Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        &Expr::from(-1.0) * self
    }
}
