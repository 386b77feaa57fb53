//! Constants that are uncertain, or that are set on site.
//!
//! A problem has two forms. As it is read, each such constant stands at its value, so a point holds
//! the parameters alone. Training needs the other form, in which they are further parameters.

use super::{Parameter, Prior, Problem, file};
use crate::{Error, Result};

/// A model is trained this many standard deviations around a constant's value, or beyond the ends of
/// its range. One instrument in 370 lies further out, and there the surrogate extrapolates a little.
const REACH: f64 = 3.0;

/// A constant that has an `sd`, a `range` or both. Exact constants are not listed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// Its name in the problem file.
    pub name: String,
    /// Its unit, or nothing. Only a label.
    pub unit: String,
    /// Its value, until another is set.
    pub value: f64,
    /// Its standard uncertainty, or 0.
    pub sd: f64,
    /// The least and the greatest value that may be set on site.
    pub range: Option<[f64; 2]>,
}

impl Constant {
    /// The least and the greatest true value that a model is trained for.
    pub(crate) fn reach(&self) -> [f64; 2] {
        let [lower, upper] = self.range.unwrap_or([self.value; 2]);
        [lower - REACH * self.sd, upper + REACH * self.sd]
    }

    /// How the true value is spread over all the instruments that one model serves.
    pub(crate) fn prior(&self) -> Prior {
        let (mean, sd, [lower, upper]) = (self.value, self.sd, self.reach());
        match self.range {
            Some(_) => Prior::Uniform { lower, upper },
            None => Prior::Normal { mean, sd },
        }
    }

    pub(super) fn as_parameter(&self) -> Parameter {
        Parameter {
            name: self.name.clone(),
            unit: self.unit.clone(),
            prior: self.prior(),
        }
    }

    /// The constants, once each name in `settings` has its value.
    pub(crate) fn set(known: &[Self], settings: &[(impl AsRef<str>, f64)]) -> Result<Vec<Self>> {
        let (mut constants, mut is_set) = (known.to_vec(), vec![false; known.len()]);
        for (name, value) in settings {
            let (name, value) = (name.as_ref(), *value);
            let found = known.iter().position(|it| it.name == name);
            let Some((index, [lower, upper])) = found.and_then(|it| Some((it, known[it].range?)))
            else {
                return Err(not_settable(known, name));
            };
            // A board holds the value and the ends in single precision.
            if !(lower as f32..=upper as f32).contains(&(value as f32)) {
                return Err(Error::new(format!(
                    "⟨set⟩: `{name}` = {value:?} is outside its range, {lower:?} to {upper:?}"
                ))
                .remedy("check its unit, or widen `range` in the problem file and train again"));
            }
            if std::mem::replace(&mut is_set[index], true) {
                return Err(Error::new(format!("⟨set⟩: `{name}` is given twice")));
            }
            constants[index].value = value;
        }
        Ok(constants)
    }
}

fn not_settable(known: &[Constant], name: &str) -> Error {
    let settable = known.iter().filter(|it| it.range.is_some());
    let settable: Vec<_> = settable.map(|it| format!("`{}`", it.name)).collect();
    let name = name.escape_debug();
    let error = Error::new(format!(
        "⟨set⟩: there is no constant `{name}` with a `range`"
    ));
    match settable[..] {
        [] => error.remedy(
            "give it one, as in `z = { value = 0.2, range = [0.18, 0.22] }`, and train again",
        ),
        _ => error.remedy(format!("those that have one are {}", settable.join(", "))),
    }
}

impl Problem {
    /// The constants that are uncertain or set on site, in the file's order. The solver takes each at
    /// its value.
    pub fn constants(&self) -> &[Constant] {
        &self.constants
    }

    /// The problem with other values for some of the constants that have a `range`.
    ///
    /// # Errors
    /// A name is repeated or is not that of such a constant, or a value lies outside the range.
    pub fn with_constants(&self, values: &[(impl AsRef<str>, f64)]) -> Result<Self> {
        file::bind(self, &Constant::set(&self.constants, values)?, false)
    }

    /// The problem with its [`constants`](Self::constants) as further parameters, after the others.
    /// Training solves this one, so snapshots from another solver must be those of its points.
    ///
    /// # Errors
    /// The values that were set let a constant's spread put a sensor outside the domain.
    pub fn with_constants_as_parameters(&self) -> Result<Self> {
        file::bind(self, &self.constants, true)
    }

    /// The constants that are this problem's last parameters: all of them, or none.
    pub(crate) fn constant_inputs(&self) -> &[Constant] {
        match self.constants_are_parameters {
            true => &self.constants,
            false => &[],
        }
    }

    /// The parameters without those that stand for constants.
    pub(crate) fn own_parameters(&self) -> &[Parameter] {
        &self.parameters[..self.parameters.len() - self.constant_inputs().len()]
    }

    /// The directions in which the readings bend, which set how many solves a model needs. They are
    /// nearly linear in constants that are only uncertain, so all of those count as one.
    pub(crate) fn bent_directions(&self) -> usize {
        let only_uncertain = self
            .constant_inputs()
            .iter()
            .filter(|it| it.range.is_none());
        self.parameters.len() - only_uncertain.count().saturating_sub(1)
    }

    /// Holds a drawn point's constants within their reach, where the problem has been checked.
    pub(crate) fn within_reach(&self, mut point: Vec<f64>) -> Vec<f64> {
        let values = point.iter_mut().skip(self.own_parameters().len());
        for (value, [lower, upper]) in values.zip(self.constants.iter().map(Constant::reach)) {
            *value = value.clamp(lower, upper);
        }
        point
    }
}
