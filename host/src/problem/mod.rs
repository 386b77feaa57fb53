//! Problem files: the unknowns, the equation, the sensors and the times.
//!
//! A [`Problem`] that exists has been read and checked. `docs/problem-file.md` describes the file.

mod built_in;
mod constant;
mod derived;
mod domain;
mod drift;
mod equation;
pub(crate) mod expression;
mod field;
mod file;
mod limits;
mod measured;
mod noise;
mod prior;
pub(crate) mod quadrature;
mod schedule;
mod sensor;
mod size;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

pub use built_in::{BuiltIn, built_in, built_ins};
pub use constant::Constant;
pub(crate) use derived::Derived;
pub use domain::Domain;
pub(crate) use drift::Drift;
pub(crate) use equation::{Allowed, Condition, Equation, Rule, Store};
pub use measured::{Between, Measured};
pub use noise::Noise;
pub use prior::Prior;
pub(crate) use prior::{normal_cdf, normal_quantile};
pub use sensor::Sensor;
pub(crate) use sensor::{Observable, region};
pub use size::parse_size;

use crate::{Error, Result};
use expression::{Expr, TIME};
use field::Field;
use file::Clock;

/// An unknown of the equation.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name; a field's terms are `FIELD.1`, `FIELD.2` and so on.
    pub name: String,
    /// Its unit, or nothing. Only a label.
    pub unit: String,
    /// What is known of it before any reading.
    pub prior: Prior,
}

/// When readings may be taken.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Times {
    /// At these times only, which are sorted and distinct.
    At(Vec<f64>),
    /// At any time between two ends.
    Range {
        /// The earliest time, which may be 0.
        start: f64,
        /// The latest time. It is infinite if there are measured series and no `range`.
        end: f64,
    },
}

impl Times {
    /// The earliest and the latest time.
    pub fn span(&self) -> (f64, f64) {
        match self {
            Self::At(times) => {
                let time = |time: Option<&f64>| time.copied().unwrap_or(0.0);
                (time(times.first()), time(times.last()))
            }
            Self::Range { start, end } => (*start, *end),
        }
    }
}

/// A checked problem file.
///
/// ```
/// use tinyeki::problem::{Problem, built_in};
///
/// let problem = Problem::parse(built_in("source").unwrap(), "source.toml")?;
/// assert_eq!(problem.parameters()[0].name, "x0");
/// assert_eq!(problem.sensors().len(), 9);
/// # Ok::<(), tinyeki::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Problem {
    text: String,
    origin: String,
    name: String,
    parameters: Vec<Parameter>,
    constants: Vec<Constant>,
    /// Whether the last parameters stand for the constants.
    constants_are_parameters: bool,
    fields: Vec<(String, Arc<Field>)>,
    equation: Option<Equation>,
    sensors: Vec<Sensor>,
    measured: Vec<Measured>,
    drifts: Vec<Drift>,
    derived: Vec<Derived>,
    clock: Clock,
    switches: Vec<f64>,
    flash_budget: usize,
}

impl Problem {
    /// Reads a problem file in UTF-8, UTF-16 or Windows-1252.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&file::read_text(path)?, &path.display().to_string())
    }

    /// Reads the text of a problem file. Errors call the file `origin`.
    pub fn parse(text: &str, origin: &str) -> Result<Self> {
        file::parse(text, origin)
    }

    /// The text that the problem was read from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What errors call the file.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The problem's name; that of the file if it states none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `[parameters]` in the file's order, then the terms of each field. A *point* holds one value
    /// for each of these. Unknown sensor offsets are not among them.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The same unknowns for a model, with these sensors' offsets as parameters before any constants. The
    /// equation knows nothing of them, so this problem is not for the solver.
    pub(crate) fn with_offsets_as_parameters(&self, sensors: &[usize]) -> Self {
        let mut wider = self.clone();
        for &sensor in sensors {
            let sensor = &mut wider.sensors[sensor];
            let unit = sensor.unit().to_owned();
            let offset = sensor.unknown_offset.take().map(|prior| Parameter {
                name: format!("{}.offset", sensor.name),
                unit,
                prior,
            });
            let place = wider.own_parameters().len();
            wider.parameters.splice(place..place, offset);
        }
        wider
    }

    /// The quantities of `[derived]`, in the file's order.
    pub(crate) fn derived(&self) -> &[Derived] {
        &self.derived
    }

    /// The sensors, in the file's order, but with the virtual ones last.
    pub fn sensors(&self) -> &[Sensor] {
        &self.sensors
    }

    /// The unknowns that drift.
    pub(crate) fn drifts(&self) -> &[Drift] {
        &self.drifts
    }

    /// The problem with these priors for its first parameters. Its text still has the old ones.
    pub(crate) fn with_priors(&self, priors: &[Prior]) -> Self {
        let mut problem = self.clone();
        let pairs = problem.parameters.iter_mut().zip(priors);
        pairs.for_each(|(parameter, &prior)| parameter.prior = prior);
        problem
    }

    /// When readings may be taken.
    pub fn times(&self) -> &Times {
        &self.clock.times
    }

    /// The unit of time, or nothing.
    pub fn time_unit(&self) -> &str {
        &self.clock.unit
    }

    /// The columns of a log that drive the problem, in the file's order.
    pub fn measured(&self) -> &[Measured] {
        &self.measured
    }

    /// The shortest spacing of rows that a model must resolve, if there are measured series.
    pub fn step(&self) -> Option<f64> {
        self.clock.step
    }

    /// Whether a log begins while the process is running, so that `initial` does not hold.
    pub fn start_is_unknown(&self) -> bool {
        self.clock.start_is_unknown
    }

    /// The time on the log's clock at which the process starts. It may use parameters.
    pub(crate) fn delay(&self) -> &Expr {
        &self.clock.delay
    }

    /// Whether any known forcing or offset changes with time, or starts after a delay.
    pub fn forcing_changes(&self) -> bool {
        let forcings = self.equation.iter().flat_map(Equation::forcings);
        let mut all = forcings.chain(self.sensors.iter().flat_map(Sensor::forcings));
        all.any(|expr| expr.varies_with(TIME)) || !self.delay().is_zero()
    }

    /// Time 0, then each time before the last reading at which a forcing or an offset jumps or
    /// kinks, in order and on the log's clock. A switch whose time depends on a parameter is not listed.
    pub fn switches(&self) -> &[f64] {
        &self.switches
    }

    /// The most bytes that the model file may take.
    pub fn flash_budget(&self) -> usize {
        self.flash_budget
    }

    /// Whether the solver can run. A file that only describes snapshots has no equation.
    pub fn has_equation(&self) -> bool {
        self.equation.is_some()
    }

    pub(crate) fn equation(&self) -> Option<&Equation> {
        self.equation.as_ref()
    }

    /// Where the equation holds. Absent for one well-mixed body, and if there is no equation.
    /// An end that uses parameters is given at their medians.
    pub fn domain(&self) -> Option<Domain> {
        let domain = self.equation.as_ref().map(|equation| equation.domain);
        domain.filter(|domain| *domain != Domain::Body)
    }

    /// Evenly spaced positions for pictures, `count` along each axis with the edges included.
    /// On a rectangle, position `i * count + j` has x index `i` and y index `j`.
    pub fn grid(&self, count: usize) -> Vec<[f64; 2]> {
        self.domain()
            .map_or_else(Vec::new, |domain| domain.grid([count; 2]))
    }

    /// The names of the random fields.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|(name, _)| name.as_str())
    }

    /// The values of a random field at `positions`, for the parameters `point`.
    pub(crate) fn field_values(
        &self,
        name: &str,
        point: &[f64],
        positions: &[[f64; 2]],
    ) -> Result<Vec<f64>> {
        self.check_point(point)?;
        let (_, field) = (self.fields.iter())
            .find(|(known, _)| known == name)
            .ok_or_else(|| Error::new(format!("the problem has no field `{name}`")))?;
        Ok(positions
            .iter()
            .flat_map(|&[x, y]| field.on_grid(point, &[x], &[y]))
            .collect())
    }

    /// Refuses a point that does not hold one finite value for each parameter.
    pub(crate) fn check_point(&self, point: &[f64]) -> Result<()> {
        if point.len() != self.parameters.len() {
            return Err(Error::new(format!(
                "the problem has {} parameters, but {} values were given",
                self.parameters.len(),
                point.len()
            )));
        }
        match point.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(Error::new(format!(
                "the value of `{}` is {}, not a finite number",
                self.parameters[index].name, point[index]
            ))),
            None => Ok(()),
        }
    }
}
