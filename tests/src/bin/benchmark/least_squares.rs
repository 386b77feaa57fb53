//! tinyeki against plain least squares: Levenberg–Marquardt on the chip, and SciPy on the host.

use std::path::Path;

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::{
    Figure, NOISE_SHARES, NoiseLevel, Subject, Target, Unit, board, workloads,
};
use tinyeki_tests::models;

use crate::files::Files;
use crate::process;

/// An answer is wrong if a parameter misses the truth by this share of its prior.
const WRONG: f64 = 0.1;
const SPEED_RATIO: Target = Target::AtLeast(15.0);
/// The published conductivity and storage of Sioux Flats, and its noise over its largest drawdown.
const SIOUX_FLATS: ([f64; 2], f64) = ([282.8, 4.208e-3], 0.006);
/// The files for the command and for SciPy: enough for each to be timed.
const FILES: [usize; 2] = [10_000, 500];
const SCIPY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peer/theis.py");
const FROM_ARRAYS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peer/arrays.py");
const PYTHON_SPEED_RATIO: Target = Target::AtLeast(8.0);

/// A column for each side on each problem.
pub fn on_the_chip(truths: usize) -> Vec<(&'static str, Vec<Figure>)> {
    let peer = board::run_script("peer/chip/build", &["lm"]);
    let peer = Some(Path::new(peer.trim()));
    let wells = (
        &workloads::pumping_test(truths),
        "pumping-test",
        SIOUX_FLATS.1,
    );
    let source = (&Subject::new("source", truths), "source", NOISE_SHARES[1]);
    vec![
        ("Pumping test: tinyeki", side(wells, None)),
        ("… the peer, on Theis's formula", side(wells, peer)),
        ("`source`: tinyeki", side(source, None)),
        ("… the peer, on the same surrogate", side(source, peer)),
    ]
}

fn side((subject, name, noise): (&Subject, &str, f64), firmware: Option<&Path>) -> Vec<Figure> {
    let file = models::built_in(name);
    let (model, priors) = (file.model(), subject.priors());
    let mut board = board::connect(model, firmware);
    let (mut costs, mut wrong) = (Vec::new(), 0);
    for (index, truth) in subject.truths.iter().enumerate() {
        let trial = subject.trial(index, noise);
        let (found, cost) = board::run(subject, model, &trial, NoiseLevel::Estimated, &mut board);
        // Values are compared by the share of the prior that lies below them.
        let is_near = |((prior, &truth), found): ((&tinyeki::problem::Prior, &f64), f32)| {
            let share = |value: f64| {
                (0..1000)
                    .filter(|&it| prior.quantile(f64::from(it) / 1e3) < value)
                    .count() as f64
                    / 1e3
            };
            (share(truth) - share(found.into())).abs() < WRONG
        };
        let means = found.parameters.iter().map(|it| it.mean);
        wrong += u32::from(!priors.iter().zip(&truth.point).zip(means).all(is_near));
        costs.push(cost);
    }
    let share = f64::from(wrong) / costs.len() as f64;
    let mut figures = workloads::summary(costs, None);
    figures.push(Figure::new("Wrong answers", share, Unit::Share));
    figures
}

/// The command against `tests/peer/theis.py`, on the same files and the same core.
pub fn on_the_host(python: &Path) -> Vec<(&'static str, Vec<Figure>)> {
    let (folder, mut subject) = (Folder::default(), workloads::pumping_test(0));
    subject.truths = subject.solve_each(vec![SIOUX_FLATS.0.to_vec()]);
    let files = Files::write(&folder, &subject, SIOUX_FLATS.1, FILES[0]);
    folder.write("model.eki", models::built_in("pumping-test").bytes());
    let command = format!("estimate model.eki --json {}", files.names.join(" "));
    let (mut our_rate, mut peer_rate) = (0.0_f64, 0.0_f64);
    // By turns, so that both meet the same load on the machine.
    for _ in 0..3 {
        let ours = process::tinyeki(&folder, 1, &command);
        let arguments = [SCIPY]
            .into_iter()
            .chain(files.names[..FILES[1]].iter().map(String::as_str));
        let peer = process::run(&folder, 1, python, arguments, &[0]);
        let report: Value = serde_json::from_str(&peer.stdout).expect("the peer reports in JSON");
        for (line, fit) in ours
            .stdout
            .lines()
            .zip(report["fits"].as_array().expect("it fits"))
        {
            let [ours, theirs] = [
                crate::race::means(line)[0],
                fit["means"][0].as_f64().expect(line),
            ];
            assert!((ours / theirs - 1.0).abs() < 0.005, "{ours} and {theirs}");
        }
        our_rate = our_rate.max(FILES[0] as f64 / ours.cpu_seconds);
        peer_rate =
            peer_rate.max(FILES[1] as f64 / report["cpu_seconds"].as_f64().expect("it is timed"));
    }
    let names = files.names[..FILES[1]].iter().map(String::as_str);
    let arguments = [FROM_ARRAYS, "model.eki"].into_iter().chain(names);
    let report = process::run(&folder, 1, python, arguments, &[0]).stdout;
    let report: Value = serde_json::from_str(&report).expect("it reports in JSON");
    let [in_python, scipy] = ["our_seconds", "peer_seconds"]
        .map(|side| FILES[1] as f64 / report[side].as_f64().expect("it is timed"));
    let figures = vec![
        Figure::new("Estimates a second", our_rate, Unit::Count),
        Figure::new("… SciPy's", peer_rate, Unit::Count),
        Figure::new("Speed over SciPy's", our_rate / peer_rate, Unit::Ratio).against(SPEED_RATIO),
        Figure::new("From Python's arrays, a second", in_python, Unit::Count),
        Figure::new("… SciPy's, from the same", scipy, Unit::Count),
        Figure::new(
            "Python's speed over SciPy's",
            in_python / scipy,
            Unit::Ratio,
        )
        .against(PYTHON_SPEED_RATIO),
    ];
    vec![("A test like Sioux Flats", figures)]
}
