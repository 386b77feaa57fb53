//! Tables and charts that set trials beside each other and beside the published values.

use super::example::Example;
use super::results::Results;
use super::trial::{Contender, Trial, relative_error};
use crate::Result;
use crate::report::axis::{Axis, brief, extremes};
use crate::report::chart::{Chart, GREY, Mark};
use crate::statistics::{quantile, rms};

/// The paper's noise levels.
pub(super) const NOISE: [f64; 3] = [0.01, 0.03, 0.05];
/// A table has a column for each parameter up to this many. Its CSV file has them all.
const MOST_SHOWN: usize = 3;

/// A row of one of the paper's tables.
#[derive(Clone, Copy)]
pub(super) struct Published {
    pub point: [f64; 2],
    pub iterations: u16,
    pub seconds: f64,
}

/// A table with a row for each case and method, and its file with a row for each draw.
pub(super) struct Comparison {
    names: Vec<String>,
    shown: Vec<Vec<String>>,
    draws: Vec<Vec<String>>,
    /// The published values that lie outside the range of our draws.
    outliers: Vec<String>,
}

impl Comparison {
    pub fn new(example: &Example) -> Self {
        let names = example
            .problem
            .parameters()
            .iter()
            .map(|parameter| parameter.name.clone())
            .collect();
        Self {
            names,
            shown: Vec::new(),
            draws: Vec::new(),
            outliers: Vec::new(),
        }
    }

    pub fn add(&mut self, case: &str, method: &str, truth: &[f64], trials: &[Trial]) {
        let mut row = vec![case.to_owned(), method.to_owned()];
        for axis in 0..self.columns() {
            let values = trials.iter().map(|trial| trial.estimate()[axis]);
            let mean = values.clone().sum::<f64>() / trials.len() as f64;
            let variance = values.map(|value| (value - mean).powi(2)).sum::<f64>()
                / (trials.len() - 1).max(1) as f64;
            row.push(if trials.len() > 1 {
                format!("{mean:.4} ± {:.4}", variance.sqrt())
            } else {
                format!("{mean:.4}")
            });
        }
        let iterations = trials.iter().map(|trial| f64::from(trial.iterations));
        let [least, most] = extremes(iterations.clone());
        row.extend([
            brief(rms_error(trials, truth), 2),
            format!("{} [{least}, {most}]", quantile(iterations, 0.5)),
            quantile(trials.iter().map(|trial| trial.evaluations.into()), 0.5).to_string(),
            brief(median_seconds(trials), 2),
            format!(
                "{} of {}",
                trials.iter().filter(|trial| trial.is_settled).count(),
                trials.len()
            ),
        ]);
        self.shown.push(row);
        for (draw, trial) in trials.iter().enumerate() {
            let mut row = vec![case.to_owned(), method.to_owned(), draw.to_string()];
            row.extend(
                trial
                    .estimate()
                    .iter()
                    .chain(&[relative_error(trial.estimate(), truth), trial.seconds])
                    .map(f64::to_string),
            );
            row.extend([
                trial.iterations.to_string(),
                trial.evaluations.to_string(),
                trial.is_settled.to_string(),
            ]);
            self.draws.push(row);
        }
    }

    /// Adds a published row, and then the literal method's `trials` of the same thing.
    pub fn add_pair(
        &mut self,
        case: &str,
        kind: &str,
        truth: &[f64],
        published: Published,
        trials: &[Trial],
    ) {
        let (method, error) = (
            format!("published {kind}"),
            relative_error(&published.point, truth),
        );
        let [x, y] = published.point.map(|value| format!("{value:.4}"));
        let (iterations, seconds, none) = (
            published.iterations.to_string(),
            published.seconds.to_string(),
            "",
        );
        self.shown.push(
            [
                case,
                &method,
                &x,
                &y,
                &brief(error, 2),
                &iterations,
                none,
                &seconds,
                none,
            ]
            .map(str::to_owned)
            .into(),
        );
        self.draws.push(
            [
                case,
                &method,
                none,
                &x,
                &y,
                &error.to_string(),
                &seconds,
                &iterations,
                none,
                none,
            ]
            .map(str::to_owned)
            .into(),
        );
        self.add(case, &format!("literal {kind}"), truth, trials);

        let values = published
            .point
            .into_iter()
            .chain([published.iterations.into()]);
        let names = self.names.iter().map(String::as_str).chain(["iterations"]);
        let outside = values.zip(names).enumerate().filter(|(axis, (value, _))| {
            let ours = trials.iter().map(|trial| {
                trial
                    .estimate()
                    .get(*axis)
                    .copied()
                    .unwrap_or(trial.iterations.into())
            });
            let [least, most] = extremes(ours);
            !(least..=most).contains(value)
        });
        let outside: Vec<&str> = outside.map(|(_, (_, name))| name).collect();
        if !outside.is_empty() {
            self.outliers
                .push(format!("{kind} at {case} ({})", outside.join(", ")));
        }
    }

    pub fn write(&self, results: &mut Results, name: &str) {
        let header = |first: &[&'static str], count: usize, last: &[&'static str]| {
            let names = self.names[..count].iter().map(String::as_str);
            first
                .iter()
                .copied()
                .chain(names)
                .chain(last.iter().copied())
                .collect::<Vec<_>>()
        };
        let shown = header(
            &["case", "method"],
            self.columns(),
            &[
                "rms of e",
                "iterations",
                "evaluations",
                "seconds",
                "stopped",
            ],
        );
        results.page.table(&shown, &self.shown);
        if !self.outliers.is_empty() {
            let outliers = self.outliers.join("; ");
            results.page.paragraph(&format!("Where we differ: of the published values, these lie outside the range of our literal draws: {outliers}."));
        }
        let last = ["error", "seconds", "iterations", "evaluations", "settled"];
        results.data(
            name,
            &header(&["case", "method", "draw"], self.names.len(), &last),
            &self.draws,
        );
    }

    fn columns(&self) -> usize {
        if self.names.len() <= MOST_SHOWN {
            self.names.len()
        } else {
            0
        }
    }
}

pub(super) fn noise_name(share: f64) -> String {
    format!("{:.0}% noise", 100.0 * share)
}

pub(super) fn rms_error(trials: &[Trial], truth: &[f64]) -> f64 {
    rms(trials
        .iter()
        .map(|trial| relative_error(trial.estimate(), truth)))
}

pub(super) fn median_seconds(trials: &[Trial]) -> f64 {
    quantile(trials.iter().map(|trial| trial.seconds), 0.5)
}

/// Charts of `e` and of the misfit over the iterations, for a trial at each noise level.
pub(super) fn progress<'t>(
    contender: &Contender,
    truth: &[f64],
    trials: impl IntoIterator<Item = &'t Trial>,
) -> Result<[Chart; 2]> {
    let chart = |title, up| {
        Chart::new(
            format!("{title}: {}", contender.name),
            Axis::count("iteration"),
            Axis::new(up, "").logarithmic(true),
        )
    };
    let [mut errors, mut misfits] = [
        chart("Error", "relative error e"),
        chart("Misfit", "misfit E (noise sd)"),
    ];
    for (colour, (trial, share)) in trials.into_iter().zip(NOISE).enumerate() {
        let (name, path) = (noise_name(share), trial.path.iter().zip(0..));
        errors.add(
            &name,
            Mark::Path,
            colour,
            path.clone()
                .map(|(point, step)| [step.into(), relative_error(point, truth)]),
        );
        let found =
            path.map(|(point, step)| Ok([step.into(), contender.misfit(&trial.data, point)?]));
        misfits.add(
            &name,
            Mark::Path,
            colour,
            found.collect::<Result<Vec<_>>>()?,
        );
        if contender.members.is_some() {
            let ends =
                [0, trial.path.len() - 1].map(|step| [step as f64, trial.data.stopping_level()]);
            misfits.add("stopping level", Mark::Dashes, GREY, ends);
        }
    }
    Ok([errors, misfits])
}
