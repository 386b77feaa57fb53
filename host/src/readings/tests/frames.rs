//! Typed columns in memory.

use super::*;
use crate::time::{HOUR, SECOND};

fn frame<const N: usize>(columns: [(&str, Values); N]) -> Source {
    Source::Frame(Frame::new("frame", columns).unwrap())
}

fn numbers(values: &[f64]) -> Values {
    Values::F64(values.to_vec())
}

fn labels(values: &[&str]) -> Values {
    Values::Labels(values.iter().map(|&label| label.to_owned()).collect())
}

fn read_source(source: &Source, options: &Options) -> Result<Vec<Triple>> {
    let mut readings = Vec::new();
    read(source, &expected(), options, &mut |reading| {
        readings.push((reading.sensor, reading.time, reading.value));
        Ok(())
    })?;
    Ok(readings)
}

#[test]
fn a_duration_keeps_its_length_whatever_its_heading_says() {
    for heading in ["time [min]", "t_ms", "since pumping"] {
        let log = frame([
            ("note", labels(&["#10", "%2", "// 3"])),
            (heading, Values::Durations(vec![60.0, 90.0, 120.0])),
            ("near", numbers(&[21.5, 22.0, 23.125])),
            ("far", Values::F32(vec![-0.25, f32::NAN, 1.5])),
        ]);
        assert_eq!(read_source(&log, &Options::default()).unwrap(), CLEAN);
    }
}

#[test]
fn codes_and_conditions_are_compared_in_the_type_of_their_column() {
    let log = frame([
        ("time", numbers(&[1.0, 2.0, 3.0, 4.0, 5.0])),
        ("near", Values::F32(vec![7.0, -999.9, 8.0, 9.0, 6.0])),
        ("z", Values::F32(vec![0.1, 0.1, 0.2, 0.1, 0.1])),
        (
            "ok",
            Values::Booleans(vec![Some(true), Some(true), Some(true), Some(false), None]),
        ),
    ]);
    for yes in ["True", "1"] {
        let options = options(|options| {
            options.missing = vec!["-999.9".into()];
            options.only_where = vec![("z".into(), "0.1".into()), ("ok".into(), yes.into())];
        });
        assert_eq!(read_source(&log, &options).unwrap(), [(0, 1.0, 7.0)]);
    }
}

#[test]
fn a_frame_may_have_any_shape_that_a_file_may() {
    let long = frame([
        (
            "stamp",
            numbers(&[202403141305.0, 202403141305.0, 202403141306.0]),
        ),
        ("probe", labels(&["near", "far", "near"])),
        ("value", numbers(&[1.0, 2.0, 3.0])),
    ]);
    let one =
        |times: &[f64], values: &[f64]| frame([("time", numbers(times)), ("x", numbers(values))]);
    let joined = Source::Joined(vec![
        ("far".into(), one(&[0.0], &[2.0])),
        ("near".into(), one(&[0.0, 60.0], &[1.0, 3.0])),
    ]);
    for source in [long, joined] {
        let mut readings = read_source(&source, &Options::default()).unwrap();
        readings.sort_by(|a, b| a.2.total_cmp(&b.2));
        assert_eq!(readings, [(0, 0.0, 1.0), (1, 0.0, 2.0), (0, 60.0, 3.0)]);
    }
    let options = Options::default();
    let runs = frame([
        ("time", numbers(&[1.0, 9.0, 1.0])),
        ("near", numbers(&[4.0, 5.0, 6.0])),
    ])
    .each_run(&expected(), &options);
    assert_eq!(read_source(&runs[0], &options).unwrap().len(), 2);
    assert_eq!(read_source(&runs[1], &options).unwrap(), [(0, 1.0, 6.0)]);
}

#[test]
fn dates_follow_the_rows_into_summer_time() {
    // `date -u -d '2024-03-30 00:00 +01:00' +%s`. The clocks went forward 26 hours later.
    let start = 1_711_753_200 * SECOND;
    let hours = || 0..100_i64;
    let micros = hours().map(|hour| Some(start + hour * HOUR)).collect();
    let offsets = Some(
        hours()
            .map(|hour| if hour < 26 { 3600 } else { 7200 })
            .collect(),
    );
    let log = frame([
        ("when", Values::DateTimes { micros, offsets }),
        ("near", numbers(&[1.0; 100])),
    ]);
    let expected = expected();
    let reader = Reader::open(&log, &expected, &Options::default()).unwrap();
    let april = reader.time("2024-04-01").unwrap();
    assert_eq!(april, 47.0 * 3600.0);
    let dates = reader.dates().unwrap();
    assert_eq!(dates.date(0.0), "2024-03-30 00:00+01:00");
    assert_eq!(dates.date(april), "2024-04-01 00:00+02:00");
    assert_eq!(dates.months_after(dates.start_of_month(0.0), 1), april);
}

#[test]
fn faults_name_the_frame_and_the_cell() {
    let log = frame([
        ("time", numbers(&[1.0, 2.0])),
        ("near", numbers(&[1.0, f64::INFINITY])),
    ]);
    let error = read_source(&log, &Options::default())
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("frame: line 3, column 2 (`near`): `inf` is infinite"),
        "{error}"
    );
    let uneven = Frame::new("frame", [("time", numbers(&[1.0])), ("near", numbers(&[]))]);
    assert!(
        uneven
            .unwrap_err()
            .to_string()
            .starts_with("`time` has 1 values, but `near` has 0")
    );
    assert!(read_source(&frame([]), &Options::default()).is_err());
}
