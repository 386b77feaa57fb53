//! The boards that can be emulated.

use std::fmt;
use std::ops::Range;

/// An emulated board.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Machine {
    pub name: &'static str,
    pub emulator: Engine,
    pub program: &'static str,
    /// Debian's and Homebrew's packages of the program.
    pub packages: [&'static str; 2],
    pub elf_machine: u16,
    /// The addresses of the memory that holds the firmware.
    pub code: Range<u64>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Engine {
    Qemu {
        arguments: &'static [&'static str],
        /// The rate that QEMU gives the firmware's timer. An instruction takes one nanosecond.
        timer_mhz: u64,
    },
    /// The firmware's timer counts cycles.
    Rp2040js,
}

/// The first of each emulator is its default.
pub(super) static MACHINES: [Machine; 4] = [
    Machine {
        name: "netduinoplus2",
        emulator: Engine::Qemu {
            arguments: &["-M", "netduinoplus2"],
            timer_mhz: 1000,
        },
        program: "qemu-system-arm",
        packages: ["qemu-system-arm", "qemu"],
        elf_machine: elf::abi::EM_ARM,
        code: 0x0800_0000..0x0810_0000,
    },
    Machine {
        name: "microbit",
        emulator: Engine::Qemu {
            arguments: &["-M", "microbit"],
            timer_mhz: 16,
        },
        program: "qemu-system-arm",
        packages: ["qemu-system-arm", "qemu"],
        elf_machine: elf::abi::EM_ARM,
        code: 0..0x4_0000,
    },
    Machine {
        name: "riscv32",
        emulator: Engine::Qemu {
            arguments: &["-M", "virt", "-bios", "none"],
            timer_mhz: 1000,
        },
        program: "qemu-system-riscv32",
        packages: ["qemu-system-misc", "qemu"],
        elf_machine: elf::abi::EM_RISCV,
        code: 0x8000_0000..0x8800_0000,
    },
    Machine {
        name: "pico",
        emulator: Engine::Rp2040js,
        program: "node",
        packages: ["nodejs", "node"],
        elf_machine: elf::abi::EM_ARM,
        code: 0x1000_0000..0x1100_0000,
    },
];

impl Machine {
    /// What the ticks of the firmware's timer come to. Each emulator counts one of the two.
    pub fn instructions_and_cycles(&self, ticks: u64) -> (Option<u64>, Option<u64>) {
        match self.emulator {
            Engine::Qemu { timer_mhz, .. } => (Some(ticks.saturating_mul(1000) / timer_mhz), None),
            Engine::Rp2040js => (None, Some(ticks)),
        }
    }
}

impl Engine {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Qemu { .. } => "qemu",
            Self::Rp2040js => "rp2040js",
        }
    }
}

/// As `--device` names it.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.emulator.name(), self.name)
    }
}
