//! An imperfect instrument: constants that are uncertain or set on site, and the budget.

mod budget;
mod built_ins;
mod files;
mod on_site;

use std::sync::LazyLock;

use serde_json::Value;
use tinyeki_tests::command::Folder;

/// A slab with one face heated, whose power and thermometer's depth differ between instruments.
const SLAB: &str = r#"
[parameters]
k = { log-uniform = [0.3, 3] }
[constants]
power = { value = 100, range = [20, 200], unit = "W/m2" }
thickness = { value = 0.05, sd = 0.001, unit = "m" }
depth = { value = 0.01, sd = 0.0002, range = [0.005, 0.015], unit = "m" }
capacity = 2e6
[domain]
interval = [0, "thickness"]
[equation]
capacity = "capacity"
conductivity = "k"
[boundary]
left = { flux = "power" }
[sensors]
near = { at = ["depth"] }
back = { at = ["thickness"] }
[time]
range = [60, 3600]
"#;

/// A folder with that problem as `slab.toml`, and its model as `slab.eki`.
fn slab() -> Folder {
    static MODEL: LazyLock<Vec<u8>> =
        LazyLock::new(|| trained(SLAB, "--solves 1024").read("model.eki"));
    let folder = Folder::default();
    folder.write("slab.toml", SLAB);
    folder.write("slab.eki", &*MODEL);
    folder
}

/// A folder with `problem.toml` and its `model.eki`.
fn trained(problem: &str, options: &str) -> Folder {
    let folder = Folder::default();
    folder.write("problem.toml", problem);
    folder.succeeds(&format!(
        "tinyeki train problem.toml -o model.eki {options}"
    ));
    folder
}

/// A figure of the first parameter.
fn figure(estimate: &Value, name: &str) -> f64 {
    estimate["parameters"][0][name].as_f64().expect(name)
}

fn holds(estimate: &Value, truth: f64) -> bool {
    (figure(estimate, "lower")..=figure(estimate, "upper")).contains(&truth)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found / expected - 1.0).abs() < share,
        "{found} for {expected}"
    );
}
