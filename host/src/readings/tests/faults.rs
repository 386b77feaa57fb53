//! Files with something wrong: what is skipped with a warning, and what is refused.

use proptest::prelude::*;

use super::*;

#[test]
fn broken_rows_are_skipped_with_a_warning() {
    let (start, end) = (
        "Log\ntime,near,far\ns,K,K\n60,21.5,-0.25\n90,22,\n",
        "120,23.125,1.5\n",
    );
    for (between, after, warning) in [
        ("", "150,2", "1 row cut short, on line 7"),
        ("", "150,24,1.5e-", "cut short"),
        ("", "150,24,\"1.", "cut short"),
        (
            "100,2\nLog\ntime,near,far\ns,K,K\n",
            "",
            "repeat of the header, on line 8",
        ),
        ("100,22.5,0.time,near,far\n", "", "repeat of the header"),
        ("\u{feff}time,near,far\n", "", "repeat of the header"),
        (",5,5\n", "", "2 readings without a time"),
        (
            "-1,5,5\n",
            "1e8,5,\n",
            "3 readings outside the model's times (0.0 to 10000000.0 s)",
        ),
    ] {
        let (readings, remarks) = read_text(&format!("{start}{between}{end}{after}"));
        assert_eq!(readings, CLEAN, "{between:?} {after:?}");
        assert!(remarks.warnings.concat().contains(warning), "{remarks:?}");
    }
}

#[test]
fn a_last_number_is_judged_by_the_digits_above_it() {
    for (rows, count, is_remarked) in [
        ("1,21.50\n2,21.75\n3,21.8", 2, true),
        ("1,2.15e-02\n2,2.17e-02\n3,2.18e-0", 2, true),
        ("1,0.1234567\n2,0.12345678\n3,0.1", 2, true),
        ("1,21.25\n2,21.75\n3,21.8", 3, true),
        ("1,21.5\n2,21.75\n3,21.8", 3, false),
        ("1,21.50\n2,21.75\n3,21.8\n", 3, false),
    ] {
        let (readings, remarks) = read_text(&format!("time,near\n{rows}"));
        let remarked = [remarks.notes, remarks.warnings]
            .concat()
            .concat()
            .contains("line 4");
        assert_eq!((readings.len(), remarked), (count, is_remarked), "{rows:?}");
    }
}

#[test]
fn silent_sensors_are_named() {
    for (text, warning) in [
        ("time,near\n1,2\n", "no column for `far`"),
        ("time,near,far\n1,2,\n", "no readings from `far`"),
    ] {
        assert!(read_text(text).1.warnings.concat().contains(warning));
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, cause) in [
        (
            "time,near\n1,2\n\n2,err\n",
            "log.csv: line 4, column 2 (`near`): `err` is not a number",
        ),
        ("time,near\n1,err\n2,2\n", "line 2, column 2"),
        ("time,near\nabout 1,2\n2,2\n", "line 2, column 1"),
        (
            "time,near\r\n1,2\r\n2,-inf",
            "line 3, column 2 (`near`): `-inf` is infinite",
        ),
        ("time,near\n1,1e999\n", "infinite"),
        ("time,near\n#VALUE!,1\n", "line 2, column 1"),
        ("time,near\n1,5,21,5\n", "line 2 has 4 cells"),
        (
            "time,near,note\n1,2,\"a\n2,3,b\n3,4,\"c\n",
            "line 2: a quote is never closed",
        ),
        (
            "time,a,b\n1,2,3\n",
            "expected `near`, `far`, but the header has `time`, `a`, `b`",
        ),
        (
            "1,2,3\n4,5,6\n",
            "expected `near`, `far`, but the file has 3 columns and no header",
        ),
        ("", "`near`, `far`"),
        (
            "time,near,far\n",
            "no readings: expected rows with a time and values for `near`, `far`",
        ),
        ("index,near\n1,2\n", "no time column"),
        ("time,near,near\n1,2,3\n", "column 2 (`near`) and column 3"),
        ("near,t1 (s),far,t2 (s)\n1,2,3,4\n", "none on the left"),
        ("time,time,near,far\n1,2,3,4\n", "same name"),
        ("time,near,time,far\n13:05:00,2,13:06:00,4\n", "same name"),
        ("time,near,time,far,near\n1,2,3,4,5\n", "same name"),
        ("time,near,time,far\n1,2,13:06:00,4\n", "SENSOR=FILE"),
        ("x,near,0.3\ny,far,0.2\n", "among numbers"),
        (
            "month,day,hour,min,near\n3,14,11,50,2\n",
            "a part of the time",
        ),
        (
            "time,near\n-5,1\n-2,1\n",
            "the readings run from -5.0 to -2.0 s",
        ),
        ("PK\x03\x04 and no more", "xlsx"),
        (&"\x01\x02\x03".repeat(99), "binary"),
        (&"1".repeat(2 << 20), "limit of 1 MiB"),
    ] {
        assert_refused(text, &Options::default(), cause);
    }
}

#[test]
fn a_refusal_by_the_caller_gets_its_place() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "time,near\n1,2\n").unwrap();
    let source = Source::File(file.path().to_owned());
    let error = read(&source, &expected(), &Options::default(), &mut |_| {
        Err(crate::Error::new("too big"))
    })
    .unwrap_err();
    assert_eq!(
        error.to_string(),
        format!("{source}: line 2, column 2 (`near`): `2` is refused: too big")
    );
}

#[test]
fn a_long_file_is_read_whole_and_its_last_row_can_settle_a_doubt() {
    let text = format!("time;near\r\n{}7;0,5\r\n", "3;1.000\r\n".repeat(50_000));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let (readings, _) = read_with(bytes, &Options::default()).unwrap();
        assert_eq!(
            readings.iter().map(|reading| reading.2).sum::<f64>(),
            50_000_000.5
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_finite_readings_or_an_error(
        text in "(time,near,far\n|t near\n|t: 1 s near=2m\n|\"t\" \"near\"\n\"1\" |time,ms,near\n|year,doy,hour,near\n|t,name,value\n|#\tdate\ttime\tfar\n|)(time|near|[,;\t \n]{1,2}|[\"#:=(é\r.-]|[0-9]{1,3}|1e308|nan|2024-03-01|1/2/24|10:00|PM){0,30}",
        sensor in prop::sample::select(&["", "near"][..]),
    ) {
        if let Ok((readings, _)) = read_files(&[(sensor, text.as_bytes())], &expected(), &Options::default()) {
            prop_assert!(!readings.is_empty() && readings.iter().all(|(_, time, value)| time.is_finite() && value.is_finite()));
        }
    }
}
