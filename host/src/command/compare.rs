//! `tinyeki compare`

use std::path::PathBuf;

use super::files::{FileOptions, sources};
use super::set::SetOption;
use super::subject::Opened;
use super::{Exit, FLAGS, terminal};
use crate::Result;
use crate::compare::Verdict;
use crate::job::{Comparing, files_of};
use crate::output::Output;

/// Rank models by their probability, given the same readings
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tinyeki compare uniform.eki layered.eki fractional.toml --readings soil.csv"
)]
pub struct Compare {
    /// Model files, or problem files to train first
    #[arg(required = true, num_args = 2..)]
    models: Vec<PathBuf>,
    /// The log. NAME=FILE gives a sensor or a series a file of its own; may be repeated
    #[arg(long, value_name = "FILE", required = true)]
    readings: Vec<PathBuf>,
    /// The noise's standard deviation, in the readings' unit [default: estimated]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    noise_sd: Option<f32>,
    /// Count no reading before this: a number in the models' unit, a duration such as 36h, or a date
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    from: Option<String>,
    /// Count no reading after this
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    to: Option<String>,
    #[command(flatten)]
    set: SetOption,
    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    files: FileOptions,
}

impl Compare {
    pub fn run(self) -> Result<Exit> {
        let mut job = Comparing {
            logs: sources(&self.readings),
            files: self.files.options(),
            from: self.from,
            to: self.to,
            set: self.set.values(),
            spelling: FLAGS,
            ..Comparing::default()
        };
        job.settings.noise_sd = self.noise_sd;
        let paths = self.models.iter().map(PathBuf::as_path);
        let output = Output::sparing(
            self.output.as_deref(),
            files_of(&job.logs).chain(paths.clone()),
        )?;
        let opened = paths
            .clone()
            .map(Opened::open)
            .collect::<Result<Vec<_>>>()?;
        let names: Vec<String> = paths.map(|path| path.display().to_string()).collect();
        let subjects = opened.iter().map(Opened::subject);
        let models: Vec<_> = names.iter().map(String::as_str).zip(subjects).collect();
        let comparison = job.run(&models, &terminal::listen)?;
        terminal::clear();
        if self.json || !output.is_standard_output() {
            comparison.warnings.iter().for_each(terminal::warning);
            if comparison.verdict != Verdict::Decided {
                terminal::warning(comparison.conclusion());
            }
        }
        let text = if self.json {
            comparison.to_json()
        } else {
            comparison.to_string()
        };
        output.finish_with(text.as_bytes())?;
        Ok(Exit::of(&comparison.candidates[0].estimate))
    }
}
