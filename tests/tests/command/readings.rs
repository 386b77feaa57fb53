//! Awkward readings files, through `estimate`.

use std::fmt::Write;

use super::limits::CAPS;
use super::*;

#[track_caller]
fn estimate(folder: &Folder, arguments: &str) -> Value {
    let run = folder.succeeds(&format!("tinyeki estimate slab.eki --json {arguments}"));
    let mut estimate = run.json().remove(0);
    // Each form of a file has another hash.
    estimate["provenance"]["inputs"].take();
    estimate
}

#[test]
fn other_forms_give_the_clean_file_s_bits() {
    let folder = slab();
    let clean = estimate(&folder, "log.csv");
    assert_finds_truth(&clean, 3);
    let german = log().replace(',', ";").replace('.', ",");
    let minutes = |header| log_with(header, |seconds| (seconds / 60).to_string());
    let clock = |seconds: u32| format!("{}:{:02}", 10 + seconds / 3600, seconds / 60 % 60);
    let dated =
        |header, date: &str| log_with(header, |seconds| format!("{date}{}", clock(seconds)));
    let utf16 = format!("\u{feff}{}", log().replace(',', "\t").replace('\n', "\r\n"));
    let forms: [(Vec<u8>, &str); 14] = [
        (format!("\u{feff}{}", log().replace('\n', "\r")).into(), ""),
        (
            utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "",
        ),
        ([b"Pr\xfcfstand 2\n", german.as_bytes()].concat(), ""),
        (log().replace(',', "   ").into(), ""),
        (
            log()
                .lines()
                .map(|line| format!("\"{}\",\n", line.replace(',', "\",\"")))
                .collect::<String>()
                .into(),
            "",
        ),
        (
            minutes("Slab\n# by hand\n\n Time , NEAR,Far\nmin,K,K\n").into(),
            "",
        ),
        (
            format!("{}10,NaN,NA\n20,n/a,#N/A\n30,,\n", log()).into(),
            "",
        ),
        (include_bytes!("../../data/readings/dates.xlsx").into(), ""),
        (
            include_bytes!("../../data/readings/durations.xlsx").into(),
            "",
        ),
        (dated("timestamp,near,far", "2024-03-01T").into(), ""),
        (
            dated("date,time,near,far", "01/03/2024,").into(),
            "--date-order dmy --start '2024-03-01 10:00'",
        ),
        (
            minutes("when,a,b").into(),
            "--time-column when --time-unit min --column near=a --column far=3",
        ),
        (
            log_with("time,near,far", |seconds| {
                (1_709_287_200 + seconds).to_string()
            })
            .into(),
            "--start 2024-03-01T10:00Z",
        ),
        (
            log_with("millis,near,far", |seconds| {
                (seconds * 1000 + 250).to_string()
            })
            .into(),
            "--start 250",
        ),
    ];
    for (index, (bytes, options)) in forms.into_iter().enumerate() {
        folder.write("log.csv", bytes);
        assert_eq!(
            estimate(&folder, &format!("log.csv {options}")),
            clean,
            "form {index}"
        );
    }
}

#[test]
fn rows_count_in_any_order_and_from_any_source() {
    let folder = slab();
    folder
        .succeeds("(head -n 1 log.csv; tail -n +2 log.csv | sort; tail -n 2 log.csv) > mixed.csv");
    folder.succeeds("tail -n +2 log.csv | cut -d, -f1,2 > a.txt; tail -n +2 log.csv | cut -d, -f1,3 > b=1.txt; cp log.csv near=a.csv");
    for (arguments, count) in [
        ("mixed.csv", 30),
        ("near=a.txt far=b=1.txt", 26),
        ("near=a.csv", 26),
        ("- < log.csv", 26),
        ("<(cat log.csv)", 26),
    ] {
        let found = estimate(&folder, arguments);
        assert_eq!(found["readings"], count, "{arguments}");
        assert_finds_truth(&found, 3);
    }
}

#[test]
fn what_is_skipped_is_said() {
    let folder = slab();
    let clean = estimate(&folder, "log.csv");
    for (text, warning) in [
        (log() + "3300,1", "cut short"),
        (
            log().replace("\n1800,", "\ntime,near,far\n1800,"),
            "repeat of the header",
        ),
        (
            log() + "3900,10,10\n-5,10,\n",
            "3 readings outside the model's times",
        ),
    ] {
        folder.write("log.csv", text);
        let found = estimate(&folder, "log.csv");
        assert_eq!(found["parameters"], clean["parameters"]);
        assert!(found["warnings"].to_string().contains(warning), "{found}");
    }
    folder.write("log.csv", log().replace("far", "other"));
    let run = folder.succeeds("tinyeki estimate slab.eki log.csv --json");
    assert_finds_truth(&run.json()[0], 2);
    assert!(
        run.stdout.contains("no column for `far`") && run.stderr.contains("`other`"),
        "{run:?}"
    );
}

#[test]
fn what_cannot_be_read_is_refused_with_its_place() {
    let folder = slab();
    for (text, cause) in [
        ("time,near\n1,2\n2,ERR\n", "log.csv: line 3, column 2"),
        ("time,near\n1,inf\n", "log.csv: line 2, column 2"),
        (
            "time,near\n1,1e300\n",
            "line 2, column 2 (`near`): `1e300` is refused",
        ),
        ("time,a\n1,2\n", "expected `near`, `far`"),
        ("time,near,far\n", "`near`, `far`"),
        (
            "time,near\n4000,2\n",
            "no reading is at a time that the model covers",
        ),
        (
            "date,near\n01/02/2024 10:00,2\n",
            "day and month could be swapped",
        ),
    ] {
        folder.write("log.csv", text);
        folder.refuses("tinyeki estimate slab.eki log.csv", cause);
    }
    folder.refuses(
        "tinyeki estimate slab.eki absent.csv",
        "absent.csv: cannot read",
    );
    folder.refuses("tinyeki estimate slab.eki .", "cannot read");
    folder.refuses("tinyeki estimate slab.eki slab.eki", "binary data");
}

#[test]
fn a_million_rows_fit_in_less_memory_than_their_file() {
    let folder = slab();
    let mut text = String::from("time,near,far\n");
    for row in 0..1_000_000 {
        let time = f64::from(row) * 0.0036;
        let [near, far] = exact(TRUTH, time);
        writeln!(text, "{time:.4},{near:.4},{far:.4}").unwrap();
    }
    assert!(text.len() > 16 << 20);
    folder.write("long.csv", text);
    let run = folder.succeeds(&format!(
        "{CAPS}; cat long.csv | tinyeki estimate slab.eki - --json"
    ));
    assert_eq!(run.json()[0]["readings"], 2_000_000);
    assert_finds_truth(&run.json()[0], 3);
}

#[test]
fn faulty_values_and_other_rows_can_be_left_out() {
    let folder = slab();
    let clean = estimate(&folder, "log.csv");
    let typed = log_with("kind,time,near,far", |seconds| format!("raw,{seconds}"));
    folder.write("log.csv", typed + "raw,10,-127,ovf\nmean,1800,30,20\n");
    let found = estimate(&folder, "log.csv --missing -127,ovf --where kind=raw");
    assert_eq!(found, clean);
}

#[test]
fn runs_are_estimated_apart_or_together() {
    let folder = slab();
    let clean = estimate(&folder, "log.csv");
    folder.write("twice.csv", log().repeat(2));
    let runs = folder.succeeds("tinyeki estimate slab.eki - --each-run --json < twice.csv");
    let files: Vec<Value> = runs.json().iter().map(|run| run["file"].clone()).collect();
    assert_eq!(files, ["-, run 1", "-, run 2"]);
    assert_eq!(runs.json()[1]["parameters"], clean["parameters"]);

    for day in ["01", "08"] {
        let clock = |seconds| format!("2024-03-{day} {}:{:02}", seconds / 3600, seconds / 60 % 60);
        folder.write(&format!("{day}.csv"), log_with("time,near,far", clock));
    }
    let together = estimate(&folder, "01.csv 08.csv --together");
    assert_eq!(together["readings"], 52);
    assert_finds_truth(&together, 3);

    let mixed = folder.run("tinyeki estimate slab.eki 01.csv twice.csv --each-run --json");
    assert!(mixed.json().len() == 2 && mixed.stderr.contains("needs elapsed time"));
}
