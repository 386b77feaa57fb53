//! Dates and clocks as loggers write them, and clocks that misbehave.

use super::times::{assert_times, from};
use super::*;

const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;

fn warnings(cells: impl IntoIterator<Item = String>) -> String {
    let rows = (cells.into_iter().enumerate()).map(|(row, cell)| format!("{cell},{row},1\n"));
    let text = format!("time,near,far\n{}", String::from_iter(rows));
    read_text(&text).1.warnings.join("; ")
}

#[test]
fn the_order_of_dates_is_the_one_in_which_time_runs_on() {
    let plain = Options::default();
    for (cells, step) in [
        (["24/07/30 12:00", "24/07/31 12:00", "24/08/01 12:00"], DAY),
        (["13/03/24 12:00", "14/03/24 12:00", "15/03/24 12:00"], DAY),
        (["24.07.29 12:00", "24.07.30 12:00", "24.07.31 12:00"], DAY),
        (
            ["01/02/2024 22:00", "01/02/2024 23:00", "02/02/2024 00:00"],
            HOUR,
        ),
        (
            ["02/01/2024 22:00", "02/01/2024 23:00", "02/02/2024 00:00"],
            HOUR,
        ),
        (["05/02/01 22:00", "05/02/01 23:00", "05/02/02 00:00"], HOUR),
    ] {
        assert_times("date", &cells, &plain, &[0.0, step, 2.0 * step]);
    }
    // Daily or monthly; and visits a day or a month apart.
    for rows in [
        "01/02/24,1\n02/02/24,1\n03/02/24,1\n",
        "01/02/2024 10:00,1\n01/02/2024 10:10,1\n02/02/2024 10:00,1\n",
    ] {
        assert_refused(&format!("date,near\n{rows}"), &plain, "could be swapped");
    }
}

#[test]
fn stamps_may_be_compact_or_split_over_columns() {
    for (header, cells) in [
        (
            "TIMESTAMP_START;TIMESTAMP_END",
            ["202401312330;202402010000", "202402010030;202402010100"],
        ),
        ("time", ["202401312330.0", "202402010030.0"]),
        ("logged", ["20240131233000", "20240201003000"]),
        ("MESS_DATUM;x", ["202401312330;1", "202402010030;1"]),
        ("date", ["2024013123", "2024020100"]),
        ("date;time", ["20240131;23:30:00", "20240201;00:30:00"]),
        ("date;time", ["20240131;233000", "20240201;3000"]),
        (
            "year;month;day;hour;minute;second",
            ["2024;1;31;23;30;0", "2024;2;1;0;30;0"],
        ),
        ("YY;MM;DD;hh;mm", ["24;01;31;23;30", "24;02;01;00;30"]),
        ("Day;Month;Year;Time", ["31;1;2024;23:30", "1;2;2024;00:30"]),
        ("Year;DoY;Hour", ["2023;365;23.5", "2024;1;0.5"]),
        ("Year;Day;Hour_Minute", ["2023;365;2330", "2024;1;30"]),
        ("Date;Hour;Minute", ["2024-01-31;23;30", "2024-02-01;0;30"]),
        (
            "hour;minute;day;month;year",
            ["23;30;31;1;2024", "0;30;1;2;2024"],
        ),
        ("hour;minute;second", ["23;30;0", "0;30;0"]),
    ] {
        assert_times(header, &cells, &Options::default(), &[0.0, HOUR]);
    }
    let compact = ["202401312330", "202402010030"];
    for start in ["202401312300", "2024-01-31 23:00", "2024013123"] {
        assert_times("timestamp", &compact, &from(start), &[1800.0, 5400.0]);
    }
    assert_times(
        "min;sec",
        &["0;30", "1;15"],
        &Options::default(),
        &[30.0, 75.0],
    );
    assert_times(
        "millis",
        &["20240131", "20240631"],
        &Options::default(),
        &[20240.131, 20240.631],
    );
}

#[test]
fn a_column_of_milliseconds_is_added_to_the_clock() {
    let cells = ["13:05:00;500", "13:05:00;750", "13:05:01;0"];
    assert_times("Time;ms", &cells, &Options::default(), &[0.0, 0.25, 0.5]);
    let dated = cells.map(|cell| format!("2024/03/14;{cell}"));
    let dated = dated.each_ref().map(String::as_str);
    assert_times("Date;Time;ms", &dated, &from("13:05"), &[0.5, 0.75, 1.0]);
}

#[test]
fn a_clock_that_is_set_gets_a_warning_with_its_line() {
    let at = |day: &'static str, zone: &'static str| {
        move |clock: &str| format!("2024-{day} {clock}{zone}")
    };
    let autumn = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map(at("10-27", ""));
    assert!(warnings(autumn).contains("the clock steps back on line 5"));
    let spring = ["01:00", "01:30", "03:00", "03:30"];
    assert!(warnings(spring.map(at("03-31", ""))).contains("skips an hour on line 4"));
    assert_eq!(warnings(spring.map(at("03-30", ""))), "");
    assert_eq!(warnings(spring.map(at("03-31", "Z"))), "");
    let clock = |minute: u32| format!("10:{minute:02}");
    assert_eq!(warnings((0..30).rev().map(clock)), "");
    assert_eq!(warnings((0..30).map(|row| clock(row * 13 % 30))), "");
}

#[test]
fn stamps_that_have_lost_their_seconds_get_a_warning() {
    let cut = warnings((0..9).map(|row| format!("03/14/2024 13:0{}", row / 3)));
    assert!(cut.contains("6 rows share their time stamp"), "{cut}");
    assert_eq!(warnings((0..9).map(|row| (row / 3).to_string())), "");
    let (_, remarks) = read_text("hour,part,near\n10,0,1\n10,20,2\n10,40,3\n");
    assert!(remarks.warnings.concat().contains("2 rows share"));
}

#[test]
fn columns_that_hold_no_time_are_no_candidates() {
    let text = "stamp,AirT_Min,Conductivity (µS),Interval [s],T,near\n\
                2024-03-14 10:00,1,400,60,21,5\n2024-03-14 10:01,2,410,60,22,5\n2024-03-14 10:02,3,420,60,21,5\n";
    for text in [text, &text.replace("stamp", "when")] {
        let (readings, remarks) = read_text(text);
        assert_eq!(readings, [0.0, 60.0, 120.0].map(|time| (0, time, 5.0)));
        assert!(!remarks.notes.concat().contains("not from"), "{remarks:?}");
    }
    let salinity = ["10:30;35.1", "11:00;34.9"];
    assert_times("Time;S", &salinity, &Options::default(), &[0.0, 1800.0]);
    let hours = ["10:30:00;10.5", "11:00:00;11.0"];
    assert_times("Time;Hour", &hours, &Options::default(), &[0.0, 1800.0]);
}

#[test]
fn files_whose_headings_name_different_zones_share_one_clock() {
    let lead = |near: &str, (far, suffix): (&str, &str)| {
        let file = |heading: &str, suffix: &str| {
            format!("\"{heading}\",level\n2024-05-01 12:00{suffix},1\n2024-05-01 12:10{suffix},2\n")
        };
        let (near, far) = (file(near, ""), file(far, suffix));
        let files = [("near", near.as_bytes()), ("far", far.as_bytes())];
        let (readings, _) = read_files(&files, &expected(), &Options::default()).unwrap();
        let first = |sensor| readings.iter().find(|it| it.0 == sensor).unwrap().1;
        (first(1) - first(0)) / HOUR
    };
    for (near, far, hours) in [
        ("Date Time, GMT+01:00", ("Date Time (GMT)", ""), 1.0),
        ("Date Time, GMT -0500", ("time_utc", ""), -5.0),
        ("Date-Time (CEST)", ("time", "Z"), 2.0),
        ("Date Time, GMT+01:00", ("Date Time, GMT+01:00", ""), 0.0),
        ("Date Time, GMT+01:00", ("time", ""), 0.0),
        ("TIMESTAMP", ("Zeit", ""), 0.0),
    ] {
        assert_eq!(lead(near, far), hours, "{near}, {far:?}");
    }
}
