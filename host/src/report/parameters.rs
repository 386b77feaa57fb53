//! Pictures of each parameter: its prior and posterior, and the ensemble's way to it.
//!
//! An estimate gives the centre and the 95% interval of a posterior that is a bell in a standard
//! normal coordinate `z`, which the prior maps to the parameter's values. With the paper's method
//! the bell is in the surrogate's input. Each half of the curve is the bell through its own end.
//! Where separate answers fit, the curve is a histogram of draws from the posterior instead.

use tinyeki_core::{Method, Model};

use super::axis::{Axis, extremes};
use super::chart::{Chart, GREY, Mark};
use super::course::{Course, Stage};
use super::fit::spaced;
use super::page::Picture;
use crate::estimate::{Estimate, NamedParameter};
use crate::problem::{Prior, normal_cdf, normal_quantile};

/// The 97.5% point of the standard normal.
const QUANTILE: f64 = 1.96;
/// A bell is drawn this many standard deviations out,
const REACH: f64 = 4.0;
/// at this many points.
const POINTS: usize = 121;
/// An input beyond this is on a bound, but for rounding.
const ON_BOUND: f64 = 1.0 - 1e-5;

/// The bars of a histogram.
const BARS: usize = 80;

/// One parameter's posterior, as a bell with a width of its own on each side.
pub(super) struct Bell {
    pub prior: Prior,
    pub axis: Axis,
    /// Whether the bell is in the standard normal of a bounded prior, and not in the input itself.
    is_mapped: bool,
    centre: f64,
    below: f64,
    above: f64,
}

/// Each parameter's bell.
pub(super) fn bells(
    model: &Model,
    method: Method,
    estimate: &Estimate,
    course: &Course,
) -> Vec<Bell> {
    let mut fit = course.fit();
    let bell = |(parameter, found): (tinyeki_core::Parameter, &NamedParameter)| {
        let prior = widened(parameter.prior);
        let centre = fit.next().unwrap_or(prior.input(found.mean.into()));
        Bell::new(prior, method, centre, found)
    };
    model
        .parameters()
        .zip(&estimate.parameters)
        .map(bell)
        .collect()
}

/// For each parameter: the whole prior, the posterior up close, and the course if it is an input.
pub(super) fn pictures(
    estimate: &Estimate,
    bells: &[Bell],
    drawn: &[Vec<f64>],
    course: &Course,
) -> Vec<Vec<Picture>> {
    let rows = bells
        .iter()
        .zip(&estimate.parameters)
        .enumerate()
        .map(|(index, (bell, found))| {
            let posterior = match drawn {
                [] => bell.curve(),
                _ => histogram(bell.prior, drawn.iter().map(|inputs| inputs[index])),
            };
            let mut row = densities(bell.prior, &bell.axis, found, posterior).to_vec();
            if index < course.fit().count() {
                let stages = until_the_fit(course).iter().map(|stage| stage[index]);
                row.push(way(bell.prior, bell.axis.clone(), found, stages));
            }
            row.into_iter().map(Picture::Chart).collect()
        });
    rows.collect()
}

/// The stages up to the one nearest the fit. Those that follow only look for other answers, all over
/// the prior, and would make a sound search seem to diverge.
fn until_the_fit(course: &Course) -> &[Stage] {
    let distance = |stage: &Stage| -> f64 {
        let pairs = stage.iter().zip(course.fit());
        pairs.map(|([mean, _], fit)| (mean - fit).powi(2)).sum()
    };
    let distances = course.stages().iter().map(distance).enumerate();
    let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
    // A line needs two points.
    let count = nearest.map_or(0, |(index, _)| index + 1).max(2);
    course.stages().get(..count).unwrap_or(course.stages())
}

/// The outline of a histogram of inputs, over its highest bar.
fn histogram(prior: Prior, inputs: impl Iterator<Item = f64> + Clone) -> Vec<[f64; 2]> {
    let [least, greatest] = extremes(inputs.clone());
    let width = (greatest - least) / BARS as f64;
    let mut bars = [0.0; BARS];
    inputs.for_each(|input| bars[(((input - least) / width) as usize).min(BARS - 1)] += 1.0);
    let [_, highest] = extremes(bars);
    let corner =
        |edge: usize, bar: f64| [prior.at_input(least + width * edge as f64), bar / highest];
    let tops = (0..BARS).flat_map(|bar| [corner(bar, bars[bar]), corner(bar + 1, bars[bar])]);
    [corner(0, 0.0)]
        .into_iter()
        .chain(tops)
        .chain([corner(BARS, 0.0)])
        .collect()
}

/// A model's prior in `f64`.
fn widened(prior: tinyeki_core::Prior) -> Prior {
    let [lower, upper] = [-1.0, 1.0].map(|input| prior.value(input).into());
    match prior {
        tinyeki_core::Prior::Normal { mean, sd } => Prior::Normal {
            mean: mean.into(),
            sd: sd.into(),
        },
        tinyeki_core::Prior::LogUniform { .. } => Prior::LogUniform { lower, upper },
        _ => Prior::Uniform { lower, upper },
    }
}

impl Bell {
    fn new(prior: Prior, method: Method, centre: f64, found: &NamedParameter) -> Self {
        let is_mapped = method != Method::Paper && !matches!(prior, Prior::Normal { .. });
        // `f32` holds an input no nearer to a bound.
        let to_bell = |input: f64| match is_mapped {
            true => normal_quantile((0.5 * (input + 1.0)).clamp(3e-8, 1.0 - 3e-8)),
            false => input,
        };
        let centre = to_bell(centre);
        // An end that was drawn out to a bound says nothing of the bell's width.
        let [below, above] = [found.lower, found.upper].map(|end| {
            let input = prior.input(end.into());
            (!is_mapped || input.abs() < ON_BOUND)
                .then(|| (to_bell(input) - centre).abs() / QUANTILE)
        });
        let (centre, below, above) = match (below.or(above), above.or(below)) {
            (Some(below), Some(above)) => (centre, below, above),
            _ => (0.0, 1.0, 1.0),
        };
        let axis = Axis::new(&found.name, &found.unit)
            .logarithmic(matches!(prior, Prior::LogUniform { .. }));
        Self {
            prior,
            axis,
            is_mapped,
            centre,
            below,
            above,
        }
    }

    fn place(&self, deviate: f64) -> f64 {
        self.centre
            + deviate
                * if deviate < 0.0 {
                    self.below
                } else {
                    self.above
                }
    }

    /// The parameter's value, so many standard deviations from the centre.
    pub fn value(&self, deviate: f64) -> f64 {
        let z = self.place(deviate);
        self.prior.at_input(if self.is_mapped {
            2.0 * normal_cdf(z) - 1.0
        } else {
            z
        })
    }

    /// Values with their density per unit of the surrogate's input, over its peak.
    fn curve(&self) -> Vec<[f64; 2]> {
        let point = |deviate: f64| {
            let stretch = if self.is_mapped {
                self.place(deviate).powi(2)
            } else {
                0.0
            };
            [self.value(deviate), 0.5 * (stretch - deviate * deviate)]
        };
        let points: Vec<_> = spaced([-REACH, REACH], POINTS, false)
            .into_iter()
            .map(point)
            .collect();
        // A bell as wide as the prior has no peak but at a bound, where it holds next to nothing.
        let inner = &points[POINTS / 5..POINTS - POINTS / 5];
        let peak = inner.iter().map(|point| point[1]).fold(f64::MIN, f64::max);
        (points
            .iter()
            .map(|&[value, level]| [value, (level - peak).min(0.0).exp()]))
        .collect()
    }
}

fn densities(
    prior: Prior,
    axis: &Axis,
    found: &NamedParameter,
    posterior: Vec<[f64; 2]>,
) -> [Chart; 2] {
    let up = Axis::new("density over its peak", "").between([0.0, 1.05]);
    let mut whole = Chart::new(
        format!("{}: prior and posterior", found.name),
        axis.clone(),
        up.clone(),
    );
    let outline: Vec<[f64; 2]> = match prior {
        Prior::Normal { .. } => {
            let deviates = spaced([-REACH, REACH], POINTS, false).into_iter();
            deviates
                .map(|z| [prior.at_input(z), (-0.5 * z * z).exp()])
                .collect()
        }
        _ => [(-1.0, 0.0), (-1.0, 1.0), (1.0, 1.0), (1.0, 0.0)]
            .map(|(input, level)| [prior.at_input(input), level])
            .into(),
    };
    whole.add("prior", Mark::Band, GREY, outline);
    whole.add("posterior", Mark::Line, 0, posterior.iter().copied());

    let mut close = Chart::new(
        format!("{}: posterior, up close", found.name),
        axis.clone(),
        up,
    );
    let [lower, upper] = [found.lower, found.upper].map(f64::from);
    let inside = posterior
        .iter()
        .copied()
        .filter(|point| (lower..=upper).contains(&point[0]));
    close.add(
        "95% interval",
        Mark::Band,
        0,
        [[lower, 0.0]]
            .into_iter()
            .chain(inside)
            .chain([[upper, 0.0]]),
    );
    close.add("posterior", Mark::Line, 0, posterior);
    let best = f64::from(found.best);
    close.add("best fit", Mark::Dashes, 1, [[best, 0.0], [best, 1.0]]);
    [whole, close]
}

fn way(
    prior: Prior,
    axis: Axis,
    found: &NamedParameter,
    stages: impl DoubleEndedIterator<Item = [f64; 2]> + ExactSizeIterator + Clone,
) -> Chart {
    let mut chart = Chart::new(
        format!("{}: course of the ensemble", found.name),
        Axis::count("step"),
        axis,
    );
    let line = |sds: f64| {
        let stages = stages.clone().enumerate();
        stages.map(move |(step, [mean, sd])| [(step + 1) as f64, prior.at_input(mean + sds * sd)])
    };
    chart.add("± 2 sd", Mark::Band, 0, line(-2.0).chain(line(2.0).rev()));
    chart.add("members' mean", Mark::Path, 0, line(0.0));
    chart.add(
        "estimate",
        Mark::Dashes,
        1,
        [1, stages.len()].map(|step| [step as f64, found.mean.into()]),
    );
    chart
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(mean: f32, [lower, upper]: [f32; 2]) -> Vec<[f64; 2]> {
        let found = NamedParameter {
            repeatability: 0.0,
            budget: Default::default(),
            name: String::new(),
            unit: String::new(),
            best: mean,
            mean,
            sd: (upper - lower) / 4.0,
            lower,
            upper,
        };
        let prior = Prior::Uniform {
            lower: 0.0,
            upper: 1.0,
        };
        Bell::new(prior, Method::Default, prior.input(mean.into()), &found).curve()
    }

    #[test]
    fn the_course_ends_where_the_search_did() {
        let bytes = include_bytes!("../../../core/tests/cooling.eki");
        let (model, mut course) = (Model::from_bytes(bytes).unwrap(), Course::default());
        // A search, two probes elsewhere, and then the fit.
        for input in [0.0, 0.4, 0.5, -0.9, 0.9, 0.51] {
            let inputs = vec![input; model.inputs()];
            course.record(&model, &inputs, &vec![0.0; model.rank()]);
        }
        assert_eq!(until_the_fit(&course), &course.stages()[..3]);
    }

    /// A posterior that has learnt nothing is the prior, whatever the mapping does to a bell.
    #[test]
    fn an_interval_as_wide_as_a_uniform_prior_is_flat() {
        for (mean, interval) in [
            (0.5, [0.025, 0.975]),
            (0.5, [0.0, 0.975]),
            (0.8, [0.0, 1.0]),
        ] {
            let curve = curve(mean, interval);
            let is_flat = curve.iter().all(|point| (point[1] - 1.0).abs() < 1e-3);
            assert!(is_flat, "{curve:?}");
        }
    }

    #[test]
    fn a_posterior_at_a_bound_is_no_spike() {
        let curve = curve(0.998, [0.99, 1.0]);
        let at_mean = curve[POINTS / 2];
        assert!(at_mean[1] > 0.3, "{at_mean:?}");
    }
}
