//! `tinyeki export`

use std::path::PathBuf;

use super::terminal;
use crate::model::ModelFile;
use crate::output::Output;
use crate::{Error, Result, export};

/// Write a model as source code, with the exact buffer sizes
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("language").required(true).multiple(true).args(["c", "rust"]),
    after_help = "Examples:\n  tinyeki export rod.eki --c src/generated\n  tinyeki export rod.eki --rust src/model.rs"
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
}

impl Export {
    pub fn run(self) -> Result<()> {
        let file = ModelFile::open(&self.model)?;
        let model = file.model();
        let mut sources = Vec::from_iter(self.rust.map(|path| (path, export::rust(&model))));
        if let Some(folder) = &self.c {
            std::fs::create_dir_all(folder).map_err(|cause| {
                Error::new(format!("cannot make the folder: {cause}")).in_file(folder)
            })?;
            sources.extend(
                export::c(&model)
                    .into_iter()
                    .map(|(name, text)| (folder.join(name), text)),
            );
        }
        // All are drafted before any is put in place, so that a header never outdates its source.
        let mut drafts = Vec::new();
        for (path, text) in &sources {
            let mut output = Output::sparing(Some(path), [&self.model])?;
            output.write(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?;
            drafts.push(output);
        }
        for (output, (path, _)) in drafts.into_iter().zip(&sources) {
            output.finish()?;
            terminal::say(format_args!("wrote {}", path.display()));
        }
        Ok(())
    }
}
