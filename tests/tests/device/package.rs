//! The zip for people without Rust: its example sketch, built by each tool and run on QEMU.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use tinyeki_tests::command::Folder;

use crate::cases::{model, soil};
use crate::chips::{
    C3, M0, M4_HARD, M4_SOFTFP, M7_HARD, M7_SOFTFP, M33_HARD, M33_SOFTFP, P4, c_array,
    install_tools,
};
use crate::soil_log::{DIFFUSIVITY, ROWS_A_DAY, counts, end_day, estimator, hex, take_row};
use crate::tools::{documented, printed_path, project, run, script};

const DAYS: usize = 2;

/// The first day's downlink sets a constant that the model lacks, and then another to NaN.
const DOWNLINK: [u8; 10] = [99, 0, 0, 0, 0, 0, 0, 0, 0xc0, 0x7f];

/// The lines that the sketch should print, with each float as its bits.
static REPORTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let (mut estimator, mut lines) = (estimator(model(soil())), Vec::new());
    take_row(&mut estimator, 0.0, 0);
    for day in 0..DAYS {
        (1..=ROWS_A_DAY).for_each(|row| take_row(&mut estimator, 600.0, day * ROWS_A_DAY + row));
        let (d, message) = end_day(&mut estimator);
        let error = (f64::from(d.mean) / DIFFUSIVITY - 1.0).abs();
        assert!(day == 0 || error < 0.02, "day {day}: {d:?}");
        let [mean, lower, upper] = [d.mean, d.lower, d.upper].map(|it| (it * 1e6).to_bits());
        lines.push(format!("D = {mean} mm2/s, from {lower} to {upper}"));
        lines.push(format!("sent {}", hex(&message)));
        if day == 0 {
            lines.extend(["tinyeki error 8"; 2].map(String::from));
        }
    }
    lines
});

static ZIP: LazyLock<PathBuf> = LazyLock::new(|| {
    install_tools();
    run(&mut script("install", &["unzip", "unzip"]));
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
    let log: Vec<_> = (0..=DAYS * ROWS_A_DAY).map(counts).collect();
    let rows = format!("{log:?}").replace('[', "{").replace(']', "}");
    let source = format!(
        "const unsigned short pin_log[][4] = {rows}, pin_log_rows = {};",
        log.len()
    );
    let downlink = c_array("unsigned char downlink", DOWNLINK);
    let size = format!("const unsigned char downlink_size = {};", DOWNLINK.len());
    folder.write("SoilStation/pin_log.c", source + &downlink + &size);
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

/// arduino-cli 1.5 looks in `MCU/FPU-ABI` if the platform has both `build.fpu` and `build.float-abi`,
/// which it joins as they stand, and then in `MCU`.
#[test]
fn arduino_cli_finds_the_right_core_for_each_board_that_the_page_names() {
    let (m0, hard, softfp) = (M0.folder(), M4_HARD.folder(), M4_SOFTFP.folder());
    let sp = "-mfpu=fpv4-sp-d16";
    let boards = [
        ("UNO R4", "cortex-m4", Some([sp, "-mfloat-abi=hard"]), &hard),
        (
            "STM32H7",
            "cortex-m7",
            Some([sp, "-mfloat-abi=hard"]),
            &hard,
        ),
        (
            "STM32U5",
            "cortex-m33",
            Some([sp, "-mfloat-abi=hard"]),
            &hard,
        ),
        (
            "Portenta C33",
            "cortex-m33",
            Some(["-mfpu=fpv5-sp-d16", "-mfloat-abi=hard"]),
            &hard,
        ),
        ("Teensy 4", "imxrt1062", None, &hard),
        (
            "Nano 33 BLE",
            "cortex-m4",
            Some([sp, "-mfloat-abi=softfp"]),
            &softfp,
        ),
        (
            "Portenta H7",
            "cortex-m7",
            Some(["-mfpu=fpv5-d16", "-mfloat-abi=softfp"]),
            &softfp,
        ),
        ("Pico 2", "cortex-m33", None, &softfp),
        ("Pico 2 as RISC-V", "rv32imac", None, &C3.folder()),
        ("STM32WLE5", "cortex-m4", Some(["", ""]), &m0),
        ("Due", "cortex-m3", None, &m0),
        ("A Cortex-M23", "cortex-m23", None, &m0),
    ];
    let folder = with_sketch();
    let core = |path: &str| {
        fs::read(
            folder
                .path()
                .join(format!("libraries/tinyeki/src/{path}/libtinyeki.a")),
        )
    };
    for (board, mcu, properties, due) in boards {
        let by_fpu = properties.and_then(|it| core(&format!("{mcu}/{}", it.join("-"))).ok());
        let found = by_fpu.unwrap_or_else(|| core(mcu).expect(board));
        assert!(found == core(due).unwrap(), "{board}");
    }
}

#[test]
fn zephyr_is_refused_a_core_that_its_risc_v_could_not_link_or_run() {
    run(&mut script("install", &["cmake", "cmake", "make"]));
    let folder = with_sketch();
    let usual = "RISCV RISCV_ISA_EXT_M RISCV_ISA_EXT_C";
    for (options, core) in [
        (usual.to_owned(), Some("esp32c3")),
        (
            format!("{usual} CPU_HAS_FPU_DOUBLE_PRECISION"),
            Some("esp32c3"),
        ),
        (format!("{usual} FLOAT_HARD"), Some("esp32p4")),
        (
            format!("{usual} FLOAT_HARD CPU_HAS_FPU_DOUBLE_PRECISION"),
            None,
        ),
        (format!("{usual} 64BIT"), None),
        (format!("{usual} RISCV_ISA_RV32E"), None),
        ("RISCV RISCV_ISA_EXT_M".to_owned(), None),
        ("RISCV RISCV_ISA_EXT_C".to_owned(), None),
    ] {
        let lines = options.split(' ').map(|it| format!("set(CONFIG_{it} y)\n"));
        let stand_in = "macro(zephyr_include_directories)\nendmacro()
            macro(zephyr_link_libraries)\nmessage(${ARGN})\nendmacro()
            include(libraries/tinyeki/CMakeLists.txt)";
        folder.write("zephyr.cmake", String::from_iter(lines) + stand_in);
        let said = folder.run("cmake -P zephyr.cmake");
        assert_eq!(
            said.status == Some(0),
            core.is_some(),
            "{options}: {said:?}"
        );
        assert!(
            said.stderr.contains(core.unwrap_or("RV32I")),
            "{options}: {said:?}"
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
                add_executable(app start.cpp board.cpp sketch.cpp parts.cpp pin_log.c)
                target_include_directories(app PRIVATE .)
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
