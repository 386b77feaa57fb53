//! Logs on which release 0.2 was confidently wrong or warned in vain, through the command.

use serde_json::Value;
use tinyeki_tests::command::{Folder, project};
use tinyeki_tests::models;

use crate::{figure, holds, warns};

fn stored(name: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/data/series/{name}"))).unwrap()
}

/// A folder with this problem's model.
fn trained(problem: String) -> Folder {
    let folder = Folder::default();
    folder.write("problem.toml", problem);
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    folder
}

fn built_in(name: &str) -> Folder {
    let folder = Folder::default();
    folder.write("model.eki", models::built_in(name).bytes());
    folder
}

/// In `arguments`, `@` stands for the folder of the logs.
fn estimates(folder: &Folder, arguments: &str) -> Vec<Value> {
    let arguments = arguments.replace('@', "\"$SRC\"/tests/data/series/");
    let command = format!("tinyeki estimate model.eki {arguments} --json");
    folder.succeeds(&command).json()
}

fn estimate(folder: &Folder, arguments: &str) -> Value {
    estimates(folder, arguments).remove(0)
}

fn says(estimate: &Value, words: &str) -> bool {
    estimate["warnings"].to_string().contains(words)
}

#[test]
fn a_calm_spell_holds_the_truth_and_names_the_noise() {
    let found = estimate(&built_in("soil-exact"), "@calm-series-noise.csv");
    assert!(holds(&found, 0, 1.13e-6), "{found}");
    assert!(
        says(&found, "noise of the measured series `T_1_1_1`"),
        "{found}"
    );
}

#[test]
fn coarse_rows_hold_the_truth_with_lines_and_with_curves() {
    let lines = built_in("streambed-exact");
    let curves =
        trained(models::text("streambed-exact").replace("{ range", "{ between = 'smooth', range"));
    for (log, flow) in [
        ("@hourly-rows.csv", 7.32e-6),
        ("@four-hourly-rows.csv", 0.0),
    ] {
        let [lines, curves] = [&lines, &curves].map(|folder| estimate(folder, log));
        assert!(
            holds(&lines, 1, flow) && says(&lines, "between = \\\"smooth\\\""),
            "{lines}"
        );
        assert!(holds(&curves, 1, flow), "{curves}");
        assert!(
            figure(&curves, 1, "sd") < figure(&lines, 1, "sd"),
            "{curves}"
        );
    }
    // The solver draws the same curve as the core.
    curves.write("log.csv", stored("hourly-rows.csv"));
    assert!(tinyeki_tests::figures::station::model_error(&curves, "D=8e-7,v=3e-6") < 2e-3);
}

#[test]
fn hourly_means_beside_closer_readings_hold_the_truth() {
    let folder = trained(stored("one-sensor.toml").replace("top = {", "top = { between = 'mean',"));
    let found = estimate(&folder, "@means-stamped-at-end.csv top=@hourly-means.csv");
    assert!(
        holds(&found, 0, 5e-7) && figure(&found, 0, "sd") < 1e-8,
        "{found}"
    );
}

#[test]
fn daily_totals_do_as_well_as_when_shifted_by_hand() {
    let held = estimate(&trained(stored("rain.toml")), "@totals-shifted.csv");
    let folder = trained(stored("rain.toml").replace("hold = true", "between = 'mean'"));
    let found = estimate(&folder, "@totals-stamped-at-end.csv");
    assert!(
        holds(&found, 0, 0.05) && !warns(&found, "dropout"),
        "{found}"
    );
    assert!(
        figure(&found, 0, "sd") < 1.5 * figure(&held, 0, "sd"),
        "{found}\n{held}"
    );
}

#[test]
fn a_series_that_drops_to_zero_is_named_on_a_board_too() {
    let folder = built_in("soil-exact");
    let log = stored("series-drops-to-zero.csv");
    folder.write(
        "log.csv",
        log.replace("top,upper,lower,bottom", "T_1_1_1,T_1_2_1,T_1_3_1,T_1_4_1"),
    );
    let days = crate::boards::on_board(&folder, "netduinoplus2", "--window 1d");
    assert_eq!(days.len(), 4);
    for day in &days {
        assert!(holds(day, 0, 5e-7), "{day}");
        assert!(says(day, "`T_1_4_1` drops out, first at time"), "{day}");
        assert!(says(day, "`T_1_4_1` has a gap after time"), "{day}");
    }
}

#[test]
fn a_reversed_probe_is_named_and_a_slow_series_is_not() {
    let folder = built_in("streambed-exact");
    let reversed = estimate(&folder, "@reversed-streambed.csv");
    assert!(
        says(&reversed, "`bottom` swings more than `top`"),
        "{reversed}"
    );
    for options in ["", "--window 5d"] {
        for found in estimates(&folder, &format!("@false-stuck.csv {options}")) {
            assert!(
                !says(&found, "stuck") && !warns(&found, "reversed"),
                "{found}"
            );
        }
    }
}

#[test]
fn columns_that_are_logged_as_they_change_have_no_gap() {
    let folder = trained(stored("one-sensor.toml"));
    let [changes, rows] =
        ["@logged-on-change.csv", "@logged-at-every-row.csv"].map(|log| estimate(&folder, log));
    assert!(
        holds(&changes, 0, 5e-7) && !warns(&changes, "gap"),
        "{changes}"
    );
    let miss = figure(&changes, 0, "mean") / figure(&rows, 0, "mean") - 1.0;
    assert!(miss.abs() < 0.01, "{changes}\n{rows}");
}

#[test]
fn a_wide_prior_on_a_time_constant_keeps_the_offset() {
    let [wide, narrow] = ["[0.1, 300]", "[0.1, 3]"].map(|prior| {
        let folder = trained(stored("river.toml").replace("[0.1, 300]", prior));
        estimate(&folder, "Head=@river-head.csv riv=@river-level.csv")
    });
    assert!(
        holds(&narrow, 2, figure(&wide, 2, "mean")),
        "{wide}\n{narrow}"
    );
    assert!(
        figure(&wide, 2, "sd") < 2.0 * figure(&narrow, 2, "sd"),
        "{wide}\n{narrow}"
    );
}
