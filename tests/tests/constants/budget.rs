//! The budget and the repeatability, against closed forms and against the scatter of many windows.

use std::fmt::Write;

use serde_json::Value;
use tinyeki_tests::figures::tolerances::Instrument;
use tinyeki_tests::models;

use crate::{assert_near, figure, trained};

/// The readings tell `a · gain · scale`, so `a` has the relative uncertainty of both constants.
const RAMP: &str = r#"
[parameters]
a = { uniform = [1, 3] }
[constants]
gain = { value = 1, sd = 0.02 }
scale = { value = 10, sd = 0.1 }
[sensors]
y = { formula = "a * scale * t", gain = "gain" }
[time]
range = [0, 1]
"#;

/// A hundred readings at `a` = 2, with this error on each.
fn ramp(error: impl Fn(u32) -> f64) -> String {
    (1..=100).fold("time,y\n".to_owned(), |mut log, row| {
        let time = f64::from(row) / 100.0;
        writeln!(log, "{time},{}", 20.0 * time + error(row)).unwrap();
        log
    })
}

fn source(estimate: &Value, name: &str) -> f64 {
    estimate["parameters"][0]["budget"][name]
        .as_f64()
        .expect(name)
}

#[test]
fn each_source_has_its_closed_form_and_slow_noise_widens_only_its_own() {
    let folder = trained(RAMP, "--solves 512");
    folder.write("white.csv", ramp(|_| 0.0));
    let command = "tinyeki estimate model.eki white.csv --noise-sd 0.5";
    let found = &folder.succeeds(&format!("{command} --json")).json()[0];
    assert_eq!(found["parameters"].as_array().unwrap().len(), 1);
    assert_near(source(found, "gain"), 0.04, 0.03);
    assert_near(source(found, "scale"), 0.02, 0.03);
    // The slope of a line through 0 has the variance σ² / Σ t², and Σ t² is 33.8.
    assert_near(source(found, "noise"), 0.5 / (10.0 * 33.8f64.sqrt()), 0.1);
    let [noise, model, gain, scale] =
        ["noise", "model", "gain", "scale"].map(|it| source(found, it));
    assert_near(figure(found, "repeatability"), noise.hypot(model), 1e-5);
    assert_near(
        figure(found, "sd"),
        noise.hypot(model).hypot(gain).hypot(scale),
        1e-5,
    );
    let text = folder
        .succeeds(&format!("{command} --report page.html"))
        .stdout;
    assert!(text.contains("largest source is `gain`"), "{text}");
    assert!(String::from_utf8_lossy(&folder.read("page.html")).contains("Uncertainty budget"));

    let table = folder.succeeds(&format!("{command} --window 0.4")).stdout;
    assert!(
        table.contains("repeatability of a") && table.contains("largest source is `gain`"),
        "{table}"
    );

    folder.write("slow.csv", ramp(|row| 0.1 * (f64::from(row) / 5.0).sin()));
    let slow = &folder
        .succeeds("tinyeki estimate model.eki slow.csv --json")
        .json()[0];
    assert!(slow["widening"].as_f64() > Some(3.0), "{slow}");
    assert_near(source(slow, "gain"), 0.04, 0.05);
}

#[test]
fn without_uncertain_constants_the_repeatability_is_the_sd() {
    let folder = trained(
        &RAMP
            .replace("sd = 0.02", "sd = 0")
            .replace(", sd = 0.1", ""),
        "--solves 64",
    );
    folder.write("log.csv", ramp(|_| 0.0));
    let found = &folder
        .succeeds("tinyeki estimate model.eki log.csv --noise-sd 0.5 --json")
        .json()[0];
    assert_eq!(figure(found, "repeatability"), figure(found, "sd"));
    assert_eq!(
        found["parameters"][0]["budget"].as_object().unwrap().len(),
        2
    );
    assert_eq!(
        folder.succeeds("tinyeki inspect model.eki --json").json()[0]["format_version"],
        1
    );
}

#[test]
fn one_probe_scatters_between_windows_as_its_repeatability_says() {
    const WINDOWS: u64 = 12;
    let (soil, file) = (Instrument::named("soil"), models::built_in("soil"));
    let model = file.model();
    let (mut squares, mut count) = ([0.0; 3], 0.0);
    for truth in (0..6).map(|seed| soil.truth(seed)) {
        let window = |seed| {
            soil.estimate((&model, &[]), (&(soil.log)(&truth, seed), seed), |it| {
                let found = it.parameters().next().unwrap();
                [found.mean, it.budget(0).unwrap().repeatability, found.sd]
                    .map(|it| f64::from(it) / truth["D"])
            })
        };
        let windows: Vec<_> = (0..WINDOWS).map(window).collect();
        let centre = windows.iter().map(|it| it[0]).sum::<f64>() / WINDOWS as f64;
        for [mean, repeatability, sd] in windows {
            for (sum, term) in squares.iter_mut().zip([mean - centre, repeatability, sd]) {
                *sum += term * term;
            }
            count += 1.0;
        }
    }
    let [scatter, repeatability, sd] = squares.map(|sum| (sum / count).sqrt());
    println!("scatter {scatter}, repeatability {repeatability}, sd {sd}");
    assert!(scatter < repeatability && repeatability < 0.3 * sd);
}

/// The slow error looks much like a bend, of fifteen times the constant's `sd`.
#[test]
fn slow_noise_does_not_drag_a_constant_far_from_its_value() {
    let problem = RAMP.replace(
        "gain = { value = 1, sd = 0.02 }",
        "bend = { value = 0, sd = 0.02 }",
    );
    let problem = problem.replace(r#"t", gain = "gain""#, r#"t + bend * t^2""#);
    let folder = trained(&problem.replace(", sd = 0.1", ""), "--solves 256");
    let error =
        |row: u32| 0.3 * (f64::from(row) / 100.0).powi(2) + 0.05 * (f64::from(row) / 5.0).sin();
    folder.write(
        "log.csv",
        ramp(|row| error(row) + 0.002 * f64::from(row % 2)),
    );
    let found = &folder
        .succeeds("tinyeki estimate model.eki log.csv --json")
        .json()[0];
    // With the bend held at 0, least squares gives 2.0226. With all of it fitted, 2.
    assert!(figure(found, "mean") > 2.02, "{found}");
}
