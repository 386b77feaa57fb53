//! Problems that are not built in train with default options, and give honest estimates.

use rayon::prelude::*;
use tinyeki::estimate::NamedParameter;
use tinyeki::model::ModelFile;
use tinyeki::readings::Source;
use tinyeki::simulate::Simulator;
use tinyeki::snapshots::{draws, training_times};
use tinyeki::solver::Solver;
use tinyeki_core::Status;

use crate::*;

const TRUTHS: usize = 200;

/// A problem's model, and the estimates from noisy readings of random truths.
fn trials(name: &str, noise_share: f64) -> (ModelFile, Vec<(Vec<f64>, Estimate)>) {
    let problem = problem(name);
    let Trained { file, warnings, .. } = trained(&problem, |_| ()).unwrap();
    assert_eq!(warnings, [""; 0]);
    let solver = Solver::new(&problem).unwrap();
    let mut times = training_times(&problem);
    if file.model().listed_times().len() == 0 {
        times = times
            .windows(2)
            .step_by(3)
            .map(|pair| 0.3 * pair[0] + 0.7 * pair[1])
            .collect();
    }
    let trial = |(index, truth): (usize, Vec<f64>)| {
        let exact = solver.readings(&truth, &times).unwrap();
        let (least, greatest) = exact
            .iter()
            .fold((f64::MAX, f64::MIN), |(a, b), &v| (v.min(a), v.max(b)));
        let sd = noise_share * (greatest - least).max(1e-3);
        let stated = (index % 2 == 0).then_some(sd);
        let found = estimate(&file, &times, &with_noise(&exact, sd, index as u64), stated);
        (truth, found)
    };
    let trials = draws(&problem, TRUTHS, 99)
        .into_par_iter()
        .enumerate()
        .map(trial)
        .collect();
    (file, trials)
}

/// The share of all intervals that hold the truth, once nearly all estimates are found converged.
fn coverage(trials: &[(Vec<f64>, Estimate)]) -> f64 {
    let failed: Vec<_> = trials
        .iter()
        .filter(|(_, found)| found.status != Status::Converged)
        .collect();
    assert!(failed.len() <= TRUTHS / 50, "{failed:#?}");
    let hits: Vec<bool> = trials
        .iter()
        .flat_map(|(truth, found)| holds(found, truth))
        .collect();
    hits.iter().filter(|&&hit| hit).count() as f64 / hits.len() as f64
}

fn needs_no_tuning(name: &str) {
    let (file, trials) = trials(name, 0.01);
    assert!(file.model().validation_error() < 1e-3 && file.bytes().len() <= 64 << 10);
    let coverage = coverage(&trials);
    assert!((0.9..=0.98).contains(&coverage), "{coverage}");
}

#[test]
fn a_bead_of_unknown_order() {
    needs_no_tuning("bead");
}

#[test]
fn a_well_with_priors_of_four_decades() {
    needs_no_tuning("wide-well");
}

#[test]
fn a_layered_wall_with_a_pulsed_heater_in_kelvin() {
    needs_no_tuning("pulsed-wall");
}

#[test]
fn a_mirror_image_is_covered_and_named() {
    for noise_share in [0.001, 0.03] {
        for (truth, found) in trials("mirror", noise_share).1 {
            let (place, offset) = (&found.parameters[0], (truth[0] - 0.5).abs() as f32);
            if (0.05..0.35).contains(&offset) {
                let spans_both =
                    place.lower < 0.5 - 0.7 * offset && place.upper > 0.5 + 0.7 * offset;
                assert!(spans_both, "{truth:?}: {found:?}");
                assert!(
                    noise_share > 0.01 || warns(&found, &["separate", "`place`"]),
                    "{found:?}"
                );
            }
        }
    }
}

#[test]
fn what_the_readings_cannot_tell_stays_wide() {
    let (_, trials) = trials("ratio", 0.005);
    assert!(coverage(&trials) >= 0.9);
    for (_, found) in &trials {
        let idle = &found.parameters[2];
        assert!(idle.lower < 10.6 && idle.upper > 19.4, "{found:?}");
        assert!(warns(found, &["next to nothing about `idle`"]), "{found:?}");
    }
}

#[test]
fn a_trade_off_is_spanned_and_named_and_blames_no_sensor() {
    let (_, trials) = trials("trade-off", 0.002);
    let coverage = coverage(&trials);
    assert!(coverage >= 0.9, "{coverage}");
    for (truth, found) in &trials {
        assert!(!warns(found, &["sensor `fluid`"]), "{found:?}");
        for (parameter, &value) in found.parameters.iter().zip(truth) {
            let width = parameter.upper - parameter.lower;
            let near = parameter.lower - width..parameter.upper + width;
            assert!(near.contains(&(value as f32)), "{truth:?}: {found:?}");
        }
    }
    // Where the ridge ends in a corner of the prior, the warning is of that bound.
    let count = |words| trials.iter().filter(|(_, f)| warns(f, words)).count();
    let (named, separate) = (count(&["`resistance`"]), count(&["separate"]));
    assert!(named > TRUTHS * 9 / 10, "{named}");
    assert!(separate > TRUTHS / 2, "{separate}");
}

#[test]
fn a_curved_ridge_is_spanned_from_end_to_end() {
    // The noise is below the model's error, which would otherwise pass for information.
    let (file, trials) = trials("ridge", 0.0005);
    let is_silent_miss = |(truth, found): &&(Vec<f64>, Estimate)| {
        let is_far = |(it, &value): (&NamedParameter, &f64)| {
            (value as f32 - 0.5 * (it.lower + it.upper)).abs() > it.upper - it.lower
        };
        found.warnings.is_empty() && found.parameters.iter().zip(truth).any(is_far)
    };
    let (coverage, misses) = (
        coverage(&trials),
        trials.iter().filter(is_silent_miss).count(),
    );
    println!("{coverage} hold the truth, and {misses} miss it by far and in silence");
    assert!(coverage >= 0.9 && misses <= TRUTHS / 200);

    // Here the power is 9.42, and any from 3.94 to 10 fits with some `k` and `rho_c` in the prior.
    let log = Source::File(format!("{DATA}/readings/ridge.csv").into());
    let estimation = Estimation::new(file.model(), Default::default(), Default::default());
    let found = estimation
        .unwrap()
        .of_source(&log, Engine::Surrogate)
        .unwrap();
    let power = &found.parameters[0];
    assert!(
        (3.5..4.5).contains(&power.lower) && power.upper > 9.8,
        "{found:?}"
    );
    assert!(warns(&found, &["separate", "`power`"]), "{found:?}");
}

#[test]
fn readings_that_jump_at_a_switch_are_followed_on_both_sides() {
    let problem = problem("step-test");
    let Trained { file, warnings, .. } = trained(&problem, |_| ()).unwrap();
    assert_eq!(warnings, [""; 0]);
    let point = [5e-3, 3e-4, 4000.0];
    let times = [0.0, 0.1, 3600.0, 3600.1, 3601.0, 10800.0, 10800.1];
    let [exact, predicted] = [
        Simulator::of_problem(&problem).unwrap(),
        Simulator::of_model(file.model()),
    ]
    .map(|simulator| simulator.readings(&point, &times).unwrap());
    assert!(exact[6] - exact[4] > 0.5, "{exact:?}");
    for (exact, predicted) in exact.iter().zip(&predicted) {
        assert!((exact - predicted).abs() < 0.02, "{exact} {predicted}");
    }
}

#[test]
fn a_truth_on_a_bound_is_in_its_interval() {
    let problem = problem("wide-well");
    let file = trained(&problem, |_| ()).unwrap().file;
    let priors = problem.parameters().iter().map(|parameter| parameter.prior);
    let truth: Vec<f64> = (priors.zip([1.0, 0.5]))
        .map(|(prior, share)| prior.quantile(share))
        .collect();
    let times = training_times(&problem);
    let solver = Solver::new(&problem).unwrap();
    let exact = solver.readings(&truth, &times).unwrap();
    let sd = 0.01 * exact.iter().fold(0.0, |most, value| value.abs().max(most));
    let found = estimate(&file, &times, &with_noise(&exact, sd, 1), None);
    assert!(warns(&found, &["upper bound"]), "{found:?}");
    assert_eq!(holds(&found, &truth).next(), Some(true), "{found:?}");
}
