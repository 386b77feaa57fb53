//! Gives the linker the example firmware's memory map.

fn main() -> std::io::Result<()> {
    let out = std::env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    let map = "../../../firmware-example/memory/netduinoplus2.x";
    std::fs::copy(map, format!("{out}/memory.x"))?;
    println!("cargo::rerun-if-changed={map}");
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
    Ok(())
}
