//! `tinyeki predict`

use std::path::PathBuf;

use super::solve::Request;
use crate::Result;
use crate::model::ModelFile;
use crate::simulate::Simulator;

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
        let output = self.request.output(&self.model)?;
        let simulator = Simulator::of_model(file.model());
        self.request
            .run(&simulator, &simulator.default_times(), output)
    }
}
