//! An emulated board, with its serial line on the emulator's standard input and output.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;

use super::firmware::{Firmware, built};
use super::line::Line;
use super::machine::{Engine, Machine};
use crate::{Error, Result};

/// No devices but the serial line, and a clock that advances one nanosecond per instruction.
const QEMU_ARGUMENTS: &str = "-nodefaults -display none -icount shift=0 \
    -chardev stdio,id=line,signal=off -serial chardev:line";

/// An emulator outlives a parent that is killed. This script waits for the end of a pipe that only this
/// process holds, which comes however the process ends, and then clears up after it.
const GUARD: &str = r#"trap '' INT TERM HUP; read -r _; kill -9 "$1"; rm -rf "$2""#;

const LOG: &str = "emulator.log";

/// A running emulator. It stops when this is dropped.
pub(super) struct Emulator {
    // The guard must be gone before the emulator's process number is free for reuse.
    _guard: Option<Process>,
    _process: Process,
    input: ChildStdin,
    output: Receiver<Vec<u8>>,
    folder: TempDir,
}

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if the process is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Emulator {
    /// Starts a board with `model` in its first slot, as a probe would have put it there.
    pub fn start(machine: &Machine, firmware: &Firmware, model: Option<&[u8]>) -> Result<Self> {
        if let Some(model) = model {
            check_fit(model, firmware)?;
        }
        let folder = tempfile::tempdir().map_err(no_files)?;
        let mut command = Command::new(machine.program);
        match machine.emulator {
            Engine::Qemu { arguments, .. } => {
                set_up_qemu(command.args(arguments), firmware, model, folder.path())?;
            }
            Engine::Rp2040js => {
                let image = folder.path().join("flash.bin");
                fs::write(&image, firmware.flash_image(machine, model)?).map_err(no_files)?;
                command.arg(rp2040js_script()?).arg(image);
            }
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(folder.path().join(LOG)).map_err(no_files)?);

        let started = command.spawn();
        let mut process = Process(started.map_err(|error| not_started(machine, &error))?);
        let pipes = process.0.stdin.take().zip(process.0.stdout.take());
        let (input, output) = pipes.expect("both pipes were asked for");
        Ok(Self {
            _guard: guard(&process, &folder),
            _process: process,
            input,
            output: read_in_background(output),
            folder,
        })
    }

    fn stopped(&self) -> Error {
        let log = fs::read_to_string(self.folder.path().join(LOG)).unwrap_or_default();
        let reason = log.lines().next().unwrap_or("it gave no reason");
        Error::new(format!("the emulator stopped: {reason}"))
            .remedy("check that the firmware was built for this board")
    }
}

impl Line for Emulator {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.input.write_all(bytes).map_err(|_| self.stopped())
    }

    fn receive(&mut self, limit: Duration) -> Result<Vec<u8>> {
        match self.output.recv_timeout(limit) {
            Ok(bytes) => Ok(bytes),
            Err(RecvTimeoutError::Timeout) => Ok(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => Err(self.stopped()),
        }
    }

    fn if_silent(&self) -> &'static str {
        "check that the ELF file is the program `server`, built for this board"
    }
}

fn set_up_qemu(
    command: &mut Command,
    firmware: &Firmware,
    model: Option<&[u8]>,
    folder: &Path,
) -> Result<()> {
    command.args(QEMU_ARGUMENTS.split_whitespace());
    command.arg("-kernel").arg(&firmware.path);
    if let Some(model) = model {
        let path = folder.join("model.eki");
        fs::write(&path, model).map_err(no_files)?;
        let file = path.to_string_lossy().replace(',', ",,");
        let address = firmware.models_start;
        let loader = format!("loader,file={file},addr={address:#x},force-raw=on");
        command.args(["-device", &loader]);
    }
    Ok(())
}

fn rp2040js_script() -> Result<PathBuf> {
    built("rp2040js/pico.mjs").ok_or_else(|| {
        Error::new("rp2040js is not installed")
            .remedy("run `firmware-example/build pico` in tinyeki's source")
    })
}

fn no_files(error: std::io::Error) -> Error {
    Error::new(format!("cannot write a temporary file: {error}"))
}

fn check_fit(model: &[u8], firmware: &Firmware) -> Result<()> {
    let (needed, available) = (model.len() as u64, firmware.models_bytes);
    if needed <= available {
        return Ok(());
    }
    Err(Error::new(format!(
        "the model needs {needed} bytes of flash, and the board has {available} for models"
    ))
    .remedy(format!("train it with ⟨flash⟩ {}KiB", available / 1024)))
}

fn not_started(machine: &Machine, error: &std::io::Error) -> Error {
    let program = machine.program;
    if error.kind() != ErrorKind::NotFound {
        return Error::new(format!("cannot start {program}: {error}"));
    }
    let [debian, homebrew] = machine.packages;
    Error::new(format!("{program} is not installed")).remedy(format!(
        "install it with `sudo apt-get install {debian}`, or `brew install {homebrew}`"
    ))
}

/// Where there is no shell there is no guard, and only dropping the emulator stops it.
fn guard(process: &Process, folder: &TempDir) -> Option<Process> {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", GUARD, "tinyeki-guard", &process.0.id().to_string()])
        .arg(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command.spawn().ok().map(Process)
}

/// A pipe cannot be read with a time limit, but a channel can.
fn read_in_background(mut output: ChildStdout) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(64);
    thread::spawn(move || {
        let mut buffer = [0; 256];
        while let Ok(length @ 1..) = output.read(&mut buffer) {
            if sender.send(buffer[..length].to_vec()).is_err() {
                break;
            }
        }
    });
    receiver
}
