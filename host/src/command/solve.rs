//! `tinyeki solve`, and the options that `predict` shares with it.

use std::path::{Path, PathBuf};

use super::files::FileOptions;
use super::terminal;
use crate::measured::Log;
use crate::output::Output;
use crate::problem::Problem;
use crate::readings::Source;
use crate::simulate::{Noise, Simulator};
use crate::training::times::snapshot_times;
use crate::{Error, Result};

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
        let output = self.request.output(&self.problem)?;
        let simulator = Simulator::of_problem(&problem)?;
        // Snapshots are for training, which needs more times than a person wants to read.
        let default_times = match self.request.points {
            Some(_) if self.request.times.is_empty() => snapshot_times(&problem),
            _ => simulator.default_times(),
        };
        self.request.run(&simulator, &default_times, output)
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
    pub fn output(&self, input: &Path) -> Result<Output> {
        // Either side of a `=` may be the name of a file.
        let named = (self.measured.iter())
            .filter_map(|it| Some(Path::new(it.to_str()?.split_once('=')?.1)));
        let inputs = self
            .points
            .iter()
            .chain(&self.measured)
            .map(PathBuf::as_path);
        Output::sparing(self.output.as_deref(), inputs.chain(named).chain([input]))
    }

    /// The log that `--measured` names, if it is given.
    fn log(&self, simulator: &Simulator<'_>) -> Result<Option<Log>> {
        if self.measured.is_empty() {
            return Ok(None);
        }
        let [source] = &Source::from_arguments(&self.measured, &simulator.expected()?)?[..] else {
            return Err(Error::new("--measured takes one log")
                .remedy("give further files as NAME=FILE, one for each series"));
        };
        let (log, remarks) = simulator.log(source, &self.files.options())?;
        terminal::remarks(&remarks);
        Ok(Some(log))
    }

    pub fn run(
        &self,
        simulator: &Simulator<'_>,
        default_times: &[f64],
        mut output: Output,
    ) -> Result<()> {
        let times = if self.times.is_empty() {
            default_times
        } else {
            &self.times
        };
        let mut noise = self
            .noise
            .map(|share| Noise::new(share, self.seed))
            .transpose()?;
        let columns = simulator.columns();
        if let Some(path) = &self.points {
            let (points, remarks) = columns.read_points(path)?;
            terminal::remarks(&remarks);
            let bar = terminal::progress("solving", points.len());
            let solves = points
                .iter()
                .zip(simulator.readings_of_each(&points, times));
            for (index, (point, readings)) in bar.wrap_iter(solves).enumerate() {
                let mut readings = readings.map_err(|error| {
                    Error::new(format!("point {}: {}", index + 1, error.marked())).in_file(path)
                })?;
                noise
                    .as_mut()
                    .map(|noise| noise.add_to(&mut readings))
                    .transpose()?;
                if index == 0 {
                    output.write(|out| columns.write_snapshots_header(out))?;
                }
                output.write(|out| columns.write_solve(out, point, times, &readings))?;
                if output.is_closed() {
                    break;
                }
            }
        } else {
            let (point, log) = (
                simulator.parse_point(&self.at.join(","))?,
                self.log(simulator)?,
            );
            let (mut readings, warning) = match &log {
                Some(log) => simulator.readings_along(&point, log)?,
                None => (simulator.readings(&point, times)?, None),
            };
            warning.iter().for_each(terminal::warning);
            if let Some(noise) = &mut noise {
                terminal::note(format_args!(
                    "added noise with sd {:?}",
                    noise.add_to(&mut readings)? as f32
                ));
            }
            let (times, table) = match &log {
                Some(log) => (&log.times[..], log.beside(&readings)),
                None => (times, readings),
            };
            output.write(|out| columns.write_readings(out, times, &table))?;
        }
        simulator.warnings().iter().for_each(terminal::warning);
        output.finish()
    }
}

fn time(text: &str) -> Result<f64> {
    let time = text
        .trim()
        .parse()
        .ok()
        .filter(|time: &f64| time.is_finite() && *time >= 0.0);
    time.ok_or_else(|| Error::new("a time is a finite number, not below 0"))
}
