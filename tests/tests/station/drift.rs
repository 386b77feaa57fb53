//! Unknowns that drift: a flow that changes, and a level that wanders.

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::drift::{
    DIFFUSIVITY, FLOOD, Flow, LAYER, SWING, flow_csv, wandering_level, well, well_csv,
};
use tinyeki_tests::models;
use tinyeki_tests::streambed::{self, DAY, ROWS_A_DAY};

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
fn tracking_on_the_board_costs_no_more_than_it_did() {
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
    assert!(
        figure(found, 1, "sd") < 0.035 && !warns(found, "drift"),
        "{found}"
    );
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
fn boards_track_with_the_bits_of_the_host() {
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

/// A slow layer lags far behind its flow, and what tracking misses of that is the same in every week.
#[test]
fn months_of_tracking_do_not_make_a_constant_surer_than_it_is() {
    let (folder, slow) = (with_model("changing-flow"), 4.2e-7);
    let mut rows = streambed::rows_in(LAYER, 90, 5, |time| [slow, (SWING.at)(time)]);
    streambed::add_noise(&mut rows, 0.03, 5);
    folder.write("log.csv", flow_csv(&rows));
    let found = folder
        .succeeds("tinyeki estimate model.eki log.csv --json")
        .json()
        .remove(0);
    let [mean, sd] = ["mean", "sd"].map(|key| figure(&found, 0, key));
    assert!(
        (mean - slow).abs() < 3.0 * sd && sd < 0.02 * slow,
        "{found}"
    );
}

#[test]
fn every_needs_a_window_or_a_drift() {
    let run = crate::folder().run("tinyeki estimate model.eki log.csv --every 1h");
    assert!(
        run.status == Some(2) && run.stderr.contains("`drift`"),
        "{run:#?}"
    );
}

/// The `sd` that a warning suggests for this unknown.
fn suggested(estimate: &Value, name: &str) -> Option<f64> {
    let mut warnings = estimate["warnings"]
        .as_array()?
        .iter()
        .filter_map(Value::as_str);
    let sentence =
        warnings.rfind(|it| it.contains(&format!("`{name}`")) && it.contains("drift = "))?;
    assert!(warns(estimate, "drift"));
    sentence
        .split("sd = ")
        .nth(1)?
        .split(',')
        .next()?
        .parse()
        .ok()
}

/// A folder with the model of a problem whose `drift` is taken out.
fn without_drift(name: &str) -> Folder {
    let (folder, text) = (Folder::default(), models::text(name));
    let (before, after) = text.split_once(", drift = {").unwrap();
    folder.write(
        "problem.toml",
        format!("{before}{}", after.split_once('}').unwrap().1),
    );
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    folder
}

#[test]
fn a_parameter_that_has_changed_gets_a_warning_with_a_figure() {
    let folder = without_drift("changing-flow");
    folder.write("log.csv", flow_csv(&SWING.rows(6, 1)));
    // Short windows see little of the change, and least where the flow turns.
    for (windows, fewest) in [("", 1), ("--window 2d", 2), ("--window 6h", 6)] {
        let found = folder
            .run(&format!(
                "tinyeki estimate model.eki log.csv --json {windows}"
            ))
            .json();
        let figures: Vec<_> = found.iter().filter_map(|it| suggested(it, "v")).collect();
        assert!(figures.len() >= fewest, "{found:?}");
        assert!(
            // A drift of 2e-6 a day follows this flow well, and so does anything near that.
            figures.iter().all(|sd| (8e-7..5e-6).contains(sd)),
            "{figures:?}"
        );
    }
    let steady = Flow {
        name: "",
        at: |_| 2e-6,
    };
    folder.write("log.csv", flow_csv(&steady.rows(6, 1)));
    assert!(
        !estimates(&folder, "log.csv --window 6h")
            .iter()
            .any(|it| warns(it, "drift"))
    );
}

#[test]
fn a_level_that_wanders_gets_a_figure_unless_the_stated_one_is_right() {
    let [plain, drifting] = [
        without_drift("wandering-level"),
        with_model("wandering-level"),
    ];
    for (folder, wander, is_warned) in [
        (&plain, 0.01, true),
        (&plain, 0.0, false),
        (&drifting, 0.01, false),
        (&drifting, 0.0005, true),
    ] {
        folder.write("log.csv", well_csv(&well(7, wander)));
        let found = &folder
            .run("tinyeki estimate model.eki log.csv --json")
            .json()[0];
        let ratio = suggested(found, "wl.offset").map(|sd| sd / wander);
        assert_eq!(ratio.is_some(), is_warned, "{found}");
        assert!(
            ratio.is_none_or(|ratio| (0.4..2.5).contains(&ratio)),
            "{found}"
        );
    }
}

/// With release 0.2's constant offsets, a soil that warmed widened these intervals a hundredfold.
#[test]
fn rounds_of_an_experiment_keep_its_constants_and_free_what_drifts() {
    use tinyeki::problem::Problem;
    use tinyeki_core::{Estimator, Settings};

    let problem = Problem::parse(&models::text("drifting-rounds"), "rounds").unwrap();
    let (solver, file) = (
        tinyeki::solver::Solver::new(&problem).unwrap(),
        models::built_in("drifting-rounds"),
    );
    let (model, settings) = (file.model(), Settings::default());
    let mut workspace = vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, &mut workspace, settings).unwrap();
    let (times, mut widths): (Vec<f64>, _) = ((0..180).map(f64::from).collect(), Vec::new());
    for round in 0..6 {
        let (conductivity, warming) = (0.8 + 0.15 * f64::from(round), 0.1 * f64::from(round));
        estimator.forget(1.0).unwrap();
        let readings = solver.readings(&[conductivity, 2e6], &times).unwrap();
        for ((index, reading), time) in (180 * round..).zip(readings).zip(&times) {
            let noise = 0.02 * (f64::from(index * index).sin() * 1e4).fract();
            estimator
                .observe(0, *time as f32, (15.0 + warming + reading + noise) as f32)
                .unwrap();
        }
        let found: Vec<_> = estimator.run().unwrap().parameters().collect();
        for (found, truth) in found.iter().zip([conductivity, 2e6, 15.0 + warming]) {
            assert!(
                (found.mean - truth as f32).abs() < 3.5 * found.sd,
                "{round}: {found:?}"
            );
        }
        widths.push(found[1].sd / found[1].mean);
    }
    assert!(
        widths[5] < 0.6 * widths[0] && widths[5] < 0.01,
        "{widths:?}"
    );
}

#[test]
fn a_drift_that_makes_no_sense_is_refused_at_its_place() {
    for (wrong, cause) in [
        (r#"sd = -0.01, per = "1d""#, "cannot be negative"),
        ("sd = 0.01", "needs `per`"),
        ("sd = 0.01, per = 0", "above 0"),
        ("sd = 0.01, per = 24, days = 1", "days"),
    ] {
        let text = models::text("wandering-level").replace(r#"sd = 0.01, per = "1d""#, wrong);
        let error = tinyeki::problem::Problem::parse(&text, "well.toml")
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(cause) && error.contains("well.toml: line 11"),
            "{error}"
        );
    }
}
