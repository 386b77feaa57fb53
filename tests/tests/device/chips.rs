//! The chips for which the packed library is tested, on the platform in `tests/arduino`.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::tools::Running;

/// Arduino's `build.mcu`, the compiler's flags, and QEMU's machine.
#[derive(Debug, Clone, Copy)]
pub struct Chip(pub &'static str, &'static str, &'static str);

pub const M0: Chip = Chip("cortex-m0plus", "", "microbit");
pub const M4_HARD: Chip = Chip(
    "cortex-m4",
    "-mfpu=fpv4-sp-d16 -mfloat-abi=hard",
    "mps2-an386",
);
pub const M4_SOFTFP: Chip = Chip(
    "cortex-m4",
    "-mfpu=fpv4-sp-d16 -mfloat-abi=softfp",
    "mps2-an386",
);
pub const M7_HARD: Chip = Chip("cortex-m7", "-mfpu=fpv5-d16 -mfloat-abi=hard", "mps2-an500");
pub const M7_SOFTFP: Chip = Chip(
    "cortex-m7",
    "-mfpu=fpv5-d16 -mfloat-abi=softfp",
    "mps2-an500",
);
pub const M33_HARD: Chip = Chip(
    "cortex-m33",
    "-mfpu=fpv5-sp-d16 -mfloat-abi=hard",
    "mps2-an505",
);
pub const M33_SOFTFP: Chip = Chip("cortex-m33", "-mfloat-abi=softfp", "mps2-an505");
pub const C3: Chip = Chip(
    "esp32c3",
    "-march=rv32imc -mabi=ilp32",
    "virt -cpu rv32,a=off,f=off,d=off",
);
pub const P4: Chip = Chip(
    "esp32p4",
    "-march=rv32imafc -mabi=ilp32f",
    "virt -cpu rv32,d=off",
);

impl Chip {
    fn is_arm(self) -> bool {
        self.0.starts_with("cortex")
    }

    /// What the names of its compiler's programs start with.
    pub fn tools(self) -> &'static str {
        if self.is_arm() {
            "arm-none-eabi-"
        } else {
            "riscv64-unknown-elf-"
        }
    }

    pub fn flags(self) -> String {
        let Self(mcu, flags, machine) = self;
        let (code, ram) = match machine {
            _ if !self.is_arm() => (0x8000_0000_u32, 0x8010_0000_u32),
            "mps2-an505" => (0x1000_0000, 0x3800_0000),
            _ => (0, 0x2000_0000),
        };
        let cpu = if self.is_arm() {
            format!("-mthumb -mcpu={mcu}")
        } else {
            String::new()
        };
        format!("{cpu} {flags} -Wl,--defsym=CODE={code:#x},--defsym=RAM={ram:#x}")
    }

    /// Where Arduino looks for a precompiled library: `MCU/FPU-ABI`, from those flags that are given.
    pub fn folder(self) -> String {
        let value = |name| self.1.split(' ').find_map(|flag| flag.strip_prefix(name));
        let values: Vec<_> = ["-mfpu=", "-mfloat-abi="]
            .into_iter()
            .filter_map(value)
            .collect();
        format!("{}/{}", self.0, values.join("-"))
    }

    /// Runs a sketch to its end, and returns the lines that it printed.
    pub fn run(self, elf: &Path) -> Vec<String> {
        let mut qemu = Command::new(if self.is_arm() {
            "qemu-system-arm"
        } else {
            "qemu-system-riscv32"
        });
        qemu.args(
            (!self.is_arm())
                .then_some(["-bios", "none"])
                .into_iter()
                .flatten(),
        );
        qemu.arg("-M")
            .args(self.2.split(' '))
            .arg("-kernel")
            .arg(elf);
        qemu.args("-nodefaults -display none -chardev stdio,id=out".split(' '));
        qemu.args(["-semihosting-config", "enable=on,chardev=out"]);
        qemu.stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut board = Running(qemu.spawn().unwrap());
        board.lines().collect()
    }
}
