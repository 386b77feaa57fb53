//! A ranking of models, as text and as JSON.

use std::fmt;

use serde::Serialize;

use crate::digits::significant;
use crate::estimate::{Estimate, aligned, rounded};

/// Models in order of their probability: text through [`Display`](fmt::Display), or [`to_json`](Self::to_json).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The most probable first.
    pub candidates: Vec<Candidate>,
    /// What the ranking is worth.
    pub verdict: Verdict,
    /// Reasons for care that hold for all candidates.
    pub warnings: Vec<String>,
}

/// One model of a [`Comparison`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// What it was called.
    pub model: String,
    /// The probability that it is the right one, if one is and all were equally likely before.
    pub probability: f64,
    /// The natural logarithm of its probability over the leader's.
    pub log_evidence: f64,
    /// The readings that were compared.
    pub readings: usize,
    /// The root mean square of those less its fit.
    pub rms_residual: f32,
    /// The share of that residual's variance that is a slow pattern, and no white noise.
    pub slow_share: f32,
    /// Its estimate from the common readings.
    #[serde(skip)]
    pub estimate: Estimate,
}

/// What a ranking is worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The leader has a probability of 0.95 or more.
    Decided,
    /// The readings cannot tell the leader from another.
    CannotTell,
    /// Each candidate is a poor fit, or leaves more pattern than noise. The ranking only says which comes closest.
    NoneFits,
}

impl Comparison {
    /// The verdict as a sentence.
    pub fn conclusion(&self) -> String {
        let name = |place: usize| self.candidates.get(place).map_or("", |it| &it.model);
        let (first, second) = (name(0), name(1));
        match self.verdict {
            Verdict::Decided => format!("the readings favour {first}"),
            Verdict::CannotTell => format!(
                "the readings cannot tell {first} from {second}; a longer log or more sensors may"
            ),
            Verdict::NoneFits => format!(
                "no candidate fits the readings down to their noise, so the probabilities say only which comes closest, and not that {first} is right"
            ),
        }
    }

    /// One JSON object on a line for each candidate, with the fields of its estimate too.
    pub fn to_json(&self) -> String {
        let line = |candidate: &Candidate| -> serde_json::Result<String> {
            // By way of the text, so that an `f32` keeps its few digits.
            let mut fields: serde_json::Map<_, _> =
                serde_json::from_str(&serde_json::to_string(candidate)?)?;
            fields.insert("verdict".into(), serde_json::to_value(self.verdict)?);
            let of_estimate: serde_json::Map<_, _> =
                serde_json::from_str(&candidate.estimate.to_json())?;
            for (key, value) in of_estimate {
                fields.entry(key).or_insert(value);
            }
            Ok(serde_json::to_string(&fields)? + "\n")
        };
        let lines: serde_json::Result<String> = self.candidates.iter().map(line).collect();
        lines.expect("a struct of strings and numbers has a JSON form")
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = [
            "model",
            "probability",
            "rms residual",
            "status",
            "parameters",
        ];
        let mut rows = vec![header.map(str::to_owned)];
        for candidate in &self.candidates {
            let values = candidate.estimate.sought().map(|it| {
                let [best, _, sd, ..] = rounded(it);
                format!("{} = {best} ± {sd}", it.name)
            });
            rows.push([
                candidate.model.clone(),
                match candidate.probability {
                    ..0.001 => "below 0.001".to_owned(),
                    0.999.. => "over 0.999".to_owned(),
                    probability => format!("{probability:.3}"),
                },
                significant(candidate.rms_residual, 3),
                candidate.estimate.status.name().to_owned(),
                values.collect::<Vec<_>>().join(", "),
            ]);
        }
        if let Some(leader) = self.candidates.first() {
            writeln!(f, "{}: {} readings", leader.estimate.file, leader.readings)?;
        }
        aligned(&rows).try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "  {}", self.conclusion())?;
        let of_the_leader = self.candidates.first().into_iter().flat_map(|it| {
            (it.estimate.warnings.iter()).map(|warning| format!("{}: {warning}", it.model))
        });
        (self.warnings.iter().cloned().chain(of_the_leader))
            .try_for_each(|warning| writeln!(f, "  warning: {warning}"))
    }
}
