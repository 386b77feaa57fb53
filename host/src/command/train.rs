//! `tinyeki train`

use std::io::IsTerminal;
use std::path::PathBuf;

use tinyeki_core::format::Kernel;

use super::files::sources;
use super::{MethodName, terminal};
use crate::job::Training;
use crate::model::Facts;
use crate::output::Output;
use crate::paper::Shapes;
use crate::problem::{Problem, parse_size};
use crate::training::{Options, Trained};
use crate::{Error, Result};

/// Train a model for a problem
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tinyeki train source.toml -o source.eki
  tinyeki train rod.toml --snapshots job-*.csv --flash 16KiB -o rod.eki")]
pub struct Train {
    /// The problem file
    problem: PathBuf,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// The most that the model file may take, such as 16KiB [default: the problem's]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true, value_parser = parse_size)]
    flash: Option<usize>,
    /// The number of full-order solves
    #[arg(
        long,
        value_name = "N",
        allow_negative_numbers = true,
        conflicts_with = "snapshots"
    )]
    solves: Option<usize>,
    /// The seed of the design and of the kernels' shapes
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u32,
    /// Train on these snapshots files, from any solver
    #[arg(long, value_name = "FILE", num_args = 1..)]
    snapshots: Vec<PathBuf>,
    /// Narrow the priors to one site, from the output of `estimate --json` there
    #[arg(long, value_name = "RESULT.json")]
    around: Option<PathBuf>,
    /// The share of each prior's width to keep on each side of that estimate [default: 0.05]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true)]
    margin: Option<f64>,
    /// Keep what a report needs to draw the whole field
    #[arg(long)]
    field: bool,
    /// The radial function
    #[arg(long, value_name = "NAME", value_parser = kernel_parser())]
    kernel: Option<Kernel>,
    /// The relative error to aim for; a larger one gives a smaller and faster model
    #[arg(long, value_name = "ERROR", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// The kind of training; `paper` is the paper's literal method, for comparison
    #[arg(long, default_value = "default")]
    method: MethodName,
    #[command(flatten)]
    paper: PaperOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "With --method paper")]
struct PaperOptions {
    /// How the kernels get their shapes [default: stochastic]
    #[arg(long, value_name = "RULE")]
    shapes: Option<Rule>,
    /// The shape, or the mean of the shapes [default: by cross-validation]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    shape: Option<f64>,
    /// The number of POD modes [default: those with 99.99% of the energy]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    modes: Option<usize>,
    /// The number of time and parameter modes of each POD mode [default: by energy too]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    time_modes: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    /// A chi-squared draw for each, around the choice of stochastic LOOCV
    Stochastic,
    /// The paper's baseline: one for all, by exact LOOCV
    Constant,
}

impl Train {
    pub fn run(self) -> Result<()> {
        let problem = Problem::open(&self.problem)?;
        let output = Output::sparing(
            Some(&self.output),
            self.snapshots
                .iter()
                .chain([&self.problem])
                .chain(&self.around),
        )?;
        let is_stdout = output.is_standard_output();
        if is_stdout && std::io::stdout().is_terminal() {
            return Err(
                Error::new("a model is not text for a terminal").remedy("name a file with -o")
            );
        }
        let options = Options {
            flash: self.flash,
            solves: self.solves,
            seed: self.seed,
            field: self.field,
            kernel: self.kernel,
            tolerance: self.tolerance,
        };
        let read = |path: &PathBuf| {
            std::fs::read_to_string(path).map_err(|cause| {
                Error::new(format!("cannot read the estimate: {cause}")).in_file(path)
            })
        };
        let job = Training {
            around: self.around.as_ref().map(read).transpose()?,
            margin: self.margin,
            options,
            snapshots: sources(&self.snapshots),
            method: self.method.into(),
            shapes: self.paper.shapes.map(|rule| match rule {
                Rule::Stochastic => Shapes::Stochastic,
                Rule::Constant => Shapes::Constant,
            }),
            shape: self.paper.shape,
            modes: self.paper.modes,
            time_modes: self.paper.time_modes,
        };
        let Trained { file, accuracy, .. } = job.run(&problem, &terminal::listen)?;
        terminal::clear();
        output.finish_with(file.bytes())?;

        let mut line = format!(
            "{}: {}",
            self.output.display(),
            Facts::of(file.model()).headline()
        );
        line.extend(accuracy.map(|sentence| format!("\n{sentence}")));
        if is_stdout {
            terminal::say(line);
            return Ok(());
        }
        Output::create(None)?.finish_with(format!("{line}\n").as_bytes())
    }
}

fn kernel_parser() -> impl clap::builder::TypedValueParser<Value = Kernel> {
    use crate::model::KERNELS;
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(KERNELS.map(|(name, _)| name)).map(|chosen| {
        let found = KERNELS.into_iter().find(|(name, _)| *name == chosen);
        found.map(|(_, kernel)| kernel).unwrap_or_default()
    })
}
