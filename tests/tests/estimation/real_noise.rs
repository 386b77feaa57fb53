//! Single logs whose noise is not white, or is stated. `figures.rs` has the shares over many truths.

use std::sync::LazyLock;

use tinyeki::estimate::Direct;
use tinyeki::readings::Source;
use tinyeki::solver::Solver;
use tinyeki_core::{Model, Status};

use crate::*;

const BALL: &str = include_str!("../../data/problems/ball.toml");
static BALL_MODEL: LazyLock<ModelFile> = LazyLock::new(|| model_of(BALL));

fn model_of(text: &str) -> ModelFile {
    trained(&Problem::parse(text, "problem").unwrap(), |_| ())
        .unwrap()
        .file
}

fn of_log(model: Model<'_>, log: &str, engine: Engine<'_>) -> Estimate {
    let source = Source::File(format!("{DATA}/readings/{log}.csv").into());
    let estimation = Estimation::new(model, Settings::default(), Default::default()).unwrap();
    estimation.of_source(&source, engine).unwrap()
}

#[track_caller]
fn assert_holds(found: &Estimate, truth: &[f64]) {
    assert_eq!(found.status, Status::Converged, "{found}");
    assert!(holds(found, truth).all(|holds| holds), "{found}");
}

/// The times and the exact readings of the ball with `k` = 0.55 and `h` = 150.
fn ball_log() -> (Vec<f64>, Vec<f64>) {
    let times: Vec<f64> = (1..=100).map(|row| 18.0 * f64::from(row)).collect();
    let solver = Solver::new(&problem("ball")).unwrap();
    let exact = solver.readings(&[0.55, 150.0], &times).unwrap();
    (times, exact)
}

#[test]
fn a_misplaced_sensor_shows_under_the_noise_and_is_found_as_an_unknown() {
    let found = of_log(BALL_MODEL.model(), "ball-moved-sensor", Engine::Surrogate);
    assert!(
        warns(&found, &["correlated in time", "widened", "position"]),
        "{found}"
    );
    assert!(found.widening > 3.0 && found.status == Status::Converged);

    let text = BALL.replace(
        "[domain]",
        "edge_at = { uniform = [0.017, 0.023] }\n[domain]",
    );
    let file = model_of(&text.replace("[0.02]", "['edge_at']"));
    let found = of_log(file.model(), "ball-moved-sensor", Engine::Surrogate);
    assert_holds(&found, &[0.55, 330.0, 0.019]);
    assert!(!warns(&found, &["correlated"]), "{found}");
}

#[test]
fn a_first_row_of_power_on_values_is_left_out() {
    let found = of_log(BALL_MODEL.model(), "ball-power-on", Engine::Surrogate);
    assert_holds(&found, &[0.55, 150.0]);
    assert_eq!((found.rejected, found.warnings.len()), (2, 2));
    for sensor in ["`centre`", "`edge`"] {
        assert!(
            warns(&found, &[sensor, "85.0 at time 0.0 s was left out"]),
            "{found}"
        );
    }
}

#[test]
fn rounding_on_a_plateau_does_not_average_out() {
    let text = include_str!("../../data/problems/plateau.toml");
    for noise in ["", "[noise]\nresolution = 0.0625"] {
        let found = of_log(
            model_of(&format!("{text}{noise}")).model(),
            "plateau",
            Engine::Surrogate,
        );
        assert_holds(&found, &[317.25]);
        assert!(warns(&found, &["`a` rounds to steps of 0.0625"]), "{found}");
        // One step is 5% of the rise, and so of k.
        assert!(found.parameters[0].sd < 0.025 * 317.25, "{found}");
    }
}

#[test]
fn the_solver_and_a_model_find_the_same_misfit_over_seven_decades() {
    let problem = problem("relaxation");
    let direct = Direct::new(&problem).unwrap();
    let solve =
        &mut |inputs: &[f32], coefficients: &mut [f32]| direct.evaluate(inputs, coefficients);
    let solved = of_log(direct.model(), "relaxation", Engine::Forward(solve));
    let file = trained(&problem, |_| ()).unwrap().file;
    let learnt = of_log(file.model(), "relaxation", Engine::Surrogate);
    for found in [&solved, &learnt] {
        assert!(warns(found, &["correlated in time", "widened"]), "{found}");
    }
    assert!(
        (solved.widening / learnt.widening - 1.0).abs() < 0.25,
        "{solved}{learnt}"
    );
}

#[test]
fn stated_noise_weighs_the_sensors_and_is_the_least() {
    let (times, exact) = ball_log();
    let white = with_noise(&vec![0.0; exact.len()], 1.0, 3);
    let log = |size: f64| -> Vec<f64> {
        let noisy = |slot: usize| exact[slot] + size * [0.05, 1.0][slot % 2] * white[slot];
        (0..exact.len()).map(noisy).collect()
    };
    let text = BALL.replace("[0.02] }", "[0.02], noise = { sd = 1 } }") + "[noise]\nsd = 0.05";
    let file = model_of(&text);
    let [quiet, stated, loud] =
        [0.25, 1.0, 4.0].map(|size| estimate(&file, &times, &log(size), None));
    for (found, width) in [(&quiet, 1.0), (&stated, 1.0), (&loud, 4.0)] {
        assert_holds(found, &[0.55, 150.0]);
        assert!(found.warnings.is_empty(), "{found}");
        let ratio = found.parameters[0].sd / stated.parameters[0].sd;
        assert!((ratio / width - 1.0).abs() < 0.2, "{found}");
    }

    let unstated = estimate(&BALL_MODEL, &times, &log(1.0), None);
    assert!(warns(&unstated, &["`edge`", "as noisy"]), "{unstated}");
    assert!(unstated.parameters[0].sd > 2.0 * stated.parameters[0].sd);

    // The option takes the place of each sensor's sd, so the weights are then equal.
    let [replaced, plain] = [&file, &*BALL_MODEL].map(|it| estimate(it, &times, &exact, Some(0.5)));
    assert!((replaced.parameters[0].sd / plain.parameters[0].sd - 1.0).abs() < 0.05);
}

#[test]
fn the_correlation_is_that_of_linearised_least_squares() {
    let (times, exact) = ball_log();
    let solver = Solver::new(&problem("ball")).unwrap();
    let [k, h] = [[0.5501, 150.0], [0.55, 150.1]].map(|point| {
        let moved = solver.readings(&point, &times).unwrap();
        moved
            .iter()
            .zip(&exact)
            .map(|(a, b)| a - b)
            .collect::<Vec<_>>()
    });
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let expected = -dot(&k, &h) / (dot(&k, &k) * dot(&h, &h)).sqrt();

    let found = estimate(&BALL_MODEL, &times, &exact, Some(0.1));
    let ours = found.correlation[0][1];
    assert_eq!(found.correlation, [[1.0, ours], [ours, 1.0]]);
    assert!(
        (f64::from(ours) - expected).abs() < 0.01,
        "{ours} for {expected}"
    );
}

#[test]
fn an_order_at_one_is_not_told_to_widen_its_prior() {
    let text = BALL.replace(
        "h = { log-uniform = [30, 1000], unit = \"W/(m2 K)\" }",
        "alpha = { uniform = [0.8, 1] }",
    );
    let text = text
        .replace("\"h\"", "150")
        .replace("[equation]", "[equation]\nalpha = 'alpha'");
    let (times, exact) = ball_log();
    let found = estimate(&model_of(&text), &times, &with_noise(&exact, 0.1, 1), None);
    assert!(
        warns(&found, &["`alpha`", "bound", "ordinary diffusion"]),
        "{found}"
    );
    assert!(!warns(&found, &["widen the prior"]), "{found}");
}
