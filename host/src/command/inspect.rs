//! `tinyeki inspect`

use std::path::PathBuf;

use crate::Result;
use crate::model::{Facts, ModelFile};
use crate::output::Output;

/// Show what a model holds and needs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki inspect source.eki --json")]
pub struct Inspect {
    /// The model file
    model: PathBuf,
    /// Write one JSON object
    #[arg(long)]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Inspect {
    pub fn run(self) -> Result<()> {
        let file = ModelFile::open(&self.model)?;
        let facts = Facts::of(file.model());
        let text = if self.json {
            facts.to_json() + "\n"
        } else {
            facts.spelled(super::FLAGS).to_string()
        };
        Output::sparing(self.output.as_deref(), [&self.model])?.finish_with(text.as_bytes())
    }
}
