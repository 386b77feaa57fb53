//! Stations: one model for any weather, through the command, as a user runs it.

mod accuracy;
mod boards;
mod drift;
mod faults;
mod format;
mod logs;
mod problems;
mod series;
mod tables;
mod walk_through;
mod windows;

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::Figure;
use tinyeki_tests::figures::station::{NOISE, TRUTH};
use tinyeki_tests::models;
use tinyeki_tests::streambed::{Row, add_noise, csv, rows};

/// The built-in `streambed`, with an exact instrument.
fn model() -> Vec<u8> {
    models::built_in("streambed-exact").bytes().to_vec()
}

#[track_caller]
fn assert_met(figures: &[Figure]) {
    (figures.iter()).for_each(|figure| println!("{}: {figure}", figure.name));
    assert!(!figures.iter().any(Figure::fails));
}

/// A folder with that model as `model.eki`.
fn folder() -> Folder {
    let folder = Folder::default();
    folder.write("model.eki", model());
    folder
}

/// Noisy rows at [`TRUTH`].
fn log(days: usize) -> Vec<Row> {
    let mut rows = rows(days, 1, |_| TRUTH);
    add_noise(&mut rows, NOISE, 1);
    rows
}

/// The results for these rows, whatever their status.
fn estimates(rows: &[Row], options: &str) -> Vec<Value> {
    let folder = folder();
    folder.write("log.csv", csv(rows));
    let run = folder.run(&format!(
        "tinyeki estimate model.eki log.csv --json {options}"
    ));
    assert!(matches!(run.status, Some(0 | 1)), "{run:#?}");
    run.json()
}

fn estimate(rows: &[Row]) -> Value {
    estimates(rows, "").remove(0)
}

/// A parameter's `mean`, `sd`, `lower` or `upper`.
fn figure(estimate: &Value, parameter: usize, name: &str) -> f64 {
    estimate["parameters"][parameter][name].as_f64().unwrap()
}

fn holds(estimate: &Value, parameter: usize, truth: f64) -> bool {
    (figure(estimate, parameter, "lower")..=figure(estimate, parameter, "upper")).contains(&truth)
}

fn warns(estimate: &Value, kind: &str) -> bool {
    estimate["warning_kinds"]
        .as_array()
        .unwrap()
        .contains(&kind.into())
}

/// Converged, within four of its own standard deviations of [`TRUTH`], and sharp.
#[track_caller]
fn assert_right(estimate: &Value) {
    assert_eq!(estimate["status"], "converged", "{estimate}");
    for (parameter, truth) in TRUTH.into_iter().enumerate() {
        let sd = figure(estimate, parameter, "sd");
        let miss = (figure(estimate, parameter, "mean") - truth).abs();
        assert!(miss < 4.0 * sd && sd < 0.02 * truth, "{estimate}");
    }
}
