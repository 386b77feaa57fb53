//! Models of format version 3 and saved states of version 1 keep opening. Never change what is stored.
//!
//! Each has a problem, a model, the solver's readings, the estimate from them with a stated noise, and
//! the state after the last row.

use serde_json::Value;
use tinyeki_core::Estimator;
use tinyeki_tests::command::Folder;

use crate::frozen::assert_as_stored;
use crate::*;

/// Between them they have each section of the format. Each has its workspace in words.
const STORED: [(&str, usize); 2] = [("probe", 715), ("flow", 699)];
const NOISE_SD: f32 = 0.05;

#[test]
fn stored_models_of_version_3_give_the_stored_estimates_in_the_same_workspace() {
    for (name, words) in STORED {
        let path = format!("{DATA}/v3/{name}");
        Problem::open(format!("{path}.toml")).unwrap();
        let file = ModelFile::open(format!("{path}.eki")).unwrap();
        let needed = file.model().workspace_len(&Settings::default());
        assert!(
            file.model().format_version() == 3 && needed <= words,
            "{name}: {needed}"
        );

        let command =
            format!("tinyeki estimate '{path}.eki' '{path}.csv' --json --noise-sd {NOISE_SD}");
        let found = Folder::default().succeeds(&command).json().remove(0);
        assert_as_stored(&found, &format!("{path}.json"), 0.05);
    }
}

#[test]
fn stored_states_give_the_stored_estimates_and_are_saved_as_they_were() {
    for (name, words) in STORED {
        let read = |extension| std::fs::read(format!("{DATA}/v3/{name}.{extension}")).unwrap();
        let (file, state) = (
            ModelFile::open(format!("{DATA}/v3/{name}.eki")).unwrap(),
            read("state"),
        );
        let (mut workspace, mut settings) = (vec![0.0; words], Settings::default());
        settings.noise_sd = Some(NOISE_SD);
        let mut estimator = Estimator::new(&file.model(), &mut workspace, settings).unwrap();
        estimator.restore(&state).unwrap();
        let mut again = vec![0; state.len()];
        assert_eq!(estimator.save(&mut again), Ok(state.len()));
        assert_eq!(again, state, "{name}");

        let then: Value = serde_json::from_slice(&read("json")).unwrap();
        let found = estimator.run().unwrap();
        assert_eq!(found.summary().readings, then["readings"]);
        for (found, then) in found
            .parameters()
            .zip(then["parameters"].as_array().unwrap())
        {
            let [mean, sd] = ["mean", "sd"].map(|key| then[key].as_f64().unwrap() as f32);
            let moved = (found.mean - mean).abs().max((found.sd - sd).abs());
            assert!(moved < 0.05 * sd, "{name}: {found:?} {then}");
        }
    }
}
