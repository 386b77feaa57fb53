//! Published field tests, read unchanged. `docs/figures.md` says where to get the files.

use serde_json::Value;
use tinyeki_tests::command::Folder;
use tinyeki_tests::models;

const WELLS: &str = r#"p100="$TINYEKI_FIELD_DATA"/sioux-flats/sioux100.txt \
    p200="$TINYEKI_FIELD_DATA"/sioux-flats/sioux200.txt p400="$TINYEKI_FIELD_DATA"/sioux-flats/sioux400.txt"#;

/// A folder with the problem's model, and the emulated board ready.
fn trained(problem: &str) -> Folder {
    std::env::var_os("TINYEKI_FIELD_DATA")
        .expect("TINYEKI_FIELD_DATA names the folder of field data");
    let folder = Folder::default();
    folder.write("problem.toml", problem);
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    folder.succeeds("\"$SRC\"/firmware-example/build");
    folder
}

/// The converged estimates, once the emulated board has given the same as the host.
fn estimates(folder: &Folder, readings: &str) -> Vec<Value> {
    let [host, board] = ["", "--device qemu"].map(|device| {
        let command = format!("tinyeki estimate model.eki {readings} --json {device}");
        folder.succeeds(&command).json()
    });
    assert_eq!(host.len(), board.len());
    for (host, board) in host.iter().zip(&board) {
        println!("{board}");
        assert_eq!(
            (&host["parameters"], &host["warnings"]),
            (&board["parameters"], &board["warnings"])
        );
    }
    host
}

fn estimate(problem: &str, readings: &str) -> Value {
    estimates(&trained(problem), readings).remove(0)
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
    let found = estimate(&models::text("slug-test-exact"), log);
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

#[test]
#[ignore = "needs the field data"]
fn linz_driven_by_its_own_power_agrees_with_a_steady_power() {
    let log = r#""$TINYEKI_FIELD_DATA"/linz/Linz.csv"#;
    let steady = tinyeki::problem::built_in("borehole").unwrap();
    let lines: Vec<_> = steady
        .lines()
        .filter(|it| !it.starts_with("P = "))
        .collect();
    let driven = lines.join("\n") + "\n[measured]\nP = { range = [0, 10000], unit = 'W' }";
    let [steady, driven] = [steady, &driven].map(|problem| estimate(problem, log));
    for index in 0..2 {
        let mean = steady["parameters"][index]["mean"].as_f64().unwrap();
        assert_near(&driven, index, mean, 0.005);
    }
}

/// No answer is published. These are those of a least-squares fit by finite differences.
#[test]
#[ignore = "needs the field data"]
fn soil_as_a_whole_and_each_five_days() {
    let log = r#""$TINYEKI_FIELD_DATA"/soil/soil.dat"#;
    let folder = trained(&models::text("soil-exact"));
    assert_near(&estimates(&folder, log)[0], 0, 0.727e-6, 0.02);
    let windows = estimates(&folder, &format!("{log} --window 5d"));
    assert_eq!(windows.len(), 4);
    for (window, fit) in windows.iter().zip([0.669e-6, 0.708e-6, 0.742e-6, 0.768e-6]) {
        assert_near(window, 0, fit, 0.03);
    }
}

#[test]
#[ignore = "needs the field data"]
fn a_wall_in_london() {
    let log = r#""$TINYEKI_FIELD_DATA"/wall/DataOWall.csv"#;
    let found = estimate(&models::text("wall-exact"), log);
    assert_near(&found, 0, 0.426, 0.05);
    assert_near(&found, 1, 326.0, 0.08);
}

#[test]
#[ignore = "needs the field data"]
fn a_wall_in_london_with_the_tolerances_of_its_instruments() {
    let log = r#""$TINYEKI_FIELD_DATA"/wall/DataOWall.csv"#;
    let found = estimate(tinyeki::problem::built_in("wall").unwrap(), log);
    let [lower, upper] =
        ["lower", "upper"].map(|key| found["parameters"][0][key].as_f64().unwrap());
    assert!(lower < 0.426 && (0.426..0.6).contains(&upper), "{found}");
    assert_near(&found, 0, 0.426, 0.11);
}

/// pastas gives 680 ± 34 days with its noise model. Release 0.2, with a constant level, gave 617 ± 112.
#[test]
#[ignore = "needs the field data"]
fn a_well_that_follows_the_rain() {
    let logs = ["rain", "evap", "head"]
        .map(|name| format!(r#"{name}="$TINYEKI_FIELD_DATA"/well/{name}.csv"#));
    let found = estimate(&models::text("well"), &logs.join(" "));
    let [sd, lower, upper] =
        ["sd", "lower", "upper"].map(|key| found["parameters"][0][key].as_f64().unwrap());
    assert!(sd < 60.0 && (lower..upper).contains(&680.0), "{found}");
}
