//! An expression of parameters as a list of steps for a stack, which is how a model file holds it.

use serde::{Deserialize, Serialize};

use super::{Expr, Function, Node, Operator};

/// As many steps as the longest expression has bytes. This bounds the depth of its recursion too.
pub(crate) const MOST_STEPS: usize = crate::problem::limits::EXPRESSION_BYTES;

/// Each step takes its arguments off the stack, and pushes its value.
// Model files hold the position of each variant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Step {
    Number(f64),
    /// The value of the formula's name at this place.
    Name(usize),
    Call(Function),
    Binary(Operator),
}

/// An expression that stands alone, with the names that it uses.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Postfix {
    pub names: Vec<String>,
    steps: Vec<Step>,
}

impl Postfix {
    /// `None` if `expr` takes more than [`MOST_STEPS`], or uses more than the `parameters`.
    pub fn new(expr: &Expr, parameters: &[&str]) -> Option<Self> {
        let mut postfix = Self::default();
        postfix.push(expr, parameters).map(|()| postfix)
    }

    fn push(&mut self, expr: &Expr, parameters: &[&str]) -> Option<()> {
        let step = match &*expr.node {
            Node::Number(number) => Step::Number(*number),
            Node::Parameter(index) => {
                let name = *parameters.get(*index)?;
                if !self.names.iter().any(|known| known == name) {
                    self.names.push(name.to_owned());
                }
                Step::Name(self.names.iter().position(|known| known == name)?)
            }
            Node::Call(function, argument) => {
                self.push(argument, parameters)?;
                Step::Call(*function)
            }
            Node::Binary(operator, left, right) => {
                self.push(left, parameters)?;
                self.push(right, parameters)?;
                Step::Binary(*operator)
            }
            _ => return None,
        };
        self.steps.push(step);
        (self.steps.len() <= MOST_STEPS).then_some(())
    }

    /// The value, given one for each name. It is NaN if the steps are no whole expression.
    pub fn value(&self, values: &[f64]) -> f64 {
        let mut stack = Vec::new();
        let all = self.steps.iter().try_for_each(|step| {
            let value = match *step {
                Step::Number(number) => number,
                Step::Name(index) => *values.get(index)?,
                Step::Call(function) => function.apply(stack.pop()?),
                Step::Binary(operator) => {
                    let right = stack.pop()?;
                    operator.apply(stack.pop()?, right)
                }
            };
            stack.push(value);
            Some(())
        });
        match (all, &stack[..]) {
            (Some(()), &[value]) => value,
            _ => f64::NAN,
        }
    }
}
