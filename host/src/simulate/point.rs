//! Parameter values as a user gives them.

use super::Simulator;
use crate::table::{Names, listed, quoted};
use crate::{Error, Result};

impl Simulator<'_> {
    /// Reads `x0=0.2,y0=0.7`. An unknown offset may be given as `SENSOR.offset`, and is otherwise
    /// its prior's median.
    ///
    /// # Errors
    /// A name is unknown, absent or repeated, or a value is not a finite number.
    pub fn parse_point(&self, text: &str) -> Result<Vec<f64>> {
        let names = Names::new(self.unknowns.iter().map(|(name, _)| name));
        let mut values = vec![None; self.unknowns.len()];
        let mut rest = text.trim();
        while !rest.is_empty() {
            // A name may hold commas and equals signs, so a known one is looked for first.
            let splits = || {
                rest.match_indices('=')
                    .map(|(at, _)| (rest[..at].trim(), &rest[at + 1..]))
            };
            let known = splits().find_map(|(name, after)| Some((names.plainly(name)?, after)));
            let Some((index, after)) = known else {
                return Err(match splits().next() {
                    Some((name, _)) if !name.contains(',') => {
                        Error::new(format!("⟨at⟩: there is no parameter {}", quoted(name)))
                            .remedy(format!("the parameters are {}", listed(names.list())))
                    }
                    _ => Error::new(format!(
                        "⟨at⟩: {} is not of the form NAME=VALUE",
                        quoted(rest)
                    ))
                    .remedy(self.example()),
                });
            };
            let (number, next) = after.split_once(',').unwrap_or((after, ""));
            let name = quoted(&names.list()[index]);
            let Some(value) = number
                .trim()
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
            else {
                return Err(Error::new(format!(
                    "⟨at⟩: the value of {name}, {}, is not a finite number",
                    quoted(number)
                )));
            };
            if values[index].replace(value).is_some() {
                return Err(Error::new(format!("⟨at⟩: {name} is given twice")));
            }
            rest = next.trim();
        }
        let parameters = names
            .list()
            .iter()
            .zip(&values)
            .take(self.parameter_count());
        let absent = listed(
            parameters
                .filter(|(name, value)| value.is_none() && !name.ends_with(".offset"))
                .map(|(name, _)| name),
        );
        if !absent.is_empty() {
            return Err(Error::new(format!("⟨at⟩: no value for {absent}")).remedy(self.example()));
        }
        let or_median = |(value, (_, median)): (&Option<f64>, &(_, f64))| value.unwrap_or(*median);
        Ok(values.iter().zip(&self.unknowns).map(or_median).collect())
    }

    fn example(&self) -> String {
        let parameters = &self.unknowns[..self.parameter_count()];
        let pairs: Vec<_> = parameters
            .iter()
            .map(|(name, median)| format!("{name}={:?}", super::times::rounded(*median, 3)))
            .collect();
        format!(
            "give each parameter a value, as in ⟨at⟩ {}",
            pairs.join(",")
        )
    }
}
