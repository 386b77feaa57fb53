//! `tinyeki solve`, and the options that `predict` shares with it.

use std::path::{Path, PathBuf};

use super::terminal;
use crate::output::Output;
use crate::problem::Problem;
use crate::simulate::{Noise, Simulator};
use crate::training::times::snapshot_times;
use crate::{Error, Result};

/// Compute readings with the full-order solver
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tinyeki solve source.toml --at x0=0.2,y0=0.7 --noise 0.03 --seed 1 -o readings.csv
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
}

impl Request {
    pub fn output(&self, input: &Path) -> Result<Output> {
        Output::sparing(
            self.output.as_deref(),
            self.points.as_deref().into_iter().chain([input]),
        )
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
                    Error::new(format!("point {}: {error}", index + 1)).in_file(path)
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
            let mut readings =
                simulator.readings(&simulator.parse_point(&self.at.join(","))?, times)?;
            if let Some(noise) = &mut noise {
                terminal::note(format_args!(
                    "added noise with sd {:?}",
                    noise.add_to(&mut readings)? as f32
                ));
            }
            output.write(|out| columns.write_readings(out, times, &readings))?;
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
