//! The command, end to end, on a cooling slab whose readings have a closed form.

mod estimate;
mod instruments;
mod limits;
mod loggers;
mod output;
mod readings;
mod refine;
mod report;
mod simulate;
mod snapshots;

use std::f64::consts::PI;
use std::sync::OnceLock;

use serde_json::Value;
use tinyeki_tests::command::Folder;

const PROBLEM: &str = include_str!("../../data/slab.toml");
/// `k`, `peak` and `far.offset`.
const TRUTH: [f64; 3] = [4e-5, 50.0, 6.0];

/// The readings of `near` and `far`.
fn exact([k, peak, offset]: [f64; 3], time: f64) -> [f64; 2] {
    let middle = peak * (-k * PI * PI * time).exp();
    [middle, middle * (0.2 * PI).sin() + offset]
}

/// An hour's log, every five minutes, rounded as a logger would. `clock` writes the time.
fn log_with(header: &str, clock: impl Fn(u32) -> String) -> String {
    let row = |seconds: u32| {
        let [near, far] = exact(TRUTH, seconds.into());
        format!("{},{near:.2},{far:.2}\n", clock(seconds))
    };
    format!(
        "{header}\n{}",
        (0..=3600).step_by(300).map(row).collect::<String>()
    )
}

fn log() -> String {
    log_with("time,near,far", |seconds| seconds.to_string())
}

/// A folder with `slab.toml`, `slab.eki` and `log.csv`.
fn slab() -> Folder {
    static MODEL: OnceLock<Vec<u8>> = OnceLock::new();
    let folder = Folder::default();
    folder.write("slab.toml", PROBLEM);
    folder.write("log.csv", log());
    let model = MODEL.get_or_init(|| {
        folder.succeeds("tinyeki train slab.toml --solves 512 -o slab.eki");
        folder.read("slab.eki")
    });
    folder.write("slab.eki", model);
    folder
}

/// The first `count` parameters of an estimate are within half a percent of the truth.
#[track_caller]
fn assert_finds_truth(estimate: &Value, count: usize) {
    for (index, truth) in TRUTH.iter().enumerate().take(count) {
        let mean = estimate["parameters"][index]["mean"].as_f64().unwrap();
        assert!((mean / truth - 1.0).abs() < 5e-3, "{estimate}");
    }
}
