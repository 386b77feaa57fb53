//! `tinyeki solve`, and the options that `predict` shares with it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::files::{FileOptions, sources};
use super::set::SetOption;
use super::terminal;
use crate::Result;
use crate::job::{Simulating, Subject, files_of};
use crate::output::Output;
use crate::problem::Problem;
use crate::readings::Source;
use crate::table::{write_header, write_numbers};

/// Compute readings with the full-order solver
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tinyeki solve source.toml --at x0=0.2,y0=0.7 --noise 0.03 --seed 1 -o readings.csv
  tinyeki solve soil.toml --at D=7e-7 --measured weather.csv -o readings.csv
  tinyeki solve source.toml --points points.csv -o snapshots.csv")]
pub struct Solve {
    /// The problem file
    problem: PathBuf,
    #[command(flatten)]
    request: Request,
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let problem = Problem::open(&self.problem)?;
        self.request.run(Subject::Problem(&problem), &self.problem)
    }
}

/// Which readings are wanted.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("values").required(true).args(["at", "points"]))]
pub struct Request {
    /// The parameters' values, for a readings file. An unknown SENSOR.offset that is not given
    /// takes its prior's median
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Vec<String>,
    #[command(flatten)]
    set: SetOption,
    /// A file of parameter values, for a snapshots file, which holds no unknown offsets
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,
    /// The times [default: the problem's list, or a spread over its range]
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = time)]
    times: Vec<f64>,
    /// A log of the measured series, whose times the readings get. NAME=FILE gives one series a
    /// file of its own; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["points", "times"])]
    measured: Vec<PathBuf>,
    /// Add Gaussian noise, whose sd is this share of the largest reading
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    noise: Option<f64>,
    /// Add Gaussian noise with this sd, in the readings' unit
    #[arg(
        long,
        value_name = "X",
        allow_hyphen_values = true,
        conflicts_with = "noise"
    )]
    noise_sd: Option<f64>,
    /// The noise's seed
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: FileOptions,
}

impl Request {
    /// `origin` is the subject's file.
    pub fn run(&self, subject: Subject<'_>, origin: &Path) -> Result<()> {
        let job = Simulating {
            at: (!self.at.is_empty()).then(|| self.at.join(",")),
            set: self.set.values(),
            points: self.points.clone().map(Source::File),
            times: self.times.clone(),
            measured: sources(&self.measured),
            files: self.files.options(),
            noise: self.noise,
            noise_sd: self.noise_sd,
            seed: self.seed,
        };
        let inputs = files_of(job.points.iter().chain(&job.measured)).chain([origin]);
        let mut output = Output::sparing(self.output.as_deref(), inputs)?;
        let (mut is_first, mut written) = (true, Ok(()));
        job.run(subject, &terminal::listen, &mut |headings, row| {
            written = output.write(|out| {
                if std::mem::take(&mut is_first) {
                    write_header(out, headings.iter().copied())?;
                }
                write_numbers(out, row.iter().copied())
            });
            match written.is_err() || output.is_closed() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        terminal::clear();
        written.and_then(|()| output.finish())
    }
}

pub fn time(text: &str) -> std::result::Result<f64, &'static str> {
    (text.trim().parse()).map_err(|_| "a time is a finite number, not below 0")
}
