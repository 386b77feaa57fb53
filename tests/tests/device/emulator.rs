//! However the command ends, it leaves no emulator running.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use tinyeki_tests::command::{Folder, program};

use crate::cases::COOLING;
use crate::tools::{Running, firmware, run};

/// A folder with a model and a firmware, whose path marks the emulators of one test.
fn prepared() -> (Folder, String) {
    let folder = Folder::default();
    folder.write("cooling.eki", COOLING);
    folder.write("good.csv", "time,probe\n1,44.4\n2,33\n4,18\n6,9.9\n9,4.1\n");
    let elf = folder.path().join("board,1.elf");
    fs::copy(firmware("netduinoplus2"), &elf).unwrap();
    (folder, elf.to_str().unwrap().to_owned())
}

fn is_emulating(elf: &str) -> bool {
    let mut processes = fs::read_dir("/proc").unwrap().flatten();
    processes.any(|process| {
        let line = fs::read_to_string(process.path().join("cmdline")).unwrap_or_default();
        line.starts_with("qemu-system") && line.contains(elf)
    })
}

#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let came = (0..3000).any(|_| {
        thread::sleep(Duration::from_millis(20));
        condition()
    });
    assert!(came, "the condition never came true");
}

#[test]
fn after_a_result_or_an_error() {
    let (folder, elf) = prepared();
    let estimate = format!("tinyeki estimate cooling.eki --device qemu --firmware {elf}");
    let on_board = folder
        .succeeds(&format!("{estimate} good.csv --json"))
        .json();
    let on_host = folder
        .succeeds("tinyeki estimate cooling.eki good.csv --json")
        .json();
    assert_eq!(on_board[0]["parameters"], on_host[0]["parameters"]);
    assert_eq!(on_board[0]["device"]["board"], "netduinoplus2");
    assert!(!is_emulating(&elf));

    folder.write("bad.csv", "time,probe\n1,44.4\n2,hot\n4,18\n");
    folder.refuses(&format!("{estimate} bad.csv"), "hot");
    assert!(!is_emulating(&elf));
}

#[test]
fn after_a_signal() {
    let (folder, elf) = prepared();
    let temporary = folder.path().join("temporary,files");
    fs::create_dir(&temporary).unwrap();
    // The board takes minutes over these.
    folder.write(
        "long.csv",
        format!("time,probe\n{}", "1,44.4\n".repeat(500_000)),
    );
    for signal in ["INT", "TERM", "KILL"] {
        let mut command = Command::new(program());
        command.args([
            "estimate",
            "cooling.eki",
            "long.csv",
            "--device",
            "qemu",
            "--firmware",
            &elf,
        ]);
        command.current_dir(folder.path()).env("TMPDIR", &temporary);
        let mut estimate = Running(command.stderr(Stdio::null()).spawn().unwrap());
        wait_until(|| is_emulating(&elf));
        let kill = format!("kill -s {signal} {}", estimate.0.id());
        run(Command::new("sh").args(["-c", &kill]));
        // A shell's background jobs ignore an interrupt, and so do their children.
        thread::sleep(Duration::from_millis(100));
        let _ = estimate.0.kill();
        wait_until(|| !is_emulating(&elf) && is_empty(&temporary));
    }
}

fn is_empty(folder: &Path) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}

#[test]
fn a_missing_emulator_is_named() {
    let (folder, elf) = prepared();
    let estimate = format!("estimate cooling.eki good.csv --device qemu --firmware {elf}");
    let without_qemu = format!("PATH=/nowhere {} {estimate}", program().display());
    folder.refuses(&without_qemu, "apt-get install qemu-system-arm");
}
