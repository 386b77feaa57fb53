//! With a stated noise, a model is accurate wherever that noise is small.

use tinyeki::snapshots::{Snapshots, design, draws};
use tinyeki::training::train_on;

use crate::*;

/// A pulse carried past a sensor, by the closed form for an unbounded stream, and a slow tail.
fn pulse(point: &[f64], time: f64) -> f64 {
    let [travel, peclet] = [point[0], point[1]];
    let late = time / travel;
    let front = (-peclet * (1.0 - late).powi(2) / (4.0 * late)).exp() / late.powf(1.5);
    front + 0.02 * late.powi(8) / (1.0 + late.powi(9))
}

/// Trains two sensors on 256 solves, at 240 times from 0.5 to 20.
fn model(sensors: &str, readings: fn(&[f64], f64) -> [f64; 2]) -> (Problem, Trained) {
    let text = format!(
        "[parameters]\ntravel = {{ uniform = [0.9, 1.1] }}\npeclet = {{ log-uniform = [80, 300] }}\n\
         [time]\nrange = [0.5, 20]\n[sensors]\n{sensors}"
    );
    let problem = Problem::parse(&text, "pulse.toml").unwrap();
    let points = design(&problem, 256, 0).unwrap();
    let times = times(240);
    let solve = |point: &Vec<f64>| times.iter().flat_map(|&t| readings(point, t)).collect();
    let snapshots = Snapshots {
        readings: points.iter().map(solve).collect(),
        points,
        times,
    };
    let trained = train_on(&problem, snapshots, &Options::default(), &|_| ()).unwrap();
    assert_eq!(trained.warnings, [""; 0]);
    (problem, trained)
}

fn times(count: u32) -> Vec<f64> {
    let time = |step| 0.5 * 40f64.powf(f64::from(step) / f64::from(count - 1));
    (0..count).map(time).collect()
}

/// Each sensor's largest error on fresh draws, over `noise` at the exact reading.
fn worst_errors(
    (problem, trained): &(Problem, Trained),
    readings: fn(&[f64], f64) -> [f64; 2],
    noise: fn([f64; 2]) -> [f64; 2],
) -> [f64; 2] {
    let (times, mut worst) = (times(97), [0.0f64; 2]);
    for point in draws(problem, 20, 1) {
        let predicted = trained.file.predict(&point, &times).unwrap();
        for (&time, predicted) in times.iter().zip(predicted.chunks(2)) {
            let exact = readings(&point, time);
            for sensor in 0..2 {
                let error = (predicted[sensor] - exact[sensor]).abs() / noise(exact)[sensor];
                worst[sensor] = worst[sensor].max(error);
            }
        }
    }
    worst
}

#[test]
fn a_tail_a_thousand_times_below_the_peak_is_within_a_percent() {
    let readings = |point: &[f64], time| [pulse(point, time), -1e-6 * pulse(point, 1.5 * time)];
    let model = model("up = {}\ndown = {}\n[noise]\nrelative = 0.05", readings);
    assert!(pulse(&[1.0, 100.0], 20.0) < 1.1e-3);
    let worst = worst_errors(&model, readings, |[up, down]| {
        [up.max(1e-4), down.abs().max(1e-10)]
    });
    assert!(worst.iter().all(|&error| error < 0.01), "{worst:?}");
}

#[test]
fn sensors_of_different_units_are_each_well_within_their_noise() {
    let readings = |point: &[f64], time: f64| {
        [
            1e5 + 3e3 * (-time / point[0]).exp(),
            2e-9 * (time / point[1]).sqrt(),
        ]
    };
    let sensors = "pressure = { unit = 'Pa', noise = { sd = 10 } }\n\
                   gap = { unit = 'm', noise = { resolution = 1e-11 } }";
    let model = model(sensors, readings);
    let worst = worst_errors(&model, readings, |_| [10.0, 3e-12]);
    assert!(worst.iter().all(|&error| error < 0.5), "{worst:?}");
    assert!(model.1.file.model().units().eq(["Pa", "m"]));
}

#[test]
fn readings_that_cross_zero_or_stand_on_a_large_offset_still_train() {
    let readings = |point: &[f64], time: f64| {
        [
            (time.ln() / point[0]).sin(),
            (-time * 30.0 / point[1]).exp(),
        ]
    };
    let sensors =
        "wave = {}\nlevel = { offset = { uniform = [0.5, 1] } }\n[noise]\nrelative = 0.02";
    let model = model(sensors, readings);
    let with_median = |point: &[f64], time: f64| {
        [
            (time.ln() / point[0]).sin(),
            0.75 + (-time * 30.0 / point[1]).exp(),
        ]
    };
    let worst = worst_errors(&model, with_median, |exact| {
        exact.map(|y| 0.02 * y.hypot(0.1))
    });
    assert!(worst.iter().all(|&error| error < 0.5), "{worst:?}");
}

#[test]
fn a_tail_above_an_unknown_background_is_right_and_gives_the_background() {
    let readings = |point: &[f64], time| [pulse(point, time), 1.0];
    let sensors = "salt = { offset = { uniform = [0, 0.004] } }\n\
                   other = { offset = { normal = [0, 0.1] } }\n[noise]\nrelative = 0.05\nsd = 1e-4";
    let model = model(sensors, readings);
    let with_median = |point: &[f64], time| [pulse(point, time) + 0.002, 1.0];
    let worst = worst_errors(&model, with_median, |exact| exact);
    assert!(worst[0] < 0.03, "{worst:?}");

    let (truth, times) = ([1.02, 150.0, 0.0007, 0.05], times(100));
    let row = |&time: &f64| [pulse(&truth, time) + truth[2], 1.0 + truth[3]];
    let log: Vec<f64> = times.iter().flat_map(row).collect();
    let found = estimate(&model.1.file, &times, &log, None);
    assert!(holds(&found, &truth).all(|held| held), "{found:?}");
    let background = &found.parameters[2];
    assert!(
        background.name == "salt.offset" && background.sd < 1e-4,
        "{found:?}"
    );
}

#[test]
fn sensors_of_different_units_each_give_their_parameter() {
    let text = "[parameters]\na = { uniform = [1, 2] }\nb = { uniform = [1, 2] }\n\
                [equation]\nloss = 1\nsource = 'a'\ninitial = 'b'\n[time]\nrange = [0, 4]\n[sensors]\n\
                small = { gain = '1e-6 / a', noise = { relative = 0.01 } }\n\
                large = { gain = 1e5, offset = 1e6, noise = { sd = 1e4 } }";
    let problem = Problem::parse(text, "body.toml").unwrap();
    let (truth, times) = ([1.3, 1.7], [0.1, 0.3, 0.6, 1.0, 1.5, 2.0, 3.0, 4.0]);
    let row = |time: &f64| {
        let u = 1.3 + 0.4 * (-time).exp();
        [1e-6 * u / 1.3, 1e5 * u + 1e6]
    };
    let log: Vec<f64> = times.iter().flat_map(row).collect();
    let file = trained(&problem, |options| options.solves = Some(256))
        .unwrap()
        .file;
    let found = estimate(&file, &times, &log, None);
    assert!(holds(&found, &truth).all(|held| held), "{found:?}");
    // The large sensor alone gives the level, to 0.1 over the root of its eight readings.
    assert!(
        (0.025..0.045).contains(&found.parameters[0].sd),
        "{found:?}"
    );

    let beyond = Problem::parse(&text.replace("1e-6", "1e-9"), "body.toml").unwrap();
    let refusal = trained(&beyond, |options| options.solves = Some(16)).unwrap_err();
    assert!(refusal.to_string().contains("noises differ"), "{refusal}");
}
