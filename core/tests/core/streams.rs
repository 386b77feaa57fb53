//! Readings in any order and any number.

use nalgebra::{Matrix2, Vector2};
use proptest::prelude::*;
use tinyeki_core::{Error, Estimator, Progress, Settings, Status};

use crate::models::*;

/// The least-squares rate and start of the closed form, by Gauss–Newton in `f64`.
fn least_squares(readings: &[Reading]) -> Vector2<f64> {
    let mut fit = Vector2::new(0.3, 60.0);
    for _ in 0..4 {
        let (mut normal, mut right) = (Matrix2::<f64>::zeros(), Vector2::zeros());
        for &(_, time, value) in readings {
            let decay = (-fit.x * f64::from(time)).exp();
            let slope = Vector2::new(-f64::from(time) * fit.y * decay, decay);
            normal += slope * slope.transpose();
            right += slope * (f64::from(value) - fit.y * decay);
        }
        let adjugate = Matrix2::new(normal.m22, -normal.m12, -normal.m21, normal.m11);
        fit += adjugate * right / (normal.m11 * normal.m22 - normal.m12 * normal.m21);
    }
    fit
}

#[test]
fn a_million_readings_give_the_estimate_of_f64() {
    for (count, noise_sd) in [(200, 0.5), (1_000_000, 0.5), (1_000_000, 0.02)] {
        let readings = cooling_readings(count, noise_sd, 4);
        let found = estimate(&cooling(), Settings::default(), &readings);
        assert_eq!(
            (found.summary.status, &found.warnings[..]),
            (Status::Converged, &[][..])
        );
        assert_eq!(found.summary.readings as usize, count);
        for (ours, exact) in found.parameters.iter().zip(&least_squares(&readings)) {
            assert!(
                (f64::from(ours.mean) / exact - 1.0).abs() < 2e-4,
                "{count}: {ours:?} {exact}"
            );
        }
        let ratio = f64::from(found.summary.noise_sd) / noise_sd;
        assert!(
            (ratio - 1.0).abs() < 0.01 + 2.0 / (count as f64).sqrt(),
            "{ratio}"
        );
    }
}

#[test]
fn refused_and_forgotten_readings_leave_no_trace() {
    let (model, readings) = (cooling(), cooling_readings(300, 0.5, 5));
    let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
    let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
    for &(sensor, time, value) in &readings {
        estimator.observe(sensor, time, 2.0 * value).unwrap();
    }
    assert_eq!(estimator.forget(1.5), Err(Error::InvalidFactor));
    assert_eq!(estimator.forget(f32::NAN), Err(Error::InvalidFactor));
    estimator.forget(0.0).unwrap();
    for &(sensor, time, value) in &readings {
        estimator.observe(sensor, time, value).unwrap();
        assert_eq!(estimator.observe(1, time, value), Err(Error::UnknownSensor));
        for time in [-0.1, 10.01, f32::NAN] {
            assert_eq!(
                estimator.observe(0, time, value),
                Err(Error::TimeNotCovered)
            );
        }
        for value in [1e19, f32::NEG_INFINITY, f32::NAN] {
            assert_eq!(
                estimator.observe(0, time, value),
                Err(Error::InvalidReading)
            );
        }
    }
    assert_eq!(
        Found::of(&mut estimator),
        estimate(&model, Settings::default(), &readings)
    );
}

#[test]
fn a_refused_reading_does_not_disturb_the_steps() {
    let (model, readings) = (cooling(), cooling_readings(30, 0.5, 6));
    let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
    let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
    for &(sensor, time, value) in &readings {
        estimator.observe(sensor, time, value).unwrap();
    }
    let mut steps = (0..300).map(|_| {
        assert!(estimator.observe(0, 11.0, 1.0).is_err());
        assert!(estimator.observe(0, 1.0, f32::NAN).is_err());
        estimator.step().unwrap()
    });
    assert!(steps.any(|progress| progress == Progress::Done));
    assert!(steps.all(|progress| progress == Progress::Done));
    assert_eq!(
        Found::of(&mut estimator),
        estimate(&model, Settings::default(), &readings)
    );
}

#[test]
fn readings_that_fade_away_are_dropped() {
    let model = cooling();
    let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
    let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
    for (sensor, time, value) in cooling_readings(30, 0.5, 6) {
        estimator.observe(sensor, time, value).unwrap();
    }
    // 30 / 2²⁵ is the first weight below a millionth.
    for _ in 1..25 {
        estimator.forget(0.5).unwrap();
        assert!(estimator.run().unwrap().summary().rms_residual < 100.0);
    }
    estimator.forget(0.5).unwrap();
    assert_eq!(estimator.step(), Err(Error::NoReadings));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_order_of_readings_does_not_matter(
        (sorted, shuffled) in (5..600usize, any::<u64>()).prop_flat_map(|(count, seed)| {
            let readings = cooling_readings(count, 0.5, seed);
            (Just(readings.clone()), Just(readings).prop_shuffle())
        })
    ) {
        let [sorted, shuffled] = [sorted, shuffled].map(|readings| estimate(&cooling(), noise(Some(0.5)), &readings));
        sorted.assert_near(&shuffled, 0.02);
    }
}
