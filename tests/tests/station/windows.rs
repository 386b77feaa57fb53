//! `--from`, `--to`, `--window` and `--every`.

use serde_json::Value;
use tinyeki_tests::figures::station;
use tinyeki_tests::models;
use tinyeki_tests::streambed::{DAY, ROWS_A_DAY, csv};

use crate::{assert_met, assert_right, estimates, figure, folder, log, model};

fn days(estimate: &Value) -> [f64; 2] {
    ["from", "to"].map(|edge| estimate[edge].as_f64().unwrap() / DAY)
}

#[test]
fn each_week_of_a_year_follows_the_seasons() {
    assert_met(&[station::seasons(&model(), station::CELSIUS)]);
}

#[test]
fn a_window_is_the_estimate_between_its_edges() {
    let rows = log(8);
    let windows = estimates(&rows, "--window 3d --every 2d --from 1d");
    assert_eq!(
        windows.iter().map(days).collect::<Vec<_>>(),
        [[1.0, 4.0], [3.0, 6.0], [5.0, 8.0]]
    );
    windows.iter().for_each(assert_right);
    let alone = estimates(&rows, "--from 72h --to 518399").remove(0);
    assert_eq!(alone["readings"], 6 * ROWS_A_DAY);
    for parameter in 0..2 {
        let [one, other] = [&alone, &windows[1]].map(|it| figure(it, parameter, "mean"));
        assert!((one - other).abs() < 0.2 * figure(&alone, parameter, "sd"));
    }
    let sparse = estimates(&rows, "--window 1d --every 3d --to 7d");
    assert_eq!(
        sparse.iter().map(days).collect::<Vec<_>>(),
        [[0.0, 1.0], [3.0, 4.0], [6.0, 7.0]]
    );
}

#[test]
fn a_window_without_readings_is_named_and_spares_the_others() {
    let (mut silent, mut absent) = (log(12), log(12));
    silent[4 * ROWS_A_DAY..8 * ROWS_A_DAY]
        .iter_mut()
        .for_each(|row| row[3..].fill(f64::NAN));
    absent.drain(4 * ROWS_A_DAY..8 * ROWS_A_DAY);
    for rows in [silent, absent] {
        let windows = estimates(&rows, "--window 4d");
        assert_eq!(
            windows.iter().map(days).collect::<Vec<_>>(),
            [[0.0, 4.0], [8.0, 12.0]]
        );
        windows.iter().for_each(assert_right);
        assert!(
            windows[1]["warnings"]
                .to_string()
                .contains("no readings from 345600 to 691200 s")
        );
    }
}

#[test]
fn rows_that_fill_no_last_window_get_a_note() {
    let folder = folder();
    folder.write("log.csv", csv(&log(8)[..=7 * ROWS_A_DAY]));
    for (options, rest) in [
        ("--window 3d", Some("518400 to 604800 s")),
        ("--window 4d --every 2d", Some("518400 to 604800 s")),
        ("--window 2d --to 5d", Some("345600 to 432000 s")),
        ("--window 2d --every 3d", Some("518400 to 604800 s")),
        ("--window 2d --every 4d", None),
        ("--window 3.5d", None),
        ("--to 5d", None),
    ] {
        let run = folder.succeeds(&format!("tinyeki estimate model.eki log.csv {options}"));
        let said = format!("{} do not fill another window", rest.unwrap_or_default());
        assert_eq!(run.stderr.contains(&said), rest.is_some(), "{run:#?}");
    }
}

#[test]
fn windows_that_make_no_sense_are_refused() {
    let folder = folder();
    folder.write("log.csv", csv(&log(2)));
    for (options, cause) in [
        ("--window 3d", "no whole window"),
        ("--every 1d", "--every needs --window"),
        ("--window 0", "--window"),
        ("--window 7", "give its unit"),
        ("--window 1d --every 1s", "limit"),
        ("--from 2d --to 1d", "later than"),
        ("--from 9d", "no reading"),
        ("--from 2025-04-01", "--from"),
    ] {
        folder.refuses(
            &format!("tinyeki estimate model.eki log.csv {options}"),
            cause,
        );
    }
}

#[test]
fn an_experiment_has_windows_too() {
    let folder = folder();
    folder.write("rod.eki", models::built_in("rod").bytes());
    folder.succeeds("tinyeki predict rod.eki --at k=200,h=10 --noise 0.001 -o log.csv");
    let counts = |options: &str| -> Vec<u64> {
        let results = folder
            .succeeds(&format!(
                "tinyeki estimate rod.eki log.csv --json {options}"
            ))
            .json();
        assert!(
            results
                .iter()
                .all(|it| (figure(it, 0, "mean") / 200.0 - 1.0).abs() < 0.2)
        );
        results
            .iter()
            .map(|it| it["readings"].as_u64().unwrap())
            .collect()
    };
    // Three sensors, every 48 s up to 2400 s.
    assert_eq!(counts("--to 20min"), [75]);
    assert_eq!(counts("--from 0 --window 1200"), [72, 75]);
}

#[test]
fn the_report_draws_the_windows_and_the_series() {
    let folder = folder();
    folder.write("log.csv", csv(&log(20)));
    folder.succeeds("tinyeki estimate model.eki log.csv --window 5d --report page.html");
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    for caption in [
        "D",
        "v",
        "top",
        "bottom",
        "T20",
        "T30: readings less the fit",
    ] {
        assert!(
            page.contains(&format!("<figcaption>{caption}</figcaption>")),
            "{caption}"
        );
    }
    assert!(page.contains("4 windows, 4 converged") && page.contains("time (days)"));
}

#[test]
fn the_report_of_a_stretch_draws_only_that() {
    let folder = folder();
    folder.write("log.csv", csv(&log(20)));
    folder.succeeds("tinyeki estimate model.eki log.csv --from 4d --to 5d --report page.html");
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    let (_, chart) = page.split_once("<figcaption>T20</figcaption>").unwrap();
    let (chart, _) = chart.split_once("</svg>").unwrap();
    assert_eq!(chart.matches("<circle").count(), 145);
}

#[test]
fn the_report_draws_the_runs_of_a_file_in_order() {
    let folder = folder();
    folder.write("rod.eki", models::built_in("rod").bytes());
    folder.succeeds(
        "set -e
        for k in 150 250 200; do tinyeki predict rod.eki --at k=$k,h=10 --noise 0.001 -o $k.csv; done
        (cat 150.csv; tail -qn +2 250.csv 200.csv) > runs.csv
        tinyeki estimate rod.eki runs.csv --each-run --report page.html",
    );
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    let (_, runs) = page.split_once("runs.csv: 3 runs in order").unwrap();
    let (chart, _) = runs.split_once("</svg>").unwrap();
    // A picture's `y` runs downward.
    let depths: Vec<f64> = (chart.split("cy=\"").skip(1))
        .map(|point| point.split('"').next().unwrap().parse().unwrap())
        .collect();
    assert!(
        matches!(depths[..], [low, high, middle] if high < middle && middle < low),
        "{depths:?}"
    );
}
