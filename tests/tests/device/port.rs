//! A real serial port, played by QEMU on a pseudo-terminal.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use serialport::{SerialPort, TTYPort};
use tinyeki::device::{Board, Device, flash};
use tinyeki_core::Settings;

use crate::cases::{COOLING, assert_same_bits, cooling_as, cooling_readings, model};
use crate::tools::{Running, assert_error, firmware};

/// Starts a board with empty slots.
pub fn on_a_port(qemu: &str, elf: &Path) -> (Running, Device) {
    let mut words = qemu.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command
        .args(words)
        .args([
            "-nodefaults",
            "-display",
            "none",
            "-serial",
            "pty",
            "-kernel",
        ])
        .arg(elf)
        .stdout(Stdio::piped());
    let mut qemu = Running(command.spawn().unwrap());
    let mut line = String::new();
    let output = qemu.0.stdout.as_mut().unwrap();
    BufReader::new(output).read_line(&mut line).unwrap();
    let port = line.split(' ').find(|word| word.starts_with("/dev/"));
    (qemu, port.expect("QEMU names its port").parse().unwrap())
}

fn updates_and_estimates(board: &str, qemu: &str) {
    let (_qemu, device) = on_a_port(qemu, &firmware(board));
    let connect = |file| Board::connect(&device, None, &model(file));
    assert_error(connect(COOLING), &["no model", "tinyeki flash"]);

    // The third lands on the slot that the first had.
    let files = ["first", "second", "third"].map(|name| cooling_as(name, 0));
    for file in &files {
        let mut sent = 0;
        flash(&device, None, &model(file), |bytes| sent = bytes).unwrap();
        assert_eq!(sent, file.len());
        let (mut connected, readings) = (connect(file).unwrap(), cooling_readings(0.3, 20));
        let outcome =
            assert_same_bits(&mut connected, &model(file), Settings::default(), &readings);
        assert_eq!(outcome.usage.board, board);
        assert_eq!(outcome.usage.instructions, None);
    }
    assert_error(connect(&files[1]), &["another model", "tinyeki flash"]);
}

#[test]
fn the_microbit_takes_updates_through_a_port() {
    updates_and_estimates("microbit", "qemu-system-arm -M microbit");
}

#[test]
fn the_riscv_board_takes_updates_through_a_port() {
    updates_and_estimates("riscv32", "qemu-system-riscv32 -M virt -bios none");
}

#[test]
fn a_path_that_is_no_port_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    std::fs::write(&file, "kept").unwrap();
    for path in [&folder.path().join("missing"), &file] {
        let path = path.to_str().unwrap();
        let result = Board::connect(&path.parse().unwrap(), None, &model(COOLING));
        assert_error(result, &[path, "cannot open", "qemu:BOARD"]);
    }
    assert_eq!(std::fs::read(file).unwrap(), b"kept");
}

#[test]
fn a_busy_port_is_not_taken_for_a_wrong_name() {
    let (_board_end, host_end) = TTYPort::pair().unwrap();
    let path = host_end.name().unwrap();
    let _monitor = serialport::new(&path, 115_200).open().unwrap();
    let result = Board::connect(&path.parse().unwrap(), None, &model(COOLING));
    assert_error(result, &[&path, "in use", "serial monitor"]);
}
