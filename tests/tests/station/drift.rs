//! Unknowns that drift: a flow that changes, and a level that wanders.

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::drift::{DIFFUSIVITY, FLOOD, SWING, flow_csv, wandering_level};
use tinyeki_tests::models;
use tinyeki_tests::streambed::{DAY, ROWS_A_DAY};

use crate::boards::on_board;
use crate::{assert_met, figure, holds, warns};

const CASES: &str = r#""$SRC"/tests/data/cases"#;

fn with_model(name: &str) -> Folder {
    let folder = Folder::default();
    folder.write("model.eki", models::built_in(name).bytes());
    folder
}

fn estimates(folder: &Folder, arguments: &str) -> Vec<Value> {
    let command = format!("tinyeki estimate model.eki {arguments} --json");
    folder.succeeds(&command).json()
}

#[test]
fn a_flow_is_followed_by_the_hour() {
    assert_met(&[SWING.accuracy(2), FLOOD.accuracy(2)].concat());
}

#[test]
fn tracking_keeps_within_its_budget_on_the_board() {
    assert_met(&SWING.on_the_board(1, None));
}

#[test]
fn a_wandering_level_costs_no_more_than_it_must() {
    assert_met(&wandering_level(40));
}

/// Release 0.2 gave an efficiency of 0.28 to 0.71, and the time constant's prior.
#[test]
fn the_wandering_level_of_another_simulator_gives_its_efficiency() {
    let log = format!("{CASES}/wandering-level/readings.csv");
    let found = &estimates(&with_model("wandering-level"), &log)[0];
    assert!(holds(found, 0, 3.0) && holds(found, 1, 0.7), "{found}");
    assert!(figure(found, 1, "sd") < 0.032, "{found}");
    assert_eq!(found["warnings"], Value::Array(Vec::new()));
}

#[test]
fn each_estimate_is_at_its_hour_and_does_not_depend_on_the_others() {
    let folder = with_model("changing-flow");
    let log = format!("{CASES}/changing-flow/readings.csv");
    let hourly = estimates(&folder, &format!("{log} --every 1h"));
    let truths = folder.succeeds(&format!("cat {log}")).rows();
    assert_eq!(hourly.len(), 192);
    let mut held = 0;
    for (estimate, row) in hourly.iter().zip(truths.iter().step_by(6).skip(1)) {
        assert_eq!([&estimate["from"], &estimate["to"]], [0.0, row[0]]);
        held += usize::from(holds(estimate, 1, row[5]));
    }
    assert!(held > 180, "{held}");
    let once = &estimates(&folder, &log)[0];
    assert_eq!(once["parameters"], hourly[191]["parameters"]);
    assert!((figure(once, 0, "mean") / DIFFUSIVITY - 1.0).abs() < 0.01);
}

#[test]
fn each_board_tracks_with_the_bits_of_the_host() {
    let (folder, mut rows) = (with_model("changing-flow"), SWING.rows(2, 3));
    rows.drain(120..200);
    folder.write("log.csv", flow_csv(&rows));
    for board in ["netduinoplus2", "microbit", "riscv32"] {
        let found = on_board(&folder, board, "--every 12h");
        let gaps: Vec<_> = found.iter().map(|it| warns(it, "gap")).collect();
        assert_eq!(gaps, [false, false, true, false]);
    }
}

#[test]
fn a_year_with_a_gap_and_resets_neither_collapses_nor_wanders() {
    use tinyeki_core::{Estimator, Settings, Status};

    let (file, rows) = (models::built_in("changing-flow"), SWING.rows(365, 4));
    let (model, settings) = (file.model(), Settings::default());
    let mut state = vec![0; model.state_len()];
    let mut workspaces = [(); 2].map(|()| vec![0.0; model.workspace_len(&settings)]);
    let [steady, reset] = &mut workspaces;
    let mut steady = Estimator::new(&model, steady, settings).unwrap();
    steady.save(&mut state).unwrap();
    let (mut last, mut held, mut days) = (0.0, 0, 0);
    for (day, rows) in rows.chunks(ROWS_A_DAY).enumerate() {
        if (100..110).contains(&day) {
            continue;
        }
        let mut reset = Estimator::new(&model, reset, settings).unwrap();
        reset.restore(&state).unwrap();
        let follow = |estimator: &mut Estimator| {
            let mut last = last;
            for &[time, top, bottom, upper, lower] in rows {
                let elapsed = time - std::mem::replace(&mut last, time);
                estimator
                    .measure(elapsed as f32, &[top as f32, bottom as f32])
                    .unwrap();
                estimator.observe_now(0, upper as f32).unwrap();
                estimator.observe_now(1, lower as f32).unwrap();
            }
            let estimate = estimator.run().unwrap();
            assert_eq!(estimate.summary().status, Status::Converged, "day {day}");
            let found: Vec<_> = estimate.parameters().collect();
            estimator.forget(1.0).unwrap();
            found
        };
        let found = follow(&mut steady);
        assert_eq!(found, follow(&mut reset));
        reset.save(&mut state).unwrap();
        last = rows[ROWS_A_DAY - 1][0];
        let (diffusivity, flow) = (found[0], found[1]);
        assert!((2e-7..1.5e-6).contains(&flow.sd), "day {day}: {flow:?}");
        let miss = f64::from(diffusivity.mean) / DIFFUSIVITY - 1.0;
        assert!(
            last < 10.0 * DAY || miss.abs() < 0.007,
            "day {day}: {diffusivity:?}"
        );
        held += u32::from((flow.lower..flow.upper).contains(&((SWING.at)(last) as f32)));
        days += 1;
    }
    assert!(10 * held > 9 * days, "{held} of {days}");
}

#[test]
fn every_needs_a_window_or_a_drift() {
    let run = crate::folder().run("tinyeki estimate model.eki log.csv --every 1h");
    assert!(
        run.status == Some(2) && run.stderr.contains("`drift`"),
        "{run:#?}"
    );
}
