//! A probe that is not where it should be, with its position among the unknowns.

use tinyeki::snapshots::draws;
use tinyeki::solver::Solver;

use crate::*;

const BALL: &str = r#"
    [parameters]
    k = { log-uniform = [0.2, 2] }
    h = { log-uniform = [30, 1000] }
    r1 = { uniform = [0.018, 0.022] }
    [domain]
    sphere = [0, 0.025]
    [equation]
    capacity = 4e6
    conductivity = "k"
    initial = 20
    [boundary]
    outer = { transfer = "h", ambient = 60 }
    [sensors]
    centre = { at = [0] }
    edge = { at = ["r1"] }
    [time]
    range = [0, 1800]"#;
const TRUTHS: usize = 300;

#[test]
fn the_intervals_hold_the_truth_wherever_the_probe_is() {
    let problem = Problem::parse(BALL, "ball.toml").unwrap();
    let file = trained(&problem, |_| ()).unwrap().file;
    let times: Vec<f64> = (1..=180).map(|row| 10.0 * f64::from(row)).collect();
    let solver = Solver::new(&problem).unwrap();
    let mut hits = [0; 3];
    for (seed, truth) in draws(&problem, TRUTHS, 99).iter().enumerate() {
        let readings = with_noise(&solver.readings(truth, &times).unwrap(), 0.5, seed as u64);
        let found = estimate(&file, &times, &readings, None);
        for (count, hit) in hits.iter_mut().zip(holds(&found, truth)) {
            *count += usize::from(hit);
        }
    }
    println!("of {TRUTHS} intervals each, {hits:?} hold the truth");
    assert!(
        hits.iter().all(|&count| 100 * count >= 88 * TRUTHS),
        "{hits:?}"
    );
}
