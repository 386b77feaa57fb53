//! One point of the prior, and the checks that the equation makes sense there.

use std::fmt::Display;

use num_complex::Complex64;

use crate::problem::expression::{Expr, TIME};
use crate::problem::{Allowed, Domain, Equation, Parameter, Problem, Rule, Store};
use crate::{Error, Result};

pub(crate) const CONDUCTIVITY: Rule = ("conductivity", Allowed::Positive);
pub(crate) const LOSS: Rule = ("loss", Allowed::Any);
pub(crate) const TRANSFER: Rule = ("transfer", Allowed::NotNegative);

/// A store's operator in time, as a function of the Laplace variable s.
#[derive(Debug)]
pub(super) struct Symbol {
    function: fn(Complex64, &[f64]) -> Complex64,
    arguments: Vec<f64>,
}

impl Symbol {
    pub fn at(&self, s: Complex64) -> Complex64 {
        (self.function)(s, &self.arguments)
    }
}

/// The parameters' values for one solve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Case<'a> {
    pub point: &'a [f64],
    pub parameters: &'a [Parameter],
    pub domain: Domain,
}

/// A number in few digits, for a message.
pub(super) fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    let text = format!("{rounded:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

impl<'a> Case<'a> {
    pub fn new(problem: &'a Problem, equation: &Equation, point: &'a [f64]) -> Result<Self> {
        problem.check_point(point)?;
        let case = Self {
            point,
            parameters: problem.parameters(),
            domain: equation.domain_at(point),
        };
        for (&[lower, upper], &[typical, _]) in
            case.domain.bounds().iter().zip(equation.domain.bounds())
        {
            // An inner edge needs a radius above 0, and a solid body has none.
            let keeps_its_shape =
                case.domain.curvature() == 0 || (lower >= 0.0 && (lower > 0.0) == (typical > 0.0));
            if !(lower < upper && (upper - lower).is_normal() && keeps_its_shape) {
                let cause = format!("the domain cannot have {}", case.domain.describe());
                let remedy =
                    "narrow the priors, so that its ends stay in order and a radius above 0";
                return Err(case.error(cause).remedy(remedy).in_file(problem.origin()));
            }
        }
        Ok(case)
    }

    /// The point as `k = 2, h = 10`.
    pub fn describe(&self) -> String {
        let values: Vec<String> = (self.parameters.iter().zip(self.point))
            .map(|(parameter, &value)| format!("{} = {}", parameter.name, brief(value)))
            .collect();
        values.join(", ")
    }

    /// An error that gives the parameters' values.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::new(format!("{cause}, with {}", self.describe()))
    }

    /// The checked values of `expr`, called `name`, as [`Expr::on_grid`] orders them.
    pub fn sample(
        &self,
        (name, allowed): (&str, Allowed),
        expr: &Expr,
        grid: [&[f64]; 3],
    ) -> Result<Vec<f64>> {
        let values = expr.on_grid(self.point, grid);
        let (range, wanted) = match allowed {
            Allowed::Any => (f64::MIN..=f64::MAX, "a finite number"),
            Allowed::Positive => (f64::MIN_POSITIVE..=f64::MAX, "finite and above 0"),
            Allowed::NotNegative => (0.0..=f64::MAX, "finite and not negative"),
            Allowed::Order => (0.0..=1.0, "between 0 and 1"),
            Allowed::PositiveOrder => (f64::MIN_POSITIVE..=1.0, "above 0 and at most 1"),
        };
        let Some(mut index) = values.iter().position(|value| !range.contains(value)) else {
            return Ok(values);
        };
        let mut cause = format!("`{name}` must be {wanted}, but is {}", brief(values[index]));
        let mut joint = " at";
        for (variable, line) in grid.iter().enumerate() {
            let label = match variable {
                TIME => Some(&"t"),
                _ => self.domain.coordinates().get(variable),
            };
            if let Some(label) = label.filter(|_| expr.varies_with(variable)) {
                cause += &format!("{joint} {label} = {}", brief(line[index % line.len()]));
                joint = " and";
            }
            index /= line.len();
        }
        Err(self.error(cause).remedy(if expr.uses_parameters() {
            "narrow the prior (`log-uniform` keeps a parameter above 0), or change the expression"
        } else {
            "change its value in the problem file"
        }))
    }

    /// The checked value of an expression that uses only parameters.
    pub fn number(&self, rule: Rule, expr: &Expr) -> Result<f64> {
        Ok(self.sample(rule, expr, [&[0.0]; 3])?[0])
    }

    pub(super) fn symbol(&self, store: &Store) -> Result<Symbol> {
        let arguments = store.arguments.iter();
        let arguments = arguments.map(|(rule, expr)| self.number(*rule, expr));
        Ok(Symbol {
            function: store.symbol,
            arguments: arguments.collect::<Result<_>>()?,
        })
    }

    pub(super) fn velocity(&self, equation: &Equation) -> Result<[f64; 2]> {
        let along = |axis: usize| self.number(("velocity", Allowed::Any), &equation.velocity[axis]);
        Ok([along(0)?, along(1)?])
    }

    pub(super) fn space_order(&self, equation: &Equation) -> Result<Option<f64>> {
        let order = |expr| self.number(("space-order", Allowed::PositiveOrder), expr);
        equation.space_order.as_ref().map(order).transpose()
    }

    pub(super) fn delay(&self, problem: &Problem) -> Result<f64> {
        self.number(("delay", Allowed::Any), problem.delay())
    }
}

/// Checks each expression of the equation on a coarse grid, up to the time `end`.
pub(super) fn check_coarsely(case: &Case, equation: &Equation, end: f64) -> Result<()> {
    // Irregular, and off the edges, so as to miss a harmless singularity such as that of `1 / r`.
    const SHARES: [f64; 7] = [1e-10, 0.137, 0.319, 0.523, 0.691, 0.863, 1.0 - 1e-10];
    let bounds = case.domain.bounds();
    let lines = [0, 1].map(|axis| match bounds.get(axis) {
        Some([lower, upper]) => SHARES.map(|share| lower + share * (upper - lower)).to_vec(),
        None => vec![0.0],
    });
    let times = SHARES.map(|share| share * end);
    let inside = [&lines[0][..], &lines[1], &times];
    let on_edge = |edge: usize| {
        let mut grid = inside;
        grid[edge / 2] = std::slice::from_ref(&bounds[edge / 2][edge % 2]);
        grid
    };
    for store in &equation.stores {
        let (rule, capacity) = &store.capacity;
        case.symbol(store)?;
        case.sample(*rule, capacity, store.edge().map_or(inside, on_edge))?;
    }
    case.velocity(equation)?;
    case.space_order(equation)?;
    case.sample(CONDUCTIVITY, &equation.conductivity, inside)?;
    case.sample(LOSS, &equation.loss, inside)?;
    case.sample(("initial", Allowed::Any), &equation.initial, inside)?;
    case.sample(("source", Allowed::Any), &equation.source, inside)?;
    for (edge, condition) in equation.boundary.iter().enumerate() {
        if let Some(transfer) = condition.transfer() {
            case.sample(TRANSFER, transfer, on_edge(edge))?;
        }
        for (key, forcing) in condition.forcings() {
            case.sample((key, Allowed::Any), forcing, on_edge(edge))?;
        }
    }
    Ok(())
}
