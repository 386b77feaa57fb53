//! `tinyeki sample`

use std::path::PathBuf;

use crate::Result;
use crate::output::Output;
use crate::problem::Problem;
use crate::snapshots::{Columns, design};
use crate::training::times::snapshot_times;

/// Write the training design as a points file, for another solver or a cluster
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tinyeki sample rod.toml -n 4096 -o points.csv
  tinyeki solve rod.toml --points points.csv -o snapshots.csv
  tinyeki train rod.toml --snapshots snapshots.csv -o rod.eki")]
pub struct Sample {
    /// The problem file
    problem: PathBuf,
    /// The number of points
    #[arg(
        short = 'n',
        long,
        value_name = "N",
        default_value_t = crate::job::DESIGN_POINTS,
        allow_negative_numbers = true
    )]
    count: usize,
    /// The design's seed
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        allow_negative_numbers = true
    )]
    seed: u32,
    /// Also write the times at which training wants each point solved
    #[arg(long, value_name = "FILE")]
    times_to: Option<PathBuf>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Sample {
    pub fn run(self) -> Result<()> {
        let problem = Problem::open(&self.problem)?.with_constants_as_parameters()?;
        let mut output = Output::sparing(self.output.as_deref(), [&self.problem])?;
        let points = design(&problem, self.count, self.seed)?;
        if let Some(path) = &self.times_to {
            if self.output.as_ref() == Some(path) {
                return Err(crate::Error::new("--times-to and -o name the same file").in_file(path));
            }
            if !problem.measured().is_empty() {
                return Err(crate::Error::new(
                    "--times-to serves snapshots, which cannot train a problem that has measured series",
                )
                .remedy("describe the equation in the problem file, and train without snapshots"));
            }
            let times: Vec<_> = snapshot_times(&problem)
                .into_iter()
                .map(|time| vec![time])
                .collect();
            let mut output = Output::sparing(Some(path), [&self.problem])?;
            output.write(|out| Columns::new(["time"], [""; 0], "").write_points(out, &times))?;
            output.finish()?;
        }
        output.write(|out| Columns::of(&problem).write_points(out, &points))?;
        output.finish()
    }
}
