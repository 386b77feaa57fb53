//! The C library, the exported C source, and the example, on the host and on an emulated board.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;
use tinyeki_core::Settings;

use crate::cases::{example_readings, model, on_host, soil, source, with_hostile_names};
use crate::tools::{c_library, documented, emulate, install_arm_tools, project, run, script};

const STRICT: &str = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Werror";

pub fn export(file: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in tinyeki::export::c(&model(file)) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// Builds the example with the page's CMake lines. `cross` has what a toolchain file would set.
/// A file that the folder has already is used in place of the example's.
fn build_example(folder: &Path, cross: &[String]) {
    run(&mut script("install", &["cmake", "cmake", "make"]));
    for name in ["main.c", "readings.inc", "stm32f405.c", "stm32f405.ld"] {
        if !folder.join(name).exists() {
            fs::copy(project("core/c/example").join(name), folder.join(name)).unwrap();
        }
    }
    std::os::unix::fs::symlink(project(""), folder.join("tinyeki")).unwrap();
    let mut lines = documented("c", "cmake", "TINYEKI_TARGET");
    if cross.is_empty() {
        lines = lines.replace("thumbv7em-none-eabihf", "host");
    } else {
        lines += "target_sources(app PRIVATE stm32f405.c)\n";
    }
    let start =
        "cmake_minimum_required(VERSION 3.16)\nproject(app C)\nadd_executable(app main.c)\n";
    fs::write(folder.join("CMakeLists.txt"), format!("{start}{lines}")).unwrap();
    let cmake = || {
        let mut command = Command::new("cmake");
        command.current_dir(folder);
        command
    };
    let flags = format!("-DCMAKE_C_FLAGS={STRICT}");
    run(cmake().args(["-B", "build", &flags]).args(cross));
    run(cmake().args(["--build", "build"]));
}

/// Nine digits tell any two `f32` apart.
pub fn assert_bits_of_the_host(file: &[u8], output: &str) {
    let (summary, parameters, warnings) =
        on_host(&model(file), Settings::default(), &example_readings());
    let mut due = vec![0.0, summary.noise_sd];
    for found in &parameters {
        due.extend([found.mean, found.sd, found.lower, found.upper]);
    }
    let words = output.split([' ', ',', '\n']);
    let printed: Vec<f32> = words.filter_map(|word| word.parse().ok()).collect();
    assert_eq!((printed, warnings), (due, vec![]), "{output}");
    assert!((parameters[0].mean - 0.2).abs() < 0.1 && (parameters[1].mean - 0.7).abs() < 0.1);
}

#[test]
fn the_example_gives_the_bits_of_the_host_with_gcc() {
    let folder = export(source());
    build_example(folder.path(), &[]);
    assert_bits_of_the_host(
        source(),
        &run(&mut Command::new(folder.path().join("build/app"))),
    );
}

#[test]
fn the_example_gives_the_bits_of_the_host_on_an_emulated_board() {
    assert_bits_of_the_host(source(), &example_on_a_board(&export(source())));
}

/// Builds the example for the STM32F405, and returns what it prints on QEMU.
pub fn example_on_a_board(folder: &TempDir) -> String {
    install_arm_tools();
    let map = folder.path().join("stm32f405.ld");
    let chip = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16";
    let cross = [
        "SYSTEM_NAME=Generic",
        "TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY",
        "C_COMPILER=arm-none-eabi-gcc",
        &format!("C_FLAGS={STRICT} {chip}"),
        &format!(
            "EXE_LINKER_FLAGS=-nostartfiles --specs=nosys.specs -Wl,--gc-sections -T{}",
            map.display()
        ),
    ];
    build_example(
        folder.path(),
        &cross.map(|setting| format!("-DCMAKE_{setting}")),
    );
    let mut board = emulate(&folder.path().join("build/app"), None);
    board.lines().collect::<Vec<_>>().join("\n")
}

/// Compiles a program with the exported source in `folder`, and runs it.
pub fn compile_and_run(folder: &TempDir, program: &Path) -> String {
    let library = c_library("host");
    let files = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let exported = files.filter(|path| path.to_string_lossy().ends_with("_model.c"));
    let mut gcc = Command::new("gcc");
    gcc.current_dir(folder)
        .args(STRICT.split(' '))
        .args(["-I.", "-o", "program", "-I"]);
    run(gcc
        .arg(project("core/c/include"))
        .arg(program)
        .args(exported)
        .arg(library)
        .arg("-lm"));
    run(Command::new(folder.path().join("program")).current_dir(folder))
}

#[test]
fn each_misuse_gets_its_error_code() {
    let folder = export(crate::cases::COOLING);
    let output = compile_and_run(&folder, &project("tests/tests/device/misuse.c"));
    assert_eq!(output, "all checked\n");
}

#[test]
fn each_misuse_of_a_station_gets_its_error_code() {
    let folder = export(soil());
    let output = compile_and_run(&folder, &project("tests/tests/device/station.c"));
    assert_eq!(output, "all checked\n");
}

#[test]
fn hostile_names_stay_text() {
    let (file, names) = with_hostile_names();
    let folder = export(&file);
    let program = folder.path().join("names.c");
    let text = r#"#include <stdio.h>
#include "eki_1_script_model.h"
int main(void) {
    for (int i = 0; i < EKI_1_SCRIPT_MODEL_SENSORS; i++) puts(eki_1_script_model_sensors[i]);
}
"#;
    fs::write(&program, text).unwrap();
    assert_eq!(compile_and_run(&folder, &program), names.join("\n") + "\n");
}

#[test]
fn a_program_keeps_its_own_maths_library() {
    let folder = export(crate::cases::COOLING);
    let program = folder.path().join("maths.c");
    let text = r#"#include <math.h>
#include <stdio.h>
#include "tinyeki.h"
int main(void) {
    volatile double seven = 7;
    printf("%g %d", fmod(seven, 4), tinyeki_forget(NULL, 1));
}
"#;
    fs::write(&program, text).unwrap();
    assert_eq!(compile_and_run(&folder, &program), "3 1");
}
