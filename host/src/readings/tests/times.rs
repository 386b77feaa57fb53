//! Time columns.

use super::*;

#[track_caller]
pub(super) fn assert_times(header: &str, cells: &[&str], options: &Options, seconds: &[f64]) {
    let rows: String = cells.iter().map(|cell| format!("{cell};1\n")).collect();
    let text = format!("{header};near\n{rows}");
    let (readings, _) =
        read_with(&text, options).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(
        readings.iter().map(|reading| reading.1).collect::<Vec<_>>(),
        seconds,
        "{text:?}"
    );
}

pub(super) fn from(start: &str) -> Options {
    options(|options| options.start = Some(start.to_owned()))
}

#[test]
fn units_are_converted() {
    let plain = Options::default();
    for (header, seconds) in [
        ("Time (min)", 120.0),
        ("time_ms", 0.002),
        ("elapsed [h]", 7200.0),
        ("Time (minutes since start)", 120.0),
        ("Days", 172_800.0),
        ("timestamp", 2.0),
    ] {
        assert_times(header, &["2"], &plain, &[seconds]);
    }
    let minutes = options(|options| options.time_unit = Some("min".into()));
    assert_times("time", &["2"], &minutes, &[120.0]);
    assert_times("time [s]", &["2"], &minutes, &[2.0]);
    assert_times("time [min]", &["12", "11"], &from("10"), &[120.0, 60.0]);
    assert_refused("time [moons],near\n1,1\n", &plain, "`moons`");
    assert_refused("time,near\nmoons,K\n1,1\n", &plain, "`moons`");
    assert!(read_text("T,near\n21,1\n").1.notes[0].contains("the time is taken from `T`"));
}

#[test]
fn a_time_that_could_be_a_spreadsheet_s_date_gets_a_note() {
    assert!(read_text("time,near\n45778,1\n45778.02,2\n").1.notes[0].contains("day numbers"));
    assert!(read_text("time [s],near\n45778,1\n").1.notes.is_empty());
}

#[test]
fn dates_count_from_the_earliest_row() {
    let plain = Options::default();
    let (_, remarks) = read_text("time,near\n2024-03-02,1\n2024-03-01,1\n");
    assert!(
        remarks
            .notes
            .concat()
            .contains("earliest row, `2024-03-01`"),
        "{remarks:?}"
    );
    for (header, cells) in [
        ("timestamp", ["2024-03-01T00:01:00", "2024-02-29T23:59:00"]),
        ("Date;Time", ["03/01/2024;12:01 AM", "02/29/2024;11:59 PM"]),
        (
            "Uhrzeit;Datum",
            ["00:01:00;01.03.2024", "23:59:00;29.02.2024"],
        ),
        (
            "Date;Time;ms",
            ["2024/03/01;00:01:00;0", "2024/02/29;23:59:00;0"],
        ),
        ("Datum", ["02.03.24 00:01", "01.03.24 23:59"]),
        (
            "time",
            ["2024-03-31T03:01:00+02:00", "2024-03-31T01:59:00+01:00"],
        ),
        ("anything", ["1 Mar 2024 00:01", "29 Feb 2024 23:59"]),
        ("Time (UTC)", ["1709251260", "1709251140"]),
        ("epoch", ["1709251260", "1709251140"]),
        ("timestamp", ["1709251260000", "1709251140000"]),
    ] {
        assert_times(header, &cells, &plain, &[120.0, 0.0]);
    }
    let (readings, _) =
        read_text("date time near\n2024-03-01 11:59:00 AM 1\n2024-03-01 12:01:00 PM 2\n");
    assert_eq!(readings, [(0, 0.0, 1.0), (0, 120.0, 2.0)]);
}

#[test]
fn start_sets_time_zero() {
    for (cell, start) in [
        ("2024-03-01 00:01:00", "2024-02-29 23:59"),
        ("2024-03-01 00:01:00", "23:59"),
        ("2024-03-01T00:01:00+01:00", "2024-02-29T22:59:00Z"),
        ("2024-03-01T00:01:00+01:00", "2024-02-29 23:59:00"),
        ("00:01:00", "23:59:00"),
        ("10:02", "2024-03-01 10:00"),
        ("1709251260", "2024-02-29T23:59:00Z"),
        ("1709251260000", "1709251140"),
        ("13/03/2024 00:01", "12/03/2024 23:59"),
    ] {
        assert_times("time", &[cell], &from(start), &[120.0]);
    }
    assert_refused(
        "time,near\n2024-03-01 10:00,1\n",
        &from("2024-03-01T09:00Z"),
        "names a time zone",
    );
    assert_refused(
        "time,near\n2024-03-01 10:00,1\n",
        &from("01/03/2024"),
        "could be swapped",
    );
    assert_refused("time,near\n5,1\n", &from("10:00"), "plain number");
    assert_refused("time,near\n5,1\n", &from("noon"), "`start`: `noon`");
}

#[test]
fn day_and_month_are_never_guessed() {
    let cells = ["01/02/2024", "02/02/2024"];
    let text = "date,near\n01/02/2024,1\n02/02/2024,1\n";
    assert_refused(text, &Options::default(), "day and month could be swapped");
    for (order, days) in [(DateOrder::DayFirst, 1.0), (DateOrder::MonthFirst, 31.0)] {
        assert_times(
            "date",
            &cells,
            &options(|options| options.date_order = Some(order)),
            &[0.0, days * 86400.0],
        );
    }
    assert_refused(
        "date,near\n13/02/2024,1\n02/14/2024,1\n",
        &Options::default(),
        "line 3",
    );
    assert_refused(
        "timestamp,near\n45352.41,1\n",
        &Options::default(),
        "spreadsheet",
    );
}

#[test]
fn clocks_pass_midnight_and_durations_do_not() {
    let plain = Options::default();
    assert_times(
        "time",
        &["23:59:30", "00:00:30", "23:00:00", "0:00:30"],
        &plain,
        &[0.0, 60.0, 82830.0, 86460.0],
    );
    assert_times("time", &["10:02", "10:00"], &plain, &[120.0, 0.0]);
    assert_times(
        "elapsed",
        &["00:01:00", "26:00:00"],
        &plain,
        &[60.0, 93600.0],
    );
    assert_times("time (mm:ss)", &["01:30", "75:00"], &plain, &[90.0, 4500.0]);
    assert_refused("elapsed,near\n01:30,1\n", &plain, "`time_unit`");
    assert_refused(
        "time,near\n00:01,1\n00:00,1\n23:59,1\n",
        &plain,
        "either of two days",
    );
}

#[test]
fn hours_from_24_on_show_a_duration() {
    let plain = Options::default();
    for (header, cells, seconds) in [
        (
            "Time (hh:mm:ss)",
            ["00:01:00", "12:00:00", "47:51:00"],
            [60.0, 43200.0, 172_260.0],
        ),
        (
            "time",
            ["00:01:00", "12:00:00", "24:00:00"],
            [60.0, 43200.0, 86400.0],
        ),
        (
            "time",
            ["30:00:00", "00:01:00", "12:00:00"],
            [108_000.0, 60.0, 43200.0],
        ),
        (
            "time [h:mm]",
            ["0:01", "12:00", "24:30"],
            [60.0, 43200.0, 88200.0],
        ),
        // Clocks that call midnight 24.
        (
            "time",
            ["23:59:00", "24:00:00", "00:01:00"],
            [0.0, 60.0, 120.0],
        ),
        (
            "time",
            ["23:59:00", "24:30:00", "01:00:00"],
            [0.0, 1860.0, 3660.0],
        ),
    ] {
        assert_times(header, &cells, &plain, &seconds);
    }
    let dated = ["2024-03-01;23:59:00", "2024-03-01;24:00:00"];
    assert_times("date;time", &dated, &plain, &[0.0, 60.0]);
    assert_times(
        "time",
        &["00:01:00", "25:00:00"],
        &from("00:00:30"),
        &[30.0, 89970.0],
    );
    assert_times("time", &["00:01:00"], &from("00:00"), &[60.0]);
    assert_refused("time,near\n00:01,1\n47:51,1\n", &plain, "`time_unit`");
}

#[test]
fn elapsed_time_goes_before_the_clock() {
    let plain = Options::default();
    for (header, cells) in [
        (
            "Date and Time;Seconds",
            ["2024-03-14 09:01:00;60", "2024-03-14 09:03:00;180"],
        ),
        ("Time;Time (min)", ["09:01;1", "09:03;3"]),
        ("Time;t [min]", ["23:59;1", "00:01;3"]),
        (
            "Date;Time;ms;Minutes",
            ["01/02/2024;09:01;0;1", "01/02/2024;09:03;0;3"],
        ),
        (
            "timestamp;millis",
            ["1709251140;60000", "1709251260;180000"],
        ),
        // Summer time ends.
        (
            "Date;Seconds",
            ["2024-10-27 02:59;60", "2024-10-27 02:01;180"],
        ),
    ] {
        assert_times(header, &cells, &plain, &[60.0, 180.0]);
    }
    // Among the data, a row of totals is a fault. Under it, it is a footer.
    assert_refused(
        "Time,Seconds,near\n09:01,60,1\nTotal,600,9\n09:02,120,1\n",
        &plain,
        "`Total`",
    );
    let newest_first = ["2024-03-15 00:01;3", "2024-03-14 23:59;1"];
    assert_times("Date;Minutes", &newest_first, &plain, &[180.0, 60.0]);

    let cells = ["09:01;1", "09:03;3"];
    for header in ["Time;Time (min)", "Clock;Elapsed (min)"] {
        assert_times(header, &cells, &from("08:59"), &[120.0, 240.0]);
        assert_times(header, &cells, &from("0.5"), &[30.0, 150.0]);
        let first = options(|options| options.time_column = Some("1".into()));
        assert_times(header, &cells, &first, &[0.0, 120.0]);
    }
}

#[test]
fn parts_of_a_date_and_settings_are_no_elapsed_time() {
    for (heading, [a, b, c]) in [
        ("ms", [0, 0, 0]),
        ("ms", [250, 750, 250]),
        ("Hour", [22, 23, 0]),
        ("Day", [14, 14, 15]),
        ("Interval [s]", [3600, 3600, 3600]),
        ("Time left [h]", [9, 8, 7]),
        ("T", [20, 21, 22]),
    ] {
        let cells = [
            format!("22:00;{a}"),
            format!("23:00;{b}"),
            format!("00:00;{c}"),
        ];
        let cells = cells.each_ref().map(String::as_str);
        assert_times(
            &format!("Time;{heading}"),
            &cells,
            &Options::default(),
            &[0.0, 3600.0, 7200.0],
        );
    }
}

#[test]
fn a_time_column_that_is_passed_over_is_named() {
    for (text, note) in [
        (
            "Time,Time (min),near\n09:01,1,5\n",
            "from `Time (min)`, not from `Time`;",
        ),
        (
            "Date,Time,ms,near\n2024-03-14,09:01,0,5\n",
            "from `Time`, not from `ms`;",
        ),
        (
            "09:01:00.000 -> t:60 near:5\n",
            "from `t`, not from column 1;",
        ),
    ] {
        let notes = read_text(text).1.notes.concat();
        assert!(
            notes.contains(note) && !notes.contains("not needed"),
            "{notes}"
        );
    }
}

#[test]
fn files_that_tell_time_in_two_ways_get_a_warning() {
    let files: [(_, &[u8]); 2] = [
        ("near", b"00:01:00 1\n30:00:00 2\n"),
        ("far", b"00:01:00 3\n"),
    ];
    let (_, remarks) = read_files(&files, &expected(), &Options::default()).unwrap();
    assert!(
        remarks
            .warnings
            .concat()
            .contains("may not share time zero")
    );
}

#[test]
fn files_of_one_estimate_share_time_zero() {
    let files: [(_, &[u8]); 2] = [
        ("near", b"2024-03-01 10:05:00 1\n"),
        ("far", b"2024-03-01,10:00:00,2\n"),
    ];
    let (readings, _) = read_files(&files, &expected(), &Options::default()).unwrap();
    assert_eq!(readings, [(0, 300.0, 1.0), (1, 0.0, 2.0)]);
}
