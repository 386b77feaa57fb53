//! The solver and the model against another solver, and what an unknown start costs.

use serde_json::Value;
use tinyeki::problem::{Problem, built_in};
use tinyeki::snapshots::draws;
use tinyeki_tests::command::Folder;
use tinyeki_tests::streambed::{ROWS_A_DAY, Row, add_noise, csv, rows};

use crate::{NOISE, figure, folder, holds};

/// The worst difference in the sensors' columns, over the root mean square of their swing.
fn worst(found: &[Vec<f64>], exact: &[Vec<f64>]) -> f64 {
    assert_eq!(found.len(), exact.len());
    let of_column = |column: usize| {
        let values = exact.iter().map(|row| row[column]);
        let mean = values.clone().sum::<f64>() / exact.len() as f64;
        let squares = values
            .clone()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>();
        let misses = found
            .iter()
            .zip(values)
            .map(|(row, value)| (row[column] - value).abs());
        misses.fold(0.0, f64::max) / (squares / exact.len() as f64).sqrt()
    };
    (3..exact[0].len()).map(of_column).fold(0.0, f64::max)
}

/// How far `predict` is from `solve` at these values, on `log.csv`.
fn model_error(folder: &Folder, at: &str) -> f64 {
    let [solved, predicted] = ["solve problem.toml", "predict model.eki"].map(|command| {
        folder
            .succeeds(&format!("tinyeki {command} --at {at} --measured log.csv"))
            .rows()
    });
    let error = worst(&predicted, &solved);
    println!("{at}: {error:.1e}");
    error
}

fn streambed() -> &'static str {
    built_in("streambed").unwrap()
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
    assert!(worst(&run.rows()[later..], &exact[later..]) < 1e-3);
}

#[test]
fn the_model_follows_any_log_in_32_kib() {
    let (folder, log) = (folder(), rows(10, 2, |_| crate::TRUTH));
    assert!(folder.read("model.eki").len() <= 32 * 1024);
    folder.write("problem.toml", streambed());
    // Every seventh row is missing, and the rest come up to four minutes late.
    let uneven = log.iter().enumerate().filter(|(index, _)| index % 7 != 3);
    let late = |(index, row): (usize, &Row)| {
        [
            row[0] + (index * index % 241) as f64,
            row[1],
            row[2],
            0.0,
            0.0,
        ]
    };
    folder.write("log.csv", csv(&uneven.map(late).collect::<Vec<_>>()));
    for at in [
        "D=7e-7,v=2e-6",
        "D=3.3e-7,v=9e-6",
        "D=4e-7,v=-5e-6",
        "D=1.9e-6,v=-9e-6",
    ] {
        assert!(model_error(&folder, at) < 2e-3);
    }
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

/// Five-day logs, each with the three days before it. Returns the share of intervals that hold the
/// truth without those days, and each parameter's error over that with them.
fn cost_of_the_start(folder: &Folder, baseline: f64) -> (f64, [f64; 2]) {
    let truths = draws(&Problem::parse(streambed(), "streambed").unwrap(), 100, 7);
    for (seed, truth) in (0..).zip(&truths) {
        let mut log = rows(8, seed, |_| [truth[0], truth[1]]);
        add_noise(&mut log, NOISE, seed);
        log.iter_mut()
            .flat_map(|row| &mut row[1..])
            .for_each(|value| *value += baseline);
        folder.write(&format!("long-{seed:03}.csv"), csv(&log));
        folder.write(&format!("short-{seed:03}.csv"), csv(&log[3 * ROWS_A_DAY..]));
    }
    let [blind, knowing] = ["short-*.csv", "long-*.csv --from 3d"].map(|files| {
        folder
            .succeeds(&format!("tinyeki estimate model.eki {files} --json"))
            .json()
    });
    let pairs = || blind.iter().zip(&truths);
    let held =
        pairs().flat_map(|(found, truth)| [0, 1].map(|index| holds(found, index, truth[index])));
    let error = |results: &[Value], index: usize| {
        // In units of the better fit's own deviation, so that a few weak logs do not decide.
        let misses = (results.iter().zip(&knowing).zip(&truths)).map(|((found, best), truth)| {
            (figure(found, index, "mean") - truth[index]) / figure(best, index, "sd")
        });
        misses.map(|miss| miss * miss).sum::<f64>().sqrt()
    };
    let coverage = held.filter(|&held| held).count() as f64 / (2 * truths.len()) as f64;
    let ratios = [0, 1].map(|index| error(&blind, index) / error(&knowing, index));
    println!(
        "baseline {baseline}: {coverage} hold, errors {ratios:.2?} times those of a known past"
    );
    (coverage, ratios)
}

#[test]
fn an_unknown_start_costs_little_in_celsius_and_in_kelvin() {
    let kelvin = Folder::default();
    kelvin.write(
        "problem.toml",
        streambed().replace("[0, 35]", "[273.15, 308.15]"),
    );
    kelvin.succeeds("tinyeki train problem.toml -o model.eki");
    for (folder, baseline) in [(folder(), 0.0), (kelvin, 273.15)] {
        let (coverage, ratios) = cost_of_the_start(&folder, baseline);
        assert!(coverage >= 0.88 && ratios.iter().all(|&ratio| ratio <= 1.6));
    }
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
