//! Headings, units, clocks and runs as more loggers write them.

use super::*;

fn column(text: &str) -> Options {
    options(|options| options.columns = vec![("near".into(), text.into())])
}

fn in_metres(text: &str, options: &Options) -> (f64, Remarks) {
    let expected = Expected::new(["near"], "s", (0.0, 1e7)).with_units(["m"]);
    let (readings, remarks) = read_files(&[("", text.as_bytes())], &expected, options).expect(text);
    (readings[0].2, remarks)
}

fn times(text: &str, options: &Options) -> Vec<f64> {
    let (readings, _) = read_with(text, options).expect(text);
    readings.iter().map(|reading| reading.1).collect()
}

#[test]
fn a_number_that_heads_a_column_is_not_taken_for_its_place() {
    for corner in ["Time", "", "depth [m]"] {
        let text = format!("{corner},1,2.0,30\n2020-01-01,5,6,7\n2020-01-02,5,6,7\n");
        assert_refused(&text, &column("2"), "or the heading of column 3");
        for (name, value) in [("name:2", 6.0), ("number:2", 5.0), ("30", 7.0), ("4", 7.0)] {
            let (readings, _) = read_with(&text, &column(name)).expect(name);
            assert_eq!(
                readings,
                [(0, 0.0, value), (0, 86400.0, value)],
                "{corner} {name}"
            );
        }
    }
}

#[test]
fn a_unit_may_stand_before_the_name_or_in_brackets_in_its_column() {
    for (text, name) in [
        ("time, cm Water Level\n1,50\n", "2"),
        (
            "logger,Port 1\nRecords: 1,probe\ntime, cm Level\n2025-01-01,50\n",
            "Port 1",
        ),
        ("time,near,unit\n1,50,(cm)\n", "near"),
    ] {
        assert_eq!(in_metres(text, &column(name)).0, 0.5, "{text}");
    }
    for label in ["in tank", "min level", "A level", "level (A)"] {
        assert_eq!(
            in_metres(&format!("time,{label}\n1,50\n"), &column("2")).0,
            50.0
        );
    }
}

#[test]
fn a_unit_that_is_not_found_is_said_once() {
    let rows = "[Data]\n2025/03/14 09:00:00  10.5  12.5\n2025/03/14 09:05:00  10.5  12.5\n";
    for (settings, warnings) in [
        ("Unit =ft\nUnit =Deg C\n", 1),
        ("Range =10 m\nEnd of settings in use\n", 0),
    ] {
        let (value, remarks) = in_metres(&format!("{settings}{rows}"), &column("2"));
        let said = |all: &[String]| {
            all.iter()
                .filter(|it| it.contains("unit is not checked"))
                .count()
        };
        assert_eq!(
            (value, remarks.warnings.len()),
            (10.5, warnings),
            "{remarks:?}"
        );
        assert_eq!(
            (said(&remarks.warnings), said(&remarks.notes)),
            (warnings, 1 - warnings)
        );
    }
    assert_eq!(
        in_metres("time,near\n1,2\n", &Options::default()).1,
        Remarks::default()
    );
}

#[test]
fn unix_time_is_known_by_its_size() {
    for zeros in ["000", "000000", "000000000"] {
        let text = format!("time,near\n1746057600{zeros},1\n1746057660{zeros},2\n");
        assert_eq!(times(&text, &Options::default()), [0.0, 60.0]);
    }
    let slow = Expected::new(["near"], "d", (0.0, 1e10));
    let (readings, _) =
        read_files(&[("", b"time,near\n2e9,1\n")], &slow, &Options::default()).unwrap();
    assert_eq!(readings[0].1, 2e9);
}

#[test]
fn rows_from_before_the_clock_was_set_are_left_out() {
    for stamps in [
        [
            "2000-01-01 00:00:07",
            "2025-05-01 10:00",
            "2025-05-01 10:01",
            "2025-05-01 10:02",
        ],
        [
            "2025-05-01 10:00",
            "1970-01-01 00:00:07",
            "2025-05-01 10:01",
            "2025-05-01 10:02",
        ],
        ["7", "1746057600", "1746057660", "1746057720"],
    ] {
        let (readings, remarks) = read_text(&format!(
            "timestamp,far,near\n{},1,\n",
            stamps.join(",1,\n")
        ));
        assert_eq!(readings, [0.0, 60.0, 120.0].map(|time| (1, time, 1.0)));
        assert!(
            remarks.warnings[0].starts_with("skipped 1 row dated from"),
            "{remarks:?}"
        );
    }
    let years = "date,near\n1970-01-01,1\n1975-01-01,1\n1980-01-01,1\n1985-01-01,1\n";
    let long = Expected::new(["near"], "yr", (0.0, 20.0));
    let (readings, _) = read_files(&[("", years.as_bytes())], &long, &Options::default()).unwrap();
    assert_eq!(readings.len(), 4);
}

#[test]
fn a_date_that_changes_after_midnight_is_mended() {
    let text = "time,near,far\n2025-05-01 23:00,1,1\n2025-05-01 00:00,2,\n2025-05-02 01:00,3,\n";
    assert_eq!(times(text, &Options::default()), [0.0, 0.0, 3600.0, 7200.0]);
    let warnings = read_text(text).1.warnings;
    assert!(
        warnings.len() == 1 && warnings[0].contains("the day before"),
        "{warnings:?}"
    );
    let late = "time,near,far\n".to_owned()
        + &[10, 11, 12, 13, 2, 3]
            .map(|hour| format!("2025-05-01 {hour}:00,1,1\n"))
            .concat();
    let warnings = read_text(&late).1.warnings;
    assert!(
        warnings[0].contains("steps back") && !warnings[0].contains("summer"),
        "{warnings:?}"
    );
}

#[test]
fn json_lines_read_as_a_table() {
    let text = r#"{"t": 60, "data": {"near": 21.5, "far": -0.25}, "id": "a"}

{"data": {"far": null, "near": 22}, "t": 90}
{"t": 120, "data": {"near": 23.125, "far": 1.5}, "more": [1, NaN]}
{"t": 150, "da"#;
    let (readings, remarks) = read_text(text);
    assert_eq!(readings, CLEAN);
    assert_eq!(
        remarks.warnings,
        ["skipped 1 line without a whole JSON object, on line 5"]
    );
    assert_refused(
        &text.replace(": 22}", ": \"x\"}"),
        &Options::default(),
        "line 3, column 2",
    );
    let array = "# log\n[\n{\"t\": 1, \"near\": 2},\n{\"t\": 3, \"near\": 4}\n]\n";
    assert_eq!(read_text(array).0, [(0, 1.0, 2.0), (0, 3.0, 4.0)]);
    assert_eq!(
        read_text("{\"id\": 1}\ntime,near\n1,2\n").0,
        [(0, 1.0, 2.0)]
    );
}

#[test]
fn rows_without_times_follow_their_spacing() {
    let spaced = |start: Option<&str>| {
        options(|options| {
            (options.row_spacing, options.start) = (Some("2min".into()), start.map(Into::into))
        })
    };
    assert_eq!(times("near\n5\nNaN\n7\n", &spaced(None)), [120.0, 360.0]);
    assert_eq!(times(",near\n0,5\n1,6\n", &spaced(None)), [0.0, 120.0]);
    assert_eq!(times("near\n5\n6\n", &spaced(Some("2min"))), [0.0, 120.0]);
    let files: [(&str, &[u8]); 2] = [("near", b"5\n6\n"), ("far", b"time,x\n1,7\n")];
    let (readings, _) = read_files(&files, &expected(), &spaced(None)).unwrap();
    assert_eq!(readings, [(0, 120.0, 5.0), (0, 240.0, 6.0), (1, 1.0, 7.0)]);
    let (_, remarks) = read_with("near\n5\n6\n\n7\n", &spaced(None)).unwrap();
    assert!(remarks.warnings[0].contains("before line 5"), "{remarks:?}");
}

#[test]
fn runs_on_one_clock_are_divided_by_a_period_or_a_counter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    for stamps in [
        ["0", "600", "1800", "2400", "3600"],
        ["23:30", "23:40", "00:00", "00:10", "00:30"],
        // The second run alone does not show the order of day and month.
        [
            "31/01/2025 23:30",
            "31/01/2025 23:40",
            "01/02/2025 00:00",
            "01/02/2025 00:10",
            "01/02/2025 00:30",
        ],
    ] {
        let rows = stamps
            .iter()
            .zip(0..)
            .map(|(stamp, row)| format!("{stamp},{row},{}\n", row / 2));
        std::fs::write(
            &path,
            format!("time,near,pulse\n{}", String::from_iter(rows)),
        )
        .unwrap();
        for options in [
            options(|options| options.run_every = Some("30min".into())),
            options(|options| options.run_column = Some("pulse".into())),
        ] {
            let mut found = Vec::new();
            for run in Source::File(path.clone()).each_run(&expected(), &options) {
                let mut readings = Vec::new();
                let take = &mut |reading: Reading| {
                    readings.push((reading.time, reading.value));
                    Ok(())
                };
                read(&run, &expected(), &options, take).unwrap();
                found.push(readings);
            }
            assert_eq!(
                found,
                [[(0.0, 0.0), (600.0, 1.0)], [(0.0, 2.0), (600.0, 3.0)]],
                "{stamps:?}"
            );
        }
    }
}

#[test]
fn only_a_steady_baseline_that_the_experiment_starts_from_counts() {
    let mut expected = Expected::new(["near"], "s", (0.0, 100.0));
    expected.has_initial_state = true;
    let at_zero = |value: &dyn Fn(f64) -> f64| {
        let row = |time: i32| {
            format!(
                "{time},{}\n",
                value(time.into()) + 0.01 * f64::from(time * time).sin()
            )
        };
        let text = format!(
            "time,near\n{}",
            String::from_iter((-30..50).filter(|&time| time != 0).map(row))
        );
        let (readings, _) =
            read_files(&[("", text.as_bytes())], &expected, &Options::default()).unwrap();
        readings.iter().filter(|reading| reading.1 == 0.0).count()
    };
    let rise = |time: f64| 3.0 + 0.1 * time.max(0.0);
    assert_eq!(at_zero(&rise), 30);
    assert_eq!(
        at_zero(&|time| if time < -20.0 { 9.0 } else { rise(time) }),
        20
    );
    // A slug jumps at time 0, and a probe that is still cooling has no one level.
    assert_eq!(
        at_zero(&|time| if time < 0.0 {
            0.0
        } else {
            (-time / 20.0).exp()
        }),
        0
    );
    assert_eq!(at_zero(&|time| -0.1 * time), 0);
}
