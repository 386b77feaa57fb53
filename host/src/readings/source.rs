//! Where the readings of one estimate come from.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use super::Expected;
use crate::Result;

/// The files of one estimate. The path `-` is standard input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A file with a column for each sensor.
    File(PathBuf),
    /// Pairs of a sensor's name and a file of its times and values.
    PerSensor(Vec<(String, PathBuf)>),
}

impl Source {
    /// Each plain argument is one estimate, and all `SENSOR=FILE` arguments together are one more,
    /// in the place of the first. An argument that is the path of a file is never split.
    ///
    /// # Errors
    /// A `SENSOR=FILE` whose file exists and whose sensor does not.
    pub fn from_arguments(
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
        expected: &Expected<'_>,
    ) -> Result<Vec<Self>> {
        let mut sources = Vec::new();
        let mut pairs = Vec::new();
        let mut place = None;
        for argument in arguments {
            let path = PathBuf::from(argument.into());
            match sensor_and_file(&path, expected)? {
                Some(pair) => {
                    place.get_or_insert(sources.len());
                    pairs.push(pair);
                }
                None => sources.push(Self::File(path)),
            }
        }
        if let Some(place) = place {
            sources.insert(place, Self::PerSensor(pairs));
        }
        Ok(sources)
    }

    /// The paths of its files.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::File(path) => vec![path],
            Self::PerSensor(pairs) => pairs.iter().map(|(_, path)| path.as_path()).collect(),
        }
    }
}

fn sensor_and_file(argument: &Path, expected: &Expected<'_>) -> Result<Option<(String, PathBuf)>> {
    let Some(text) = argument
        .to_str()
        .filter(|text| text.contains('=') && !argument.exists())
    else {
        return Ok(None);
    };
    // A sensor's name may hold `=` too.
    let splits = || {
        text.match_indices('=')
            .map(|(at, _)| (&text[..at], Path::new(&text[at + 1..])))
    };
    let known = splits().find(|(sensor, _)| expected.sensors.plainly(sensor).is_some());
    let Some((sensor, file)) = known.or_else(|| splits().find(|(_, file)| file.exists())) else {
        return Ok(None);
    };
    expected
        .sensor(sensor)
        .map_err(|error| error.in_file(argument))?;
    Ok(Some((sensor.to_owned(), file.to_owned())))
}

/// As it is written on the command line.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::PerSensor(pairs) => {
                let pairs: Vec<_> = pairs
                    .iter()
                    .map(|(sensor, path)| format!("{sensor}={}", path.display()))
                    .collect();
                f.write_str(&pairs.join(" "))
            }
        }
    }
}
