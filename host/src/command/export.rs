//! `tinyeki export`

use std::path::PathBuf;

use super::terminal;
use crate::Result;
use crate::job::Exporting;
use crate::model::ModelFile;

/// Write a model as source code, with the exact buffer sizes
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("language").required(true).multiple(true).args(["c", "rust", "decoder"]),
    after_help = "Examples:\n  tinyeki export rod.eki --c src/generated\n  tinyeki export rod.eki --rust src/model.rs\n  tinyeki export soil.eki --decoder soil.js"
)]
pub struct Export {
    /// The model file
    model: PathBuf,
    /// Write a C header and source file into this folder
    #[arg(long, value_name = "DIR")]
    c: Option<PathBuf>,
    /// Write a Rust module to this file
    #[arg(long, value_name = "FILE")]
    rust: Option<PathBuf>,
    /// Write a JavaScript decoder of its radio messages, for The Things Stack or ChirpStack
    #[arg(long, value_name = "FILE")]
    decoder: Option<PathBuf>,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let file = ModelFile::open(&self.model)?;
        let job = Exporting {
            c: self.c,
            rust: self.rust,
            decoder: self.decoder,
            origin: Some(self.model),
        };
        for path in job.run(&file)? {
            terminal::say(format_args!("wrote {}", path.display()));
        }
        Ok(())
    }
}
