//! `tinyeki predict`

use std::path::PathBuf;

use super::solve::Request;
use crate::Result;
use crate::job::Subject;
use crate::model::ModelFile;

/// Compute readings with a model, as `solve` does with the solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki predict source.eki --at x0=0.2,y0=0.7")]
pub struct Predict {
    /// The model file
    model: PathBuf,
    #[command(flatten)]
    request: Request,
}

impl Predict {
    pub fn run(self) -> Result<()> {
        let file = ModelFile::open(&self.model)?;
        self.request.run(Subject::Model(&file), &self.model)
    }
}
