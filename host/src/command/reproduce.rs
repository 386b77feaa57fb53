//! `tinyeki reproduce`

use std::path::PathBuf;

use super::terminal;
use crate::output::Output;
use crate::reproduce::{Effort, PAGE, reproduce};
use crate::{Error, Result};

/// Write the paper's tables and figures, beside the published values
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki reproduce -o paper")]
pub struct Reproduce {
    /// The folder for index.html and its CSV files
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Use few solves and draws, and take seconds in place of minutes
    #[arg(long)]
    quick: bool,
}

impl Reproduce {
    pub fn run(self) -> Result<()> {
        std::fs::create_dir_all(&self.output).map_err(|cause| {
            Error::new(format!("cannot make the folder: {cause}")).in_file(&self.output)
        })?;
        let page = self.output.join(PAGE);
        // A folder that cannot be written is known before minutes are spent.
        Output::create(Some(&page))?;

        let effort = if self.quick {
            Effort::Quick
        } else {
            Effort::Full
        };
        let files = reproduce(effort, &terminal::advance)?;
        terminal::clear();
        for (name, text) in files {
            Output::save(&self.output.join(name), text.as_bytes())?;
        }
        Output::create(None)?.finish_with(format!("{}\n", page.display()).as_bytes())
    }
}
