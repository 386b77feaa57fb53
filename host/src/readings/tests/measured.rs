//! Logs with measured series, which come in order of time.

use super::*;

fn station() -> Expected<'static> {
    Expected::new(["near"], "h", (0.0, f64::INFINITY)).with_measured(["top"])
}

fn read_log(text: &str) -> Result<(Vec<Triple>, Remarks)> {
    read_files(&[("", text.as_bytes())], &station(), &Options::default())
}

fn log_of(times: impl Iterator<Item = i32>) -> String {
    let rows = times.map(|time| format!("{time},{},{}\n", 2 * time, 3 * time));
    format!("time,near,top\n{}", String::from_iter(rows))
}

#[test]
fn series_come_before_sensors_and_count_outside_the_span() {
    let (readings, remarks) = read_log("time,near,top\n-1,5,-9999\n0,6,\n1e9,7,8\n").unwrap();
    assert_eq!(
        readings,
        [
            (1, -1.0, -9999.0),
            (0, 0.0, 6.0),
            (1, 1e9, 8.0),
            (0, 1e9, 7.0)
        ]
    );
    assert!(remarks.warnings.concat().contains("1 reading outside"));
}

#[test]
fn files_and_time_columns_are_merged() {
    let merged = [(1, 0.0, 7.0), (0, 1.0, 5.0), (1, 2.0, 8.0), (0, 2.5, 6.0)];
    let own = read_log("time,near,time,top\n1,5,0,7\n2.5,6,2,8\n");
    assert_eq!(own.unwrap().0, merged);
    let files: [(_, &[u8]); 2] = [
        ("near", b"1 5\n2.5 6\n"),
        ("top", b"t [min],x\n0,7\n120,8\n"),
    ];
    assert_eq!(
        read_files(&files, &station(), &Options::default())
            .unwrap()
            .0,
        merged
    );

    let joined = Source::from_arguments(["a.csv", "top=air.csv"], &station()).unwrap();
    let pairs = vec![
        (String::new(), "a.csv".into()),
        ("top".into(), "air.csv".into()),
    ];
    assert_eq!(joined, [Source::PerSensor(pairs)]);
}

#[test]
fn rows_in_any_order_give_the_clean_log() {
    let (clean, remarks) = read_log(&log_of(0..1000)).unwrap();
    let right = (0..1000)
        .map(f64::from)
        .flat_map(|time| [(1, time, 3.0 * time), (0, time, 2.0 * time)]);
    assert_eq!((&clean, remarks), (&right.collect(), Remarks::default()));

    let (backward, remarks) = read_log(&log_of((0..1000).rev())).unwrap();
    assert!(backward == clean && remarks.warnings.is_empty());
    for (times, line) in [
        (
            Vec::from_iter((0..1000).map(|row| row * 387 % 1000)),
            "line 5",
        ),
        (Vec::from_iter((500..1000).chain(0..500)), "line 502"),
    ] {
        let (readings, remarks) = read_log(&log_of(times.into_iter())).unwrap();
        assert!(
            readings == clean && remarks.warnings.concat().contains(line),
            "{remarks:?}"
        );
    }
    let error = read_log(&log_of((0..50).chain(0..20))).unwrap_err();
    assert!(
        error.to_string().contains("starts again on line 52"),
        "{error}"
    );
}

#[test]
fn a_series_is_needed_and_sensors_may_not_be() {
    for (text, cause) in [
        (
            "time,near\n1,2\n",
            "no column for the measured series `top`",
        ),
        (
            "time,near,top\n1,2,\n",
            "no values for the measured series `top`",
        ),
        ("time,top\n1,2\n", "values for `near`"),
    ] {
        let error = read_log(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let alone = Expected::new([""; 0], "s", (0.0, f64::INFINITY)).with_measured(["top"]);
    let read = read_files(
        &[("", b"time,near,top\n1,2,3\n")],
        &alone,
        &Options::default(),
    );
    assert_eq!(read.unwrap().0, [(0, 1.0, 3.0)]);
}

#[test]
fn a_user_s_times_become_the_model_s_and_back() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "TIMESTAMP_START,near,top\n202503272330,1,2\n").unwrap();
    let (source, station) = (Source::File(file.path().to_owned()), station());
    let reader = Reader::open(&source, &station, &Options::default()).unwrap();
    for text in [
        "36",
        "36h",
        "1.5 d",
        "1d12h",
        "2160m",
        "36:00:00",
        "2025-03-29 11:30",
        "202503291130",
    ] {
        assert_eq!(reader.time(text), Ok(36.0), "{text}");
    }
    assert_eq!(reader.time("12:00"), Ok(12.5));
    assert!(reader.time("soon").is_err() && reader.time("inf").is_err());
    let zero = reader.time_zero().unwrap();
    assert_eq!(
        [0.0, 36.01].map(|time| zero.date(time)),
        ["2025-03-27 23:30", "2025-03-29 11:30:36"]
    );
    assert!(zero.date(1e300).starts_with("9999"));
    assert_eq!(station.duration("1w"), Ok(168.0));
    assert!(station.duration("0").is_err() && station.duration("-2d").is_err());

    std::fs::write(&file, "time,near,top\n0,1,2\n").unwrap();
    let reader = Reader::open(&source, &station, &Options::default()).unwrap();
    assert!(reader.time_zero().is_none() && reader.time("2025-03-29").is_err());
}
