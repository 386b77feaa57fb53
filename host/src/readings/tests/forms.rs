//! Forms of one table that must all give the same readings.

use super::*;

const TEXT: &str = "time,near,far\n60,21.5,-0.25\n90,22,\n120,23.125,1.5\n";

#[track_caller]
fn assert_clean(text: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(text.as_ref())
        .chars()
        .take(200)
        .collect::<String>();
    let (readings, remarks) =
        read_with(text, &Options::default()).unwrap_or_else(|error| panic!("{shown:?}: {error}"));
    assert_eq!(
        (readings, remarks.warnings),
        (CLEAN.to_vec(), vec![]),
        "{shown:?}"
    );
}

#[test]
fn encodings_and_line_ends() {
    for end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = TEXT.replace('\n', end);
        for text in [
            text.clone(),
            format!("\u{feff}{text}"),
            text.trim_end().to_owned(),
        ] {
            assert_clean(&text);
            assert_clean(
                text.encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect::<Vec<_>>(),
            );
            assert_clean(
                text.encode_utf16()
                    .flat_map(u16::to_be_bytes)
                    .collect::<Vec<_>>(),
            );
        }
    }
    assert_clean(format!("{TEXT}\x1a"));
    assert_clean(format!("{TEXT}{}", "\0".repeat(3 << 20)));
    let expected = Expected::new(["Süd"], "s", (0.0, 9.0));
    let (readings, _) = read_files(
        &[("", b"t;S\xdcD [\xb0C]\n1;2,5\n")],
        &expected,
        &Options::default(),
    )
    .unwrap();
    assert_eq!(readings, [(0, 1.0, 2.5)]);
}

#[test]
fn separators_quotes_and_numbers() {
    for text in [
        "t [s];near [degC];far [W]\n60;21,5;−0,25\n90;22;\n120;23,125;1,5\n",
        "time\tnear\tfar\n60\t21,5\t-0,25\n90\t22\t\n120\t23,125\t1,5\n",
        "  t [s]   near (deg C)   far\n 60  21.5 -0.25\n 90  22.0   NaN\n120 23.125  1.5 \n",
        "time\t\tnear\tfar\n60\t21.5\t-0.25\n90\t22\tNA\n120\t23.125\t1.5\n",
        "\"time\", \"near\",\"far\"\n\"60\",\"21,5\",\"-0,25\"\n\"90\",\"22\",\"\"\n\"120\",\"23,125\",\"1,5\"\n",
        "time,near,far,\n60,21.5,-0.25,\n90,22,#N/A,\n120,23.125,1.5,\n,,,\n",
        "time,near,far\n6e1,2.15D+01,-.25,\n+90,22.,n/a,\n120,23.125,1.5,\n",
        "sep=;\ntime;near;far\n60;21.5;-0.25\n90;22;\n120;23.125;1.5\n",
        "| time | near | far |\n|---|---|---|\n| 60 | 21.5 | -0.25 |\n| 90 | 22 | |\n| 120 | 23.125 | 1.5 |\n",
        "time,note,near,far\n60,\"two\nlines, \"\"quoted\"\"\",21.5,-0.25\n90,3\" pipe,22,\n120,,23.125,1.5\n",
        "time,near,far,note\n60,21.5,-0.25\n90,22\n120,23.125,1.5\n",
    ] {
        assert_clean(text);
    }
}

#[test]
fn what_stands_around_the_header() {
    let rows = TEXT.split_once('\n').unwrap().1;
    for header in [
        "Test 3; rod, near and far\n\nSerial,1234\nSensors,near,far\n# note\nTime , NEAR,Far \n",
        "# time,near,far\n",
        "#time,near,far\n# made by a script\n",
        "# time,near,far\ntime,near,far\n",
        ",Probes,\nZeit,near,far\ns,°C,1\n\n",
        "\"Time\n(s)\",\"near, °C (S/N: 1)\",far / K\n",
        "near,3.5\nfar,7\ntime,near,far\n",
    ] {
        assert_clean(format!("{header}{rows}"));
    }
    assert_clean("#\ttime\tnear\tfar\n60\t21.5\t-0.25\n90\t22\t\n120\t23.125\t1.5\n");
    assert_clean("#,far,time,near\n1,-0.25,60,21.5\n2,,90,22\n# pause\n3,1.5,120,23.125\n");
}

#[test]
fn serial_monitor_captures() {
    let stamped = |text: &str| {
        text.lines()
            .map(|line| format!("10:15:02.123 -> {line}\r\n"))
            .collect::<String>()
    };
    let counted =
        "Starting...\nmillis,near,far\n60000,21.5,-0.25\n90000,22,nan\n120000,23.125,1.5\n";
    let labelled =
        "Ready\nt:60, near:21.5, far:-0.25\nt:90, near:22, far:nan\nt:120, near:23.125, far:1.5\n";
    for text in [
        counted,
        labelled,
        &labelled.replace(',', "").replace(':', "="),
    ] {
        assert_clean(text);
        assert_clean(stamped(text));
    }
    let (readings, _) =
        read_text("10:15:02.000 -> near,far\n10:15:03.000 -> 1,2\n10:15:04.500 -> 3,4\n");
    assert_eq!(
        readings,
        [(0, 0.0, 1.0), (1, 0.0, 2.0), (0, 1.5, 3.0), (1, 1.5, 4.0)]
    );
}

#[test]
fn labelled_cells_with_units() {
    let text = "Time: 1 min, near: 21.5 °C, far: -0.25 m3/s\n\
                Time: 1.5 min, near: 22 °C, far: nan m3/s\n\
                Time: 2 min, near: 23.125 °C, far: 1.5 m3/s\n";
    for between in [", ", "\t", " | ", " "] {
        for mark in [": ", ":", "=", " = "] {
            assert_clean(text.replace(", ", between).replace(": ", mark));
        }
    }
    assert_clean(
        "t=nan near=nan far=NA\nt=60000ms near=21.5 far=-0.25%\nt=9e4ms near=22 far=NA\nt=120000ms near=23.125 far=1.5%\n",
    );
    for cut in ["far: 1.", "far: 1.5 m", "far:"] {
        let (readings, remarks) = read_text(&format!("{text}Time: 3 min, near: 24 °C, {cut}"));
        assert_eq!(readings, CLEAN);
        assert!(remarks.warnings.concat().contains("cut short"), "{cut}");
    }
    for (text, cause) in [
        (
            "t=900ms near=1\nt=1s near=2\n",
            "`t=1s` is not in the unit of the first row",
        ),
        ("t=1 near=1m\nt=2 near=90cm\n", "line 2, column 2"),
        ("t=1 near=1\nt=2 near=2 far=3", "line 2 has 3 cells"),
        ("t=1moons near=1\n", "`moons`"),
    ] {
        assert_refused(text, &Options::default(), cause);
    }
}

#[test]
fn row_names_as_r_writes_them() {
    let text =
        "\"time\" \"near\" \"far\"\n\"1\" 60 21.5 -0.25\n\"2\" 90 22 NA\n\"7\" 120 23.125 1.5\n";
    for between in [" ", "\t", ",", ";"] {
        assert_clean(text.replace(' ', between));
    }
    assert_clean(text.replace("\"1\"", "\"first\""));
    let files: [(_, &[u8]); 1] = [("near", b"\"time\" \"level\"\n\"1\" 60 21.5\n\"2\" 90 22\n")];
    let (readings, _) = read_files(&files, &expected(), &Options::default()).unwrap();
    assert_eq!(readings, [CLEAN[0], CLEAN[2]]);
    // In these, the column without a heading could as well be the last.
    for text in [
        "time near\n1 60 21.5\n2 90 22\n",
        "\"time\",\"near\"\n\"1\",\"60\",\"21.5\"\n",
        "\"time\",\"near\"\n\"2024-03-01 10:00\",60,21.5\n",
    ] {
        assert_refused(text, &Options::default(), "line 2 has 3 cells");
    }
}

#[test]
fn campbell_toa5() {
    let (readings, remarks) = read_text(
        "\"TOA5\",\"Site\",\"CR1000\",\"1234\",\"Std.32\",\"CPU:a.CR1\",\"567\",\"Min\"\r\n\
         \"TIMESTAMP\",\"RECORD\",\"near\",\"far\"\r\n\"TS\",\"RN\",\"Deg C\",\"Deg C\"\r\n\"\",\"\",\"Smp\",\"Smp\"\r\n\
         \"2024-03-01 23:59:00\",0,1.5,\"NAN\"\r\n\"2024-03-01 24:00:00\",1,2.5,3\r\n",
    );
    assert_eq!(readings, [(0, 0.0, 1.5), (0, 60.0, 2.5), (1, 60.0, 3.0)]);
    assert!(remarks.notes.concat().contains("`RECORD`"));
}

#[test]
fn thousands_follow_the_rest_of_the_file() {
    for (text, value) in [
        ("time;near\n1;1.234\n2;1.234,5\n", 1234.0),
        ("time;near\n1;1.234\n2,5;7\n", 1234.0),
        ("time;near\n1;1.234\n", 1.234),
        ("time;near\n1;1,234\n", 1.234),
        ("time,near\n1,\"1,234\"\n2,999.5\n", 1234.0),
        ("time\tnear\n0.5\t1,234\n2.5\t1,25\n", 1.234),
    ] {
        assert_eq!(read_text(text).0[0].2, value, "{text:?}");
    }
    let doubtful = "time\tnear\n1\t1,234\n";
    assert_refused(doubtful, &Options::default(), "`decimal_mark`");
    for (mark, value) in [(DecimalMark::Point, 1234.0), (DecimalMark::Comma, 1.234)] {
        let stated = options(|options| options.decimal_mark = Some(mark));
        assert_eq!(read_with(doubtful, &stated).unwrap().0[0].2, value);
    }
}

#[test]
fn a_file_for_each_sensor() {
    for near in [
        "60 21.5\n90 22\n\n\n",
        "60,21.5\n90,22",
        "60,0 21,5\n90,0 22\n",
        "2024 pumping test\n# well 1\n60;21,5\n90;22\n",
        "Dauer [min]\tPegel\n1\t21.5\n1.5\t22\n",
        "level,time\nm,min\n21.5,1\n22,1.5\n",
        "x,y\n30,\n60,21.5\n90,22\n",
        "t [s];near [degC];P [W]\n60;21,5;7188,8\n90;22;7199,5\n",
    ] {
        let files = [("near", near.as_bytes()), ("FAR", b"120 1.5\n")];
        let read = read_files(&files, &expected(), &Options::default());
        let (readings, remarks) = read.unwrap_or_else(|error| panic!("{near:?}: {error}"));
        assert_eq!(
            (readings, remarks.warnings),
            (vec![CLEAN[0], CLEAN[2], CLEAN[4]], vec![]),
            "{near:?}"
        );
    }
    for (near, cause) in [
        ("1 2 3\n4 5 6\n", "3 columns and no header"),
        ("1 x\n2 3\n", "line 1, column 2"),
        ("near drawdown\n1 2\n", "no time column"),
    ] {
        let error = read_files(
            &[("near", near.as_bytes())],
            &expected(),
            &Options::default(),
        )
        .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn columns_by_name_or_number() {
    let rows = TEXT.split_once('\n').unwrap().1;
    let mapped = |time: Option<&str>, near: &str, far: &str| {
        options(|options| {
            options.time_column = time.map(str::to_owned);
            options.columns = vec![("near".into(), near.into()), ("far".into(), far.into())];
        })
    };
    for (header, options) in [
        ("time,Ch 1 [V],Ch 2 [V]\n", mapped(None, "ch1", "Ch 2 [V]")),
        ("time,far,near\n", mapped(None, "far", "near")),
        ("when,a,b\n", mapped(Some("when"), "2", "b")),
        ("title\ntime,a,b\n", mapped(None, "2", "3")),
        ("", mapped(None, "2", "3")),
        ("", mapped(Some("1"), "2", "3")),
    ] {
        let read = read_with(format!("{header}{rows}"), &options);
        assert_eq!(
            read.unwrap_or_else(|error| panic!("{header:?}: {error}")).0,
            CLEAN,
            "{header:?}"
        );
    }
    assert_refused(
        TEXT,
        &mapped(None, "near", "nope"),
        "column `nope` for `far` is not there",
    );
    assert_refused(TEXT, &mapped(None, "2", "9"), "column 9");
    assert_refused(TEXT, &mapped(None, "2", "2"), "two sensors");
    assert_refused(TEXT, &mapped(Some("1"), "1", "2"), "holds the time");
    assert_refused(TEXT, &mapped(Some("clock"), "2", "3"), "no column `clock`");
}

#[test]
fn a_sensor_named_like_the_time_or_like_a_number() {
    for (sensor, text) in [
        ("T", "t,T\n1,2\n"),
        ("T", "T,t\n2,1\n"),
        ("T", "t,time\n2,1\n"),
        ("10", "time,10\n1,2\n"),
    ] {
        let expected = Expected::new([sensor], "s", (0.0, 9.0));
        let (readings, _) =
            read_files(&[("", text.as_bytes())], &expected, &Options::default()).unwrap();
        assert_eq!(readings, [(0, 1.0, 2.0)], "{text:?}");
    }
}

#[test]
fn a_path_with_an_equals_sign_is_not_split() {
    let folder = tempfile::tempdir().unwrap();
    let real = folder.path().join("near=1.csv");
    std::fs::write(&real, "").unwrap();
    let real_text = real.to_str().unwrap();
    let sources =
        Source::from_arguments(["near=a", real_text, "far=b=c", "k=3.csv"], &expected()).unwrap();
    let pairs = vec![("near".into(), "a".into()), ("far".into(), "b=c".into())];
    assert_eq!(
        sources,
        [
            Source::PerSensor(pairs),
            Source::File(real.clone()),
            Source::File("k=3.csv".into())
        ]
    );
    let error = Source::from_arguments([format!("naer={real_text}")], &expected()).unwrap_err();
    assert!(error.to_string().contains("no sensor `naer`"), "{error}");
}
