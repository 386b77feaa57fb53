//! The best that any estimator could do: the exact posterior, from full-order solves in `f64`.
//! It owes nothing to the surrogate or to the core.

mod mean;
mod mode;
mod table;

use rayon::prelude::*;
use tinyeki::problem::Prior;

use super::{NOISE_SHARES, PaperProblem, Subject, Trial};
use mode::Tangent;
use table::Table;

/// The table may be off by this share of the largest reading: a twentieth of the least noise.
const TABLE_TOLERANCE: f64 = 5e-4;

/// The posterior mean or mode for the first `count` truths, at each noise level.
pub(super) fn exact_answers(
    subject: &Subject,
    paper: &PaperProblem,
    count: usize,
) -> Vec<[Vec<f64>; 3]> {
    let solve = |point: &[f64]| subject.solve(point);
    let trials = |index| NOISE_SHARES.map(|share| subject.trial(index, share));
    let all_priors_are = |prior| subject.priors().iter().all(|&it| it == prior);
    let truths = subject.truths[..count].par_iter().enumerate();
    let Some(nodes) = paper.table_nodes else {
        assert!(all_priors_are(Prior::Normal { mean: 0.0, sd: 1.0 }));
        return truths
            .map(|(index, truth)| {
                let start = Tangent::at(&solve, truth.point.clone(), truth.readings.clone());
                trials(index).map(|trial| mode::find(&solve, &start, &trial))
            })
            .collect();
    };
    assert!(all_priors_are(Prior::Uniform {
        lower: 0.0,
        upper: 1.0
    }));
    let table = Table::new(nodes, &solve);
    truths
        .map(|(index, truth)| {
            let error = table.worst_error(&truth.point, &truth.readings) / truth.largest();
            assert!(error < TABLE_TOLERANCE, "the table is off by {error:.1e}");
            trials(index).map(|trial| mean::find(&table, &trial, &truth.point))
        })
        .collect()
}

/// The posterior mode for one trial of the truth with this index. All priors are standard normal.
pub(super) fn exact_mode(subject: &Subject, index: usize, trial: &Trial) -> Vec<f64> {
    let (solve, truth) = (|point: &[f64]| subject.solve(point), &subject.truths[index]);
    let start = Tangent::at(&solve, truth.point.clone(), truth.readings.clone());
    mode::find(&solve, &start, trial)
}

/// From parameters to readings.
type Forward<'f> = dyn Fn(&[f64]) -> Vec<f64> + Sync + 'f;
