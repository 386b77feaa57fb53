//! `tinyeki decode`

use std::path::PathBuf;

use super::{Exit, terminal};
use crate::model::ModelFile;
use crate::output::Output;
use crate::{Result, radio};

/// Read the messages that a node has sent by radio
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki decode soil.eki 010000006145063583c1d2")]
pub struct Decode {
    /// The model file that the node holds
    model: PathBuf,
    /// Each message, in hexadecimal
    #[arg(required = true, value_name = "HEX")]
    messages: Vec<String>,
    /// Write one JSON object for each, as the exported decoder gives it
    #[arg(long)]
    json: bool,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Decode {
    pub fn run(mut self) -> Result<Exit> {
        let file = ModelFile::open(&self.model)?;
        // A network's console shows a message with spaces between its bytes.
        if self.messages.iter().all(|word| word.len() == 2) {
            self.messages = vec![self.messages.concat()];
        }
        let (mut lines, mut exit) = (String::new(), Exit::Done);
        for (number, hex) in (1..).zip(&self.messages) {
            match radio::from_hex(hex).and_then(|bytes| radio::decode(&file.model(), &bytes)) {
                Ok(message) if self.json => lines += &(message.to_json() + "\n"),
                Ok(message) => lines += &format!("{message}\n"),
                Err(error) => {
                    terminal::error(&error.in_file(format!("message {number}")));
                    exit = Exit::Failed;
                }
            }
        }
        if !lines.is_empty() {
            let output = Output::sparing(self.output.as_deref(), [&self.model])?;
            output.finish_with(lines.as_bytes())?;
        }
        Ok(exit)
    }
}
