//! The chips for which the packed library is tested, on the platform in `tests/arduino`.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::c_interface::export;
use crate::tools::{Running, c_library, install_arm_tools, project, run, script};

/// Installs the compilers and the emulators.
pub fn install_tools() {
    install_arm_tools();
    for wanted in [
        ["riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf"],
        ["qemu-system-riscv32", "qemu-system-misc"],
    ] {
        run(&mut script("install", &wanted));
    }
}

/// The definition of a constant array in C.
pub fn c_array(type_and_name: &str, items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("const {type_and_name}[] = {{{}}};\n", items.join(", "))
}

/// Arduino's `build.mcu`, the compiler's flags, and QEMU's machine.
#[derive(Debug, Clone, Copy)]
pub struct Chip(pub &'static str, &'static str, &'static str);

pub const M0: Chip = Chip(
    "cortex-m0plus",
    "",
    "microbit -global nrf51-soc.sram-size=32768 -icount shift=0",
);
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

    /// Where older versions of Arduino look for a precompiled library: `MCU/FPU-ABI`, from those flags that are given.
    pub fn folder(self) -> String {
        let value = |name| self.1.split(' ').find_map(|flag| flag.strip_prefix(name));
        let values: Vec<_> = ["-mfpu=", "-mfloat-abi="]
            .into_iter()
            .filter_map(value)
            .collect();
        format!("{}/{}", self.0, values.join("-"))
    }

    /// Builds a program of this folder with an exported model and some `data` in C, and runs it.
    /// The chip is [`M0`], [`M4_HARD`] or [`C3`].
    pub fn run_program(self, program: &str, model: &[u8], data: &str) -> Vec<String> {
        install_tools();
        let library = c_library(match self.0 {
            "cortex-m0plus" => "thumbv6m-none-eabi",
            "cortex-m4" => "thumbv7em-none-eabihf",
            _ => "riscv32imc-unknown-none-elf",
        });
        let (folder, core) = (export(model), project("tests/arduino/cores/qemu"));
        std::fs::write(folder.path().join("data.c"), data).unwrap();
        let build = format!(
            "{}gcc {} @$1/compile.flags @$1/link.flags -T$1/link.ld -I. -I$1 -I$2 \
            $1/start.cpp *.c $3 $4 -lgcc -o program.elf",
            self.tools(),
            self.flags()
        );
        let paths = [
            core,
            project("core/c/include"),
            project("tests/tests/device").join(program),
            library,
        ];
        run(Command::new("sh")
            .args(["-c", &build, "sh"])
            .args(paths)
            .current_dir(&folder));
        self.run(&folder.path().join("program.elf"))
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
