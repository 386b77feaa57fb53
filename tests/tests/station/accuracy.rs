//! The solver and the model against another solver, and what an unknown start costs.

use tinyeki_tests::command::Folder;
use tinyeki_tests::figures::station::{self, CELSIUS, KELVIN, largest_error, model_error};
use tinyeki_tests::streambed::{ROWS_A_DAY, csv, rows};

use crate::{assert_met, figure, model};

fn streambed() -> String {
    tinyeki_tests::models::text("streambed-exact")
}

#[test]
fn solve_agrees_with_finite_differences_once_the_start_is_forgotten() {
    let (folder, log) = (Folder::default(), rows(6, 3, |_| [1.2e-6, -4e-6]));
    folder.write("problem.toml", streambed());
    folder.write("log.csv", csv(&log));
    let run =
        folder.succeeds("tinyeki solve problem.toml --at D=1.2e-6,v=-4e-6 --measured log.csv");
    assert!(run.stdout.starts_with("time,top,bottom,T20,T30\n"));
    let exact: Vec<_> = log.iter().map(|row| row.to_vec()).collect();
    let later = 2 * ROWS_A_DAY;
    assert!(largest_error(&run.rows()[later..], &exact[later..]) < 1e-3);
}

#[test]
fn the_model_follows_any_log_in_32_kib() {
    assert_met(&station::accuracy(&model(), CELSIUS, 30));
}

#[test]
fn a_fractional_model_keeps_its_long_memory() {
    let folder = Folder::default();
    let problem = streambed().replace(
        "v = { uniform = [-1e-5, 1e-5], unit = \"m/s\" }",
        "a = { uniform = [0.5, 1] }",
    );
    let problem = problem.replace(
        "velocity = \"v\"",
        "alpha = 'a'\ncapacity = '86400^(a - 1)'",
    );
    folder.write("problem.toml", problem);
    folder.write("log.csv", csv(&rows(120, 4, |_| crate::TRUTH)));
    let trained = folder.succeeds("tinyeki train problem.toml -o model.eki --solves 400");
    assert!(!trained.stderr.contains("warning"), "{trained:?}");
    assert!(model_error(&folder, "D=6e-7,a=0.6") < 2e-3);

    let run = folder.succeeds(
        "tinyeki solve problem.toml --at D=6e-7,a=0.6 --measured log.csv --noise 0.003 -o all.csv
         sed -n '1p;16000,$p' all.csv | tinyeki estimate model.eki - --json",
    );
    let found = run.json().remove(0);
    let (miss, sd) = (
        (figure(&found, 1, "mean") - 0.6).abs(),
        figure(&found, 1, "sd"),
    );
    assert!(miss < 4.0 * sd && sd < 0.01, "{found}");
}

#[test]
fn an_unknown_start_costs_little() {
    assert_met(&station::unknown_start(&model(), CELSIUS, 100));
}

#[test]
fn kelvin_does_as_well_as_degrees_celsius() {
    let folder = Folder::default();
    folder.write("problem.toml", KELVIN.problem());
    folder.succeeds("tinyeki train problem.toml -o model.eki");
    let model = folder.read("model.eki");
    assert_met(&station::accuracy(&model, KELVIN, 10));
    assert_met(&station::unknown_start(&model, KELVIN, 100));
}

#[test]
fn a_response_that_never_settles_needs_a_range() {
    let folder = Folder::default();
    let problem = "[parameters]\nk = { uniform = [1, 2] }\n[measured]\npower = { range = [0, 2], hold = true }\n\
        [domain]\ninterval = [0, 1]\n[equation]\nconductivity = 'k'\ninitial = 20\n\
        [boundary]\nleft = { flux = 'power' }\n[sensors]\nfar = { at = [0.7] }\n[time]\nstep = 0.01\n";
    folder.write("problem.toml", problem);
    folder.refuses("tinyeki train problem.toml -o model.eki", "`range`");

    folder.write("problem.toml", format!("{problem}range = [0, 3]"));
    let rows: String = (1..=300)
        .map(|row| format!("{},{}\n", f64::from(row) / 100.0, row / 40 % 2 * 2))
        .collect();
    folder.write("log.csv", format!("time,power\n{rows}"));
    let run = folder.succeeds(
        "tinyeki train problem.toml -o model.eki --solves 128 >&2
         tinyeki solve problem.toml --at k=1.3 --measured log.csv --noise 1e-4 | tinyeki estimate model.eki - --json",
    );
    let found = run.json().remove(0);
    assert!((figure(&found, 0, "mean") - 1.3).abs() < 0.02, "{found}");
}
