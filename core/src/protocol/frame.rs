//! Frames: `0, COBS(version, sequence number, message, CRC-32), 0`.
//!
//! COBS (Cheshire and Baker, 1999) replaces each zero by the distance to the next, so that a zero
//! on the line always ends a frame. Bodies here are shorter than 254 bytes, where it needs no
//! extra blocks. It is written out because postcard's version can panic.

use core::fmt;

use heapless::Vec;
use serde::{Serialize, de::DeserializeOwned};

use super::sizes::VERSION;
use crate::crc::crc32;

/// The longest body. A full batch of readings takes 158 bytes.
const MAX_BODY: usize = 160;

/// Why a message could not be put into a frame, or taken from an undamaged one.
///
/// ```
/// use tinyeki_core::protocol::{Frame, FrameError};
///
/// assert_eq!(Frame::new(0, &[1_u8; 200].as_slice()), Err(FrameError::TooLong));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FrameError {
    /// The message does not fit a frame. Every request and response fits.
    TooLong,
    /// The other side speaks this version of the protocol.
    Version(u8),
    /// The message is not one that this side knows.
    UnknownMessage,
}

impl fmt::Display for FrameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLong => f.write_str("the message is too long for a frame"),
            Self::Version(found) => write!(f, "protocol version {found} is not {VERSION}"),
            Self::UnknownMessage => f.write_str("the message is unknown"),
        }
    }
}

impl core::error::Error for FrameError {}

/// A message as it goes on the line.
///
/// ```
/// use tinyeki_core::protocol::{Frame, Request};
///
/// assert_eq!(Frame::new(1, &Request::Hello)?.as_bytes().len(), 11);
/// # Ok::<(), tinyeki_core::protocol::FrameError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame(Vec<u8, { MAX_BODY + 3 }>);

impl Frame {
    /// Frames a request or a response.
    pub fn new(sequence: u16, message: &impl Serialize) -> Result<Self, FrameError> {
        Self::build(sequence, message).ok_or(FrameError::TooLong)
    }

    /// The bytes to send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    fn build(sequence: u16, message: &impl Serialize) -> Option<Self> {
        // The first zero ends any noise on the line. The second makes room for COBS's first code.
        let [low, high] = sequence.to_le_bytes();
        let mut bytes = Vec::from_slice(&[0, 0, VERSION, low, high]).ok()?;
        let mut buffer = [0; MAX_BODY];
        let message = postcard::to_slice(message, &mut buffer).ok()?;
        bytes.extend_from_slice(message).ok()?;
        let crc = crc32(bytes.get(2..)?);
        bytes.extend_from_slice(&crc.to_le_bytes()).ok()?;

        let mut to_next_zero = 0_u8;
        for byte in bytes.get_mut(1..)?.iter_mut().rev() {
            to_next_zero = to_next_zero.wrapping_add(1);
            if *byte == 0 {
                *byte = core::mem::take(&mut to_next_zero);
            }
        }
        bytes.push(0).ok()?;
        Some(Self(bytes))
    }
}

/// Finds frames in the bytes that arrive, and drops noise and damaged frames.
///
/// ```
/// use tinyeki_core::protocol::{Frame, Receiver, Response};
///
/// let frame = Frame::new(3, &Response::Done)?;
/// let mut line = b"noise".iter().chain(frame.as_bytes());
/// let mut receiver = Receiver::new();
/// assert_eq!(line.find_map(|&byte| receiver.push(byte)), Some((3, Ok(Response::Done))));
/// # Ok::<(), tinyeki_core::protocol::FrameError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Receiver {
    body: Vec<u8, MAX_BODY>,
    /// The data bytes before the next COBS code. It is `None` before the first code.
    until_code: Option<u8>,
    overflowed: bool,
}

impl Receiver {
    /// A receiver at the start of a frame.
    pub const fn new() -> Self {
        Self {
            body: Vec::new(),
            until_code: None,
            overflowed: false,
        }
    }

    /// Takes one byte. If it ends an undamaged frame, returns the sequence number and the message.
    pub fn push<M: DeserializeOwned>(&mut self, byte: u8) -> Option<(u16, Result<M, FrameError>)> {
        let Some(distance) = byte.checked_sub(1) else {
            let whole = self.until_code == Some(0) && !self.overflowed;
            let frame = if whole { open(&self.body) } else { None };
            *self = Self::new();
            return frame;
        };
        let (decoded, until_code) = match self.until_code.map(|left| left.checked_sub(1)) {
            None => (None, distance),
            Some(None) => (Some(0), distance),
            Some(Some(left)) => (Some(byte), left),
        };
        self.until_code = Some(until_code);
        if let Some(decoded) = decoded {
            self.overflowed |= self.body.push(decoded).is_err();
        }
        None
    }
}

/// Checks a body's CRC, and only then decodes it.
fn open<M: DeserializeOwned>(body: &[u8]) -> Option<(u16, Result<M, FrameError>)> {
    let (checked, crc) = body.split_last_chunk()?;
    let (&[version, low, high], message) = checked.split_first_chunk()?;
    if crc32(checked) != u32::from_le_bytes(*crc) {
        return None;
    }
    let message = if version != VERSION {
        Err(FrameError::Version(version))
    } else if let Ok((message, [])) = postcard::take_from_bytes(message) {
        Ok(message)
    } else {
        Err(FrameError::UnknownMessage)
    };
    Some((u16::from_le_bytes([low, high]), message))
}
