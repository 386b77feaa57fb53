//! A model as source files.

use std::path::PathBuf;

use crate::model::ModelFile;
use crate::output::Output;
use crate::{Error, ErrorKind, Result, export};

/// Source code that holds a model, with the exact buffer sizes.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Exporting {
    /// The folder for a C header and source file.
    pub c: Option<PathBuf>,
    /// The file for a Rust module.
    pub rust: Option<PathBuf>,
    /// The file for a JavaScript decoder of the model's radio messages.
    pub decoder: Option<PathBuf>,
    /// The file that the model came from, which is never overwritten.
    pub origin: Option<PathBuf>,
}

impl Exporting {
    /// Writes the files, and returns their paths.
    ///
    /// # Errors
    /// No file is asked for, or one cannot be written.
    pub fn run(&self, file: &ModelFile) -> Result<Vec<PathBuf>> {
        let model = file.model();
        let mut sources = Vec::new();
        sources.extend(self.rust.clone().map(|path| (path, export::rust(&model))));
        sources.extend((self.decoder.clone()).map(|path| (path, export::decoder(&model))));
        if let Some(folder) = &self.c {
            std::fs::create_dir_all(folder).map_err(|cause| {
                let error = Error::new(format!("cannot make the folder: {cause}"));
                error.in_file(folder).of_kind(ErrorKind::Output)
            })?;
            let files = export::c(&model).into_iter();
            sources.extend(files.map(|(name, text)| (folder.join(name), text)));
        }
        if sources.is_empty() {
            return Err(Error::new(
                "⟨c⟩, ⟨rust⟩ or ⟨decoder⟩ must say where to write",
            ));
        }
        // All are drafted before any is put in place, so that a header never outdates its source.
        let mut drafts = Vec::new();
        for (path, text) in &sources {
            let mut output = Output::sparing(Some(path), &self.origin)?;
            output.write(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?;
            drafts.push(output);
        }
        drafts.into_iter().try_for_each(Output::finish)?;
        Ok(sources.into_iter().map(|(path, _)| path).collect())
    }
}
