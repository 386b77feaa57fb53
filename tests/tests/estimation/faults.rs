//! Faulty readings of `source`, which has only three from each sensor.

use tinyeki::solver::Solver;
use tinyeki_core::Status;
use tinyeki_tests::models;

use crate::*;

const TIMES: [f64; 3] = [0.25, 0.75, 1.0];
const NOISE: f64 = 5e-4;

/// The estimates from a truth's spoilt readings, with the noise stated and with it estimated.
fn spoilt(truth: [f64; 2], spoil: impl Fn(usize, &[f64]) -> f64) -> [Estimate; 2] {
    let problem = Problem::parse(tinyeki::problem::built_in("source").unwrap(), "source").unwrap();
    let exact = Solver::new(&problem)
        .unwrap()
        .readings(&truth, &TIMES)
        .unwrap();
    let noisy = with_noise(&exact, NOISE, 1);
    let values: Vec<f64> = (0..noisy.len()).map(|slot| spoil(slot, &noisy)).collect();
    let file = models::built_in("source");
    [Some(NOISE), None].map(|noise_sd| estimate(&file, &TIMES, &values, noise_sd))
}

#[test]
fn a_spike_is_left_out_and_names_its_sensor() {
    for (place, sensor) in [(0, "`s0_0`"), (13, "`s1_1`"), (20, "`s0_2`")] {
        let with = |value| {
            spoilt(
                [0.2, 0.7],
                |slot, all| if slot == place { value } else { all[slot] },
            )
        };
        let without = with(f64::NAN);
        for value in [-127.0, 85.0, -9999.0, 0.0, 0.1] {
            for (found, rest) in with(value).iter().zip(&without) {
                assert!(
                    warns(found, &["spike", sensor, "left out"]),
                    "{value}: {found:?}"
                );
                assert_eq!(
                    (found.status, found.rejected),
                    (Status::Converged, 1),
                    "{found:?}"
                );
                for (found, rest) in found.parameters.iter().zip(&rest.parameters) {
                    assert!(
                        (found.mean - rest.mean).abs() < 0.2 * rest.sd,
                        "{found:?} {rest:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_stuck_sensor_is_named() {
    for (stuck, sensor) in [(2, "`s0_2`"), (4, "`s1_1`"), (6, "`s2_0`")] {
        for value in [None, Some(0.0), Some(0.03), Some(85.0)] {
            let spoil = |slot: usize, all: &[f64]| {
                if slot % 9 == stuck {
                    value.unwrap_or(all[stuck])
                } else {
                    all[slot]
                }
            };
            for found in spoilt([0.2, 0.7], spoil) {
                assert!(warns(&found, &["stuck", sensor]), "{value:?}: {found:?}");
                assert_eq!(found.status, Status::PoorFit);
            }
        }
    }
}

#[test]
fn a_wrong_unit_or_no_signal_is_a_poor_fit() {
    for (factor, shift) in [
        (1e3, 0.0),
        (1e-3, 0.0),
        (10.0, 0.0),
        (2.0, 0.0),
        (0.0, 0.0),
        (-1.0, 0.0),
        (1.0, 20.0),
    ] {
        for found in spoilt([0.2, 0.7], |slot, all| factor * all[slot] + shift) {
            assert_eq!(found.status, Status::PoorFit, "{factor} {shift}: {found:?}");
        }
    }
}

#[test]
fn a_source_outside_the_prior_is_never_clean() {
    for truth in [[1.05, 0.5], [0.3, -0.08]] {
        for found in spoilt(truth, |slot, all| all[slot]) {
            assert!(warns(&found, &["bound"]), "{found:?}");
        }
    }
}

#[test]
fn sensors_on_a_line_of_symmetry_leave_both_answers_open() {
    let on_the_line = |slot: usize, all: &[f64]| {
        if (3..6).contains(&(slot % 9)) {
            all[slot]
        } else {
            f64::NAN
        }
    };
    for found in spoilt([0.25, 0.7], on_the_line) {
        let x0 = &found.parameters[0];
        assert!(x0.lower < 0.25 && x0.upper > 0.75, "{found:?}");
        assert!(warns(&found, &["separate", "`x0`"]), "{found:?}");
    }
}

#[test]
fn a_sensor_that_has_come_off_is_named_despite_its_noise() {
    let problem = Problem::parse(tinyeki::problem::built_in("rod").unwrap(), "rod").unwrap();
    let (start, end) = problem.times().span();
    let times: Vec<f64> = (1..=200)
        .map(|step| start + (end - start) * f64::from(step) / 200.0)
        .collect();
    let solver = Solver::new(&problem).unwrap();
    let mut values = solver.readings(&[200.0, 10.0], &times).unwrap();
    let sensors = problem.sensors();
    for row in values.chunks_mut(sensors.len()) {
        row[sensors.len() - 1] = 0.0;
        row.iter_mut().for_each(|value| *value += 22.0);
    }
    let file = models::built_in("rod");
    let found = estimate(&file, &times, &with_noise(&values, 0.05, 1), None);
    let name = format!("`{}`", sensors[sensors.len() - 1].name);
    assert!(warns(&found, &["stuck", &name]), "{found:?}");
    assert_eq!(found.status, Status::PoorFit);
}
