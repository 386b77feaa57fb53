//! A board under QEMU, with its serial line on QEMU's standard input and output.

use std::io::{ErrorKind, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;

use super::firmware::Firmware;
use super::line::Line;
use super::spec::Machine;
use crate::{Error, Result};

/// No devices but the serial line, and a clock that advances one nanosecond per instruction.
const ARGUMENTS: &str = "-nodefaults -display none -icount shift=0 \
    -chardev stdio,id=line,signal=off -serial chardev:line";

/// QEMU outlives a parent that is killed. This script waits for the end of a pipe that only this
/// process holds, which comes however the process ends, and then clears up after it.
const GUARD: &str = r#"trap '' INT TERM HUP; read -r _; kill -9 "$1"; rm -rf "$2""#;

const LOG: &str = "qemu.log";

/// A running QEMU. It stops when this is dropped.
pub(super) struct Emulator {
    // The guard must be gone before QEMU's process number is free for reuse.
    _guard: Option<Process>,
    _qemu: Process,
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
        let no_files = |error| Error::new(format!("cannot write a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(no_files)?;
        let mut command = Command::new(machine.program);
        command
            .args(machine.arguments)
            .args(ARGUMENTS.split_whitespace())
            .arg("-kernel")
            .arg(&firmware.path)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(folder.path().join(LOG)).map_err(no_files)?);
        if let Some(model) = model {
            check_fit(model, firmware)?;
            let path = folder.path().join("model.eki");
            fs::write(&path, model).map_err(no_files)?;
            let file = path.to_string_lossy().replace(',', ",,");
            let address = firmware.models_start;
            let loader = format!("loader,file={file},addr={address:#x},force-raw=on");
            command.args(["-device", &loader]);
        }

        let mut qemu = Process(
            command
                .spawn()
                .map_err(|error| not_started(machine, &error))?,
        );
        let pipes = qemu.0.stdin.take().zip(qemu.0.stdout.take());
        let (input, output) = pipes.expect("both pipes were asked for");
        Ok(Self {
            _guard: guard(&qemu, &folder),
            _qemu: qemu,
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
}

fn check_fit(model: &[u8], firmware: &Firmware) -> Result<()> {
    let (needed, available) = (model.len() as u64, firmware.models_bytes);
    if needed <= available {
        return Ok(());
    }
    Err(Error::new(format!(
        "the model needs {needed} bytes of flash, and the board has {available} for models"
    ))
    .remedy(format!("train it with --flash {}KiB", available / 1024)))
}

fn not_started(machine: &Machine, error: &std::io::Error) -> Error {
    let program = machine.program;
    if error.kind() != ErrorKind::NotFound {
        return Error::new(format!("cannot start {program}: {error}"));
    }
    Error::new(format!("{program} is not installed")).remedy(format!(
        "install QEMU: `sudo apt-get install {}`, or `brew install qemu`",
        machine.debian_package
    ))
}

/// Where there is no shell there is no guard, and only dropping the emulator stops it.
fn guard(qemu: &Process, folder: &TempDir) -> Option<Process> {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", GUARD, "tinyeki-guard", &qemu.0.id().to_string()])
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
