//! A serial line: bytes out, and bytes in within a time limit.

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use serialport::SerialPort;

use super::spec::FORMS;
use crate::{Error, Result};

/// Far longer than a frame takes at any usual speed.
const WRITE_LIMIT: Duration = Duration::from_secs(5);

pub(super) trait Line: Send {
    fn send(&mut self, bytes: &[u8]) -> Result<()>;

    /// Returns as soon as there are bytes, or with none after `limit`.
    fn receive(&mut self, limit: Duration) -> Result<Vec<u8>>;
}

pub(super) struct Port(Box<dyn SerialPort>);

impl Port {
    pub fn open(path: &str, baud: u32) -> Result<Self> {
        let port = serialport::new(path, baud).open().map_err(|error| {
            let remedy = match error.kind() {
                serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
                    "on Linux, a serial port's users must be in the group dialout"
                }
                _ => FORMS,
            };
            Error::new(format!("cannot open the serial port: {error}")).remedy(remedy)
        })?;
        Ok(Self(port))
    }
}

impl Line for Port {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.set_timeout(WRITE_LIMIT).map_err(failed)?;
        self.0.write_all(bytes).map_err(failed)
    }

    fn receive(&mut self, limit: Duration) -> Result<Vec<u8>> {
        self.0.set_timeout(limit).map_err(failed)?;
        let mut buffer = [0; 256];
        match self.0.read(&mut buffer) {
            Ok(0) => Err(failed("it was closed")),
            Ok(length) => Ok(buffer[..length].to_vec()),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {
                Ok(Vec::new())
            }
            Err(error) => Err(failed(error)),
        }
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the serial port failed: {cause}")).remedy("check the board's cable")
}
