//! The line to a board on a serial port.

use std::io::{ErrorKind, Read, Write};
use std::path::Path;
use std::time::Duration;

use serialport::{SerialPort, SerialPortBuilder};

use super::line::Line;
use super::spec::FORMS;
use crate::{Error, Result};

/// Far longer than a frame takes at any usual speed.
const WRITE_LIMIT: Duration = Duration::from_secs(5);
/// Windows counts a time limit in whole milliseconds, and gives 0 a meaning of its own.
const SHORTEST_LIMIT: Duration = Duration::from_millis(1);

pub(super) struct Port(Box<dyn SerialPort>);

impl Port {
    pub fn open(path: &str, baud: u32) -> Result<Self> {
        let port = settings(path, baud).open().map_err(|error| {
            Error::new(format!("cannot open the serial port: {error}"))
                .remedy(if_unopened(error.kind(), exists(path)))
        })?;
        Ok(Self(port))
    }
}

/// Many USB boards send nothing until DTR is on. Linux turns it on by itself, and Windows does not.
fn settings(path: &str, baud: u32) -> SerialPortBuilder {
    serialport::new(path, baud).dtr_on_open(true)
}

fn read_limit(wanted: Duration) -> Duration {
    wanted.max(SHORTEST_LIMIT)
}

fn exists(path: &str) -> bool {
    if !cfg!(windows) {
        return Path::new(path).exists();
    }
    let ports = serialport::available_ports().unwrap_or_default();
    (ports.iter()).any(|port| port.port_name.eq_ignore_ascii_case(path))
}

/// `NoDevice` is the kind for a busy port, and on Windows for a wrong name too.
fn if_unopened(kind: serialport::ErrorKind, exists: bool) -> &'static str {
    match kind {
        serialport::ErrorKind::NoDevice if exists => {
            "the port is in use: close the other program, such as a serial monitor"
        }
        serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => {
            "on Linux, a serial port's users must be in the group dialout"
        }
        _ => FORMS,
    }
}

impl Line for Port {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.set_timeout(WRITE_LIMIT).map_err(failed)?;
        self.0.write_all(bytes).map_err(failed)
    }

    fn receive(&mut self, limit: Duration) -> Result<Vec<u8>> {
        self.0.set_timeout(read_limit(limit)).map_err(failed)?;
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

    fn if_silent(&self) -> &'static str {
        "check that it is powered and runs tinyeki's `server` firmware, at this baud rate"
    }
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the serial port failed: {cause}")).remedy("check the board's cable")
}

/// These hold what only Windows shows, since a pseudo-terminal has no DTR and takes any limit.
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_opened_with_dtr_on() {
        let settings = settings("COM3", 9600);
        assert_eq!(settings.clone().dtr_on_open(true), settings);
    }

    #[test]
    fn no_wait_rounds_down_to_zero_milliseconds() {
        for (wanted, due) in [(0, 1), (999, 1), (50_000, 50)] {
            assert_eq!(read_limit(Duration::from_micros(wanted)).as_millis(), due);
        }
    }

    #[test]
    fn only_a_port_that_exists_can_be_busy() {
        assert!(if_unopened(serialport::ErrorKind::NoDevice, true).contains("in use"));
        assert_eq!(if_unopened(serialport::ErrorKind::NoDevice, false), FORMS);
    }
}
