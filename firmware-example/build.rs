//! Gives the linker the memory map of the chosen board.

use std::{env, fs, path::PathBuf};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=memory");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for entry in fs::read_dir("memory")? {
        let map = entry?.path();
        let board = map.file_stem().unwrap_or_default().to_string_lossy();
        if env::var_os(format!("CARGO_FEATURE_{}", board.to_uppercase())).is_some() {
            fs::copy(&map, out.join("memory.x"))?;
            println!("cargo::rustc-link-search={}", out.display());
            println!("cargo::rustc-link-arg-bins=-Tlink.x");
        }
    }
    Ok(())
}
