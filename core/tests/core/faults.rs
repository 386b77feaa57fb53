//! Readings that must not end in a clean `converged`, and ordinary ones that must.

use tinyeki_core::{Status, Warning};

use crate::models::*;

/// The estimates from 200 spoilt readings, with the noise stated and with it estimated.
fn spoilt(spoil: impl Fn(usize, f32, f32) -> f32) -> [Found; 2] {
    let readings = cooling_readings(200, 0.1, 6).into_iter().enumerate();
    let readings: Vec<_> = readings
        .map(|(i, (sensor, time, value))| (sensor, time, spoil(i, time, value)))
        .collect();
    [Some(0.1), None].map(|noise_sd| estimate(&cooling(), noise(noise_sd), &readings))
}

#[test]
fn a_spike_is_left_out_and_named_wherever_it_falls() {
    for place in [0, 1, 3, 100, 198, 199] {
        let mut rest = cooling_readings(200, 0.1, 6);
        let (sensor, time, _) = rest.remove(place);
        let sensor = sensor as u8;
        for value in [-127.0, 85.0, -9999.0, 0.0] {
            let both = spoilt(|index, _, clean| if index == place { value } else { clean });
            for (found, noise_sd) in both.into_iter().zip([Some(0.1), None]) {
                let summary = found.summary;
                assert_eq!(
                    (
                        summary.status,
                        summary.readings,
                        summary.rejected,
                        &found.warnings[..]
                    ),
                    (
                        Status::Converged,
                        200,
                        1,
                        &[Warning::Spike {
                            sensor,
                            time,
                            value
                        }][..]
                    ),
                    "{value} at {place}"
                );
                found.assert_near(&estimate(&cooling(), noise(noise_sd), &rest), 0.05);
            }
        }
    }
}

#[test]
fn a_burst_of_spikes_is_counted_in_full() {
    for found in spoilt(|index, _, clean| {
        if (50..53).contains(&index) {
            -127.0
        } else {
            clean
        }
    }) {
        assert_eq!(
            (found.summary.status, found.summary.rejected),
            (Status::Converged, 3)
        );
    }
}

#[test]
fn frequent_spikes_are_all_left_out_and_very_many_make_a_poor_fit() {
    for (every, status) in [
        (8, Status::PoorFit),
        (25, Status::Converged),
        (70, Status::Converged),
    ] {
        for found in spoilt(|index, _, clean| if index % every == 7 { 85.0 } else { clean }) {
            let summary = found.summary;
            assert_eq!(
                (summary.status, summary.rejected as usize),
                (status, 193_usize.div_ceil(every))
            );
            assert!(matches!(
                found.warnings[0],
                Warning::Spike { value: 85.0, .. }
            ));
            assert!((found.parameters[0].mean - 0.3).abs() < 1e-3, "{found:?}");
        }
    }
}

#[test]
fn a_jump_that_the_fit_explains_is_no_spike() {
    // Dense readings, then one from much earlier, then dense ones again or none.
    let all = cooling_readings(200, 0.1, 6);
    for end in [150, 200] {
        let readings = [&all[30..150], &all[..1], &all[150..end]].concat();
        let sorted = [&all[..1], &all[30..end]].concat();
        let [found, sorted] = [readings, sorted].map(|it| estimate(&cooling(), noise(None), &it));
        assert_eq!((found.summary.rejected, &found.warnings[..]), (0, &[][..]));
        found.assert_near(&sorted, 0.1);
    }
}

#[test]
fn a_stuck_sensor_is_named() {
    for from in [0, 40, 120] {
        let frozen = 60.0 * (-0.015 * from as f32).exp();
        for found in spoilt(|index, _, clean| if index < from { clean } else { frozen }) {
            assert_eq!(found.summary.status, Status::PoorFit, "{from}: {found:?}");
            assert!(
                found.warnings.contains(&Warning::Stuck { sensor: 0 }),
                "{from}: {found:?}"
            );
        }
    }
}

#[test]
fn a_coarse_sensor_is_not_stuck() {
    let readings = cooling_readings(2000, 0.01, 7).into_iter();
    let readings: Vec<_> = readings
        .map(|(sensor, time, value)| (sensor, time, (2.0 * value).round() / 2.0))
        .collect();
    let found = estimate(&cooling(), noise(None), &readings);
    assert_eq!(found.summary.status, Status::Converged);
    assert!(
        found.warnings.iter().all(|warning| matches!(
            warning,
            Warning::Correlated { .. } | Warning::Rounded { .. }
        )),
        "{found:?}"
    );
}

#[test]
fn readings_that_the_model_cannot_explain_are_a_poor_fit() {
    let spoilers: [fn(usize, f32, f32) -> f32; 6] = [
        |_, time, value| value + 12.0 * (1.5 * time).sin(),
        |_, _, value| 1000.0 * value,
        |_, _, value| value / 1000.0,
        |_, _, value| value + 273.15,
        |_, _, _| 0.0,
        |_, time, value| 6.0 * time + 0.01 * value,
    ];
    for (index, spoil) in spoilers.into_iter().enumerate() {
        for found in spoilt(spoil) {
            assert_eq!(found.summary.status, Status::PoorFit, "{index}: {found:?}");
            assert!(found.is_finite());
        }
    }
}

#[test]
fn a_truth_outside_the_prior_names_the_parameter() {
    for found in spoilt(|_, _, value| 1.75 * value) {
        assert!(
            found
                .warnings
                .contains(&Warning::AtUpperBound { parameter: 1 }),
            "{found:?}"
        );
    }
    for found in
        spoilt(|_, time, value| value + 60.0 * ((-0.045 * time).exp() - (-0.3 * time).exp()))
    {
        assert!(
            found
                .warnings
                .contains(&Warning::AtLowerBound { parameter: 0 }),
            "{found:?}"
        );
    }
}

#[test]
fn a_slow_wobble_is_correlated_but_converged() {
    let [stated, estimated] = spoilt(|_, time, value| value + 0.2 * (3.0 * time).sin());
    for found in [&stated, &estimated] {
        assert_eq!(found.summary.status, Status::Converged);
        let rate = found.parameters[0];
        assert!(found.summary.widening > 2.0 && (rate.lower..rate.upper).contains(&0.3));
        assert!(
            found
                .warnings
                .iter()
                .any(|w| matches!(w, Warning::Correlated { .. })),
            "{found:?}"
        );
    }
    assert!(
        stated
            .warnings
            .iter()
            .any(|w| matches!(w, Warning::AboveNoise { .. })),
        "{stated:?}"
    );
}

#[test]
fn ordinary_readings_raise_no_alarm() {
    let cases = (0..600).map(|seed| {
        let count = [4, 8, 30, 300][seed as usize % 4];
        let noise_sd = (seed % 3 == 0).then_some(0.5);
        estimate(
            &cooling(),
            noise(noise_sd),
            &cooling_readings(count, 0.5, seed),
        )
    });
    let alarms: Vec<_> = cases
        .filter(|found| found.summary.status != Status::Converged || !found.warnings.is_empty())
        .collect();
    assert!(alarms.len() <= 6, "{alarms:?}");
}
