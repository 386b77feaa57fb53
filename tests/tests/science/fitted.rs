//! `--fitted`, and the core's predictions.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use tinyeki::ModelFile;
use tinyeki::fitted::{Band, Fitted};
use tinyeki::job::{Estimating, Subject};
use tinyeki::readings::Source;
use tinyeki_core::{Error, Estimator, Settings};
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;
use tinyeki_tests::streambed::{ROWS_A_DAY, Row, SPACING, add_noise, csv, rows};

use super::{Dice, cooling, rms, share, trained, trials};

const NOISE: f64 = 0.03;
const DEAD_DAY: std::ops::Range<usize> = 2 * ROWS_A_DAY..3 * ROWS_A_DAY;

/// A streambed whose third sensor is virtual. It lies where the second does, whose truth is known.
static TWIN: LazyLock<ModelFile> = LazyLock::new(|| {
    let line = "twin = { at = [0.3], gain = 100, virtual = true }\n[time]";
    trained(&models::text("streambed-exact").replace("[time]", line))
});

/// Five days by another solver, as they truly are and as they are logged.
fn logs(seed: u64, series_noise: f64) -> [Vec<Row>; 2] {
    let dice = &mut Dice::new(seed);
    let truth = [dice.log_between(4e-7, 1.6e-6), dice.between(-6e-6, 8e-6)];
    let exact = rows(5, seed, |_| truth);
    let mut logged = exact.clone();
    add_noise(&mut logged, NOISE, seed);
    for value in logged.iter_mut().flat_map(|row| &mut row[1..3]) {
        *value += series_noise * dice.normal();
    }
    [exact, logged]
}

fn fitted(logged: &[Row]) -> Fitted {
    let (folder, mut job) = (Folder::default(), Estimating::default());
    folder.write("log.csv", csv(logged));
    job.logs = vec![Source::File(folder.path().join("log.csv"))];
    let take = &mut |_| ControlFlow::Continue(());
    (job.fit(Subject::Model(&TWIN), &|_| (), take).unwrap()).remove(0)
}

/// Each band of these rows and sensors, with its truth, in kelvin.
fn beside_truth(
    table: &Fitted,
    exact: &[Row],
    rows: std::ops::Range<usize>,
    sensors: &[usize],
) -> Vec<([f64; 3], f64)> {
    let cell = |row: usize, sensor: usize| {
        let Band {
            fit, lower, upper, ..
        } = table.rows[row].sensors[sensor].band.unwrap();
        let (gain, column) = [(1.0, 3), (1.0, 4), (100.0, 4)][sensor];
        (
            [fit, lower, upper].map(|it| f64::from(it) / gain),
            exact[row][column],
        )
    };
    Vec::from_iter(rows.flat_map(|row| sensors.iter().map(move |&sensor| cell(row, sensor))))
}

/// The bands hold the truth, and the fit's error and the bands' half width are below `most`.
#[track_caller]
fn assert_holds(what: &str, cells: &[([f64; 3], f64)], most: f64) {
    let held =
        share((cells.iter()).map(|([_, lower, upper], truth)| lower <= truth && truth <= upper));
    let error = rms(cells.iter().map(|([fit, ..], truth)| fit - truth));
    let width = rms(cells
        .iter()
        .map(|([_, lower, upper], _)| 0.5 * (upper - lower)));
    println!("{what}: {held:.3} hold, error {error:.4}, half width {width:.4}");
    assert!(held >= 0.85 && error < most && width < 2.0 * most);
}

#[test]
fn a_dead_day_is_filled_and_the_start_is_fitted() {
    for series_noise in [0.0, NOISE] {
        let mut cells = [const { Vec::new() }; 4];
        for seed in 0..trials(8) {
            let [exact, mut logged] = logs(seed, series_noise);
            logged[DEAD_DAY]
                .iter_mut()
                .for_each(|row| row[3..].fill(f64::NAN));
            logged[7][3] = -127.0;
            let table = fitted(&logged);
            assert_eq!(table.rows.len(), exact.len());
            let parts = [
                (DEAD_DAY, &[0, 1][..]),
                (DEAD_DAY, &[2]),
                (0..36, &[0, 1]),
                (0..36, &[2]),
            ];
            for (cells, (rows, sensors)) in cells.iter_mut().zip(parts) {
                cells.extend(beside_truth(&table, &exact, rows, sensors));
            }
        }
        println!("with noise of {series_noise} on the series");
        let names = [
            "dead day",
            "dead day, virtual",
            "first hours",
            "first hours, virtual",
        ];
        (names.iter().zip(&cells)).for_each(|(what, cells)| assert_holds(what, cells, NOISE / 2.0));
    }
}

#[test]
fn a_gap_in_the_series_has_no_fit_and_what_follows_starts_afresh() {
    let mut after = Vec::new();
    for seed in 0..trials(4) {
        let [exact, mut logged] = logs(seed, 0.0);
        logged[DEAD_DAY]
            .iter_mut()
            .for_each(|row| row[1..].fill(f64::NAN));
        logged[100][1..].fill(f64::NAN);
        let table = fitted(&logged);
        assert!((table.rows[DEAD_DAY].iter()).all(|row| row.sensors[0].band.is_none()));
        after.extend(beside_truth(&table, &exact, 100..101, &[0, 1, 2]));
        after.extend(beside_truth(
            &table,
            &exact,
            DEAD_DAY.end..DEAD_DAY.end + 36,
            &[0, 1, 2],
        ));
    }
    assert_holds("after a gap", &after, NOISE / 2.0);
}

#[test]
fn the_core_gives_a_virtual_sensor_s_present_value() {
    for series_noise in [0.0, NOISE] {
        let (mut early, mut late) = (Vec::new(), Vec::new());
        for seed in 0..trials(12) {
            let ([exact, logged], model) = (logs(seed, series_noise), TWIN.model());
            let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
            let mut estimator =
                Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
            for (index, row) in logged.iter().enumerate() {
                let [_, top, bottom, upper, lower] = row.map(|it| it as f32);
                estimator.measure(SPACING as f32, &[top, bottom]).unwrap();
                estimator.observe_now(0, upper).unwrap();
                estimator.observe_now(1, lower).unwrap();
                if index == 20 || (index > 2 * ROWS_A_DAY && index % 50 == 0) {
                    let found = estimator.predict_now(2).unwrap();
                    let band =
                        [found.mean, found.lower, found.upper].map(|it| f64::from(it) / 100.0);
                    if index == 20 { &mut early } else { &mut late }.push((band, exact[index][4]));
                }
            }
            assert_eq!(estimator.observe_now(2, 1500.0), Err(Error::UnknownSensor));
            estimator
                .measure(SPACING as f32, &[f32::NAN, 12.0])
                .unwrap();
            assert_eq!(estimator.predict_now(2), Err(Error::TimeNotCovered));
        }
        println!("with noise of {series_noise} on the series");
        assert_holds("three hours after the start", &early, 2.0);
        assert_holds("after two days", &late, NOISE / 2.0);
    }
}

#[test]
fn the_core_predicts_an_experiment_s_virtual_sensor() {
    let (model, mut held) = (cooling().model(), Vec::new());
    assert!(model.sensors().eq(["probe", "power"]) && model.sensors_read() == 1);
    for seed in 0..trials(100) {
        let dice = &mut Dice::new(seed);
        let (rate, start) = (dice.log_between(0.05, 0.5), dice.between(25.0, 75.0));
        let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
        let mut estimator = Estimator::new(&model, &mut workspace, Settings::default()).unwrap();
        for time in (1..=12).map(|it| 0.25 * f64::from(it)) {
            let value = start * (-rate * time).exp() + dice.normal();
            estimator.observe(0, time as f32, value as f32).unwrap();
        }
        let found = estimator.predict(1, 6.0).unwrap();
        let truth = 1000.0 * (2.0 + 0.1 * dice.normal()) * rate * start * (-6.0 * rate).exp();
        held.push((found.lower..=found.upper).contains(&(truth as f32)));
        assert!(found.upper - found.lower < 3.0 * found.mean, "{found:?}");
    }
    let held = share(held);
    println!("{held} hold");
    assert!(held >= 0.88);
}

#[test]
fn the_file_has_each_row_of_the_log_with_its_own_time() {
    let folder = Folder::default();
    folder.write("cooling.eki", cooling().bytes());
    let clock = [
        "00,50.0", "01,45.2", "02,", "04,33.5", "04,33.6", "08,22.5", "30,2.5",
    ];
    let rows = clock
        .map(|it| format!("2025-05-01 12:00:{it},7\n"))
        .concat();
    folder.write("log.csv", "When,probe,power\n".to_owned() + &rows);
    folder.succeeds("tinyeki estimate cooling.eki log.csv --noise-sd 0.1 --fitted fit.csv");
    let text = String::from_utf8(folder.read("fit.csv")).unwrap();
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(
        rows[0].join(" "),
        "When probe probe_fit probe_lower probe_upper power power_fit power_lower power_upper"
    );
    assert_eq!(rows.len(), 8, "{text}");
    assert_eq!(rows[3][..2], ["2025-05-01 12:00:02", ""]);
    assert_eq!(
        [rows[4][1], rows[5][1], rows[5][5], rows[7][2]],
        ["33.5", "33.6", "", ""]
    );
    let number = |column: usize| rows[3][column].parse::<f64>().unwrap();
    for (fit, truth) in [(2, 40.94), (6, 8187.0)] {
        assert!(number(fit + 1) < truth && truth < number(fit + 2), "{text}");
    }
    assert!(number(4) - number(3) < 0.3, "{text}");
    folder.refuses(
        "tinyeki estimate cooling.eki log.csv --fitted log.csv",
        "also an input",
    );
    folder.refuses(
        "tinyeki estimate cooling.eki log.csv --fitted a -o a",
        "a file of its own",
    );
    folder.refuses(
        "tinyeki estimate cooling.eki - --fitted a < log.csv",
        "standard input",
    );
}
