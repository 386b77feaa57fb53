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
mod sizes;

pub use audience::Detail;
pub use frame::{Frame, FrameError, Receiver};
pub use message::{Entry, Fault, Info, Reading, Request, Response};
pub use sizes::{BATCH, CHUNK, VERSION};
