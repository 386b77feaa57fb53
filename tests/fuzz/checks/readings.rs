//! Any table is refused by name, or gives finite numbers at times that the model covers.
//! With a measured series, they come in order of time.
//!
//! The first byte picks how the file is read, and the second the options.

use tinyeki::readings::{DateOrder, DecimalMark, Expected, Options, Source, read};
use tinyeki::snapshots::Columns;

const SENSORS: [&str; 2] = ["near", "far"];
const SPAN: (f64, f64) = (0.0, 1e7);

pub fn check(input: &[u8]) {
    let Some((&[kind, flags], contents)) = input.split_first_chunk() else {
        return;
    };
    let file = tempfile::Builder::new().prefix("fuzzed").tempfile();
    let file = file.expect("a temporary file can be made");
    let path = file.path().to_owned();
    std::fs::write(&path, contents).expect("it can be written");

    let columns = Columns::new(["k"], SENSORS, "s");
    let numbers = match kind % 4 {
        0 => values(&Source::File(path), kind, flags),
        1 => values(&Source::PerSensor(vec![("far".into(), path)]), kind, flags),
        2 => columns.read_points(&path).map(|read| read.0.concat()),
        _ => columns.read_snapshots(&[path]).map(|(snapshots, _)| {
            let width = SENSORS.len() * snapshots.times.len();
            assert!(snapshots.readings.iter().all(|row| row.len() == width));
            let parts = [snapshots.points, vec![snapshots.times], snapshots.readings];
            parts.concat().concat()
        }),
    };
    match numbers {
        Ok(numbers) => assert!(
            !numbers.is_empty() && numbers.iter().all(|number| number.is_finite()),
            "{numbers:?}"
        ),
        Err(error) => assert!(error.to_string().contains("fuzzed"), "{error}"),
    }
}

fn values(source: &Source, kind: u8, flags: u8) -> tinyeki::Result<Vec<f64>> {
    let given = |bit: u8| flags >> bit & 1 == 1;
    let mut options = Options::default();
    options.time_column = given(0).then(|| "2".into());
    options
        .columns
        .extend(given(1).then(|| ("far".into(), "3".into())));
    options.time_unit = given(2).then(|| "min".into());
    options.date_order = given(3).then_some(DateOrder::DayFirst);
    options.decimal_mark = given(4).then_some(DecimalMark::Comma);
    let starts = ["2024-03-14 13:05", "13:05", "-5"];
    options.start = starts.get(usize::from(!flags >> 5)).map(|&at| at.into());

    let [in_runs, has_series, selects] = [2, 3, 4].map(|bit| kind >> bit & 1 == 1);
    if selects {
        options.only_where.push(("Type".into(), "1".into()));
        options.missing = vec!["85".into(), "ovf".into()];
    }

    let [is_spaced, has_period] = [5, 6].map(|bit| kind >> bit & 1 == 1);
    options.row_spacing = (is_spaced && !given(0) && options.start.is_none()).then(|| "2s".into());
    options.run_every = has_period.then(|| "1min".into());

    let (sensors, series) = SENSORS.split_at(2 - usize::from(has_series));
    let expected = Expected::new(sensors.iter().copied(), "s", SPAN)
        .with_measured(series.iter().copied())
        .with_units(["m", "°C"]);
    let runs = match in_runs {
        true => source.each_run(&expected, &options),
        false => vec![source.clone()],
    };
    let mut values = Vec::new();
    for run in &runs {
        let mut last = f64::MIN;
        let remarks = read(run, &expected, &options, &mut |reading| {
            let is_covered = (SPAN.0..=SPAN.1).contains(&reading.time);
            assert!(reading.sensor < SENSORS.len() && reading.time.is_finite());
            assert!(is_covered || reading.sensor >= sensors.len());
            assert!(!has_series || last <= reading.time);
            last = reading.time;
            values.push(reading.value);
            Ok(())
        })?;
        assert!(
            remarks
                .time_zero
                .is_none_or(|zero| !zero.date(last).is_empty())
        );
    }
    Ok(values)
}
