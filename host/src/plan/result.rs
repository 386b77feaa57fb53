//! A forecast, as text and as JSON.

use std::fmt;

use serde::Serialize;

use crate::Spelling;
use crate::digits::significant;
use crate::estimate::{Estimate, NamedParameter, aligned, rounded};
use crate::statistics::quantile;

/// What a forecast cannot know. The factors are the widenings of real logs.
const CAVEAT: &str = "this is for white noise. Slow drifts and what the model lacks leave real residuals, \
    which often make the noise's part 3 to 50 times as large; a short trial log shows how much";

/// The intervals that an instrument will give: text through [`Display`](fmt::Display), or [`Plan::to_json`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The model's name.
    pub model: String,
    /// What a typical estimate will say of each parameter.
    pub parameters: Vec<NamedParameter>,
    /// The same for the quantities of `[derived]`.
    pub derived: Vec<NamedParameter>,
    /// The constants that have a `range`, with the values that the forecast is for.
    pub constants: Vec<PlannedConstant>,
    /// Each parameter's standard deviation before the constants were varied; none if they were not.
    pub sds_before: Vec<f32>,
    /// The number of readings.
    pub readings: u32,
    /// Their noise.
    pub noise_sd: f32,
    /// The warnings that most such estimates will have.
    pub warnings: Vec<String>,
    /// What the forecast leaves out.
    pub note: &'static str,
}

/// A constant of a [`Plan`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlannedConstant {
    /// Its name.
    pub name: String,
    /// Its value: the best one, if it was varied.
    pub value: f32,
    /// The value that it had before, if it was varied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<f32>,
}

impl Plan {
    /// From some `trials`, and those from `before` the constants were varied.
    pub(crate) fn new(
        model: &str,
        trials: &[Estimate],
        before: Option<&[Estimate]>,
        constants: Vec<PlannedConstant>,
        spelling: Spelling,
    ) -> Self {
        let first = trials[0].clone().spelled(spelling);
        let is_usual = |kind: &String| {
            let has_it = |it: &&Estimate| it.warning_kinds().any(|it| it.name() == *kind);
            2 * trials.iter().filter(has_it).count() > trials.len()
        };
        let kinds = first.warning_kinds().map(|kind| kind.name());
        let usual = kinds
            .zip(&first.warnings)
            .filter(|(kind, _)| is_usual(kind));
        let each = |all: &[NamedParameter]| all.iter().map(|it| typical(trials, it)).collect();
        let sd_in = |trials| {
            first
                .parameters
                .iter()
                .map(move |it| typical(trials, it).sd)
        };
        Self {
            model: model.to_owned(),
            parameters: each(&first.parameters),
            derived: each(&first.derived),
            constants,
            sds_before: before.into_iter().flat_map(sd_in).collect(),
            readings: first.readings,
            noise_sd: first.noise_sd,
            warnings: usual.map(|(_, sentence)| sentence.clone()).collect(),
            note: CAVEAT,
        }
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a struct of strings and numbers has a JSON form")
    }
}

/// A quantity in the trial whose sd is the median, with the median of each of its other figures.
fn typical(trials: &[Estimate], quantity: &NamedParameter) -> NamedParameter {
    let mut all = Vec::from_iter(trials.iter().filter_map(|it| it.parameter(&quantity.name)));
    all.sort_by(|a, b| a.sd.total_cmp(&b.sd));
    // Of an even number, it lies halfway between the middle two.
    let median = |figure: fn(&NamedParameter) -> f32| {
        let middle = |share| quantile(all.iter().map(|it| figure(it).into()), share);
        (0.5 * (middle(0.499) + middle(0.501))) as f32
    };
    match all.get(all.len() / 2) {
        Some(&middle) => NamedParameter {
            best: median(|it| it.best),
            mean: median(|it| it.mean),
            lower: median(|it| it.lower),
            upper: median(|it| it.upper),
            ..middle.clone()
        },
        None => quantity.clone(),
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = [
            "parameter",
            "sd",
            "sd before",
            "95% interval",
            "unit",
            "sd from",
        ];
        let mut rows = vec![header.map(str::to_owned)];
        for (index, quantity) in self.parameters.iter().chain(&self.derived).enumerate() {
            let [_, _, sd, lower, upper] = rounded(quantity);
            // A source below a tenth of the sd adds less than a hundredth of the variance.
            let sources = quantity
                .budget
                .sources()
                .filter(|it| it.1 >= 0.1 * quantity.sd);
            let sources = sources.map(|(name, sd)| format!("{name} {}", significant(sd, 2)));
            rows.push([
                quantity.name.clone(),
                sd,
                (self.sds_before.get(index)).map_or_else(String::new, |&it| significant(it, 2)),
                format!("{lower} to {upper}"),
                quantity.unit.clone(),
                Vec::from_iter(sources).join(", "),
            ]);
        }
        let plural = if self.readings == 1 { "" } else { "s" };
        let (model, readings, noise) = (&self.model, self.readings, significant(self.noise_sd, 3));
        writeln!(
            f,
            "{model}: forecast for {readings} reading{plural} with noise sd {noise}"
        )?;
        for PlannedConstant {
            name,
            value,
            before,
        } in &self.constants
        {
            if let Some(before) = before {
                let value = significant(*value, 4);
                writeln!(f, "  the best {name} is {value}, in place of {before}")?;
            }
        }
        aligned(&rows).try_for_each(|line| writeln!(f, "{line}"))?;
        (self.warnings.iter()).try_for_each(|warning| writeln!(f, "  warning: {warning}"))?;
        writeln!(f, "  note: {}", self.note)
    }
}
