//! What goes wrong with measured series in the field, and what each fault gets.

use tinyeki_core::{Error, Estimator, Settings, Status, Warning};
use tinyeki_tests::models;
use tinyeki_tests::streambed::{DAY, ROWS_A_DAY, Row, SPACING, add_noise, csv, rows};

use crate::{NOISE, TRUTH, assert_right, estimate, estimates, figure, folder, holds, log, warns};

#[test]
fn a_series_without_a_column_is_named() {
    let folder = folder();
    folder.write("log.csv", csv(&log(1)).replace("bottom", "battery"));
    folder.refuses("tinyeki estimate model.eki log.csv", "`bottom`");
    folder.refuses("tinyeki predict model.eki --at D=1e-6,v=0", "--measured");
    folder.run("tinyeki estimate model.eki log.csv --column bottom=battery -o result.txt");
    assert!(!folder.read("result.txt").is_empty());
}

#[test]
fn missing_cells_and_short_gaps_are_bridged() {
    let mut rows = log(5);
    let whole = estimate(&rows);
    for index in (20..rows.len()).step_by(17) {
        rows[index][1 + index % 2] = f64::NAN;
    }
    rows.drain(300..303);
    let bridged = estimate(&rows);
    assert_right(&bridged);
    assert!(!warns(&bridged, "gap"), "{bridged}");
    assert_eq!(
        bridged["readings"].as_u64(),
        whole["readings"].as_u64().map(|count| count - 6)
    );
}

#[test]
fn a_long_gap_warns_and_adds_no_bias() {
    for hours in [2, 7, 60] {
        let gap = 2 * ROWS_A_DAY..2 * ROWS_A_DAY + 6 * hours;
        let (mut outage, mut dead) = (log(8), log(8));
        outage.drain(gap.clone());
        dead[gap].iter_mut().for_each(|row| row[1] = f64::NAN);
        for found in [estimate(&outage), estimate(&dead)] {
            assert_right(&found);
            assert!(warns(&found, "gap"), "{found}");
        }
    }
    // A row from the bench, days before the rest.
    let mut rows = log(8);
    rows.drain(1..3 * ROWS_A_DAY);
    assert_right(&estimate(&rows));
}

#[test]
fn a_value_outside_its_range_warns_and_adds_no_bias() {
    let mut rows = log(5);
    (rows[0][1], rows[200][1], rows[333][2]) = (85.0, -127.0, -9999.0);
    rows[400..460].iter_mut().for_each(|row| row[2] = -127.0);
    let found = estimate(&rows);
    assert_right(&found);
    assert!(
        found["warnings"]
            .to_string()
            .contains("`bottom` leaves its range of 0.0 to 35.0 in 61 rows, first with -9999.0 at time 199800.0 s"),
        "{found}"
    );
}

#[test]
fn a_log_that_runs_backward_reads_as_the_clean_file() {
    let mut rows = log(3);
    let forward = estimate(&rows);
    rows.reverse();
    assert_eq!(estimate(&rows)["parameters"], forward["parameters"]);
}

#[test]
fn series_need_not_share_the_times_of_the_sensors() {
    let (folder, rows) = (folder(), log(5));
    let column = |index: usize, first: usize, stride: usize| -> String {
        let rows = rows[first..].iter().step_by(stride);
        rows.map(|row| format!("{},{}\n", row[0], row[index]))
            .collect()
    };
    for (name, text) in [
        ("a", column(1, 0, 1)),
        ("b", column(2, 1, 6)),
        ("c", column(3, 2, 3)),
        ("d", column(4, 0, 2)),
    ] {
        folder.write(name, text);
    }
    let run = folder.succeeds("tinyeki estimate model.eki top=a bottom=b T20=c T30=d --json");
    assert_right(&run.json()[0]);
}

#[test]
fn rows_closer_than_the_step_are_used() {
    // A straight line between rows is what drove the process, and the readings are smooth.
    let between = |pair: &[Row], share: f64| -> Row {
        std::array::from_fn(|at| pair[0][at] + share * (pair[1][at] - pair[0][at]))
    };
    let coarse = rows(3, 1, |_| TRUTH);
    let shares = [0.0, 0.02, 0.1, 0.15, 0.5, 0.9];
    let mut close: Vec<Row> = coarse
        .windows(2)
        .flat_map(|pair| shares.map(|share| between(pair, share)))
        .collect();
    add_noise(&mut close, NOISE, 1);
    let found = estimate(&close);
    assert_right(&found);
    assert!(
        found["readings"].as_u64() > Some(19 * close.len() as u64 / 10),
        "{found}"
    );
}

#[test]
fn a_log_too_short_for_its_start_is_never_confident() {
    for count in [1, 3, 12, 30] {
        let found = estimate(&log(1)[..count]);
        assert!(
            holds(&found, 0, TRUTH[0]) && holds(&found, 1, TRUTH[1]),
            "{found}"
        );
        assert!(figure(&found, 0, "sd") > 0.1 * TRUTH[0], "{found}");
        assert_ne!(found["warnings"], serde_json::json!([]), "{found}");
    }
}

#[test]
fn series_that_hardly_move_give_wide_intervals() {
    for jitter in [0.0, NOISE] {
        let still = |index| [index as f64 * SPACING, 10.0, 10.0, 10.0, 10.0];
        let mut rows: Vec<Row> = (0..20 * ROWS_A_DAY).map(still).collect();
        add_noise(&mut rows, jitter, 2);
        rows.iter_mut().for_each(|row| row[1..].rotate_left(2));
        add_noise(&mut rows, NOISE, 3);
        let found = estimate(&rows);
        assert!(warns(&found, "still"), "{found}");
        assert!(
            holds(&found, 0, 4e-7) && holds(&found, 0, 1.2e-6),
            "{found}"
        );
    }
}

#[test]
fn spikes_in_the_readings_are_left_out() {
    let mut rows = log(5);
    for (index, value) in [
        (0, 85.0),
        (1, 85.0),
        (9, 0.0),
        (250, -127.0),
        (600, -9999.0),
    ] {
        rows[index][3] = value;
    }
    let found = estimate(&rows);
    assert_right(&found);
    assert!(
        warns(&found, "spike") && found["rejected"].as_u64() >= Some(3),
        "{found}"
    );

    // A warning gives the log's own time, even where that starts below zero.
    let mut rows = log(3);
    rows[250][3] = -127.0;
    let found = estimates(&rows, "--start 86400").remove(0);
    assert!(
        found["warnings"]
            .to_string()
            .contains("-127.0 at time 63600.0 s"),
        "{found}"
    );
}

#[test]
fn faults_in_a_dated_log_are_named_by_their_dates() {
    let (folder, mut rows) = (folder(), log(4));
    (rows[100][1], rows[250][3], rows[400][1]) = (85.0, -127.0, -127.0);
    let mut text = "time,top,bottom,T20,T30\n".to_owned();
    for [time, top, bottom, upper, lower] in rows {
        let minutes = time as u32 / 60;
        let (day, hour, minute) = (1 + minutes / 1440, minutes / 60 % 24, minutes % 60);
        text += &format!("2025-04-{day:02} {hour:02}:{minute:02},{top},{bottom},{upper},{lower}\n");
    }
    folder.write("log.csv", text);
    let run = folder.succeeds("tinyeki estimate model.eki log.csv --window 2d --json");
    let windows = run.json();
    for (window, fault) in [
        (0, "once, with 85.0 at 2025-04-01 16:40;"),
        (0, "spike: -127.0 at 2025-04-02 17:40 was"),
        (1, "once, with -127.0 at 2025-04-03 18:40;"),
    ] {
        let said = windows[window]["warnings"].to_string();
        assert!(said.contains(fault), "{said}");
    }
}

#[test]
fn a_column_that_freezes_is_named() {
    // The core names a series, as it does on a board, and keeps no more than the time at which it stuck.
    for (column, name, times) in [
        (1, "series `top`", "from time 259200.0 s on"),
        (3, "sensor `T20`", "from 259200 to 345000 s"),
    ] {
        let mut rows = log(10);
        let value = rows[3 * ROWS_A_DAY][column];
        (rows[3 * ROWS_A_DAY..4 * ROWS_A_DAY].iter_mut()).for_each(|row| row[column] = value);
        let windows = estimates(&rows, "--window 5d");
        let said = windows[0]["warnings"].to_string();
        assert!(said.contains(&format!("{name} stays at")), "{said}");
        assert!(said.contains(times), "{said}");
        assert!(holds(&windows[0], 0, TRUTH[0]), "{}", windows[0]);
        assert!(!windows[1]["warnings"].to_string().contains("stays at"));
    }
    // Rounding repeats values too, and makes the residuals correlated.
    let mut rows = self::rows(10, 1, |_| TRUTH);
    (rows.iter_mut().flat_map(|row| &mut row[1..]))
        .for_each(|it| *it = (*it * 16.0).round() / 16.0);
    let found = estimate(&rows);
    assert!(
        !found["warnings"].to_string().contains("stays at"),
        "{found}"
    );
}

#[test]
fn ten_years_bring_no_drift() {
    let file = models::built_in("streambed-exact");
    let (model, settings) = (file.model(), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
    assert_eq!(estimator.observe(0, 1.0, 10.0), Err(Error::IsAStation));
    assert_eq!(
        estimator.measure(-1.0, &[10.0; 2]),
        Err(Error::InvalidInterval)
    );
    assert_eq!(estimator.measure(1.0, &[10.0]), Err(Error::WrongShape));

    // The same twenty days come again and again, so their last week must always give the same.
    let (rows, mut means) = (log(20), Vec::new());
    for _ in 0..183 {
        for &[time, top, bottom, upper, lower] in &rows {
            if time == 13.0 * DAY {
                estimator.forget(0.0).unwrap();
            }
            estimator
                .measure(SPACING as f32, &[top as f32, bottom as f32])
                .unwrap();
            estimator.observe_now(0, upper as f32).unwrap();
            estimator.observe_now(1, lower as f32).unwrap();
        }
        means.push(estimator.run().unwrap().parameters().next().unwrap().mean);
    }
    assert!((f64::from(means[0]) / TRUTH[0] - 1.0).abs() < 0.01);
    assert!(
        means
            .iter()
            .all(|mean| (mean / means[0] - 1.0).abs() < 1e-4),
        "{means:?}"
    );
}

#[test]
fn an_estimate_from_remembered_readings_alone_is_not_converged() {
    let file = models::built_in("streambed-exact");
    let (model, settings) = (file.model(), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
    for (day, rows) in log(5).chunks(ROWS_A_DAY).enumerate() {
        let is_dead = day == 3;
        for row in rows {
            let [_, top, bottom, upper, _] = row.map(|value| value as f32);
            estimator.measure(SPACING as f32, &[top, bottom]).unwrap();
            if !is_dead {
                estimator.observe_now(0, upper).unwrap();
            }
        }
        let found = estimator.run().unwrap();
        let is_warned = found.warnings().any(|it| it == Warning::StartingUp);
        let is_converged = found.summary().status == Status::Converged;
        assert_eq!((is_converged, is_warned), (!is_dead, is_dead), "day {day}");
        estimator.forget(0.5).unwrap();
    }
}

#[test]
fn a_few_steps_of_rounding_give_no_confident_answer() {
    // The same process with a fiftieth of the weather, as under ice, read by DS18B20s.
    let mut rows = rows(20, 1, |_| TRUTH);
    (rows.iter_mut().flat_map(|row| &mut row[1..]))
        .for_each(|it| *it = (16.0 * (2.0 + *it / 50.0)).round() / 16.0);
    let days = estimates(&rows, "--window 1d");
    let is_held = |day: &&_| holds(day, 0, TRUTH[0]) && holds(day, 1, TRUTH[1]);
    assert!(days.iter().filter(is_held).count() >= 18, "{days:#?}");
    assert!(days.iter().any(|day| warns(day, "rounded")));
}
