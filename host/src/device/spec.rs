//! What `--device` names.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// The speed of the example firmware's serial line.
const DEFAULT_BAUD: u32 = 115_200;

/// A board that QEMU emulates.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Machine {
    pub name: &'static str,
    pub program: &'static str,
    pub debian_package: &'static str,
    pub arguments: &'static [&'static str],
    pub elf_machine: u16,
    /// The rate that QEMU gives the firmware's timer. An instruction takes one nanosecond.
    pub timer_mhz: u64,
}

/// The first is the default.
const MACHINES: [Machine; 3] = [
    Machine {
        name: "netduinoplus2",
        program: "qemu-system-arm",
        debian_package: "qemu-system-arm",
        arguments: &["-M", "netduinoplus2"],
        elf_machine: elf::abi::EM_ARM,
        timer_mhz: 1000,
    },
    Machine {
        name: "microbit",
        program: "qemu-system-arm",
        debian_package: "qemu-system-arm",
        arguments: &["-M", "microbit"],
        elf_machine: elf::abi::EM_ARM,
        timer_mhz: 16,
    },
    Machine {
        name: "riscv32",
        program: "qemu-system-riscv32",
        debian_package: "qemu-system-misc",
        arguments: &["-M", "virt", "-bios", "none"],
        elf_machine: elf::abi::EM_RISCV,
        timer_mhz: 1000,
    },
];

/// Where a board is, parsed from `qemu`, `qemu:BOARD`, `PORT` or `PORT@BAUD`.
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
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let place = match text.split_once(':') {
            None if text == "qemu" => Place::Emulator(&MACHINES[0]),
            Some(("qemu", name)) => Place::Emulator(machine(name)?),
            _ => port(text)?,
        };
        Ok(Self(place))
    }
}

fn machine(name: &str) -> Result<&'static Machine> {
    let found = MACHINES.iter().find(|machine| machine.name == name);
    found.ok_or_else(|| {
        let names = MACHINES.map(|machine| machine.name).join(", ");
        Error::new(format!("there is no emulated board `{name}`"))
            .remedy(format!("the boards are {names}"))
    })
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

pub(super) const FORMS: &str =
    "a device is qemu, qemu:BOARD, or a serial port such as /dev/ttyACM0, COM3 or COM3@9600";

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Place::Emulator(machine) => write!(f, "qemu:{}", machine.name),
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
        for text in ["qemu:riscv32", "/dev/ttyACM0", "COM3@9600", "./qemu"] {
            assert_eq!(shown(text).unwrap(), text);
        }
        let unknown = shown("qemu:esp32").unwrap_err().to_string();
        assert!(unknown.contains("netduinoplus2, microbit, riscv32"));
        for text in ["", "qemu:", "COM3@fast", "COM3@0", "@9600"] {
            assert!(shown(text).is_err(), "{text}");
        }
    }
}
