//! A problem for one site: its priors narrowed to where a first estimate says that the truth lies.
//!
//! The model then has other priors, so the core's own check on bounds tells when a later log has left
//! the region, on any firmware.

use serde::Deserialize;

use crate::model::describe_prior;
use crate::problem::{Parameter, Prior, Problem};
use crate::{Error, Result};

/// The share of each prior's width that is added to each side, for what changes at a site.
pub(crate) const MARGIN: f64 = 0.05;
/// A normal prior's width counts as that of its 95% interval: this many deviations each way.
const DEVIATIONS: f64 = 1.96;

/// What is needed of an estimate's JSON.
#[derive(Deserialize)]
struct Found {
    status: String,
    parameters: Vec<Interval>,
}

#[derive(Deserialize)]
struct Interval {
    name: String,
    lower: f64,
    upper: f64,
}

/// The narrower problem, and a sentence that gives its priors. `json` holds one estimate after another.
pub(crate) fn narrowed(problem: &Problem, json: &str, margin: f64) -> Result<(Problem, String)> {
    if !(margin > 0.0 && margin < 1.0) {
        return Err(Error::new(
            "⟨margin⟩ is a share of each prior's width, above 0 and below 1",
        ));
    }
    let text = json.trim_start_matches('\u{feff}');
    let all: serde_json::Result<Vec<Found>> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect();
    let mut found = all.map_err(|cause| {
        Error::new(format!("⟨around⟩ is not the JSON of an estimate: {cause}"))
            .remedy("`tinyeki estimate MODEL LOG --json` writes it")
    })?;
    let count = found.len();
    found.retain(|estimate| estimate.status == "converged");
    if found.is_empty() {
        return Err(Error::new(
            "⟨around⟩ has no converged estimate, so it does not say where the truth lies",
        )
        .remedy("mend what its warnings name, and estimate again"));
    }
    let narrow = |parameter| region(parameter, &found, margin);
    let priors = problem
        .parameters()
        .iter()
        .map(narrow)
        .collect::<Result<Vec<_>>>()?;
    let described = (problem.parameters().iter().zip(&priors)).map(|(parameter, prior)| {
        format!("`{}` {}", parameter.name, describe_prior(prior.narrowed()))
    });
    let note = format!(
        "around {} of {count} estimates, with a margin of {margin} of each prior's width, the priors are: {}",
        found.len(),
        described.collect::<Vec<_>>().join(", ")
    );
    Ok((problem.with_priors(&priors), note))
}

/// The prior that covers all the intervals, each made twice as wide, and the margin on each side.
fn region(parameter: &Parameter, found: &[Found], margin: f64) -> Result<Prior> {
    let (name, prior) = (&parameter.name, parameter.prior);
    // In the surrogate's inputs, so that a logarithmic prior is narrowed by ratios.
    let (mut least, mut most) = (f64::MAX, f64::MIN);
    for estimate in found {
        let interval = estimate.parameters.iter().find(|it| it.name == *name);
        let ends = interval.map(|it| [it.lower, it.upper].map(|end| prior.input(end)));
        let Some([lower, upper]) =
            ends.filter(|[lower, upper]| (upper - lower).is_finite() && lower <= upper)
        else {
            return Err(Error::new(format!("⟨around⟩ has no interval for `{name}`"))
                .remedy("give an estimate from a model of this problem"));
        };
        let half = 0.5 * (upper - lower);
        (least, most) = (least.min(lower - half), most.max(upper + half));
    }
    if let Prior::Normal { sd, .. } = prior {
        let share = 0.5 * (most - least) / DEVIATIONS + 2.0 * margin;
        let mean = prior.at_input(0.5 * (least + most));
        return Ok(if share < 1.0 {
            Prior::Normal {
                mean,
                sd: share * sd,
            }
        } else {
            prior
        });
    }
    if least >= 1.0 || most <= -1.0 {
        return Err(
            Error::new(format!("⟨around⟩ has `{name}` outside the problem's prior"))
                .remedy("widen the prior, or give an estimate from a model of this problem"),
        );
    }
    let [lower, upper] = [least - 2.0 * margin, most + 2.0 * margin].map(|it| prior.at_input(it));
    Ok(match prior {
        Prior::LogUniform { .. } => Prior::LogUniform { lower, upper },
        _ => Prior::Uniform { lower, upper },
    })
}
