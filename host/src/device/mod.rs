//! Estimates and model updates on a board: an emulated one, or one on a serial port.
//!
//! ```no_run
//! use tinyeki::device::{Board, Device};
//! # fn run(model: &tinyeki_core::Model) -> tinyeki::Result<()> {
//! let device: Device = "qemu:microbit".parse()?;
//! let mut board = Board::connect(&device, None, model)?;
//! board.begin(tinyeki_core::Settings::default())?;
//! board.observe(0, 0.25, 0.013)?;
//! let outcome = board.finish()?;
//! println!("{:?} took {:?}", outcome.parameters, outcome.usage);
//! # Ok(())
//! # }
//! ```

mod board;
mod emulator;
mod failure;
mod firmware;
mod line;
mod link;
mod machine;
mod older;
mod outcome;
#[cfg(feature = "serial")]
mod port;
mod spec;
mod update;

pub use board::Board;
pub use outcome::{Outcome, Usage};
pub use spec::Device;
pub use update::flash;
