//! Synthetic logs in the forms that real loggers export, each with a known truth.

use tinyeki_tests::command::project;

use super::*;

/// A folder with the logs, and the model of `problem` as `model.eki`.
fn trained(problem: &str) -> Folder {
    let folder = Folder::default();
    for entry in std::fs::read_dir(project("tests/data/loggers")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        folder.write(name, std::fs::read(&path).unwrap());
    }
    folder.succeeds(&format!("tinyeki train {problem}.toml -o model.eki"));
    folder
}

/// Each estimate's first parameter is within 1.5% of its truth, and its warnings begin as given.
#[track_caller]
fn assert_finds(folder: &Folder, arguments: &str, truths: &[f64], warnings: &[&str]) {
    let estimates =
        (folder.succeeds(&format!("tinyeki estimate model.eki --json {arguments}"))).json();
    assert_eq!(estimates.len(), truths.len(), "{arguments}");
    for (estimate, truth) in estimates.iter().zip(truths) {
        let mean = estimate["parameters"][0]["mean"].as_f64().unwrap();
        let said = estimate["warnings"].as_array().unwrap();
        let is_said = |(said, start): (&Value, &&str)| said.as_str().unwrap().starts_with(start);
        assert!(
            (mean / truth - 1.0).abs() < 0.015
                && said.len() == warnings.len()
                && said.iter().zip(warnings).all(is_said),
            "{arguments}: {estimate}"
        );
    }
}

#[test]
fn a_station_s_log_in_each_form_gives_the_truth() {
    let folder = trained("soil");
    for log in [
        "unix-ms.csv",
        "nanoseconds.csv",
        "zone-name.csv",
        "days.csv",
        "lines.jsonl",
        "without-top.csv top=late-top.csv --from 2025-05-04T01:00",
    ] {
        assert_finds(&folder, log, &[5e-7], &[]);
    }
    for (log, warning) in [
        (
            "without-top.csv top=late-top.csv",
            "96 of the 289 readings lie before the measured series `top` begins",
        ),
        (
            "two-sheets.xlsx",
            "only the first sheet, `Config 1`, is read, and not the rows on `Config 2`",
        ),
        (
            "clock-unset.csv --to 3d",
            "skipped 2 rows dated from 1970-01-01",
        ),
        (
            "old-dates.csv",
            "the rows at midnight still have the date of the day before",
        ),
    ] {
        assert_finds(&folder, log, &[5e-7], &[warning]);
    }
}

#[test]
fn a_series_that_ends_after_the_last_reading_leaves_no_gap() {
    let logs = "wl=well-wl.csv baro=well-baro.csv other=well-other.csv";
    assert_finds(&trained("well"), logs, &[3.0], &[]);
}

#[test]
fn units_are_converted_or_said_to_be_unchecked() {
    let folder = trained("level");
    for log in ["feet.lev", "feet-unnamed.lev"] {
        let unit =
            "the unit is not checked in `a [m]`, since no heading names it, though line 4 has `ft`";
        assert_finds(&folder, &format!("{log} --column a=2"), &[10.0], &[unit]);
    }
    let folder = trained("temperature");
    assert_finds(&folder, "ports.csv --column a=2", &[20.0], &[]);
    assert_finds(&folder, "ports.csv --column 'a=Port 2'", &[15.0], &[]);
    assert_finds(&folder, "two-ports.csv --column a=2", &[20.0], &[]);
    assert_finds(&folder, "settings.lev --column a=3", &[12.5], &[]);
    assert_finds(&trained("milliamps"), "milliamps.txt", &[0.6], &[]);
}

#[test]
fn settings_are_no_header_and_times_may_be_absent() {
    let folder = trained("decay");
    for log in [
        "settings.lvm --column Mean1=2",
        "no-times.lvm --row-spacing 0.25s",
        "no-times.csv --row-spacing 250ms",
    ] {
        assert_finds(&folder, log, &[5.0], &[]);
    }
}

#[test]
fn the_baseline_of_a_flash_counts() {
    assert_finds(&trained("flash"), "flash.csv", &[10.0], &[]);
}

#[test]
fn each_pulse_of_a_train_gets_an_estimate() {
    let folder = trained("pulses");
    for option in ["--run-every 70min", "--run-column cycle", "--each-run"] {
        let arguments = format!("pulses.csv {option}");
        assert_finds(
            &folder,
            &arguments,
            &[2e-15, 5e-15, 1e-14],
            &["skipped 1 reading outside"],
        );
    }
}
