//! Files of format versions 1 and 2 keep opening, with the same results. Never change what is stored.
//!
//! For each name, `data` holds a problem, its model, noise-free readings by the solver, and the
//! estimate that the model gave from them with a stated noise level.

use serde_json::Value;
use tinyeki::readings::Source;
use tinyeki::solver::Solver;
use tinyeki_tests::command::Folder;

use crate::*;

/// Between them they have listed times, a range with switches, unknown offsets, a gain, a random
/// field, each kind of prior and an attachment.
const STORED: [(&str, &[f64], f32); 4] = [
    ("source", &[0.2, 0.7], 1e-3),
    ("rod", &[200.0, 10.0], 0.05),
    ("pumping-test", &[280.0, 4e-3], 4e-3),
    ("field", &[0.5, -1.0, 0.3], 1e-4),
];

/// Between them they have a known and an unknown start, a series that holds, units, and noise that
/// differs between sensors or grows with the reading. Each has its values, and its workspace in words.
const STORED_V2: [(&str, &str, usize); 3] = [
    ("layer", "D=7e-7,v=1e-6", 428),
    ("heater", "k=1.3", 339),
    ("tail", "k=0.7,rate=2.2", 222),
];

fn stored(name: &str, extension: &str) -> String {
    format!("{DATA}/v1/{name}.{extension}")
}

#[test]
fn stored_problems_give_the_stored_readings() {
    for (name, point, _) in STORED {
        let text = std::fs::read_to_string(stored(name, "csv")).unwrap();
        let rows = text
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()));
        let rows: Vec<Vec<f64>> = rows.map(Iterator::collect).collect();
        let times: Vec<f64> = rows.iter().map(|row| row[0]).collect();
        let exact: Vec<f64> = rows.iter().flat_map(|row| &row[1..]).copied().collect();
        let largest = exact
            .iter()
            .fold(0.0, |largest, value| value.abs().max(largest));

        let problem = Problem::open(stored(name, "toml")).unwrap();
        let solved = Solver::new(&problem)
            .unwrap()
            .readings(point, &times)
            .unwrap();
        let offsets = problem
            .sensors()
            .iter()
            .map(|s| s.unknown_offset.map_or(0.0, |prior| prior.quantile(0.5)));
        for ((solved, offset), exact) in solved.iter().zip(offsets.cycle()).zip(&exact) {
            assert!(
                (solved + offset - exact).abs() < 1e-5 * largest,
                "{name}: {solved} {exact}"
            );
        }
    }
}

#[test]
fn stored_models_need_no_more_workspace_than_their_exported_code_has() {
    for ((name, ..), words) in STORED.into_iter().zip([527, 512, 245, 329]) {
        let file = ModelFile::open(stored(name, "eki")).unwrap();
        let needed = file.model().workspace_len(&Settings::default());
        assert!(needed <= words, "{name}: {needed}");
    }
}

#[test]
fn stored_models_give_the_stored_estimates() {
    for (name, _, noise_sd) in STORED {
        let file = ModelFile::open(stored(name, "eki")).unwrap();
        let mut settings = Settings::default();
        settings.noise_sd = Some(noise_sd);
        let estimation = Estimation::new(file.model(), settings, Default::default()).unwrap();
        let source = Source::File(stored(name, "csv").into());
        let found = estimation
            .of_source(&source, Engine::Surrogate)
            .unwrap()
            .to_json();
        let found: Value = serde_json::from_str(&found).unwrap();
        // The readings are now summed in another order, and a start that leads back to the first
        // answer gets no search of its own. That moves each figure by under 1% of its uncertainty.
        assert_as_stored(&found, &stored(name, "json"), 0.01);
    }
}

/// No figure has moved by more than this share of its uncertainty.
#[track_caller]
pub fn assert_as_stored(found: &Value, path: &str, share: f64) {
    let then: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    for key in ["status", "readings"] {
        assert_eq!(found[key], then[key], "{path}");
    }
    let number = |value: &Value| value.as_f64().unwrap();
    let [found_all, then_all] = [found, &then].map(|it| it["parameters"].as_array().unwrap());
    assert_eq!(found_all.len(), then_all.len());
    for (found, then) in found_all.iter().zip(then_all) {
        assert_eq!(
            (&found["name"], &found["unit"]),
            (&then["name"], &then["unit"])
        );
        for key in ["mean", "sd", "lower", "upper"] {
            let moved = number(&found[key]) - number(&then[key]);
            assert!(moved.abs() < share * number(&then["sd"]), "{found} {then}");
        }
    }
    let moved = number(&found["rms_residual"]) - number(&then["rms_residual"]);
    assert!(
        moved.abs() < share * number(&then["noise_sd"]),
        "{path}: {moved}"
    );
}

#[test]
fn stored_problems_of_version_2_give_the_stored_readings() {
    let folder = Folder::default();
    for (name, at, _) in STORED_V2 {
        let path = format!("'{DATA}/v2/{name}'");
        let exact = folder.succeeds(&format!("cat {path}.csv")).rows();
        let times: Vec<_> = exact.iter().map(|row| row[0].to_string()).collect();
        let rows = match name {
            "tail" => format!("--times {}", times.join(",")),
            _ => format!("--measured {path}.csv"),
        };
        let solved = folder
            .succeeds(&format!("tinyeki solve {path}.toml --at {at} {rows}"))
            .rows();
        assert_eq!(solved.len(), exact.len());
        for column in 0..exact[0].len() {
            let largest = exact
                .iter()
                .map(|row| row[column].abs())
                .fold(0.0, f64::max);
            for (solved, exact) in solved.iter().zip(&exact) {
                assert!(
                    (solved[column] - exact[column]).abs() < 1e-5 * largest,
                    "{name}: {solved:?}"
                );
            }
        }
    }
}

#[test]
fn stored_models_of_version_2_give_the_stored_estimates_in_the_same_workspace() {
    for (name, _, words) in STORED_V2 {
        let path = format!("{DATA}/v2/{name}");
        let file = ModelFile::open(format!("{path}.eki")).unwrap();
        let needed = file.model().workspace_len(&Settings::default());
        assert!(
            file.model().format_version() == 2 && needed <= words,
            "{name}: {needed}"
        );

        // The others state their noise themselves.
        let noise = if name == "layer" {
            "--noise-sd 0.05"
        } else {
            ""
        };
        let command = format!("tinyeki estimate '{path}.eki' '{path}.csv' --json {noise}");
        let found = Folder::default().succeeds(&command).json().remove(0);
        assert_as_stored(&found, &format!("{path}.json"), 0.05);
        assert_eq!(found["warnings"], serde_json::json!([]), "{name}");
    }
}
