//! A small model that the solver corrects, beside that model alone and the solver alone.

use rayon::prelude::*;
use tinyeki::estimate::{Direct, Engine, Estimate, Refiner};
use tinyeki::training::{Options, train};
use tinyeki_core::Status;

use super::calibration::{rmse, share_true};
use super::{Figure, NoiseLevel, Subject, Target, Unit, posterior, targets};

/// A fifth of the problem's own budget.
const FLASH: usize = 24 * 1024;
/// As a share of the largest reading. It is less than the small model's error.
const NOISE: f64 = 1e-3;
const MOST_SOLVES: Target = Target::AtMost(30.0);

/// `diffusivity` with estimates by each way for `truths` draws, and by the solver alone if `with_direct`.
/// The model is trained on `solves`, or on the default number.
pub fn columns(
    truths: usize,
    solves: Option<usize>,
    with_direct: bool,
) -> Vec<(&'static str, Vec<Figure>)> {
    let subject = &Subject::new("diffusivity", truths);
    let mut options = Options::default();
    (options.flash, options.solves) = (Some(FLASH), solves);
    let trained = train(&subject.problem, &options, &|_| ());
    let file = trained.expect("the problem trains").file;
    let refiner = Refiner::new(&subject.problem).expect("the problem has an equation");

    let trials: Vec<_> = (0..truths)
        .map(|index| subject.trial(index, NOISE))
        .collect();
    let exact = trials.par_iter().enumerate();
    let exact: Vec<_> = exact
        .map(|(index, trial)| posterior::exact_mode(subject, index, trial))
        .collect();
    let least = rmse(subject, exact.into_iter());
    let level = NoiseLevel::Estimated;

    let alone = trials
        .par_iter()
        .map(|it| subject.estimate(file.model(), it, level, Engine::Surrogate));
    let refined = trials.par_iter().map(|trial| {
        let estimation = trial
            .estimation(file.model(), level)
            .with_refiner(refiner.clone());
        let estimation = estimation.expect("the problem is the model's");
        subject.estimate_by(&estimation, trial, Engine::Surrogate)
    });
    let refined = figures(subject, least, &refined.collect::<Vec<_>>(), |it| {
        it.solves.unwrap_or(0)
    });
    let goals = [
        targets::RMSE_RATIO,
        targets::COVERAGE,
        targets::CONVERGED,
        MOST_SOLVES,
        MOST_SOLVES,
    ];
    let refined = refined
        .into_iter()
        .zip(goals)
        .map(|(it, goal)| it.against(goal));
    let mut columns = vec![
        (
            "24 KiB model",
            figures(subject, least, &alone.collect::<Vec<_>>(), |_| 0),
        ),
        ("Refined", refined.collect()),
    ];
    if with_direct {
        let direct = Direct::new(&subject.problem).expect("the problem has an equation");
        let estimates = trials.iter().map(|trial| {
            let solve = &mut |inputs: &[f32], outputs: &mut [f32]| direct.evaluate(inputs, outputs);
            subject.estimate(direct.model(), trial, level, Engine::Forward(solve))
        });
        let estimates: Vec<_> = estimates.collect();
        columns.push((
            "Solver alone",
            figures(subject, least, &estimates, |it| it.evaluations),
        ));
    }
    columns
}

/// `least` is the exact posterior's RMSE.
fn figures(
    subject: &Subject,
    least: f64,
    estimates: &[Estimate],
    solves: fn(&Estimate) -> u32,
) -> Vec<Figure> {
    let means = |estimate: &Estimate| {
        estimate
            .parameters
            .iter()
            .map(|it| it.mean.into())
            .collect()
    };
    let ratio = rmse(subject, estimates.iter().map(means)) / least;
    let holds = estimates
        .iter()
        .zip(&subject.truths)
        .flat_map(|(estimate, truth)| {
            let pairs = estimate.parameters.iter().zip(&truth.point);
            pairs.map(|(found, &value)| (found.lower..=found.upper).contains(&(value as f32)))
        });
    let converged = estimates.iter().map(|it| it.status == Status::Converged);
    let counts = || estimates.iter().map(|it| f64::from(solves(it)));
    vec![
        Figure::new("RMSE over the exact posterior's", ratio, Unit::Ratio),
        Figure::new(
            "95% intervals that hold the truth",
            share_true(holds),
            Unit::Share,
        ),
        Figure::new("Converged", share_true(converged), Unit::Share),
        Figure::new(
            "Solves, mean",
            counts().sum::<f64>() / estimates.len() as f64,
            Unit::Count,
        ),
        Figure::new("Solves, most", counts().fold(0.0, f64::max), Unit::Count),
    ]
}
