//! `tinyeki init`

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::terminal;
use crate::output::Output;
use crate::problem::{Problem, built_ins};
use crate::{Error, Result};

/// Write a commented problem file to edit, or list the built-in ones
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tinyeki init pumping-test -o aquifer.toml")]
pub struct Init {
    /// A built-in problem; without it, they are listed
    name: Option<String>,
    /// Write to this file, not to standard output. Other content there is kept as FILE.bak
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
        let mut output = Output::create(self.output.as_deref())?;
        // A full disk shows here, before any copy is made.
        output.write(|out| out.write_all(text.as_bytes()).and_then(|()| out.flush()))?;
        if let Some(path) = self.output.as_ref().filter(|_| output.is_a_file()) {
            let kept = keep_aside(path, text.as_bytes()).map_err(|cause| {
                Error::new(format!("cannot keep a copy of what it holds: {cause}"))
                    .remedy("move the file away, or name another")
                    .in_file(path)
            })?;
            if let Some(copy) = kept {
                let [path, copy] = [path, &copy].map(|it| it.display());
                terminal::note(format_args!("what {path} held before is now in {copy}"));
            }
        }
        output.finish()
    }
}

/// Copies a file that holds something else than `new` to the first free name of `FILE.bak`,
/// `FILE.bak2` and so on. A problem file is written by hand, so it could not be made again.
fn keep_aside(path: &Path, new: &[u8]) -> io::Result<Option<PathBuf>> {
    if !path.is_file() {
        return Ok(None);
    }
    let old = fs::read(path)?;
    if old.is_empty() || old == new {
        return Ok(None);
    }
    let (mut copy, mut number) = (path.with_added_extension("bak"), 1);
    let mut file = loop {
        match File::create_new(&copy) {
            Err(taken) if taken.kind() == io::ErrorKind::AlreadyExists => number += 1,
            file => break file?,
        }
        copy = path.with_added_extension(format!("bak{number}"));
    };
    file.set_permissions(fs::metadata(path)?.permissions())?;
    file.write_all(&old).and_then(|()| file.sync_all())?;
    Ok(Some(copy))
}
