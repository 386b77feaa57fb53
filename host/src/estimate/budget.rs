//! Where each parameter's uncertainty comes from.

use serde::{Serialize, Serializer};
use tinyeki_core::{Model, ParameterEstimate};

use super::{Estimate, NamedParameter};
use crate::digits::{is_plain, significant, with_exponent};

/// The standard deviation that each source adds to a parameter. Their squares sum to its variance.
///
/// The sources are `noise`, `model` and then the uncertain constants. There are none where a board
/// with firmware of an older release made the estimate.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Budget(Vec<(String, f32)>);

impl Budget {
    /// Each source's name and standard deviation.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = (&str, f32)> + Clone {
        self.0.iter().map(|(name, sd)| (name.as_str(), *sd))
    }

    /// Each source's name and its share of the variance.
    pub(crate) fn shares(&self) -> impl Iterator<Item = (&str, f64)> {
        let variance = |sd: f32| f64::from(sd).powi(2);
        let whole: f64 = self.sources().map(|(_, sd)| variance(sd)).sum();
        (self.sources()).map(move |(name, sd)| (name, variance(sd) / whole.max(f64::MIN_POSITIVE)))
    }

    /// Whether any source is an uncertain constant.
    pub(crate) fn has_constants(&self) -> bool {
        self.0.len() > 2
    }
}

impl Serialize for Budget {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.sources())
    }
}

impl NamedParameter {
    /// Gives a derived quantity its budget, from the sd that each uncertain constant adds. The noise
    /// and the model share the rest as they do in the parameter that it is `like`.
    pub(super) fn share_out(&mut self, like: &Self, of_constants: &[f32]) {
        let share = |sd: f32, whole: f32| {
            if whole > 0.0 {
                (sd / whole).min(1.0)
            } else {
                0.0
            }
        };
        let fixed: f32 = of_constants
            .iter()
            .map(|&sd| share(sd, self.sd).powi(2))
            .sum();
        self.repeatability = self.sd * (1.0 - fixed).max(0.0).sqrt();
        let own = (like.budget.sources().take(2))
            .map(|(_, sd)| self.repeatability * share(sd, like.repeatability));
        let sds = own.chain(of_constants.iter().copied());
        let names = like.budget.sources().map(|(name, _)| name.to_owned());
        self.budget = Budget(names.zip(sds).collect());
    }
}

impl NamedParameter {
    /// Two digits of the repeatability, in the form that the sd has.
    pub(crate) fn rounded_repeatability(&self) -> String {
        match is_plain(self.lower.abs().max(self.upper.abs())) {
            true => significant(self.repeatability, 2),
            false => with_exponent(self.repeatability, 2),
        }
    }
}

impl Estimate {
    /// Adds the core's `budgets`, each with what every constant adds, and its estimates of the `constants`.
    pub(super) fn with_budgets(
        mut self,
        model: &Model<'_>,
        budgets: impl Iterator<Item = (tinyeki_core::Budget, Vec<f32>)>,
        constants: impl Iterator<Item = ParameterEstimate>,
    ) -> Self {
        for (parameter, (budget, sds)) in self.parameters.iter_mut().zip(budgets) {
            let uncertain = model.constants().zip(sds).filter(|(it, _)| it.sd > 0.0);
            let own = [("noise", budget.noise), ("model", budget.model)];
            let sources = own
                .into_iter()
                .chain(uncertain.map(|(it, sd)| (it.name, sd)));
            parameter.budget = Budget(sources.map(|(name, sd)| (name.to_owned(), sd)).collect());
            parameter.repeatability = budget.repeatability;
        }
        self.constants = constants.collect();
        self
    }

    /// The point at the posterior's centre, as a model takes it: the parameters, then the constants.
    pub(crate) fn centre(&self) -> Vec<f64> {
        let parameters = self.parameters.iter().map(|it| it.mean);
        let constants = self.constants.iter().map(|it| it.mean);
        parameters.chain(constants).map(f64::from).collect()
    }

    /// The parameters that a person asks about: all but the sensors' offsets.
    pub(crate) fn sought(&self) -> impl Iterator<Item = &NamedParameter> {
        self.parameters
            .iter()
            .filter(|it| !it.name.ends_with(".offset"))
    }

    /// A line for each parameter that names its largest source, if there are uncertain constants.
    pub(super) fn largest_sources(&self) -> impl Iterator<Item = String> {
        let line = |parameter: &NamedParameter| {
            let (source, share) = parameter
                .budget
                .shares()
                .max_by(|a, b| a.1.total_cmp(&b.1))?;
            let source = match source {
                "noise" => "the noise".to_owned(),
                "model" => "the model's error".to_owned(),
                constant => format!("`{constant}`"),
            };
            Some(format!(
                "{}: the largest source is {source}, with {:.0}% of the variance; repeatability {}",
                parameter.name,
                100.0 * share,
                parameter.rounded_repeatability()
            ))
        };
        self.sought()
            .filter(|it| it.budget.has_constants())
            .filter_map(line)
    }
}

/// What [`Estimate::with_budgets`] takes, from an estimate on this machine.
pub(super) fn budgets(
    found: &tinyeki_core::Estimate<'_>,
) -> impl Iterator<Item = (tinyeki_core::Budget, Vec<f32>)> {
    (0..).map_while(move |parameter| {
        let sds = (0..).map_while(|constant| found.sd_from_constant(parameter, constant));
        Some((found.budget(parameter)?, sds.collect()))
    })
}
