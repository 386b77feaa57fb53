//! The protocol's version, and the sizes of its batches.

/// The version of the protocol, which each frame carries.
pub const VERSION: u8 = 1;

/// The most readings in one [`Request::Observe`](super::Request::Observe). With [`CHUNK`] it keeps a frame near 160 bytes:
/// little RAM for a board, and the framing and the answer still take under a fifth of the line.
pub const BATCH: usize = 16;

/// The bytes of a model in each [`Request::Write`](super::Request::Write) but the last. It is a multiple of the write
/// unit of any microcontroller's flash.
pub const CHUNK: usize = 128;
