//! The serial protocol between a host and a board. `docs/internals/protocol.md` gives it byte by byte.
//!
//! The host sends a [`Request`] and waits for the [`Response`] with the same sequence number. If
//! none comes it sends the same frame again, and a board that has answered it already repeats its
//! answer without acting twice.
//!
//! ```
//! use tinyeki_core::protocol::{Frame, Receiver, Request};
//!
//! let frame = Frame::new(7, &Request::Run { readings: 27 })?;
//! let mut receiver = Receiver::new();
//! let received = frame.as_bytes().iter().find_map(|&byte| receiver.push(byte));
//! assert_eq!(received, Some((7, Ok(Request::Run { readings: 27 }))));
//! # Ok::<(), tinyeki_core::protocol::FrameError>(())
//! ```

mod audience;
mod frame;
mod message;

pub use audience::Detail;
pub use frame::{Frame, FrameError, Receiver};
pub use message::{Entry, Fault, Info, Reading, Request, Response};

/// The version of the protocol, which each frame carries.
pub const VERSION: u8 = 1;

/// The most readings in one [`Request::Observe`]. With [`CHUNK`] it keeps a frame near 160 bytes:
/// little RAM for a board, and the framing and the answer still take under a fifth of the line.
pub const BATCH: usize = 16;

/// The bytes of a model in each [`Request::Write`] but the last. It is a multiple of the write
/// unit of any microcontroller's flash.
pub const CHUNK: usize = 128;
