//! Files of format version 1 keep opening, with the same results. Never change what is stored.
//!
//! For each name, `data/v1` holds a problem, its model, noise-free readings by the solver, and the
//! estimate that the model gave from them with a stated noise level.

use tinyeki::readings::Source;
use tinyeki::solver::Solver;

use crate::*;

/// Between them they have listed times, a range with switches, unknown offsets, a gain, a random
/// field, each kind of prior and an attachment.
const STORED: [(&str, &[f64], f32); 4] = [
    ("source", &[0.2, 0.7], 1e-3),
    ("rod", &[200.0, 10.0], 0.05),
    ("pumping-test", &[280.0, 4e-3], 4e-3),
    ("field", &[0.5, -1.0, 0.3], 1e-4),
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
        let found: serde_json::Value = serde_json::from_str(&found).unwrap();
        let then: serde_json::Value =
            serde_json::from_slice(&std::fs::read(stored(name, "json")).unwrap()).unwrap();
        for key in ["status", "readings"] {
            assert_eq!(found[key], then[key], "{name}");
        }
        // The readings are now summed in another order, and a start that leads back to the first
        // answer gets no search of its own. That moves each figure by under 1% of its uncertainty.
        let number = |value: &serde_json::Value| value.as_f64().unwrap();
        let [found_all, then_all] = [&found, &then].map(|it| it["parameters"].as_array().unwrap());
        assert_eq!(found_all.len(), then_all.len());
        for (found, then) in found_all.iter().zip(then_all) {
            assert_eq!(
                (&found["name"], &found["unit"]),
                (&then["name"], &then["unit"])
            );
            for key in ["mean", "sd", "lower", "upper"] {
                let moved = number(&found[key]) - number(&then[key]);
                assert!(moved.abs() < 0.01 * number(&then["sd"]), "{found} {then}");
            }
        }
        let moved = number(&found["rms_residual"]) - number(&then["rms_residual"]);
        assert!(moved.abs() < 0.01 * f64::from(noise_sd), "{name}: {moved}");
    }
}
