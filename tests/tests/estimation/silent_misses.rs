//! Logs on which a right problem file once gave a wrong answer in silence, or a false alarm.

use serde_json::Value;
use tinyeki::solver::Solver;
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;

use crate::*;

/// The estimates from a case's readings, for each of some options.
fn of_case<const N: usize>(case: &str, problem: &str, options: [&str; N]) -> [Value; N] {
    let folder = Folder::default();
    folder.succeeds(&format!("cp $SRC/tests/data/cases/{case}/* ."));
    let model = match problem.ends_with(".toml") {
        true => {
            folder.succeeds(&format!("tinyeki train {problem} -o model.eki"));
            "model.eki".into()
        }
        false => models::built_in_path(problem),
    };
    options.map(|options| {
        let command = format!(
            "tinyeki estimate '{}' readings.csv --json {options}",
            model.display()
        );
        let found = folder.succeeds(&command).json().remove(0);
        assert_eq!(found["status"], "converged", "{found}");
        found
    })
}

#[track_caller]
fn assert_near(found: &Value, (parameter, key): (usize, &str), right: f64, share: f64) {
    let figure = found["parameters"][parameter][key].as_f64().unwrap();
    assert!((figure / right - 1.0).abs() < share, "{key}: {found}");
}

fn has(found: &Value, kind: &str) -> bool {
    found["warning_kinds"]
        .as_array()
        .unwrap()
        .contains(&kind.into())
}

#[test]
fn the_best_fit_is_that_of_least_squares_however_much_it_is_widened() {
    let [found] = of_case("mean-moves-when-widened", "problem.toml", [""]);
    assert_near(&found, (0, "best"), 0.0158, 0.03);
    assert_near(&found, (0, "mean"), 0.0198, 0.03);
    let figure = |key: &str| found[key].as_f64().unwrap();
    assert!(
        figure("slow_residual") > 10.0 * figure("scatter"),
        "{found}"
    );
    assert!(
        found["warnings"]
            .to_string()
            .contains("of the readings' swing")
    );
}

#[test]
fn an_interval_follows_the_posterior_along_a_plateau() {
    // The ends are those of the exact posteriors.
    let [uptake] = of_case("plateau", "$SRC/tests/data/problems/uptake.toml", [""]);
    assert_near(&uptake, (0, "lower"), 5.0e-10, 0.15);
    assert_near(&uptake, (0, "upper"), 9.2e-9, 0.15);
    let [ball] = of_case("plateau-ball", "problem.toml", [""]);
    assert_near(&ball, (1, "lower"), 204.0, 0.15);
    assert_near(&ball, (1, "upper"), 640.0, 0.15);
}

#[test]
fn weights_from_noisy_readings_add_no_bias() {
    // Least squares with the true curve's weights gives 4.348 on this log, and release 0.2 gave 4.253.
    let [found] = of_case("relative-bias", "$SRC/tests/data/problems/decay.toml", [""]);
    assert_near(&found, (0, "best"), 4.348, 0.003);
}

#[test]
fn noise_that_grows_with_a_short_peak_is_named_or_can_be_stated() {
    let times: Vec<f64> = (1..=24).map(f64::from).collect();
    let tracer = Problem::built_in("tracer").unwrap();
    let exact = Solver::new(&tracer)
        .unwrap()
        .readings(&[5.0, 0.7], &times)
        .unwrap();
    let white = with_noise(&[0.0; 24], 1.0, 1);
    let noisy: Vec<f64> = (exact.iter().zip(white))
        .map(|(it, white)| it * (1.0 + 0.03 * white))
        .collect();
    let found = estimate(&models::built_in("tracer"), &times, &noisy, None);
    assert!(
        warns(&found, &["largest readings", "`relative`"]),
        "{found}"
    );
    let dispersivity = &found.parameters[1];
    assert!(
        (dispersivity.best - 0.7).abs() < 3.0 * dispersivity.sd && found.widening > 3.0,
        "{found}"
    );

    // On this log the peak fits better than the tail by chance, so only a stated noise can tell.
    let folder = Folder::default();
    let lucky = folder.succeeds(&format!(
        "tinyeki estimate '{}' $SRC/tests/data/cases/uneven-noise/readings.csv",
        models::built_in_path("tracer").display()
    ));
    assert!(lucky.stderr.contains("state it as `relative`"), "{lucky:?}");
    folder.write(
        "stated.toml",
        models::text("tracer") + "[noise]\nrelative = 0.03\nsd = 0.002\n",
    );
    let command =
        "tinyeki estimate stated.toml $SRC/tests/data/cases/uneven-noise/readings.csv --json";
    let found = folder.succeeds(command).json().remove(0);
    let [lower, upper] =
        ["lower", "upper"].map(|end| found["parameters"][1][end].as_f64().unwrap());
    // Even so the truth lies 3.3 sd out, where release 0.2 put it at ten.
    assert!(
        (0.661 - 0.5 * (lower + upper)).abs() < upper - lower,
        "{found}"
    );
}

#[test]
fn the_noise_of_a_long_peak_is_no_spike() {
    let times: Vec<f64> = (1..=240).map(|row| 0.1 * f64::from(row)).collect();
    let (tracer, model) = (
        Problem::built_in("tracer").unwrap(),
        models::built_in("tracer"),
    );
    let exact = Solver::new(&tracer)
        .unwrap()
        .readings(&[5.3, 0.6], &times)
        .unwrap();
    let has_spike = |&seed: &u64| {
        let white = with_noise(&[0.0; 240], 1.0, seed);
        let noisy = |(it, white): (&f64, f64)| it + white * (0.03 * it).hypot(0.002);
        let noisy: Vec<f64> = exact.iter().zip(white).map(noisy).collect();
        warns(&estimate(&model, &times, &noisy, None), &["spike"])
    };
    let false_alarms = (0..200).filter(has_spike).count();
    assert!(false_alarms <= 4, "{false_alarms}");
}

#[test]
fn a_rest_before_a_pulse_is_no_fault() {
    let [whole, later] = of_case("rest-before-pulse", "problem.toml", ["", "--from 10.05"]);
    assert!(
        !has(&whole, "stuck") && whole["noise_sd"].as_f64() < Some(1e-4),
        "{whole}"
    );
    assert_near(&whole, (0, "best"), 0.6, 0.005);
    assert_near(
        &whole,
        (0, "best"),
        later["parameters"][0]["best"].as_f64().unwrap(),
        0.002,
    );
}

#[test]
fn steps_of_rounding_are_no_spikes() {
    let [found] = of_case("uneven-steps", "streambed-exact", [""]);
    assert!(
        found["rejected"] == 0 && !has(&found, "spike") && !has(&found, "stuck"),
        "{found}"
    );
    assert!(!found["warnings"].to_string().contains("stuck"), "{found}");
}

#[test]
fn an_estimate_that_has_learnt_nothing_says_so_first() {
    // A rod's first milliseconds, as if a log in minutes were taken for one in seconds.
    let times: Vec<f64> = (1..=30).map(|row| 1e-3 * f64::from(row)).collect();
    let found = estimate(
        &models::built_in("rod"),
        &times,
        &with_noise(&[22.0; 90], 0.05, 1),
        None,
    );
    assert!(
        found.warnings[0].starts_with("nothing was learnt"),
        "{found}"
    );
    assert!(found.warnings[0].contains("unit of time"), "{found}");
}

#[test]
fn a_string_of_a_hundred_thermistors_has_an_offset_for_each() {
    let sensor = |index: u32| {
        let (at, prior) = (
            f64::from(index) / 101.0,
            ["normal = [0, 0.1]", "uniform = [-0.2, 0.2]"],
        );
        format!(
            "T{index} = {{ at = [{at}], offset.{} }}\n",
            prior[index as usize % 2]
        )
    };
    let text = "parameters.D.log-uniform = [0.1, 1]\ndomain.interval = [0, 1]\nequation.conductivity = 'D'\n\
        boundary.left.value = 10\ntime.at = [0.05, 0.1, 0.2, 0.4, 0.8]\n[sensors]\n";
    let problem = Problem::parse(
        &(text.to_owned() + &(1..=100).map(sensor).collect::<String>()),
        "string",
    )
    .unwrap();
    let file = trained(&problem, |options| options.solves = Some(128))
        .unwrap()
        .file;
    assert_eq!(file.model().format_version(), 3);

    let (times, offsets) = ([0.05, 0.1, 0.2, 0.4, 0.8], with_noise(&[0.0; 100], 0.05, 2));
    let exact = Solver::new(&problem)
        .unwrap()
        .readings(&[0.4], &times)
        .unwrap();
    let shifted: Vec<f64> = exact
        .iter()
        .zip(offsets.iter().cycle())
        .map(|(a, b)| a + b)
        .collect();
    let found = estimate(&file, &times, &with_noise(&shifted, 0.02, 3), None);
    let truth = [&[0.4], &offsets[..]].concat();
    assert!(
        holds(&found, &truth).filter(|holds| *holds).count() >= 90,
        "{found}"
    );
    assert!(
        (found.parameters[0].best / 0.4 - 1.0).abs() < 0.005,
        "{found}"
    );
    assert!(found.parameters[100].sd < 0.02, "{found}");
}
