//! The inversion against the exact posterior of a linear problem, and its settings.

use nalgebra::{Matrix3, RowVector3, Vector3};
use tinyeki_core::format::{BASIS_UNIT, Payload};
use tinyeki_core::{
    Error, Estimator, Model, Parameter, Prior, Progress, Settings, Status, Warning,
};

use crate::models::*;

const TIMES: [f32; 6] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0];
const PRIOR_MEANS: [f32; 3] = [1.0, -2.0, 10.0];
const PRIOR_SDS: [f32; 3] = [2.0, 0.5, 3.0];

/// Sensor 0 reads `a t + b t²`, and sensor 1 reads `b t` plus an unknown offset.
fn design(sensor: usize, time: f32) -> [f32; 3] {
    [[time, time * time, 0.0], [0.0, time, 1.0]][sensor]
}

fn linear_model() -> Vec<u8> {
    let parameter = |(index, name)| {
        let prior = Prior::Normal {
            mean: PRIOR_MEANS[index],
            sd: PRIOR_SDS[index],
        };
        encoded(&Parameter {
            name,
            unit: "",
            prior,
        })
    };
    let rows = (0..2).flat_map(|sensor| TIMES.map(|time| design(sensor, time)));
    let means = (rows.clone()).map(|row| row.iter().zip(PRIOR_MEANS).map(|(a, b)| a * b).sum());
    let basis = rows.flat_map(|row| [row[0] * PRIOR_SDS[0], row[1] * PRIOR_SDS[1], 0.0, 0.0]);
    let basis = basis.flat_map(|value| ((value / BASIS_UNIT) as i16).to_le_bytes());
    file(&Payload {
        parameters: &["a", "b", "two.offset"]
            .into_iter()
            .enumerate()
            .flat_map(parameter)
            .collect::<Vec<_>>(),
        sensors: &encoded(&["one", "two"]),
        offsets: &[1],
        scale: 1.0,
        rank: 4,
        metric: &bytes(&[1.0, 0.0, 0.0, 1.0]),
        weights: &bytes([[0.0; 4], [1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]].as_flattened()),
        span: [TIMES[0], TIMES[5]],
        knots: &bytes(&TIMES),
        means: &bytes(&means.collect::<Vec<_>>()),
        basis: &basis.collect::<Vec<_>>(),
        scouts: &[0; 6],
        ..Payload::default()
    })
}

fn linear_readings(noise_sd: f32) -> Vec<Reading> {
    let mut noise = Normals::new(3);
    let slots = TIMES.into_iter().flat_map(|time| [(0, time), (1, time)]);
    slots
        .map(|(sensor, time)| {
            let exact: f32 = design(sensor, time)
                .iter()
                .zip([2.5, -1.7, 8.0])
                .map(|(a, b)| a * b)
                .sum();
            (sensor, time, exact + noise_sd * noise.draw() as f32)
        })
        .collect()
}

/// The mean and covariance, by Kalman's formula in `f64`, one reading at a time.
fn exact_posterior(readings: &[Reading], noise_sd: f32) -> (Vector3<f64>, Matrix3<f64>) {
    let mut mean = Vector3::from(PRIOR_MEANS.map(f64::from));
    let mut covariance = Matrix3::from_diagonal(&PRIOR_SDS.map(|sd| f64::from(sd * sd)).into());
    for &(sensor, time, value) in readings {
        let row = RowVector3::from(design(sensor, time).map(f64::from));
        let gain = covariance * row.transpose()
            / ((row * covariance * row.transpose()).x + f64::from(noise_sd).powi(2));
        mean += gain * (f64::from(value) - (row * mean).x);
        covariance -= gain * row * covariance;
    }
    (mean, covariance)
}

#[test]
fn a_linear_problem_gets_its_exact_posterior() {
    let bytes = linear_model();
    let model = Model::from_bytes(&bytes).unwrap();
    for (noise_sd, count, members) in [
        (0.3, 12, None),
        (0.002, 12, None),
        (0.3, 2, None),
        (5.0, 12, Some(2)),
        (0.3, 12, Some(50)),
    ] {
        let readings = &linear_readings(noise_sd)[..count];
        let mut settings = noise(Some(noise_sd));
        settings.members = members;
        let found = estimate(&model, settings, readings);
        assert_eq!(found.summary.status, Status::Converged);
        let (mean, covariance) = exact_posterior(readings, noise_sd);
        for (index, ours) in found.parameters.iter().enumerate() {
            let sd = covariance[(index, index)].sqrt();
            let pairs = [
                (ours.mean, mean[index]),
                (ours.sd, sd),
                (ours.lower, mean[index] - 1.96 * sd),
                (ours.upper, mean[index] + 1.96 * sd),
            ];
            for (ours, exact) in pairs {
                assert!(
                    (f64::from(ours) - exact).abs() < 0.01 * sd,
                    "{noise_sd} {count}: {ours} {exact}"
                );
            }
        }
    }
}

/// The exact posterior's mean of `start`, and the value that it is below with a chance of 2.5%.
fn exact_start(readings: &[Reading], noise_sd: f64) -> (f64, f64) {
    let density = |start: f64, rate: f64| {
        let residual = |&(_, time, value): &Reading| {
            f64::from(value) - start * (-rate * f64::from(time)).exp()
        };
        let squares: f64 = readings.iter().map(|r| residual(r).powi(2)).sum();
        (-0.5 * squares / noise_sd.powi(2)).exp() / rate
    };
    let rates = (0..200).map(|index| 0.25 + 5e-4 * f64::from(index));
    let starts = (0..800).map(|index| 92.005 + 0.01 * f64::from(index));
    let marginal: Vec<(f64, f64)> = starts
        .map(|start| (start, rates.clone().map(|rate| density(start, rate)).sum()))
        .collect();
    let total: f64 = marginal.iter().map(|(_, weight)| weight).sum();
    let mean = marginal
        .iter()
        .map(|(start, weight)| start * weight / total);
    let mut below = 0.0;
    let lower = marginal.iter().find(|(_, weight)| {
        below += weight / total;
        below > 0.025
    });
    (mean.sum(), lower.unwrap().0)
}

#[test]
fn readings_that_press_against_a_bound_get_their_posterior_with_any_seed() {
    for start in [99.0, 100.0, 101.0, 103.0] {
        let mut readings = cooling_readings(30, 0.0, 0);
        readings.iter_mut().for_each(|r| r.2 *= start / 60.0);
        // Far beyond the bound, the misfit is more than the noise can be, so the interval is widened.
        let widening = estimate(&cooling(), noise(Some(1.0)), &readings)
            .summary
            .widening;
        assert_eq!(widening > 1.0, start == 103.0);
        let (mean, lower) = exact_start(&readings, widening.into());
        for seed in 0..20 {
            let mut settings = noise(Some(1.0));
            settings.seed = seed;
            let ours = estimate(&cooling(), settings, &readings).parameters[1];
            let width = 100.0 - lower;
            assert!(
                (f64::from(ours.mean) - mean).abs() < 0.25 * width
                    && (0.7..1.8).contains(&((100.0 - f64::from(ours.lower)) / width))
                    && ours.upper == 100.0,
                "{start}, seed {seed}: {ours:?}, not {mean} from {lower}"
            );
        }
    }
}

#[test]
fn a_parameter_that_no_reading_touches_keeps_its_prior() {
    let bytes = linear_model();
    let mut readings = linear_readings(0.1);
    readings.retain(|&(sensor, ..)| sensor == 0);
    let found = estimate(
        &Model::from_bytes(&bytes).unwrap(),
        noise(Some(0.1)),
        &readings,
    );
    assert_eq!(found.warnings, [Warning::Uninformed { parameter: 2 }]);
    assert!(
        (found.parameters[2].mean - 10.0).abs() < 1e-3
            && (found.parameters[2].sd - 3.0).abs() < 1e-3
    );
}

#[test]
fn readings_without_noise_give_the_truth() {
    let found = estimate(
        &cooling(),
        Settings::default(),
        &cooling_readings(30, 0.0, 0),
    );
    assert_eq!(
        (found.summary.status, &found.warnings[..]),
        (Status::Converged, &[][..])
    );
    for (ours, truth) in found.parameters.iter().zip([0.3, 60.0]) {
        assert!((ours.mean / truth - 1.0).abs() < 3e-4, "{ours:?}");
    }
}

#[test]
fn one_reading_of_two_parameters_leaves_wide_intervals() {
    let found = estimate(
        &cooling(),
        noise(Some(0.01)),
        &cooling_readings(5, 0.0, 0)[..1],
    );
    assert_eq!(found.summary.status, Status::Converged);
    let [rate, start] = found.parameters[..] else {
        panic!()
    };
    assert!(rate.lower < 0.15 && rate.upper > 0.45, "{rate:?}");
    assert!(start.lower < 45.0 && start.upper > 85.0, "{start:?}");
}

#[test]
fn stepping_gives_what_running_gives_and_a_new_reading_starts_again() {
    let (model, readings) = (cooling(), cooling_readings(20, 0.5, 2));
    let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
    let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
    assert_eq!(estimator.step(), Err(Error::NoReadings));
    for &(sensor, time, value) in &readings {
        estimator.observe(sensor, time, value).unwrap();
        for _ in 0..3 {
            assert_eq!(estimator.step(), Ok(Progress::Running));
        }
    }
    while estimator.step() == Ok(Progress::Running) {}
    assert_eq!(
        Found::of(&mut estimator),
        estimate(&model, Settings::default(), &readings)
    );
}

#[test]
fn bad_settings_and_a_small_workspace_are_refused() {
    let model = cooling();
    let refusal = |settings, words| Estimator::new(&model, &mut vec![0.0; words], settings).err();
    for noise_sd in [0.0, -1.0, f32::NAN, f32::INFINITY] {
        assert_eq!(
            refusal(noise(Some(noise_sd)), 1000),
            Some(Error::InvalidNoise)
        );
    }
    for members in [0, 1, 1025] {
        let mut settings = Settings::default();
        settings.members = Some(members);
        assert_eq!(refusal(settings, 1000), Some(Error::InvalidMembers));
    }
    let needed = model.workspace_len(&Settings::default()) as u32;
    let available = needed - 1;
    assert_eq!(
        refusal(Settings::default(), available as usize),
        Some(Error::WorkspaceTooSmall { needed, available })
    );
}

#[test]
fn a_limit_on_the_evaluations_is_kept_and_owned_up_to() {
    let (model, mut readings) = (cooling(), cooling_readings(200, 0.1, 6));
    // A spike that the screen lets through makes the inversion start again.
    readings[0].2 = 85.0;
    let whole = estimate(&model, Settings::default(), &readings);
    assert_eq!(
        (whole.summary.status, whole.summary.rejected),
        (Status::Converged, 1)
    );
    let mut settings = Settings::default();
    assert!(
        model
            .evaluations(&settings)
            .contains(&whole.summary.evaluations)
    );
    for most in 9..whole.summary.evaluations + 9 {
        settings.max_evaluations = Some(most);
        let found = estimate(&model, settings, &readings);
        assert!(found.summary.evaluations <= most && found.is_finite());
        let is_cut_short = found.warnings.contains(&Warning::OutOfBudget);
        assert!(!is_cut_short || found.summary.status != Status::Converged);
        let is_spike = |warning: &Warning| matches!(warning, Warning::Spike { .. });
        assert!(
            is_cut_short || found.warnings.iter().any(is_spike),
            "{found:?}"
        );
        for (ours, truth) in found.parameters.iter().zip([0.3, 60.0]) {
            assert!(
                (ours.mean - truth).abs() < 4.0 * ours.sd
                    || found.summary.status != Status::Converged,
                "{most}: {ours:?}"
            );
        }
    }
    assert_eq!(estimate(&model, settings, &readings), whole);

    settings.max_evaluations = Some(8);
    let refusal = Estimator::new(&model, &mut [0.0; 512], settings).err();
    assert_eq!(refusal, Some(Error::BudgetTooSmall { needed: 9 }));
}

#[test]
fn a_trade_off_is_followed_to_both_ends() {
    // One reading fixes `start` for each `rate`, until `start` meets its bounds of 20 and 100.
    let (time, value) = (4.0, 15.0);
    let found = estimate(&cooling(), noise(Some(0.002)), &[(0, time, value)]);
    let [rate, start] = found.parameters[..] else {
        panic!()
    };
    let ends = [20.0, 100.0].map(|start: f32| (start / value).ln() / time);
    assert!(start.lower < 23.0 && start.upper > 97.0, "{start:?}");
    assert!(
        rate.lower < 1.5 * ends[0] && rate.lower > 0.7 * ends[0],
        "{rate:?}"
    );
    assert!((0.95..1.5).contains(&(rate.upper / ends[1])), "{rate:?}");
}

#[test]
fn many_members_agree_with_few() {
    let readings = cooling_readings(30, 0.5, 1);
    let [few, many] = [None, Some(400)].map(|members| {
        let mut settings = noise(Some(0.5));
        settings.members = members;
        estimate(&cooling(), settings, &readings)
    });
    for (few, many) in few.parameters.iter().zip(&many.parameters) {
        assert!(
            (few.mean - many.mean).abs() < 0.3 * few.sd,
            "{few:?} {many:?}"
        );
        assert!((few.sd / many.sd - 1.0).abs() < 0.15, "{few:?} {many:?}");
    }
}
