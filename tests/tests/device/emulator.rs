//! The command's emulator: it counts instructions rightly, and is never left running.

use std::io::{BufRead, BufReader};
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

#[test]
fn the_instructions_reported_are_those_in_qemus_trace() {
    let (folder, elf) = prepared();
    // The trace has a line for each instruction, which ends with its function's name.
    let tracing = r#"#!/bin/sh
PATH=${PATH#*:} exec qemu-system-arm "$@" -singlestep -d exec,nochain -D trace"#;
    folder.write("qemu-system-arm", tracing);
    let estimate =
        format!("estimate cooling.eki good.csv --noise-sd 0.5 --device qemu --firmware {elf}");
    let result = folder.succeeds(&format!(
        "chmod +x qemu-*; PATH=$PWD:$PATH tinyeki {estimate} --json"
    ));
    let reported = result.json()[0]["device"]["instructions"].as_i64().unwrap();

    // The meter's own code runs just before and just after each call that it measures.
    let (mut traced, mut edges, mut in_meter) = (0, 0, false);
    let trace = BufReader::new(fs::File::open(folder.path().join("trace")).unwrap());
    for line in trace.lines().map(Result::unwrap) {
        if line.starts_with("Trace") {
            let was_in_meter = std::mem::replace(&mut in_meter, line.contains("7measure"));
            edges += i64::from(in_meter != was_in_meter);
            traced += i64::from(edges % 4 == 2);
        } else if line.starts_with("Stopped") {
            // The instruction of the line before was put off, and will be traced again.
            traced -= i64::from(edges % 4 == 2);
        }
    }
    // The timer also sees the few instructions with which the meter makes each call.
    let slack = 10 * edges / 4;
    assert!(
        (traced..traced + slack).contains(&reported),
        "{reported} and {traced}"
    );
    assert!(100 * slack < traced);
}

#[test]
fn the_stm32_stays_open_to_a_probe_while_it_sleeps() {
    let (folder, elf) = prepared();
    let tracing = r#"#!/bin/sh
PATH=${PATH#*:} exec qemu-system-arm "$@" -trace memory_region_ops_write -D trace"#;
    folder.write("qemu-system-arm", tracing);
    folder.succeeds(&format!(
        "chmod +x qemu-*; PATH=$PWD:$PATH tinyeki estimate cooling.eki good.csv --device qemu --firmware {elf}"
    ));
    // DBG_SLEEP is bit 0 of DBGMCU_CR.
    let trace = String::from_utf8(folder.read("trace")).unwrap();
    assert!(trace.contains("addr 0xe0042004 value 0x1 "));
}
