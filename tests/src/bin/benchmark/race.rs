//! The command against the peer in `tests/peer`, on the same files and the same core.

use std::path::Path;

use serde_json::{Value, json};
use tinyeki::Settings;
use tinyeki::estimate::{Engine, Estimation};
use tinyeki::problem::Prior;
use tinyeki::snapshots::design;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::calibration::rmse;
use tinyeki_tests::figures::{Figure, NOISE_SHARES, PaperProblem, Subject, Target, Unit, accuracy};
use tinyeki_tests::models;

use crate::files::Files;
use crate::process;

const SPEED_RATIO: Target = Target::AtLeast(100.0);
/// The command gets this many files for each truth, so that it runs long enough to be timed. The
/// peer gets the first of them.
const FILES_PER_TRUTH: usize = 25;
const RUNS: usize = 3;
const PEER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peer/esmda.py");

pub fn run(subject: &Subject, paper: &PaperProblem, python: &Path) -> Vec<Figure> {
    let folder = Folder::default();
    let truths = subject.truths.len();
    let files = Files::write(&folder, subject, NOISE_SHARES[1], FILES_PER_TRUTH * truths);
    folder.write("model.eki", models::built_in(paper.name).bytes());
    folder.write("job.json", job(subject, paper, &files).to_string());

    let (mut our_seconds, mut peer_seconds) = (f64::INFINITY, f64::INFINITY);
    let (mut our_lines, mut report) = (String::new(), Value::Null);
    let mut from_arrays = [f64::INFINITY; 2];
    // By turns, so that both meet the same load on the machine.
    for _ in 0..RUNS {
        let ours = process::tinyeki(&folder, 1, &files.arguments());
        (our_seconds, our_lines) = (our_seconds.min(ours.cpu_seconds), ours.stdout);
        let peer = process::run(&folder, 1, python, [PEER, "job.json", "peer.jsonl"], &[0]);
        report = serde_json::from_str(&peer.stdout).expect("the peer reports in JSON");
        peer_seconds = peer_seconds.min(report["cpu_seconds"].as_f64().expect("the peer is timed"));
        let peer = report["arrays_seconds"]
            .as_f64()
            .expect("the peer is timed");
        let ours = library_seconds(subject, paper, &files);
        from_arrays = [from_arrays[0].min(ours), from_arrays[1].min(peer)];
    }
    let peer_lines = String::from_utf8_lossy(&folder.read("peer.jsonl")).into_owned();
    assert_eq!(our_lines.lines().count(), files.names.len());
    assert_eq!(peer_lines.lines().count(), truths);

    let (our_rate, peer_rate) = (
        files.names.len() as f64 / our_seconds,
        truths as f64 / peer_seconds,
    );
    let library_rate = files.names.len() as f64 / from_arrays[0];
    let library_ratio = library_rate / (truths as f64 / from_arrays[1]);
    let predictions: Vec<Vec<f64>> =
        serde_json::from_value(report["predictions"].take()).expect("the peer predicts");
    let peer_error = accuracy::mean_error(subject, predictions.into_iter());
    vec![
        Figure::new("Estimates a second", our_rate, Unit::Count),
        Figure::new("… the peer's", peer_rate, Unit::Count),
        Figure::new("Speed over the peer's", our_rate / peer_rate, Unit::Ratio)
            .against(SPEED_RATIO),
        Figure::new("The library's, from arrays", library_rate, Unit::Count),
        Figure::new("… over the peer's, from arrays", library_ratio, Unit::Ratio)
            .against(SPEED_RATIO),
        Figure::new(
            "RMSE",
            rmse(subject, our_lines.lines().map(means)),
            Unit::Error,
        ),
        Figure::new(
            "… the peer's",
            rmse(subject, peer_lines.lines().map(means)),
            Unit::Error,
        ),
        Figure::new(
            "Error of the peer's thin-plate surrogate",
            peer_error,
            Unit::Error,
        ),
    ]
}

/// The CPU time of the library's estimates from the files' numbers, as arrays.
fn library_seconds(subject: &Subject, paper: &PaperProblem, files: &Files) -> f64 {
    let (file, mut settings) = (models::built_in(paper.name), Settings::default());
    settings.noise_sd = Some(files.noise_sd as f32);
    let estimation = Estimation::new(file.model(), settings, Default::default()).expect(paper.name);
    let names = Vec::from_iter(file.model().sensors());
    let columns = |values: &Vec<f64>| {
        let column = |at: usize| Vec::from_iter(values[at..].iter().step_by(names.len()).copied());
        let sensors = names.iter().copied().zip((0..names.len()).map(column));
        Vec::from_iter([("time", subject.times.clone())].into_iter().chain(sensors))
    };
    let logs = Vec::from_iter(files.values.iter().map(columns));
    let start = process::thread_seconds();
    for log in &logs {
        let arrays = log.iter().map(|(name, values)| (name, values));
        std::hint::black_box(estimation.of_arrays(arrays, Engine::Surrogate)).expect(paper.name);
    }
    process::thread_seconds() - start
}

/// What `esmda.py` reads.
fn job(subject: &Subject, paper: &PaperProblem, files: &Files) -> Value {
    let parameters = subject.problem.parameters().iter().map(|parameter| {
        let (kind, location, scale) = match parameter.prior {
            Prior::Uniform { lower, upper } => ("uniform", lower, upper - lower),
            Prior::Normal { mean, sd } => ("normal", mean, sd),
            prior => panic!("the peer has no prior like {prior:?}"),
        };
        json!({"name": parameter.name, "prior": kind, "location": location, "scale": scale})
    });
    let points = design(&subject.problem, paper.paper_solves, 0).expect(paper.name);
    let solves = subject.solve_each(points);
    json!({
        "parameters": parameters.collect::<Value>(),
        "points": solves.iter().map(|it| &it.point).collect::<Vec<_>>(),
        "readings": solves.iter().map(|it| &it.readings).collect::<Vec<_>>(),
        "members": paper.paper_members,
        "noise_sd": files.noise_sd,
        "files": files.names[..subject.truths.len()],
        "predict_at": subject.truths.iter().map(|it| &it.point).collect::<Vec<_>>(),
    })
}

/// The parameters' means in a line of either side's results.
pub fn means(line: &str) -> Vec<f64> {
    let result: Value = serde_json::from_str(line).expect(line);
    let parameters = result["parameters"].as_array().expect(line);
    parameters
        .iter()
        .map(|it| it["mean"].as_f64().expect(line))
        .collect()
}
