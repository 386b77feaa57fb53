//! The core in other people's Rust firmware.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cases::{model, soil, source, with_hostile_names};
use crate::tools::{documented, printed_path, project, run, script};

/// An empty folder that has the same path on each run, so that builds do not pile up.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn a_firmware_outside_the_workspace_builds_as_the_page_says() {
    let outside = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(project(""), outside.path().join("tinyeki")).unwrap();
    let root = outside.path().join("firmware");
    fs::create_dir_all(root.join("src")).unwrap();
    let write = |path: &str, text: &str| fs::write(root.join(path), text).unwrap();

    let package = "[package]\nname = \"outside\"\nedition = \"2024\"\n";
    write(
        "Cargo.toml",
        &format!("{package}{}", documented("rust", "toml", "tinyeki-core")),
    );
    // These are the versions that are built already.
    fs::copy(
        project("tests/no-panic/Cargo.lock"),
        root.join("Cargo.lock"),
    )
    .unwrap();
    write("src/model.rs", &tinyeki::export::rust(&model(source())));
    let program = documented("rust", "rust", "mod model;")
        + "#[allow(dead_code)]\n"
        + &documented("rust", "rust", "fn take_row");
    let start = r#"
        #[panic_handler]
        fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }
        #[unsafe(no_mangle)]
        extern "C" fn _start() { core::hint::black_box(locate(core::hint::black_box(&[])).is_ok()); }
    "#;
    write(
        "src/main.rs",
        &format!("#![no_std]\n#![no_main]\n#![deny(warnings)]\n{program}{start}"),
    );
    run(script("cross", &["thumbv7em-none-eabihf", "build"]).current_dir(&root));
}

#[test]
fn slots_refuse_the_flash_that_holds_the_program() {
    let root = scratch("whole-flash");
    let (library, program) = (
        project("firmware-example"),
        project("tests/tests/device/whole_flash.rs"),
    );
    // With the example's lock file and profile, most of it is built already.
    fs::copy(library.join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    let example = fs::read_to_string(library.join("Cargo.toml")).unwrap();
    let profile = &example[example.find("[profile.release]").unwrap()..];
    let manifest = format!(
        "package = {{ name = 'whole-flash', edition = '2024' }}
        bin = [{{ name = 'whole-flash', path = {program:?} }}]
        dependencies = {{ embedded-storage = '0.3', tinyeki-firmware.path = {library:?} }}
        [workspace]
        {profile}"
    );
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    let host = run(Command::new("rustc").args(["--print", "host-tuple"]));
    let products = printed_path(script("cross", &[host.trim(), "build"]).current_dir(&root));
    assert_eq!(
        run(&mut Command::new(products.join("whole-flash"))),
        "Some(HoldsFirmware)"
    );
}

#[test]
fn exported_rust_has_the_model_its_sizes_and_its_hostile_names() {
    let (file, names) = with_hostile_names();
    let folder = tempfile::tempdir().unwrap();
    let program = r#"fn main() { print!("{:?}", (SENSORS, WORKSPACE_LEN, MODEL)); }"#;
    let source = tinyeki::export::rust(&model(&file)) + program;
    fs::write(folder.path().join("names.rs"), source).unwrap();
    run(Command::new("rustc")
        .args(["-Dwarnings", "names.rs"])
        .current_dir(&folder));
    let words = model(&file).workspace_len(&Default::default());
    let printed = run(&mut Command::new(folder.path().join("names")));
    assert!(printed == format!("{:?}", (names, words, file)));
}

#[test]
fn exported_rust_names_the_series_of_a_station_in_their_order() {
    let line = r#"pub const SERIES: [&str; 2] = ["T_1_1_1", "T_1_4_1"];"#;
    assert!(tinyeki::export::rust(&model(soil())).contains(line));
}

#[test]
fn the_pico_is_written_as_the_page_says() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (language, marker, file) in [
        ("toml", "rp2040-hal", "Cargo.toml"),
        ("rust", "Slots::in_range", "src/board/pico/mod.rs"),
        ("rust", "serve_until_closed", "src/bin/server.rs"),
    ] {
        let source = fs::read_to_string(project("firmware-example").join(file)).unwrap();
        let shown = words(&documented("rust", language, marker));
        assert!(words(&source).contains(&shown), "{file} lacks {shown}");
    }
}

#[test]
fn the_core_cannot_panic_and_the_check_would_show_it() {
    run(&mut Command::new(project("tests/no-panic/check")));

    let copy = scratch("planted-panic");
    for part in ["core/src", "core/Cargo.toml", "tests/no-panic"] {
        let parent = copy.join(part).parent().unwrap().to_owned();
        fs::create_dir_all(&parent).unwrap();
        run(Command::new("cp").arg("-R").arg(project(part)).arg(parent));
    }
    std::os::unix::fs::symlink(project("firmware-example"), copy.join("firmware-example")).unwrap();
    let workspace = fs::read_to_string(project("Cargo.toml")).unwrap();
    let is_kept = |line: &&str| !line.contains("members = ");
    let workspace: Vec<_> = workspace.lines().filter(is_kept).collect();
    fs::write(copy.join("Cargo.toml"), workspace.join("\n")).unwrap();

    let path = copy.join("core/src/estimator.rs");
    let text = fs::read_to_string(&path).unwrap();
    let (before, after) = text.split_once("pub fn observe").unwrap();
    let after = after.replacen('{', "{ [0, 1][core::hint::black_box(0)];", 1);
    fs::write(&path, format!("{before}pub fn observe{after}")).unwrap();
    let output = Command::new(copy.join("tests/no-panic/check"))
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success());
    assert!(
        errors.contains("undefined symbol: the_core_can_panic"),
        "{errors}"
    );
}
