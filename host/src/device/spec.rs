//! What `--device` names.

use std::str::FromStr;
use std::{env, fmt};

use super::firmware::Firmware;
use super::machine::{MACHINES, Machine};
use crate::{Error, Result};

/// The speed of the example firmware's serial line.
const DEFAULT_BAUD: u32 = 115_200;

/// Where a board is, parsed from `qemu`, `qemu:BOARD`, `rp2040js:pico`, `PORT` or `PORT@BAUD`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Device(pub(super) Place);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Place {
    Emulator(&'static Machine),
    Port { path: String, baud: u32 },
}

impl Device {
    /// Whether the board is emulated, and so lasts only as long as its connection.
    pub fn is_emulated(&self) -> bool {
        matches!(self.0, Place::Emulator(_))
    }

    /// Whether the board is emulated, its emulator is installed, and its firmware is built.
    pub fn is_set_up(&self) -> bool {
        let Place::Emulator(machine) = self.0 else {
            return false;
        };
        let program = format!("{}{}", machine.program, env::consts::EXE_SUFFIX);
        let folders = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&folders).any(|folder| folder.join(&program).is_file())
            && Firmware::open(machine, None).is_ok()
    }
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (emulator, name) = match text.split_once(':') {
            Some((emulator, name)) => (emulator, Some(name)),
            None => (text, None),
        };
        let mut boards = MACHINES.iter().filter(|it| it.emulator.name() == emulator);
        if boards.clone().next().is_none() {
            return port(text).map(Self);
        }
        let found = boards.find(|machine| name.is_none_or(|name| name == machine.name));
        let machine = found.ok_or_else(|| no_such_board(text))?;
        Ok(Self(Place::Emulator(machine)))
    }
}

fn no_such_board(text: &str) -> Error {
    let known: Vec<_> = MACHINES.iter().map(Machine::to_string).collect();
    Error::new(format!("there is no emulated board `{text}`"))
        .remedy(format!("the boards are {}", known.join(", ")))
}

fn port(text: &str) -> Result<Place> {
    let (path, baud) = match text.rsplit_once('@') {
        Some((path, baud)) => (path, baud.parse().ok().filter(|&baud| baud > 0)),
        None => (text, Some(DEFAULT_BAUD)),
    };
    match baud {
        Some(baud) if !path.is_empty() => Ok(Place::Port {
            path: path.to_owned(),
            baud,
        }),
        _ => Err(Error::new(format!("`{text}` is not a device")).remedy(FORMS)),
    }
}

pub(super) const FORMS: &str = "a device is qemu, qemu:BOARD, rp2040js:pico, \
    or a serial port such as /dev/ttyACM0, COM3 or COM3@9600";

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::Emulator(machine) => machine.fmt(f),
            Place::Port { path, baud } if *baud == DEFAULT_BAUD => f.write_str(path),
            Place::Port { path, baud } => write!(f, "{path}@{baud}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn devices_are_parsed_or_refused() {
        let shown = |text: &str| text.parse::<Device>().map(|device| device.to_string());
        assert_eq!(shown("qemu").unwrap(), "qemu:netduinoplus2");
        assert_eq!(shown("rp2040js").unwrap(), "rp2040js:pico");
        for text in ["qemu:riscv32", "/dev/ttyACM0", "COM3@9600", "./qemu"] {
            assert_eq!(shown(text).unwrap(), text);
        }
        let unknown = shown("qemu:pico").unwrap_err().to_string();
        assert!(unknown.contains("qemu:microbit, qemu:riscv32, rp2040js:pico"));
        for text in ["", "qemu:", "COM3@fast", "COM3@0", "@9600"] {
            assert!(shown(text).is_err(), "{text}");
        }
    }
}
