//! How near estimates come to the truth, and whether their intervals are honest.

use rayon::prelude::*;
use tinyeki::estimate::{Engine, Estimate};
use tinyeki_core::{Model, Status};

use super::subject::squared_distance;
use super::{Figure, NOISE_SHARES, NoiseLevel, PaperProblem, Subject, Unit, posterior, targets};

/// The coverage at each noise level and the least share converged, over all of the truths.
pub fn intervals(subject: &Subject, model: Model<'_>) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (level, word) in NoiseLevel::BOTH {
        let mut least_converged = 1.0_f64;
        for share in NOISE_SHARES {
            let estimates = estimate_each(subject, model, subject.truths.len(), share, level);
            let holds = estimates
                .iter()
                .zip(&subject.truths)
                .flat_map(|(estimate, truth)| {
                    let pairs = estimate.parameters.iter().zip(&truth.point);
                    pairs.map(|(found, &value)| {
                        (found.lower..=found.upper).contains(&(value as f32))
                    })
                });
            let name = format!(
                "95% intervals that hold the truth, {} noise {word}",
                Unit::Share.write(share)
            );
            figures
                .push(Figure::new(name, share_true(holds), Unit::Share).against(targets::COVERAGE));
            let converged = estimates.iter().map(|it| it.status == Status::Converged);
            least_converged = least_converged.min(share_true(converged));
        }
        let name = format!("Converged at the worst level, noise {word}");
        figures.push(Figure::new(name, least_converged, Unit::Share).against(targets::CONVERGED));
    }
    figures
}

/// The estimates' RMSE over the exact posterior's, on the same readings of the first `count`
/// truths. The exact posterior is always told the noise level.
pub fn rmse_ratios(
    subject: &Subject,
    model: Model<'_>,
    paper: &PaperProblem,
    count: usize,
) -> Vec<Figure> {
    let exact = posterior::exact_answers(subject, paper, count);
    let mut figures = Vec::new();
    for (index, share) in NOISE_SHARES.into_iter().enumerate() {
        let noise = Unit::Share.write(share);
        let least = rmse(subject, exact.iter().map(|answers| answers[index].clone()));
        figures.push(Figure::new(
            format!("RMSE of the exact posterior, {noise} noise"),
            least,
            Unit::Error,
        ));
        for (level, word) in NoiseLevel::BOTH {
            let estimates = estimate_each(subject, model, count, share, level);
            let means = |estimate: &Estimate| {
                estimate
                    .parameters
                    .iter()
                    .map(|it| it.mean.into())
                    .collect()
            };
            let ratio = rmse(subject, estimates.iter().map(means)) / least;
            let name = format!("RMSE over that, {noise} noise {word}");
            figures.push(Figure::new(name, ratio, Unit::Ratio).against(targets::RMSE_RATIO));
        }
    }
    figures
}

/// The root mean square error, over all parameters, of answers to the first truths.
pub fn rmse(subject: &Subject, answers: impl Iterator<Item = Vec<f64>>) -> f64 {
    let (mut sum, mut count) = (0.0, 0);
    for (truth, answer) in subject.truths.iter().zip(answers) {
        sum += squared_distance(&truth.point, &answer);
        count += answer.len();
    }
    (sum / count as f64).sqrt()
}

fn estimate_each(
    subject: &Subject,
    model: Model<'_>,
    count: usize,
    share: f64,
    level: NoiseLevel,
) -> Vec<Estimate> {
    let estimate = |index| {
        subject.estimate(
            model,
            &subject.trial(index, share),
            level,
            Engine::Surrogate,
        )
    };
    (0..count).into_par_iter().map(estimate).collect()
}

/// The share of `facts` that are true.
pub(super) fn share_true(facts: impl Iterator<Item = bool>) -> f64 {
    let (hits, count) = facts.fold((0, 0), |(hits, count), fact| {
        (hits + u32::from(fact), count + 1)
    });
    f64::from(hits) / f64::from(count)
}
