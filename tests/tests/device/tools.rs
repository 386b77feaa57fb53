//! Runs the project's scripts and other programs.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub use tinyeki_tests::command::project;
use tinyeki_tests::manual::Page;

/// The boards that QEMU emulates.
pub const BOARDS: [&str; 3] = ["netduinoplus2", "microbit", "riscv32"];

/// Runs a command that must succeed, and returns its output.
pub fn run(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success(),
        "{command:?} failed:\n{out}{errors}"
    );
    out.into_owned()
}

/// One of the scripts in `firmware-example`.
pub fn script(name: &str, arguments: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(project("firmware-example").join(name));
    command.args(arguments);
    command
}

/// Runs a script that prints a path last.
pub fn printed_path(command: &mut Command) -> PathBuf {
    run(command).lines().last().unwrap().into()
}

/// Builds a board's firmware, once.
pub fn firmware(board: &str) -> PathBuf {
    static BUILT: Mutex<BTreeMap<String, PathBuf>> = Mutex::new(BTreeMap::new());
    let build = || printed_path(&mut script("build", &[board]));
    let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
    built.entry(board.into()).or_insert_with(build).clone()
}

/// Builds the C library for a Rust target, or for `host`.
pub fn c_library(target: &str) -> PathBuf {
    printed_path(Command::new(project("core/c/build")).arg(target))
}

/// Installs GCC and newlib for Cortex-M, and QEMU to run what they make.
pub fn install_arm_tools() {
    for wanted in [
        ["qemu-system-arm"; 2],
        ["arm-none-eabi-gcc", "gcc-arm-none-eabi"],
        ["/usr/lib/arm-none-eabi/newlib", "libnewlib-arm-none-eabi"],
    ] {
        run(&mut script("install", &wanted));
    }
}

/// The first block of `docs/firmware-PAGE.md` in this language that holds `marker`.
pub fn documented(page: &str, language: &str, marker: &str) -> String {
    let page = Page::open(&format!("docs/firmware-{page}.md"));
    let block = page.blocks(language).find(|block| block.contains(marker));
    block.expect("the page has such a block").to_owned()
}

/// Asserts that a result is an error whose text has all of these parts.
#[track_caller]
pub fn assert_error<T>(result: tinyeki::Result<T>, parts: &[&str]) {
    let Err(error) = result else {
        panic!("expected an error with {parts:?}");
    };
    let text = error.to_string();
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "{parts:?} in: {text}"
    );
}

/// A process that is stopped when its test ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Starts a firmware on the emulated STM32F405, with its serial line as the output.
pub fn emulate(elf: &Path, model: Option<&Path>) -> Running {
    let mut command = Command::new("qemu-system-arm");
    command.args("-M netduinoplus2 -nodefaults -display none -no-reboot -serial stdio".split(' '));
    if let Some(model) = model {
        let loader = format!("loader,file={},addr=0x08020000", model.display());
        command.args(["-device", &loader]);
    }
    command.arg("-kernel").arg(elf);
    Running(
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    )
}

impl Running {
    /// The lines of the output, until it ends. A firmware that hangs fails the test.
    pub fn lines(&mut self) -> impl Iterator<Item = String> + use<> {
        let (sender, receiver) = mpsc::channel();
        let mut lines = BufReader::new(self.0.stdout.take().unwrap()).lines();
        std::thread::spawn(move || lines.try_for_each(|line| sender.send(line.ok()?).ok()));
        std::iter::from_fn(
            move || match receiver.recv_timeout(Duration::from_secs(120)) {
                Err(RecvTimeoutError::Timeout) => panic!("the output has stopped"),
                line => line.ok(),
            },
        )
    }
}
