//! `tinyeki plan`

use std::path::PathBuf;

use super::files::{FileOptions, sources};
use super::set::SetOption;
use super::solve::time;
use super::subject::Opened;
use super::{FLAGS, terminal};
use crate::Result;
use crate::job::{Planning, files_of};
use crate::output::Output;

/// Forecast the intervals before there are readings, and find where the sensors tell most
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tinyeki plan rod.eki --times 60,120,300,600 --noise-sd 0.05
  tinyeki plan probe.eki --at D=7e-7 --measured weather.csv --noise-sd 0.03 --vary z2,z3")]
pub struct Plan {
    /// The model file, or a problem file to train first
    model: PathBuf,
    /// The parameters' true values [default: their priors' medians]
    #[arg(long, value_name = "NAME=VALUE,...")]
    at: Vec<String>,
    /// The times of the readings [default: the model's list, or a spread over its range]
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = time)]
    times: Vec<f64>,
    /// A log of the measured series, whose times the readings get. NAME=FILE gives one series a
    /// file of its own; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with = "times")]
    measured: Vec<PathBuf>,
    /// The noise's standard deviation, in the readings' unit [default: the model's own]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    noise_sd: Option<f32>,
    #[command(flatten)]
    set: SetOption,
    /// Find the values of these constants, within their ranges, that narrow the intervals most
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    vary: Vec<String>,
    /// Write a JSON object
    #[arg(long)]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: FileOptions,
}

impl Plan {
    pub fn run(self) -> Result<()> {
        let job = Planning {
            at: (!self.at.is_empty()).then(|| self.at.join(",")),
            times: self.times,
            measured: sources(&self.measured),
            files: self.files.options(),
            noise_sd: self.noise_sd,
            set: self.set.values(),
            vary: self.vary,
            spelling: FLAGS,
        };
        let inputs = files_of(&job.measured).chain([self.model.as_path()]);
        let output = Output::sparing(self.output.as_deref(), inputs)?;
        let plan = job.run(Opened::open(&self.model)?.subject(), &terminal::listen)?;
        terminal::clear();
        let text = if self.json {
            plan.to_json() + "\n"
        } else {
            plan.to_string()
        };
        output.finish_with(text.as_bytes())
    }
}
