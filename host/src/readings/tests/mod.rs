//! Each case is a file's text and the readings that it must give.

mod faults;
mod forms;
mod frames;
mod loggers;
mod measured;
mod runs;
mod series;
mod shapes;
mod stamps;
mod times;
mod units;

use super::*;
use crate::Result;

/// A reading as sensor, time in seconds, and value.
type Triple = (usize, f64, f64);

const CLEAN: [Triple; 5] = [
    (0, 60.0, 21.5),
    (1, 60.0, -0.25),
    (0, 90.0, 22.0),
    (0, 120.0, 23.125),
    (1, 120.0, 1.5),
];

fn expected() -> Expected<'static> {
    Expected::new(["near", "far"], "s", (0.0, 1e7))
}

/// Reads files given as a sensor's name, which is empty for a plain file, and the contents.
fn read_files(
    files: &[(&str, &[u8])],
    expected: &Expected<'_>,
    options: &Options,
) -> Result<(Vec<Triple>, Remarks)> {
    let folder = tempfile::tempdir().unwrap();
    let pairs = files.iter().map(|(sensor, bytes)| {
        let path = folder.path().join(format!("{sensor}log.csv"));
        std::fs::write(&path, bytes).unwrap();
        ((*sensor).to_owned(), path)
    });
    let mut pairs: Vec<_> = pairs.collect();
    let source = if files[0].0.is_empty() {
        Source::File(pairs.remove(0).1)
    } else {
        Source::PerSensor(pairs)
    };
    let mut readings = Vec::new();
    let remarks = read(&source, expected, options, &mut |reading| {
        readings.push((reading.sensor, reading.time, reading.value));
        Ok(())
    })?;
    Ok((readings, remarks))
}

fn read_with(text: impl AsRef<[u8]>, options: &Options) -> Result<(Vec<Triple>, Remarks)> {
    read_files(&[("", text.as_ref())], &expected(), options)
}

#[track_caller]
fn read_text(text: &str) -> (Vec<Triple>, Remarks) {
    read_with(text, &Options::default()).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[track_caller]
fn assert_refused(text: &str, options: &Options, cause: &str) {
    let error = read_with(text, options).expect_err(text).to_string();
    assert!(error.contains(cause), "{text:?}: {error}");
}

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}
