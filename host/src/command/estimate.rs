//! `tinyeki estimate`

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::files::{FileOptions, sources};
use super::results::{Form, Results};
use super::set::SetOption;
use super::subject::Opened;
use super::{Exit, FLAGS, MethodName, terminal};
use crate::device::Device;
use crate::estimate::Refiner;
use crate::job::{Estimating, Subject};
use crate::problem::Problem;
use crate::{Error, Result};

/// Estimate the parameters from readings, once for each file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tinyeki estimate source.eki readings.csv --device qemu
  tinyeki estimate aquifer.eki p100=well1.txt p200=well2.txt --time-unit min
  tinyeki estimate soil.eki soil.dat --window 5d --report soil.html
  tinyeki estimate rod.eki logs/*.csv --column near=\"Ch 1\" --json -o estimates.jsonl")]
pub struct Estimate {
    /// The model file, or a problem file to estimate with the full-order solver
    model: PathBuf,
    /// Readings files, or `-` for standard input. All SENSOR=FILE arguments make one estimate
    #[arg(required = true)]
    readings: Vec<PathBuf>,
    #[command(flatten)]
    set: SetOption,
    /// The noise's standard deviation, in the readings' unit [default: estimated]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    noise_sd: Option<f32>,
    /// The least size of the ensemble, from 2 to 1024
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    members: Option<u16>,
    /// The most evaluations of the model in one estimate. One that needs more gives its best so far
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_evaluations: Option<u32>,
    /// The seed that places the members
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u32,
    /// The kind of inversion
    #[arg(long, default_value = "default")]
    method: MethodName,
    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
    /// Write a CSV row for each estimate
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write a page with the fit, the posteriors and the field
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Also write each sensor's readings beside its fitted curve and that curve's 95% band
    #[arg(long, value_name = "FILE.csv")]
    fitted: Option<PathBuf>,
    /// Correct the model near each answer with a few runs of this problem's solver
    #[arg(long, value_name = "PROBLEM", conflicts_with = "device")]
    refine: Option<PathBuf>,
    /// Estimate on a board: PORT[@BAUD], qemu[:BOARD] with netduinoplus2, microbit or riscv32, or
    /// rp2040js:pico
    #[arg(long)]
    device: Option<Device>,
    /// The firmware to emulate [default: the one that firmware-example/build made]
    #[arg(long, value_name = "ELF", requires = "device")]
    firmware: Option<PathBuf>,
    #[command(flatten)]
    windows: WindowOptions,
    #[command(flatten)]
    files: FileOptions,
    #[command(flatten)]
    runs: RunOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Windows")]
struct WindowOptions {
    /// Count no reading before this: a number in the model's unit, a duration such as 36h, or a
    /// date. Earlier measured values still drive the model
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    from: Option<String>,
    /// Count no reading after this
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    to: Option<String>,
    /// Make one estimate for each whole window of this length, such as 3d
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true)]
    window: Option<String>,
    /// Start a window this often [default: its length]. With no --window, give the unknowns of a
    /// model with a `drift` this often, from all readings so far
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true)]
    every: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Runs")]
struct RunOptions {
    /// Make one estimate each time that the elapsed time starts again
    #[arg(long)]
    each_run: bool,
    /// The same for runs on one clock, of which one starts this often
    #[arg(long, value_name = "DURATION")]
    run_every: Option<String>,
    /// The same for runs that this column counts
    #[arg(long, value_name = "NAME")]
    run_column: Option<String>,
    /// Make one estimate from all files, each a run with its own time zero
    #[arg(long)]
    together: bool,
}

impl Estimate {
    fn job(&self) -> Estimating {
        let mut job = Estimating {
            logs: sources(&self.readings),
            files: self.files.options(),
            each_run: self.runs.each_run,
            together: self.runs.together,
            set: self.set.values(),
            device: self.device.clone(),
            firmware: self.firmware.clone(),
            report: self.report.clone(),
            fitted: self.fitted.clone(),
            origin: Some(self.model.clone()),
            spelling: FLAGS,
            ..Default::default()
        };
        job.files.run_every = self.runs.run_every.clone();
        job.files.run_column = self.runs.run_column.clone();
        job.settings.noise_sd = self.noise_sd;
        job.settings.members = self.members;
        job.settings.max_evaluations = self.max_evaluations;
        job.settings.seed = self.seed;
        job.settings.method = self.method.into();
        job.windows.from = self.windows.from.clone();
        job.windows.to = self.windows.to.clone();
        job.windows.window = self.windows.window.clone();
        job.windows.every = self.windows.every.clone();
        job
    }

    pub fn run(self) -> Result<Exit> {
        self.with(Opened::open(&self.model)?.subject())
    }

    fn with(&self, subject: Subject<'_>) -> Result<Exit> {
        let mut job = self.job();
        let refiner = |path| Refiner::new(&Problem::open(path)?);
        job.refine = self.refine.as_ref().map(refiner).transpose()?;
        let place = |path: &Option<PathBuf>| std::path::absolute(path.as_ref()?).ok();
        if self.output.is_some() && place(&self.output) == place(&self.report) {
            return Err(Error::needs_own_file("report"));
        }
        if self.fitted.is_some()
            && [&self.output, &self.report]
                .map(place)
                .contains(&place(&self.fitted))
        {
            return Err(Error::needs_own_file("fitted"));
        }
        let form = match (self.json, self.csv) {
            (true, _) => Form::Json,
            (_, true) => Form::Csv(Default::default()),
            _ => Form::Text,
        };
        let output = job.output(self.output.as_deref())?;
        let mut results = Results::new(output, form, job.windows.is_divided());
        let mut written = Ok(true);
        let done = job.run(subject, &terminal::listen, &mut |result| {
            written = results.add(result);
            match written {
                Ok(true) => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        });
        let exit = written.and_then(|_| results.finish())?;
        done.map(|()| exit)
    }
}
