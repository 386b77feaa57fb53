//! `tinyeki init`

use std::path::PathBuf;

use crate::Result;
use crate::output::Output;
use crate::problem::{Problem, built_ins};

/// Write a commented problem file to edit, or list the built-in ones
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki init pumping-test -o aquifer.toml")]
pub struct Init {
    /// A built-in problem; without it, they are listed
    name: Option<String>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Init {
    pub fn run(self) -> Result<()> {
        let text = match &self.name {
            None => built_ins()
                .iter()
                .map(|problem| format!("{:14}{}\n", problem.name, problem.description))
                .collect(),
            Some(name) => Problem::built_in(name)?.text().to_owned(),
        };
        Output::create(self.output.as_deref())?.finish_with(text.as_bytes())
    }
}
