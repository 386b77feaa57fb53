//! `--from`, `--to`, `--window` and `--every`.

use serde_json::Value;
use tinyeki_tests::models;
use tinyeki_tests::streambed::{DAY, ROWS_A_DAY, add_noise, csv, rows};

use crate::{NOISE, assert_right, estimates, figure, folder, log};

fn days(estimate: &Value) -> [f64; 2] {
    ["from", "to"].map(|edge| estimate[edge].as_f64().unwrap() / DAY)
}

#[test]
fn each_week_of_a_year_follows_the_seasons() {
    let season = |time: f64| [5e-7, 8e-7, 1.2e-6, 6.5e-7][(time / (91.25 * DAY)) as usize];
    let mut year = rows(365, 5, |time| [season(time), 1e-6]);
    add_noise(&mut year, NOISE, 5);
    let weeks = estimates(&year, "--window 7d");
    assert_eq!(weeks.len(), 52);
    let mut worst: f64 = 0.0;
    for (index, week) in (0..).zip(&weeks) {
        assert_eq!(
            days(week),
            [index, index + 1].map(|edge| f64::from(7 * edge))
        );
        let [start, end] = days(week).map(|day| season(day * DAY));
        if start == end {
            worst = worst.max((figure(week, 0, "mean") / start - 1.0).abs());
            assert_eq!(week["status"], "converged");
        }
    }
    println!(
        "the worst week without a change is off by {:.2}%",
        100.0 * worst
    );
    assert!(worst < 0.015);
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
fn windows_that_make_no_sense_are_refused() {
    let folder = folder();
    folder.write("log.csv", csv(&log(2)));
    for (options, cause) in [
        ("--window 3d", "no whole window"),
        ("--every 1d", "--every needs --window"),
        ("--window 0", "--window"),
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
