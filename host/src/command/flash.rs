//! `tinyeki flash`

use std::path::PathBuf;

use super::terminal;
use crate::Result;
use crate::device::{self, Device};
use crate::model::ModelFile;
use crate::output::Output;
use crate::training::Progress;

/// Send a model to a running board, which keeps its old one until the new one is whole
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki flash source.eki --device /dev/ttyACM0")]
pub struct Flash {
    /// The model file
    model: PathBuf,
    /// The board: PORT[@BAUD], or qemu:microbit to try an update on an emulated one
    #[arg(long)]
    device: Device,
    /// The firmware to emulate [default: the one that firmware-example/build made]
    #[arg(long, value_name = "ELF")]
    firmware: Option<PathBuf>,
}

impl Flash {
    pub fn run(self) -> Result<()> {
        let file = ModelFile::open(&self.model)?;
        let (model, bytes) = (file.model(), file.bytes().len());
        device::flash(&self.device, self.firmware.as_deref(), &model, |sent| {
            terminal::advance(Progress::new("sending", sent, bytes))
        })?;
        terminal::clear();
        if self.device.is_emulated() {
            terminal::note("the emulated board has stopped again, and keeps nothing");
        }
        let line = format!(
            "{}: checked and switched to `{}`, {bytes} bytes\n",
            self.device,
            model.name()
        );
        Output::create(None)?.finish_with(line.as_bytes())
    }
}
