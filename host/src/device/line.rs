//! A serial line: bytes out, and bytes in within a time limit.

use std::time::Duration;

use crate::Result;

pub(super) trait Line: Send {
    fn send(&mut self, bytes: &[u8]) -> Result<()>;

    /// Returns as soon as there are bytes, or with none after `limit`.
    fn receive(&mut self, limit: Duration) -> Result<Vec<u8>>;

    /// What the user should check when no answer comes.
    fn if_silent(&self) -> &'static str;
}
