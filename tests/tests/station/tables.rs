//! Calendar windows, joined downloads, and results as tables with their provenance.

use std::ops::ControlFlow;
use std::sync::Mutex;

use serde_json::{Value, json};
use tinyeki::ModelFile;
use tinyeki::job::{Estimating, Event, Subject};
use tinyeki::readings::Source;
use tinyeki_tests::command::project;
use tinyeki_tests::streambed::{DAY, ROWS_A_DAY, Row, csv};

use crate::{folder, log, model};

/// The rows with dates, from `first_day` of January 2024 and at most to the end of May.
fn dated(rows: &[Row], first_day: usize) -> String {
    let days = (1..).zip([31, 29, 31, 30, 31]);
    let dates: Vec<_> = days
        .flat_map(|(month, days)| (1..=days).map(move |day| format!("2024-{month:02}-{day:02}")))
        .collect();
    let text = csv(rows);
    let lines = text.lines().skip(1).zip(rows).map(|(line, row)| {
        let (date, minute) = (
            &dates[first_day - 1 + (row[0] / DAY) as usize],
            (row[0] % DAY) as u32 / 60,
        );
        let (_, values) = line.split_once(',').unwrap();
        format!("{date} {:02}:{:02},{values}\n", minute / 60, minute % 60)
    });
    "time,top,bottom,T20,T30\n".to_owned() + &lines.collect::<String>()
}

#[test]
fn months_are_the_calendars() {
    let (folder, rows) = (folder(), log(100));
    folder.write("log.csv", dated(&rows, 25));
    let windows = |options: &str| {
        let run = folder.succeeds(&format!(
            "tinyeki estimate model.eki log.csv --json {options}"
        ));
        let days =
            |it: &Value| [0, 1].map(|edge| it["dates"][edge].as_str().unwrap()[5..10].to_owned());
        let edges: Vec<_> = run.json().iter().map(|it| days(it).join(" ")).collect();
        (edges, run)
    };
    let (months, run) = windows("--window 1mo");
    assert_eq!(months, ["02-01 03-01", "03-01 04-01", "04-01 05-01"]);
    assert_eq!(run.json()[0]["readings"], 2 * 29 * ROWS_A_DAY);
    assert!(
        run.stderr
            .contains("2024-01-25 00:00 to 2024-02-01 00:00 do not fill a window")
    );
    assert_eq!(
        windows("--window 2mo --every 1mo").0,
        ["02-01 04-01", "03-01 05-01"]
    );
    let from_the_last_day = ["01-31 02-29", "02-29 03-31", "03-31 04-30"];
    assert_eq!(
        windows("--window 1mo --from 2024-01-31").0,
        from_the_last_day
    );
    assert_eq!(
        windows("--window 1mo --every 30d").0,
        ["01-25 02-25", "02-24 03-24", "03-25 04-25"]
    );

    folder.refuses(
        "tinyeki estimate model.eki log.csv --window 1yr",
        "no whole window",
    );
    folder.write("log.csv", csv(&rows[..ROWS_A_DAY]));
    folder.refuses(
        "tinyeki estimate model.eki log.csv --window 1mo",
        "has no dates",
    );
}

#[test]
fn overlapping_downloads_are_one_log() {
    let (folder, mut rows) = (folder(), log(6));
    let day = |day| day * ROWS_A_DAY;
    folder.write("all.csv", dated(&rows, 1));
    folder.write("a.csv", dated(&rows[..day(3)], 1));
    folder.write("b.csv", dated(&rows[day(2)..day(5)], 1));
    folder.write("c.csv", dated(&rows[day(5)..], 1));
    let estimate = |files: &str| {
        let run = folder.succeeds(&format!("tinyeki estimate model.eki --json {files}"));
        (run.json().remove(0), run.stderr)
    };
    let (whole, (joined, notes)) = (
        estimate("all.csv").0,
        estimate("c.csv a.csv b.csv --together"),
    );
    for key in ["parameters", "readings", "warnings"] {
        assert_eq!(joined[key], whole[key]);
    }
    assert!(notes.contains("576 repeated values"), "{notes}");

    rows[day(2)][3] += 0.01;
    folder.write("b.csv", dated(&rows[day(2)..], 1));
    let (mended, said) = estimate("a.csv b.csv --together");
    assert_eq!(mended["parameters"], whole["parameters"]);
    assert!(
        said.contains("1 of the 576 values") && said.contains("line 2 of b.csv"),
        "{said}"
    );

    // Each of these counts its time from its own start.
    folder.write("a.csv", csv(&rows[..day(3)]));
    for shift in [0.0, 7.0] {
        let later = rows[day(3)..]
            .iter()
            .map(|&[time, a, b, c, d]| [time - 3.0 * DAY + shift, a, b, c, d]);
        folder.write("b.csv", csv(&later.collect::<Vec<_>>()));
        folder.refuses(
            "tinyeki estimate model.eki a.csv b.csv --together",
            "not downloads of one log",
        );
    }
}

#[test]
fn windows_are_one_table_that_says_each_warning_once() {
    let folder = folder();
    folder.write("log.csv", csv(&log(8)));
    let command = "tinyeki estimate model.eki log.csv --window 2d --noise-sd 0.01";
    let text = folder.run(command).stdout;
    let lines: Vec<_> = text.lines().collect();
    assert!(
        lines[1].contains("D (m2/s)") && lines[1].ends_with("warnings"),
        "{text}"
    );
    let is_row = |line: &&str| line.contains("converged") && line.matches('±').count() == 2;
    assert!(lines[2..6].iter().all(is_row), "{text}");
    assert!(lines[6].starts_with("  warning 1, in 4 windows"), "{text}");
    assert_eq!(text.matches("--noise-sd").count(), 1, "{text}");

    let table = folder.run(&format!("{command} --csv"));
    assert!(table.stdout.starts_with("from,to,status,D,"), "{table:#?}");
    assert_eq!(table.stdout.lines().count(), 5);
    assert_eq!(table.stderr.matches("--noise-sd").count(), 1, "{table:#?}");
}

#[test]
fn a_result_says_what_it_was_made_from() {
    let folder = folder();
    // Longer than what is held in memory, and in an encoding that is converted.
    let text = csv(&log(10));
    let wide = text.encode_utf16().flat_map(u16::to_le_bytes);
    folder.write("=log.csv", wide.collect::<Vec<_>>());
    let sum = folder.succeeds("sha256sum ./=log.csv").stdout[..64].to_owned();
    let checksum = ModelFile::from_bytes(model()).unwrap().model().checksum();
    for (argument, file) in [("=log.csv", "=log.csv"), ("- < =log.csv", "-")] {
        let run = folder.succeeds(&format!(
            "tinyeki estimate model.eki --seed 7 --json {argument}"
        ));
        let expected = json!({
            "version": env!("CARGO_PKG_VERSION"), "model_checksum": checksum, "seed": 7,
            "constants": {}, "inputs": [{"file": file, "sha256": sum}],
        });
        assert_eq!(run.json()[0]["provenance"], expected);
    }
    let table = folder.succeeds("tinyeki estimate model.eki =log.csv --csv");
    assert!(table.stdout.contains(",\"'=log.csv\","), "{table:#?}");
}

#[test]
fn each_window_comes_while_the_log_is_still_read() {
    let (folder, file) = (folder(), ModelFile::from_bytes(model()).unwrap());
    folder.write("log.csv", csv(&log(40)));
    let mut job = Estimating::default();
    job.logs = vec![Source::File(folder.path().join("log.csv"))];
    (job.windows.window, job.windows.every) = (Some("6d".into()), Some("2d".into()));
    let (share, mut starts) = (Mutex::new(0.0), Vec::new());
    let listener = |event| {
        if let Event::Progress(at) = event {
            *share.lock().unwrap() = at.done as f64 / at.total as f64;
        }
    };
    let take = &mut |found: tinyeki::Result<tinyeki::Estimate>| {
        starts.push(found.unwrap().window.unwrap().from / DAY);
        match starts.len() {
            3 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    };
    job.run(Subject::Model(&file), &listener, take).unwrap();
    assert_eq!(starts, [0.0, 2.0, 4.0]);
    assert!((0.1..0.4).contains(&*share.lock().unwrap()));
}

#[test]
fn a_model_says_where_its_sensors_are() {
    let folder = folder();
    let text = folder.succeeds("tinyeki inspect model.eki").stdout;
    assert!(text.contains("positions   T20 [0.2], T30 [0.3]"), "{text}");
    let slab = std::fs::read_to_string(project("tests/data/slab.toml")).unwrap();
    let moving = slab
        .replace("[0.2]", "[\"z\"]")
        .replace("[domain]", "z = { uniform = [0.1, 0.2] }\n[domain]");
    folder.write("slab.toml", moving);
    for (option, has_field) in [("", false), ("--field", true)] {
        folder.succeeds(&format!(
            "tinyeki train slab.toml --solves 64 --tolerance 0.1 {option} -o slab.eki"
        ));
        let facts = folder
            .succeeds("tinyeki inspect slab.eki --json")
            .json()
            .remove(0);
        assert_eq!(facts["positions"], json!({"near": [0.5], "far": ["z"]}));
        assert_eq!(facts["has_field"], has_field);
    }
}
