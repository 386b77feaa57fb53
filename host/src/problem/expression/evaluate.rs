//! The value of an expression, at one place or on a whole grid.

use super::special::exponential_integral;
use super::{Expr, Function, Node, Operator, TIME, VARIABLES};

/// A time that is as good as 0 in any unit, and whose cube is still a number.
const INSTANT: f64 = 1e-100;

impl Function {
    #[inline]
    pub(super) fn apply(self, argument: f64) -> f64 {
        match self {
            Self::Exp => argument.exp(),
            Self::Ln => argument.ln(),
            Self::Sqrt => argument.sqrt(),
            Self::Sin => argument.sin(),
            Self::Cos => argument.cos(),
            Self::Tanh => argument.tanh(),
            Self::Erf => libm::erf(argument),
            Self::Erfc => libm::erfc(argument),
            Self::Expint => exponential_integral(argument),
            Self::Abs => argument.abs(),
            Self::Step if argument.is_nan() => argument,
            Self::Step => f64::from(argument >= 0.0),
        }
    }
}

impl Operator {
    #[inline]
    pub(super) fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            // A closed gate hides what is undefined behind it, as in `step(t - 5) * sqrt(t - 5)`.
            Self::Multiply if left == 0.0 || right == 0.0 => 0.0,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Power if right == 2.0 => left * left,
            Self::Power => left.powf(right),
            Self::Min | Self::Max if left.is_nan() || right.is_nan() => f64::NAN,
            Self::Min => left.min(right),
            Self::Max => left.max(right),
        }
    }
}

/// Values on a grid, stored once along each variable that they do not depend on.
struct Block {
    shape: [usize; VARIABLES],
    values: Vec<f64>,
}

impl Block {
    fn scalar(value: f64) -> Self {
        Self {
            shape: [1; VARIABLES],
            values: vec![value],
        }
    }

    fn along(variable: usize, values: Vec<f64>) -> Self {
        let mut shape = [1; VARIABLES];
        shape[variable] = values.len();
        Self { shape, values }
    }

    fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        (self.values.iter_mut()).for_each(|value| *value = function(*value));
        self
    }

    /// The values, repeated to fill `shape`.
    fn spread(self, shape: [usize; VARIABLES]) -> Vec<f64> {
        if self.shape == shape {
            return self.values;
        }
        let [columns, rows, layers] = self.shape;
        let mut values = Vec::with_capacity(shape.iter().product());
        for layer in 0..shape[2] {
            for row in 0..shape[1] {
                let line = &self.values[(layer % layers * rows + row % rows) * columns..];
                if columns == shape[0] {
                    values.extend_from_slice(&line[..columns]);
                } else {
                    values.extend(std::iter::repeat_n(line[0], shape[0]));
                }
            }
        }
        values
    }

    fn combine(self, operator: Operator, other: Self) -> Self {
        match (&self.values[..], &other.values[..]) {
            (&[left], _) => other.map(|right| operator.apply(left, right)),
            (_, &[right]) => self.map(|left| operator.apply(left, right)),
            _ => {
                let shape = std::array::from_fn(|axis| self.shape[axis].max(other.shape[axis]));
                let mut values = self.spread(shape);
                for (left, right) in values.iter_mut().zip(other.spread(shape)) {
                    *left = operator.apply(*left, right);
                }
                Self { shape, values }
            }
        }
    }
}

impl Expr {
    /// The value for the parameters `point`, at `[x, y, t]`.
    pub fn at(&self, point: &[f64], place: [f64; VARIABLES]) -> f64 {
        match &*self.node {
            Node::Number(number) => *number,
            Node::Parameter(index) => point[*index],
            Node::Variable(variable) => place[*variable],
            Node::Schedule(schedule) => schedule.at(place[TIME]),
            Node::Measured(_) => 0.0,
            Node::Field(field) => field.on_grid(point, &[place[0]], &[place[1]])[0],
            Node::Call(function, argument) => function.apply(argument.at(point, place)),
            Node::Binary(operator, left, right) => {
                operator.apply(left.at(point, place), right.at(point, place))
            }
        }
    }

    /// The value just before the process starts: t is 0, but no schedule or step in time has come on.
    /// Where that is 0 / 0, as in `exp(-1 / t) / t`, it is the limit from above.
    pub fn before_start(&self, point: &[f64], [x, y]: [f64; 2]) -> f64 {
        let value = self.switched_off(point, [x, y, 0.0]);
        match value.is_nan() {
            true => self.switched_off(point, [x, y, INSTANT]),
            false => value,
        }
    }

    fn switched_off(&self, point: &[f64], place @ [x, y, _]: [f64; VARIABLES]) -> f64 {
        match &*self.node {
            Node::Schedule(_) => 0.0,
            Node::Call(Function::Step, argument) => {
                let before = argument.at(point, [x, y, -INSTANT]);
                // The argument may have no value before time 0, as `sqrt(t) - 1` has none.
                Function::Step.apply(match before.is_nan() {
                    true => argument.switched_off(point, place),
                    false => before,
                })
            }
            Node::Call(function, argument) => function.apply(argument.switched_off(point, place)),
            Node::Binary(operator, left, right) => operator.apply(
                left.switched_off(point, place),
                right.switched_off(point, place),
            ),
            _ => self.at(point, place),
        }
    }

    /// The value of an expression that uses neither the coordinates nor time.
    pub fn value(&self, point: &[f64]) -> f64 {
        self.at(point, [0.0; VARIABLES])
    }

    /// The value at each combination of `[xs, ys, times]`, with x running fastest and time slowest.
    pub fn on_grid(&self, point: &[f64], grid: [&[f64]; VARIABLES]) -> Vec<f64> {
        if grid.iter().any(|line| line.is_empty()) {
            return Vec::new();
        }
        self.block(point, &grid).spread(grid.map(<[f64]>::len))
    }

    fn block(&self, point: &[f64], grid: &[&[f64]; VARIABLES]) -> Block {
        match &*self.node {
            Node::Number(number) => Block::scalar(*number),
            Node::Parameter(index) => Block::scalar(point[*index]),
            Node::Variable(variable) => Block::along(*variable, grid[*variable].to_vec()),
            Node::Schedule(schedule) => {
                Block::along(TIME, grid[TIME].to_vec()).map(|time| schedule.at(time))
            }
            Node::Measured(_) => Block::scalar(0.0),
            Node::Field(field) => Block {
                shape: [grid[0].len(), grid[1].len(), 1],
                values: field.on_grid(point, grid[0], grid[1]),
            },
            Node::Call(function, argument) => {
                (argument.block(point, grid)).map(|value| function.apply(value))
            }
            Node::Binary(operator, left, right) => {
                (left.block(point, grid)).combine(*operator, right.block(point, grid))
            }
        }
    }
}
