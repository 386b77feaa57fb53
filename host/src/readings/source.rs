//! Where the readings of one estimate come from.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use super::Expected;
use super::excerpt::Excerpt;
use crate::table::{Frame, Input};
use crate::{Error, Result};

/// The logs of one estimate. The path `-` is standard input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A file with a column for each sensor.
    File(PathBuf),
    /// Pairs of a sensor's name and a file of its times and values. A measured series can be
    /// named too, and a file with an empty name has columns for the rest.
    PerSensor(Vec<(String, PathBuf)>),
    /// One run of files that hold several.
    Run(Run),
    /// Runs of one experiment, each with its own time zero, or the downloads of one station.
    Together(Vec<Source>),
    /// Columns in memory, with one for each sensor.
    Frame(Frame),
    /// As [`Self::PerSensor`], where each part is a file or a frame.
    Joined(Vec<(String, Source)>),
}

/// One run of a source, as [`Source::each_run`] finds it.
#[derive(Clone)]
pub struct Run {
    pub(super) source: Box<Source>,
    /// From 1.
    pub(super) number: usize,
    /// Its rows in each file.
    pub(super) stretches: Result<Vec<Excerpt>>,
}

impl Source {
    /// Each plain argument is one estimate, and all `SENSOR=FILE` arguments together are one more,
    /// in the place of the first. An argument that is the path of a file is never split.
    ///
    /// Files of measured series alone make no estimate, so they join each plain argument.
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
        let is_series = |(name, _): &(String, _)| {
            expected
                .index(name)
                .is_ok_and(|index| index >= expected.sensors)
        };
        match place {
            Some(_) if !sources.is_empty() && pairs.iter().all(is_series) => {
                for source in &mut sources {
                    let own = (String::new(), source.paths()[0].to_owned());
                    *source = Self::PerSensor([own].into_iter().chain(pairs.clone()).collect());
                }
            }
            Some(place) => sources.insert(place, Self::PerSensor(pairs)),
            None => {}
        }
        Ok(sources)
    }

    /// One source of all these, each a run with its own time zero. Among `SENSOR=FILE` arguments,
    /// a new run begins where a name comes again.
    pub fn together(sources: impl IntoIterator<Item = Self>) -> Self {
        let mut runs = Vec::new();
        for source in sources {
            let Self::PerSensor(pairs) = source else {
                runs.extend_from_slice(source.runs_together());
                continue;
            };
            let mut run: Vec<(String, PathBuf)> = Vec::new();
            for pair in pairs {
                if run.iter().any(|(name, _)| *name == pair.0) {
                    runs.push(Self::PerSensor(std::mem::take(&mut run)));
                }
                run.push(pair);
            }
            runs.push(Self::PerSensor(run));
        }
        Self::Together(runs)
    }

    /// The runs that are taken together, or else this source alone.
    pub fn runs_together(&self) -> &[Self] {
        match self {
            Self::Together(runs) => runs,
            _ => std::slice::from_ref(self),
        }
    }

    /// The paths of its files.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::File(path) => vec![path],
            Self::PerSensor(pairs) => pairs.iter().map(|(_, path)| path.as_path()).collect(),
            Self::Frame(_) => Vec::new(),
            Self::Joined(parts) => parts.iter().flat_map(|(_, part)| part.paths()).collect(),
            Self::Run(run) => run.source.paths(),
            Self::Together(runs) => runs.iter().flat_map(Self::paths).collect(),
        }
    }

    pub(super) fn files<'a>(&'a self) -> Result<Vec<File<'a>>> {
        let file = |name: &'a str, path: &'a Path| File {
            name: Some(name).filter(|name| !name.is_empty()),
            path,
            frame: None,
            run: None,
            is_in_runs: false,
        };
        match self {
            Self::File(path) => Ok(vec![file("", path)]),
            Self::PerSensor(pairs) => {
                Ok(pairs.iter().map(|(name, path)| file(name, path)).collect())
            }
            Self::Frame(frame) => Ok(vec![File {
                frame: Some(frame),
                ..file("", Path::new(frame.name()))
            }]),
            Self::Joined(parts) => {
                let mut files = Vec::new();
                for (name, part) in parts {
                    let name = Some(name.as_str()).filter(|name| !name.is_empty());
                    let named = |file: File<'a>| File {
                        name: name.or(file.name),
                        ..file
                    };
                    files.extend(part.files()?.into_iter().map(named));
                }
                Ok(files)
            }
            Self::Run(run) => run.files(),
            Self::Together(_) => Err(Error::new(
                "⟨together⟩: these runs cannot be read as one log",
            )
            .remedy("estimate from each alone")),
        }
    }
}

/// One of a source's files or frames.
pub(super) struct File<'a> {
    /// The one sensor or series that it holds, if it was given so.
    pub(super) name: Option<&'a str>,
    /// What messages call it.
    pub(super) path: &'a Path,
    /// Its columns, if it is in memory.
    frame: Option<&'a Frame>,
    /// Its input and the rows to read, if only one run of it is read.
    pub(super) run: Option<&'a Excerpt>,
    /// Its elapsed time is expected to start again.
    pub(super) is_in_runs: bool,
}

impl File<'_> {
    pub(super) fn input(&self) -> Result<Input> {
        match (self.run, self.frame) {
            (Some(run), _) => Ok(run.input.clone()),
            (None, Some(frame)) => Ok(Input::Frame(frame.clone())),
            (None, None) => Input::open(self.path),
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
    let known = splits().find(|(sensor, _)| expected.names.plainly(sensor).is_some());
    let Some((sensor, file)) = known.or_else(|| splits().find(|(_, file)| file.exists())) else {
        return Ok(None);
    };
    expected
        .index(sensor)
        .map_err(|error| error.in_file(argument))?;
    Ok(Some((sensor.to_owned(), file.to_owned())))
}

/// As it is written on the command line.
impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Frame(frame) => f.write_str(frame.name()),
            Self::PerSensor(pairs) => {
                write_pairs(f, pairs.iter().map(|(name, path)| (name, path.display())))
            }
            Self::Joined(parts) => write_pairs(f, parts.iter().map(|(name, part)| (name, part))),
            Self::Run(run) => run.fmt(f),
            Self::Together(runs) => {
                let runs: Vec<_> = runs.iter().map(Self::to_string).collect();
                f.write_str(&runs.join(" + "))
            }
        }
    }
}

fn write_pairs<'a>(
    f: &mut fmt::Formatter<'_>,
    pairs: impl Iterator<Item = (&'a String, impl fmt::Display)>,
) -> fmt::Result {
    let pairs = pairs.map(|(name, log)| match name.as_str() {
        "" => log.to_string(),
        _ => format!("{name}={log}"),
    });
    f.write_str(&Vec::from_iter(pairs).join(" "))
}

impl Run {
    fn files(&self) -> Result<Vec<File<'_>>> {
        let stretches = self.stretches.as_ref().map_err(Clone::clone)?;
        let mut files = self.source.files()?;
        for (file, excerpt) in files.iter_mut().zip(stretches) {
            (file.run, file.is_in_runs) = (Some(excerpt), true);
        }
        Ok(files)
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, run {}", self.source, self.number)
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Run")
            .field(&self.source)
            .field(&self.number)
            .finish()
    }
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        (&self.source, self.number) == (&other.source, other.number)
    }
}

impl Eq for Run {}
