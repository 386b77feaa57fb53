//! One point of the prior, and the checks that the equation makes sense there.

use std::fmt::Display;

use crate::problem::expression::{Expr, TIME};
use crate::problem::{Condition, Domain, Equation, Parameter, Problem, Sensor};
use crate::{Error, Result};

/// What the values of an expression must be, besides finite.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Allowed {
    Any,
    Positive,
    NotNegative,
    Order,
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
        Ok(Self {
            point,
            parameters: problem.parameters(),
            domain: equation.domain,
        })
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

    /// The checked order α.
    pub fn alpha(&self, equation: &Equation) -> Result<f64> {
        Ok(self.sample(ALPHA, &equation.alpha, [&[0.0]; 3])?[0])
    }
}

const ALPHA: (&str, Allowed) = ("alpha", Allowed::Order);
pub(crate) const CAPACITY: (&str, Allowed) = ("capacity", Allowed::Positive);
pub(crate) const CONDUCTIVITY: (&str, Allowed) = ("conductivity", Allowed::Positive);
pub(crate) const LOSS: (&str, Allowed) = ("loss", Allowed::Any);
pub(crate) const TRANSFER: (&str, Allowed) = ("transfer", Allowed::NotNegative);

/// Adds each sensor's known or computed offset to `readings`, at index `time * sensors + sensor`.
pub(crate) fn add_offsets(
    case: &Case,
    sensors: &[Sensor],
    times: &[f64],
    readings: &mut [f64],
) -> Result<()> {
    // At a switch, as for u itself, the value just before it counts.
    let just_before: Vec<f64> = times.iter().map(|time| time * (1.0 - 1e-14)).collect();
    for (index, sensor) in sensors.iter().enumerate() {
        let [x, y] = sensor.position.unwrap_or_default();
        let offsets = case.sample(
            ("offset", Allowed::Any),
            &sensor.offset,
            [&[x], &[y], &just_before],
        )?;
        let column = readings.iter_mut().skip(index).step_by(sensors.len());
        column
            .zip(offsets)
            .for_each(|(reading, offset)| *reading += offset);
    }
    Ok(())
}

/// Checks each expression of the equation on a coarse grid, up to the time `end`.
pub(super) fn check_coarsely(case: &Case, equation: &Equation, end: f64) -> Result<()> {
    // Irregular, and off the edges, so as to miss a harmless singularity such as that of `1 / r`.
    const SHARES: [f64; 7] = [1e-10, 0.137, 0.319, 0.523, 0.691, 0.863, 1.0 - 1e-10];
    let bounds = equation.domain.bounds();
    let lines = [0, 1].map(|axis| match bounds.get(axis) {
        Some([lower, upper]) => SHARES.map(|share| lower + share * (upper - lower)).to_vec(),
        None => vec![0.0],
    });
    let times = SHARES.map(|share| share * end);
    let inside = [&lines[0][..], &lines[1], &times];
    case.alpha(equation)?;
    case.sample(CAPACITY, &equation.capacity, inside)?;
    case.sample(CONDUCTIVITY, &equation.conductivity, inside)?;
    case.sample(LOSS, &equation.loss, inside)?;
    case.sample(("initial", Allowed::Any), &equation.initial, inside)?;
    case.sample(("source", Allowed::Any), &equation.source, inside)?;
    for (edge, condition) in equation.boundary.iter().enumerate() {
        let mut grid = inside;
        grid[edge / 2] = std::slice::from_ref(&bounds[edge / 2][edge % 2]);
        match condition {
            Condition::Value(value) => case.sample(("value", Allowed::Any), value, grid)?,
            Condition::Exchange {
                flux,
                transfer,
                ambient,
            } => {
                case.sample(TRANSFER, transfer, grid)?;
                case.sample(("flux", Allowed::Any), flux, grid)?;
                case.sample(("ambient", Allowed::Any), ambient, grid)?
            }
        };
    }
    Ok(())
}
