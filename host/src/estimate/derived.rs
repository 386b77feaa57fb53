//! The quantities of `[derived]`, with intervals from the posterior.
//!
//! Each is worked out at draws of the unknowns, so its interval is right where that is wide or skewed.

use tinyeki_core::Model;
use tinyeki_core::format::Section;

use super::{Estimate, NamedParameter};
use crate::posterior::{DRAWS, Draw, Posterior};
use crate::problem::Derived;
use crate::statistics::{interval, rms};
use crate::{Error, ErrorKind, Result};

/// The steps across a parameter's interval at which a quantity must keep rising or falling.
const STEPS: u8 = 64;

/// A derived quantity, and what each of its formula's names stands for.
pub(crate) struct Quantity {
    pub derived: Derived,
    terms: Vec<Term>,
}

#[derive(Clone, Copy)]
enum Term {
    Parameter(usize, tinyeki_core::Prior),
    /// Its place among the constants, its sd, and its place among the unknowns if it is uncertain.
    Constant(usize, f32, Option<usize>),
}

impl Term {
    fn named(name: &str, model: &Model<'_>) -> Option<Self> {
        if let Some((index, it)) = (model.parameters().enumerate()).find(|it| it.1.name == name) {
            return Some(Self::Parameter(index, it.prior));
        }
        let (index, it) = (model.constants().enumerate()).find(|it| it.1.name == name)?;
        let earlier = model.constants().take(index).filter(|it| it.sd > 0.0);
        let unknown = (it.sd > 0.0).then(|| model.parameters().count() + earlier.count());
        Some(Self::Constant(index, it.sd, unknown))
    }

    fn unknown(self) -> Option<usize> {
        match self {
            Self::Parameter(index, _) => Some(index),
            Self::Constant(.., unknown) => unknown,
        }
    }
}

/// A model's derived quantities. The core does not read their section, so it is checked here.
pub(crate) fn quantities(model: &Model<'_>) -> Result<Vec<Quantity>> {
    let (mut rest, mut all) = (model.section(Section::Derived), Vec::new());
    let damaged = || {
        Error::new("the model's derived quantities cannot be read")
            .remedy("train it again")
            .of_kind(ErrorKind::Model)
    };
    while !rest.is_empty() {
        let derived: Derived;
        (derived, rest) = postcard::take_from_bytes(rest).map_err(|_| damaged())?;
        let terms = derived
            .formula
            .names
            .iter()
            .map(|it| Term::named(it, model));
        let terms = terms.collect::<Option<_>>().ok_or_else(damaged)?;
        all.push(Quantity { derived, terms });
    }
    Ok(all)
}

/// Adds the quantities to an estimate.
pub(super) fn add(
    quantities: &[Quantity],
    posterior: &mut Posterior,
    estimate: &mut Estimate,
) -> Result<()> {
    let constants = &Vec::from_iter((0..).map_while(|it| posterior.estimator.constant(it)));
    let (centre, mut joint) = (posterior.centre()?, Vec::new());
    for quantity in quantities {
        let unknowns = Vec::from_iter(quantity.terms.iter().filter_map(|it| it.unknown()));
        let only = match unknowns[..] {
            [only] => estimate.parameters.get(only).map(|it| (only, it.clone())),
            _ => None,
        };
        let values: Vec<f64> = match only {
            Some((only, _)) if !posterior.is_ambiguous() => {
                let at = |input| quantity.at(constants, &|_| input);
                posterior.draws_of(only)?.into_iter().map(at).collect()
            }
            _ => {
                if joint.is_empty() {
                    joint = posterior.draws(DRAWS)?;
                }
                let at = |draw: &Draw| quantity.at(constants, &|unknown| draw[unknown]);
                joint.iter().map(at).collect()
            }
        };
        let Some(mut found) = quantity.summary(&values, &mut estimate.warnings) else {
            continue;
        };
        let best = Some(quantity.at(constants, &|unknown| centre[unknown])).filter(is_finite);
        found.best = best.map_or(found.best, |it| it as f32);
        let like = unknowns.iter().find_map(|&it| estimate.parameters.get(it));
        let like = like.unwrap_or(&estimate.parameters[0]);
        let fixed: Vec<f32> = match only {
            Some((_, parameter)) => {
                if let Some(ends) = quantity.carry(constants, &parameter) {
                    [found.lower, found.upper] = ends.map(|it| it as f32);
                }
                let shares = like.budget.shares().skip(2);
                shares
                    .map(|(_, share)| found.sd * share.sqrt() as f32)
                    .collect()
            }
            None => (estimate.parameters.len()..centre.len())
                .map(|constant| covariance(&values, found.mean, &joint, constant))
                .collect(),
        };
        found.share_out(like, &fixed);
        estimate.derived.push(found);
    }
    Ok(())
}

/// The size of the values' covariance with a constant's standard normal, which is the sd that it adds.
fn covariance(values: &[f64], mean: f32, draws: &[Draw], constant: usize) -> f32 {
    let finite = values.iter().zip(draws).filter(|it| is_finite(it.0));
    let products =
        finite.map(|(value, draw)| (value - f64::from(mean)) * f64::from(draw[constant]));
    (products.sum::<f64>() / values.len() as f64).abs() as f32
}

impl Quantity {
    /// The value where each unknown has this `input` of the surrogate.
    fn at(&self, constants: &[f32], input: &dyn Fn(usize) -> f32) -> f64 {
        let value = |term: &Term| match *term {
            Term::Parameter(index, prior) => f64::from(prior.value(input(index))),
            Term::Constant(index, sd, unknown) => {
                f64::from(constants[index]) + f64::from(sd * unknown.map_or(0.0, input))
            }
        };
        (self.derived.formula).value(&Vec::from_iter(self.terms.iter().map(value)))
    }

    /// The values at the ends of its one parameter's interval, if it only rises or falls between them.
    /// The two intervals then say the same, to the last digit.
    fn carry(&self, constants: &[f32], parameter: &NamedParameter) -> Option<[f64; 2]> {
        let [lower, upper] = [parameter.lower, parameter.upper].map(f64::from);
        let at = |step: u8| {
            let value = |term: &Term| match *term {
                Term::Parameter(..) => lower + (upper - lower) * f64::from(step) / f64::from(STEPS),
                Term::Constant(index, ..) => constants[index].into(),
            };
            (self.derived.formula).value(&Vec::from_iter(self.terms.iter().map(value)))
        };
        let mut values: Vec<f64> = (0..=STEPS).map(at).collect();
        if !values.is_sorted() {
            values.reverse();
        }
        (values.is_sorted() && values.iter().all(is_finite))
            .then(|| [values[0], values[usize::from(STEPS)]])
    }

    /// The figures of the values that are finite, if any are, with the median as the best.
    fn summary(&self, all: &[f64], warnings: &mut Vec<String>) -> Option<NamedParameter> {
        let Derived { name, unit, .. } = &self.derived;
        let mut values = Vec::from_iter(all.iter().copied().filter(is_finite));
        let percent = (100 * (all.len() - values.len())).div_ceil(all.len());
        if values.is_empty() {
            warnings.push(format!("`{name}` is not a finite number anywhere in the posterior, so it is left out; check its formula"));
            return None;
        } else if percent > 0 {
            warnings.push(format!("`{name}` is not a finite number in {percent}% of the posterior, so its figures hold only for the rest; check its formula"));
        }
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let sd = rms(values.iter().map(|value| value - mean)) as f32;
        let [lower, best, upper] = interval(&mut values).map(|it| it as f32);
        Some(NamedParameter {
            name: name.clone(),
            unit: unit.clone(),
            best,
            mean: mean as f32,
            sd,
            lower,
            upper,
            repeatability: sd,
            budget: Default::default(),
        })
    }
}

/// Whether a result can hold it.
fn is_finite(value: &f64) -> bool {
    (*value as f32).is_finite()
}
