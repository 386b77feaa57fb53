//! Published field tests, read unchanged. `docs/figures.md` says where to get the files.

use serde_json::Value;
use tinyeki_tests::command::Folder;

const WELLS: &str = r#"p100="$TINYEKI_FIELD_DATA"/sioux-flats/sioux100.txt \
    p200="$TINYEKI_FIELD_DATA"/sioux-flats/sioux200.txt p400="$TINYEKI_FIELD_DATA"/sioux-flats/sioux400.txt"#;

/// The converged estimate, once the emulated board has given the same as the host.
fn estimate(problem: &str, readings: &str) -> Value {
    std::env::var_os("TINYEKI_FIELD_DATA")
        .expect("TINYEKI_FIELD_DATA names the folder of field data");
    let folder = Folder::default();
    folder.write("problem.toml", problem);
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    folder.succeeds(concat!(
        "'",
        env!("CARGO_MANIFEST_DIR"),
        "/../firmware-example/build'"
    ));
    let [host, board] = ["", "--device qemu"].map(|device| {
        let command = format!("tinyeki estimate model.eki {readings} --json {device}");
        folder.succeeds(&command).json().remove(0)
    });
    println!("{board}");
    assert_eq!(
        (&host["parameters"], &host["warnings"]),
        (&board["parameters"], &board["warnings"])
    );
    host
}

#[track_caller]
fn assert_near(estimate: &Value, index: usize, published: f64, share: f64) {
    let mean = estimate["parameters"][index]["mean"].as_f64().unwrap();
    assert!((mean / published - 1.0).abs() < share, "{estimate}");
}

#[test]
#[ignore = "needs the field data"]
fn sioux_flats() {
    let found = estimate(tinyeki::problem::built_in("pumping-test").unwrap(), WELLS);
    assert_near(&found, 0, 282.8, 0.01);
    assert_near(&found, 1, 4.208e-3, 0.02);
}

#[test]
#[ignore = "needs the field data"]
fn sioux_flats_diffuses_normally() {
    let problem = tinyeki::problem::built_in("pumping-test").unwrap();
    let problem = problem.replace("[constants]", "alpha = { uniform = [0.5, 1] }\n[constants]");
    let found = estimate(
        &problem.replace("\ncapacity =", "\nalpha = 'alpha'\ncapacity ="),
        WELLS,
    );
    let alpha = &found["parameters"][2];
    // The residuals are correlated, so the interval is wider than the 0.994 to 1 of
    // release 0.1, which took them for white noise.
    assert!(
        alpha["mean"].as_f64() > Some(0.985)
            && alpha["lower"].as_f64() > Some(0.93)
            && alpha["upper"].as_f64() > Some(0.995),
        "{found}"
    );
}

#[test]
#[ignore = "needs the field data"]
fn dawsonville() {
    let log = r#"head="$TINYEKI_FIELD_DATA"/dawsonville/dawsonville_slug.txt"#;
    let found = estimate(tinyeki::problem::built_in("slug-test").unwrap(), log);
    assert_near(&found, 0, 0.421, 0.02);
    // A slug test tells the storage only to an order of magnitude, so its mean is far from the best fit.
    let [lower, upper] =
        ["lower", "upper"].map(|end| found["parameters"][1][end].as_f64().unwrap());
    assert!((lower..upper).contains(&1.70e-5) && upper < 2e-4, "{found}");
}

#[test]
#[ignore = "needs the field data"]
fn linz() {
    let log = r#""$TINYEKI_FIELD_DATA"/linz/Linz.csv"#;
    let found = estimate(tinyeki::problem::built_in("borehole").unwrap(), log);
    assert_near(&found, 0, 2.2145, 0.03);
    assert_near(&found, 1, 0.1104, 0.04);
    assert!(
        found["warnings"].to_string().contains("correlated in time"),
        "{found}"
    );
}

#[test]
#[ignore = "needs the field data"]
fn the_halves_of_linz_agree_within_their_intervals() {
    let log = r#""$TINYEKI_FIELD_DATA"/linz/Linz.csv"#;
    let [first, second] = ["<", ">="].map(|side| {
        let half = format!("- < <(awk 'NR == 1 || NR {side} 2331' {log})");
        estimate(tinyeki::problem::built_in("borehole").unwrap(), &half)
    });
    for index in 0..2 {
        let [means, lowers, uppers] = ["mean", "lower", "upper"].map(|key| {
            [&first, &second].map(|half| half["parameters"][index][key].as_f64().unwrap())
        });
        // The difference of two independent estimates has this half-width.
        let half_width = 0.5 * (uppers[0] - lowers[0]).hypot(uppers[1] - lowers[1]);
        assert!(
            (means[0] - means[1]).abs() < 3.0 * half_width,
            "{first} {second}"
        );
    }
}
