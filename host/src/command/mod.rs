//! The `tinyeki` command: a thin layer over the library, with one file for each command.

mod compare;
mod decode;
mod demo;
mod estimate;
mod export;
mod files;
mod flash;
mod init;
mod inspect;
mod plan;
mod predict;
mod reproduce;
mod results;
mod sample;
mod set;
mod solve;
mod subject;
mod terminal;
mod train;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::output::Output;
use crate::{Method, Result, Spelling};

const FLAGS: Spelling = Spelling::FLAGS;

/// Train a model of some kilobytes, and estimate the parameters of a diffusion process with it,
/// here or on a microcontroller.
#[derive(Parser)]
#[command(
    name = "tinyeki",
    version,
    after_help = "\
Example:
  tinyeki init source -o source.toml
  tinyeki train source.toml -o source.eki
  tinyeki solve source.toml --at x0=0.2,y0=0.7 --noise 0.03 -o readings.csv
  tinyeki estimate source.eki readings.csv

Exit status: 0 done, 1 some estimate is not converged, 2 bad input or a failed device."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Demo),
    Init(init::Init),
    Solve(solve::Solve),
    Sample(sample::Sample),
    Train(train::Train),
    Predict(predict::Predict),
    Estimate(estimate::Estimate),
    Compare(compare::Compare),
    Plan(plan::Plan),
    Inspect(inspect::Inspect),
    Flash(flash::Flash),
    Export(export::Export),
    Decode(decode::Decode),
    Reproduce(reproduce::Reproduce),
    /// Write the script with which a shell completes this command
    #[command(
        after_help = "Example:\n  tinyeki completions bash > ~/.local/share/bash-completion/completions/tinyeki"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Default,
    Paper,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Default => Self::Default,
            MethodName::Paper => Self::Paper,
        }
    }
}

/// How a command ended. Of several endings, the greatest counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    NotConverged = 1,
    Failed = 2,
}

/// Runs the command with these arguments, of which the first is its name. Returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let exit = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => run_and_report(arguments.command),
        // The help and the version end here too.
        Err(message) => {
            message.print().ok();
            match message.use_stderr() {
                true => Exit::Failed,
                false => Exit::Done,
            }
        }
    };
    exit as u8
}

fn run_and_report(command: Command) -> Exit {
    run(command).unwrap_or_else(|error| {
        terminal::clear();
        terminal::error(&error);
        Exit::Failed
    })
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Demo(command) => return command.run(),
        Command::Estimate(command) => return command.run(),
        Command::Decode(command) => return command.run(),
        Command::Compare(command) => return command.run(),
        Command::Init(command) => command.run()?,
        Command::Solve(command) => command.run()?,
        Command::Sample(command) => command.run()?,
        Command::Train(command) => command.run()?,
        Command::Predict(command) => command.run()?,
        Command::Plan(command) => command.run()?,
        Command::Inspect(command) => command.run()?,
        Command::Flash(command) => command.run()?,
        Command::Export(command) => command.run()?,
        Command::Reproduce(command) => command.run()?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tinyeki", &mut script);
            Output::create(None)?.finish_with(&script)?;
        }
    }
    Ok(Exit::Done)
}
