//! The zip for people without Rust: its example sketch, built by each tool and run on QEMU.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use tinyeki_core::{Estimator, Settings, Status};
use tinyeki_tests::command::Folder;

use crate::cases::{model, soil};
use crate::chips::{C3, M0, M4_HARD, M4_SOFTFP, M7_HARD, M7_SOFTFP, M33_HARD, M33_SOFTFP, P4};
use crate::tools::{documented, install_arm_tools, printed_path, project, run, script};

const DIFFUSIVITY: f64 = 5e-7;
const ROWS_PER_DAY: usize = 144;

/// What the sketch's converter reads at each depth in three days. A daily wave in deep soil is
/// `exp(−x/d) cos(ωt − x/d)`, with `d = √(2D/ω)`.
fn pin_log() -> Vec<[u16; 4]> {
    let frequency = std::f64::consts::TAU / 86_400.0;
    let row = |row: usize| {
        [0.05, 0.1, 0.2, 0.3].map(|depth| {
            let lag = depth / (2.0 * DIFFUSIVITY / frequency).sqrt();
            let celsius = 15.0 + 12.0 * (-lag).exp() * (frequency * 600.0 * row as f64 - lag).cos();
            ((500.0 + 10.0 * celsius) * 4096.0 / 3300.0).round() as u16
        })
    };
    (0..3 * ROWS_PER_DAY).map(row).collect()
}

/// The lines that the sketch should print, with each float as its bits.
static REPORTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let (model, settings) = (model(soil()), Settings::default());
    let workspace = &mut vec![0.0; model.workspace_len(&settings)];
    let mut estimator = Estimator::new(&model, workspace, settings).unwrap();
    let report = |(day, rows): (usize, &[[u16; 4]])| {
        for counts in rows {
            let celsius = counts.map(|count| (f32::from(count) * (3300.0 / 4096.0) - 500.0) / 10.0);
            estimator.measure(600.0, &[celsius[0], celsius[3]]).unwrap();
            estimator.observe_now(0, celsius[1]).unwrap();
            estimator.observe_now(1, celsius[2]).unwrap();
        }
        let estimate = estimator.run().unwrap();
        let (d, warnings) = (
            estimate.parameters().next().unwrap(),
            estimate.warnings().count(),
        );
        let is_converged = estimate.summary().status == Status::Converged;
        let error = (f64::from(d.mean) / DIFFUSIVITY - 1.0).abs();
        assert!(
            day == 0 || (is_converged && error < 0.02),
            "day {day}: {d:?}"
        );
        estimator.forget(0.0).unwrap();
        let [mean, lower, upper] = [d.mean, d.lower, d.upper].map(|it| (it * 1e6).to_bits());
        let doubt = if is_converged { "" } else { "Doubtful: " };
        format!("{doubt}D = {mean} mm2/s, from {lower} to {upper}, warnings: {warnings}")
    };
    pin_log()
        .chunks(ROWS_PER_DAY)
        .enumerate()
        .map(report)
        .collect()
});

static ZIP: LazyLock<PathBuf> = LazyLock::new(|| {
    install_arm_tools();
    for wanted in [
        ["riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf"],
        ["qemu-system-riscv32", "qemu-system-misc"],
        ["unzip", "unzip"],
    ] {
        run(&mut script("install", &wanted));
    }
    printed_path(&mut Command::new(project("core/c/package")))
});

/// A folder with `tinyeki.zip`, the same unpacked in `libraries`, and the sketch in `SoilStation`.
fn with_sketch() -> Folder {
    let folder = Folder::default();
    fs::copy(&*ZIP, folder.path().join("tinyeki.zip")).unwrap();
    folder.write("soil.eki", soil());
    folder.succeeds(
        "set -e
        unzip -q tinyeki.zip -d libraries
        cp -R libraries/tinyeki/examples/SoilStation .
        tinyeki export soil.eki --c SoilStation",
    );
    let log = pin_log();
    let rows = format!("{log:?}").replace('[', "{").replace(']', "}");
    let source = format!(
        "const unsigned short pin_log[][4] = {rows}, pin_log_rows = {};",
        log.len()
    );
    folder.write("SoilStation/pin_log.c", source);
    folder
}

#[test]
fn arduino_builder_makes_a_station_with_the_bits_of_the_host_for_each_chip() {
    run(&mut script(
        "install",
        &["arduino-builder", "arduino-builder", "arduino-ctags"],
    ));
    let folder = with_sketch();
    folder
        .succeeds("mkdir -p hardware/tests tools && cp -R $SRC/tests/arduino hardware/tests/qemu");
    for chip in [
        M0, M4_HARD, M4_SOFTFP, M7_HARD, M7_SOFTFP, M33_HARD, M33_SOFTFP, C3, P4,
    ] {
        // Debian's version is older than `precompiled`, so it has to be told the folder.
        let (tools, flags, core) = (chip.tools(), chip.flags(), chip.folder());
        folder.succeeds(&format!(
            "rm -rf build && mkdir build && arduino-builder -fqbn tests:qemu:board -build-path $PWD/build \
                -hardware /usr/share/arduino-builder -hardware hardware -tools tools -libraries libraries \
                -prefs build.tools={tools} -prefs 'build.flags={flags}' \
                -prefs compiler.libraries.ldflags=$PWD/libraries/tinyeki/src/{core}/libtinyeki.a \
                SoilStation/SoilStation.ino"
        ));
        assert_eq!(
            chip.run(&folder.path().join("build/firmware.elf")),
            *REPORTS,
            "{chip:?}"
        );
    }
}

#[test]
fn platformio_takes_the_zip_and_picks_the_core_for_the_chip() {
    let folder = with_sketch();
    let platform = project("tests/arduino");
    let mut settings = format!(
        "[platformio]\nsrc_dir = SoilStation\n[env]\nplatform = symlink://{}\nboard = board\n{}",
        platform.display(),
        documented("c", "ini", "lib_deps"),
    );
    let chips = [M0, M7_HARD, M4_SOFTFP, C3];
    for chip in chips {
        let (mcu, tools, flags) = (chip.0, chip.tools(), chip.flags());
        settings += &format!("[env:{mcu}]\nboard_build.mcu = {mcu}\n");
        settings += &format!("board_build.tools = {tools}\nboard_build.flags = {flags}\n");
    }
    settings +=
        "[env:xtensa]\nboard_build.mcu = esp32s3\nboard_build.tools =\nboard_build.flags =\n";
    folder.write("platformio.ini", settings);
    let build =
        |name: &str| folder.run(&format!("$SRC/tests/arduino/platformio run -e {name} 2>&1"));
    for chip in chips {
        let built = build(chip.0);
        assert_eq!(built.status, Some(0), "{}", built.stdout);
        let elf = format!(".pio/build/{}/firmware.elf", chip.0);
        assert_eq!(chip.run(&folder.path().join(elf)), *REPORTS, "{chip:?}");
    }
    let refused = build("xtensa").stdout;
    assert!(
        refused.contains("no compiled core for esp32s3"),
        "{refused}"
    );
}

/// ESP-IDF and Zephyr are not here. These lines stand in for the little that the library asks of them.
const ESP_IDF: &str = "
macro(idf_component_register _ headers)
  set(COMPONENT_LIB tinyeki)
  add_library(tinyeki INTERFACE)
  target_include_directories(tinyeki INTERFACE ${headers})
endmacro()
set(ESP_PLATFORM 1)
set(IDF_TARGET esp32p4)";
const ZEPHYR: &str = "
add_library(tinyeki INTERFACE)
macro(zephyr_include_directories)
  target_include_directories(tinyeki INTERFACE ${ARGN})
endmacro()
macro(zephyr_link_libraries)
  target_link_libraries(tinyeki INTERFACE ${ARGN})
endmacro()
set(CONFIG_CPU_CORTEX_M y)
set(CONFIG_FP_HARDABI y)";

#[test]
fn cmake_links_the_core_that_it_is_told_or_that_a_framework_implies() {
    run(&mut script("install", &["cmake", "cmake", "make"]));
    let folder = with_sketch();
    folder.succeeds(
        "cp -R libraries/tinyeki SoilStation/* $SRC/tests/arduino/cores/qemu/* . &&
        cat Arduino.h SoilStation.ino | grep -v pragma >sketch.cpp",
    );
    // The page's lines name the chip M0, which a framework overrides.
    let lines = documented("c", "cmake", "TINYEKI_CHIP");
    for (chip, framework) in [(M0, ""), (P4, ESP_IDF), (M33_HARD, ZEPHYR)] {
        let (tools, flags) = (chip.tools(), chip.flags());
        folder.write(
            "CMakeLists.txt",
            format!(
                "cmake_minimum_required(VERSION 3.16)
                set(CMAKE_SYSTEM_NAME Generic)
                set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
                project(app C CXX)
                add_executable(app main.cpp sketch.cpp pin_log.c)
                target_compile_options(app PRIVATE {flags} @../compile.flags)
                target_link_options(app PRIVATE {flags} @../link.flags -T../link.ld)
                {framework}\n{lines}target_link_libraries(app PRIVATE gcc)"
            ),
        );
        folder.succeeds(&format!(
            "rm -rf build && CC={tools}gcc CXX={tools}g++ cmake -B build && cmake --build build"
        ));
        assert_eq!(
            chip.run(&folder.path().join("build/app")),
            *REPORTS,
            "{chip:?}"
        );
    }
}
