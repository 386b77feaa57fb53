//! The command inside another program, which takes the terminal's place.

use std::ffi::OsString;

use clap::Parser;
use clap::error::{ContextKind, ErrorKind as Fault};

use super::{Arguments, run_and_report};
use crate::listener::Job;
use crate::{Error, Result};

/// Starts the command as [`main`](super::main) does, but gives all that it would show to the caller.
///
/// # Errors
/// The arguments are invalid.
pub fn start(arguments: impl IntoIterator<Item = OsString>) -> Result<Job> {
    let command = parse(arguments)?.command;
    Job::start(|| {
        run_and_report(command);
    })
}

/// Checks the arguments of [`start`] without running anything.
///
/// # Errors
/// The arguments are invalid.
pub fn check(arguments: impl IntoIterator<Item = OsString>) -> Result<()> {
    parse(arguments).map(drop)
}

/// As clap parses, with an error that says nothing of a command line.
fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Arguments> {
    Arguments::try_parse_from(arguments).map_err(|fault| {
        // Clap writes an option as `--members <N>`.
        let flag = |kind| Some(fault.get(kind)?.to_string().split(' ').next()?.to_owned());
        match (fault.kind(), flag(ContextKind::InvalidArg)) {
            (Fault::UnknownArgument, Some(unknown)) => {
                let error = Error::new(format!("there is no option {unknown}"));
                match flag(ContextKind::SuggestedArg) {
                    Some(similar) => error.remedy(format!("did you mean {similar}?")),
                    None => error,
                }
            }
            _ => {
                let text = fault.to_string();
                let cause = text.split("\n\n").next().unwrap_or_default();
                let words: Vec<_> = cause.split_whitespace().skip(1).filter_map(plain).collect();
                Error::new(words.join(" ").replace(" :", ":"))
            }
        }
    })
}

/// A word of clap's message, without the quotes around a flag and without the name of its value.
fn plain(word: &str) -> Option<String> {
    if word.contains("--") {
        let parts = word.split(['\'', '<', '>', '|']);
        let flags: Vec<_> = parts.filter(|part| part.starts_with("--")).collect();
        return Some(flags.join(" ")).filter(|flags| !flags.is_empty());
    }
    let names_a_value = word.starts_with('<') || word.ends_with('>');
    match names_a_value {
        true => word.ends_with(':').then(|| ":".to_owned()),
        false => Some(word.to_owned()),
    }
}
