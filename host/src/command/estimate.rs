//! `tinyeki estimate`

use std::collections::HashSet;
use std::path::PathBuf;

use tinyeki_core::{Method, Model, Settings, Status};

use super::files::{FileOptions, RunOptions};
use super::report::Reporter;
use super::windows::WindowOptions;
use super::{Exit, terminal};
use crate::device::{Board, Device};
use crate::estimate::{self, Direct, Engine, Estimation};
use crate::model::ModelFile;
use crate::output::Output;
use crate::problem::Problem;
use crate::readings::Source;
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
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write a page with the fit, the posteriors and the field
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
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

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum MethodName {
    Default,
    Paper,
}

impl Estimate {
    pub fn run(self) -> Result<Exit> {
        let is_toml = self
            .model
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        match ModelFile::open(&self.model) {
            Ok(file) => self.with_model(file.model()),
            Err(as_model) => match Problem::open(&self.model) {
                Ok(problem) => self.with_solver(&problem),
                Err(as_problem) => Err(if is_toml { as_problem } else { as_model }),
            },
        }
    }

    fn with_solver(&self, problem: &Problem) -> Result<Exit> {
        if self.device.is_some() {
            let error = Error::new("--device needs a model, and this is a problem file");
            return Err(error
                .remedy("`tinyeki train PROBLEM -o MODEL` writes one")
                .in_file(&self.model));
        }
        if !problem.measured().is_empty() {
            terminal::note(
                "a problem with measured series has no direct estimate, so a model is trained first",
            );
            let trained = crate::training::train(problem, &Default::default(), &|_| ())?;
            trained.warnings.iter().for_each(terminal::warning);
            return self.with_model(trained.file.model());
        }
        let direct = match self.method {
            MethodName::Default => Direct::new(problem)?,
            MethodName::Paper => crate::paper::direct(problem)?,
        };
        direct.warnings().iter().for_each(terminal::warning);
        let (estimation, sources, results) = self.prepare(direct.model())?;
        let mut reporter = Reporter::new(&estimation, self.report_output(&sources)?);
        let exit = results.write(sources.iter().map(|source| {
            let solve = &mut |inputs: &[f32], coefficients: &mut [f32]| {
                direct.evaluate(inputs, coefficients)
            };
            render(reporter.estimate(source, Engine::Forward(solve)), self.json)
        }))?;
        reporter.finish().map(|()| exit)
    }

    fn with_model(&self, model: Model<'_>) -> Result<Exit> {
        let (estimation, sources, results) = self.prepare(model)?;
        let mut reporter = Reporter::new(&estimation, self.report_output(&sources)?);
        let json = self.json;
        let exit = match &self.device {
            None if self.report.is_some() => results.write(
                (sources.iter())
                    .map(|source| render(reporter.estimate(source, Engine::Surrogate), json)),
            ),
            None => results.write(estimation.on_all_cores(&sources, |source| {
                render(estimation.of_windows(source, Engine::Surrogate), json)
            })),
            Some(device) => {
                let mut board = Board::connect(device, self.firmware.as_deref(), &model)?;
                let mut is_alive = true;
                results.write(sources.iter().map_while(|source| {
                    let result =
                        is_alive.then(|| reporter.estimate(source, Engine::Board(&mut board)))?;
                    // A bad file spares the others. A dead board would time out for each of them.
                    is_alive = result.is_ok()
                        || sources.len() == 1
                        || board.begin(self.settings()).is_ok();
                    Some(render(result, json))
                }))
            }
        }?;
        reporter.finish().map(|()| exit)
    }

    fn report_output(&self, sources: &[Source]) -> Result<Option<Output>> {
        let Some(path) = &self.report else {
            return Ok(None);
        };
        let inputs = sources
            .iter()
            .flat_map(Source::paths)
            .chain([self.model.as_path()]);
        let output = Output::sparing(Some(path), inputs)?;
        let place = |path: &PathBuf| std::path::absolute(path).ok();
        if output.is_standard_output() || self.output.as_ref().map(place) == Some(place(path)) {
            return Err(Error::new("--report needs a file of its own")
                .remedy("name one such as report.html"));
        }
        Ok(Some(output))
    }

    fn prepare<'a>(&self, model: Model<'a>) -> Result<(Estimation<'a>, Vec<Source>, Results)> {
        let options = self.files.options();
        let estimation = Estimation::new(model, self.settings(), options.clone())?
            .with_spelling(super::FLAGS)
            .with_windows(self.windows.windows())?;
        let sources = (self.runs).sources(&self.readings, estimation.expected(), &options)?;
        let inputs = sources
            .iter()
            .flat_map(Source::paths)
            .chain([self.model.as_path()]);
        let output = Output::sparing(self.output.as_deref(), inputs)?;
        estimation
            .note_on_members()
            .into_iter()
            .for_each(terminal::note);
        Ok((
            estimation,
            sources,
            Results {
                output,
                json: self.json,
            },
        ))
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.noise_sd = self.noise_sd;
        settings.members = self.members;
        settings.max_evaluations = self.max_evaluations;
        settings.seed = self.seed;
        settings.method = match self.method {
            MethodName::Default => Method::Default,
            MethodName::Paper => Method::Paper,
        };
        settings
    }
}

/// An estimate with its text, which is made on the core that made the estimate.
type Rendered = Result<(estimate::Estimate, String)>;

/// One for each of a source's windows, or its error.
fn render(result: Result<Vec<estimate::Estimate>>, json: bool) -> Vec<Rendered> {
    let with_text = |estimate: estimate::Estimate| {
        let text = if json {
            estimate.to_json() + "\n"
        } else {
            estimate.to_string()
        };
        Ok((estimate, text))
    };
    match result {
        Ok(estimates) => estimates.into_iter().map(with_text).collect(),
        Err(error) => vec![Err(error)],
    }
}

/// Where the estimates go.
struct Results {
    output: Output,
    json: bool,
}

impl Results {
    /// Writes each estimate and reports each error.
    fn write(mut self, results: impl Iterator<Item = Vec<Rendered>>) -> Result<Exit> {
        let warnings_are_seen = !self.json && self.output.is_standard_output();
        let mut noted = HashSet::new();
        let (mut exit, mut is_first) = (Exit::Done, true);
        for result in results.flatten() {
            let Ok((estimate, text)) = result.inspect_err(terminal::error) else {
                exit = Exit::Failed;
                continue;
            };
            // A thousand files from one logger get one note on its columns.
            for note in estimate
                .notes
                .iter()
                .filter(|&note| noted.insert(note.clone()))
            {
                terminal::note(format_args!("{}: {note}", estimate.file));
            }
            for warning in estimate.warnings.iter().filter(|_| !warnings_are_seen) {
                terminal::warning(format_args!("{}: {warning}", estimate.label()));
            }
            exit = exit.max(Exit::of(&estimate));
            let gap = if is_first || self.json { "" } else { "\n" };
            self.output.write(|out| write!(out, "{gap}{text}"))?;
            is_first = false;
            if self.output.is_closed() {
                break;
            }
        }
        // With nothing to show, an earlier file stays.
        if !is_first {
            self.output.finish()?;
        }
        Ok(exit)
    }
}

impl Exit {
    pub fn of(estimate: &estimate::Estimate) -> Self {
        match estimate.status {
            Status::Converged => Self::Done,
            _ => Self::NotConverged,
        }
    }
}
