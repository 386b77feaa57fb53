//! The `tinyeki` command. Its code is in the library, since the Python package runs it too.

use std::process::ExitCode;

fn main() -> ExitCode {
    tinyeki::command::main(std::env::args_os()).into()
}
