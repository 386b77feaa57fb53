//! The C programs and the firmware of release 0.1, with today's library and command.

use std::fs;
use std::path::PathBuf;

use tinyeki::device::{Board, Device, flash};
use tinyeki_core::Settings;
use tinyeki_core::format::Payload;
use tinyeki_tests::command::Folder;

use crate::c_interface::{assert_bits_of_the_host, compile_and_run, example_on_a_board, export};
use crate::cases::{COOLING, cooling_readings, encode, model, on_board, soil};
use crate::port::on_a_port;
use crate::tools::{assert_error, project, run, script};

fn released(name: &str) -> PathBuf {
    project("tests/data/release-0.1").join(name)
}

pub fn version_1(name: &str) -> Vec<u8> {
    fs::read(project(&format!("tests/data/v1/{name}.eki"))).unwrap()
}

#[test]
fn its_c_example_runs_on_a_board_in_the_buffer_that_it_exported() {
    let file = version_1("source");
    let folder = export(&file);
    for name in ["main.c", "tinyeki.h", "source_model.h"] {
        fs::copy(released(name), folder.path().join(name)).unwrap();
    }
    assert_bits_of_the_host(&file, &example_on_a_board(&folder));
}

#[test]
fn its_models_need_no_larger_c_buffer() {
    let models = ["source", "rod", "pumping-test", "field"].map(version_1);
    // The words of workspace are those that it exported.
    for (file, words) in models.iter().zip([527, 512, 245, 329]) {
        let folder = export(file);
        fs::write(folder.path().join("model.eki"), file).unwrap();
        fs::copy(released("tinyeki.h"), folder.path().join("tinyeki.h")).unwrap();
        let text = r#"#include <stdio.h>
#include "tinyeki.h"
static unsigned char model[BYTES], buffer[TINYEKI_BUFFER_SIZE(WORDS)];
int main(void) {
    tinyeki_estimator *estimator;
    size_t size = fread(model, 1, BYTES, fopen("model.eki", "rb"));
    printf("%d", tinyeki_init(model, size, NULL, buffer, sizeof buffer, &estimator));
}
"#;
        let (program, bytes) = (folder.path().join("start.c"), file.len());
        let sizes = format!("enum {{ BYTES = {bytes}, WORDS = {words} }};\n");
        fs::write(&program, sizes + text).unwrap();
        assert_eq!(compile_and_run(&folder, &program), "0");
    }
}

pub fn install_qemu() {
    run(&mut script("install", &["qemu-system-arm"; 2]));
}

#[test]
fn its_firmware_gives_the_command_the_estimates_that_it_gave() {
    install_qemu();
    let folder = Folder::default();
    let options = format!(
        "--device qemu:microbit --firmware {}",
        released("microbit.elf").display()
    );
    for (name, noise) in [("rod", 0.05), ("pumping-test", 4e-3)] {
        let files = format!("$SRC/tests/data/v1/{name}.eki $SRC/tests/data/v1/{name}.csv");
        let command = format!("tinyeki estimate {files} --noise-sd {noise} {options}");
        let found = &folder
            .succeeds(&format!("{command} --json --report page.html"))
            .json()[0];
        let then = &folder
            .succeeds(&format!("cat $SRC/tests/data/v1/{name}.json"))
            .json()[0];
        for key in ["status", "readings", "rms_residual", "iterations"] {
            assert_eq!(found[key], then[key], "{name}");
        }
        // Release 0.3 added fields to each parameter. Those that were there keep their bits.
        let [found, then] = [found, then].map(|it| it["parameters"].as_array().unwrap());
        assert_eq!(found.len(), then.len());
        for (found, then) in found.iter().zip(then) {
            for (key, value) in then.as_object().unwrap() {
                assert_eq!(&found[key], value, "{name}: {key}");
            }
        }
    }
}

#[test]
fn its_intervals_are_not_passed_off_as_widened() {
    install_qemu();
    let folder = Folder::default();
    folder.write("cooling.eki", COOLING);
    let rows = (cooling_readings(0.3, 200).into_iter())
        .map(|it| format!("{},{}\n", it.time, it.value + (3.0 * it.time).sin()));
    folder.write(
        "log.csv",
        format!("time,probe\n{}", String::from_iter(rows)),
    );
    let elf = released("microbit.elf");
    let options = format!("--device qemu:microbit --firmware {}", elf.display());
    let said = folder
        .run(&format!("tinyeki estimate cooling.eki log.csv {options}"))
        .stdout;
    assert!(
        said.contains("correlated") && said.contains("left as they are"),
        "{said}"
    );
}

/// The cooling model, which is version 2 only for the label of its sensor's unit.
fn labelled() -> Vec<u8> {
    let file = encode(&Payload {
        units: &postcard::to_stdvec("degC").unwrap(),
        ..model(COOLING).payload()
    });
    assert_eq!(file[4], 2);
    file
}

#[track_caller]
fn assert_finds_the_rate(board: tinyeki::Result<Board>) {
    let outcome = on_board(
        &mut board.unwrap(),
        Settings::default(),
        &cooling_readings(0.3, 40),
    );
    assert!((outcome.unwrap().parameters[0].mean - 0.3).abs() < 0.01);
}

#[test]
fn its_firmware_takes_updates_and_refuses_only_a_model_that_it_cannot_run() {
    install_qemu();
    let (_qemu, device) = on_a_port("qemu-system-arm -M microbit", &released("microbit.elf"));
    let connect = |file: &[u8]| Board::connect(&device, None, &model(file));
    for file in [version_1("pumping-test"), labelled()] {
        flash(&device, None, &model(&file), |_| ()).unwrap();
        connect(&file).unwrap();
    }
    let refused = flash(&device, None, &model(soil()), |_| ());
    assert_error(
        refused,
        &["firmware is too old", "version 2", "build the firmware"],
    );
    assert_finds_the_rate(connect(&labelled()));
}

#[test]
fn its_firmware_is_emulated_with_the_same_models() {
    install_qemu();
    let (device, elf): (Device, _) = ("qemu:microbit".parse().unwrap(), released("microbit.elf"));
    let connect = |file: &[u8]| Board::connect(&device, Some(&elf), &model(file));
    assert_finds_the_rate(connect(&labelled()));
    assert_error(connect(soil()), &["firmware is too old", "version 2"]);
}
