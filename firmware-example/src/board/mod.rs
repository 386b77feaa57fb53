//! The boards. Each has a `start` that gives its serial port, its model slots and a timer.
//!
//! The Pico is built on a HAL, as most firmware is. The other three set their few registers
//! themselves, and reach `embedded-io` and `embedded-storage` through `serial` and `flash`.

#[cfg(not(feature = "pico"))]
mod flash;
mod meter;
#[cfg(not(feature = "pico"))]
mod serial;

#[cfg_attr(feature = "netduinoplus2", path = "netduinoplus2.rs")]
#[cfg_attr(feature = "microbit", path = "microbit.rs")]
#[cfg_attr(feature = "pico", path = "pico/mod.rs")]
#[cfg_attr(feature = "riscv32", path = "riscv32.rs")]
mod chip;

use panic_halt as _;
use tinyeki_core::Workspace;
use tinyeki_firmware::Board;

// Faster float routines for the Cortex-M0, which give the same bits.
#[cfg(any(feature = "microbit", feature = "pico"))]
core::arch::global_asm!(
    include_str!("../../../core/c/src/cortex_m0_floats.s"),
    options(raw)
);

/// The interface of the models that this firmware takes, from the hexadecimal `TINYEKI_INTERFACE` at
/// the time of the build. Without that it takes any, as it can: it asks each model for its names.
const INTERFACE: Option<u32> = match option_env!("TINYEKI_INTERFACE") {
    None => None,
    Some(text) => match u32::from_str_radix(text, 16) {
        Ok(interface) => Some(interface),
        Err(_) => panic!("TINYEKI_INTERFACE must be eight hexadecimal digits, without 0x"),
    },
};

/// As a static, it makes the linker check that it fits the RAM.
static mut WORKSPACE: Workspace<{ chip::WORKSPACE_WORDS }> = Workspace::new();

/// Sets the chip up, and hands it to the program's `run`.
#[chip::entry]
fn main() -> ! {
    let (serial, mut slots, timer) = chip::start();
    if let Some(interface) = INTERFACE {
        slots = slots.built_for(interface);
    }
    let workspace = &raw mut WORKSPACE;
    let board = Board {
        name: chip::NAME,
        slots,
        meter: meter::PaintingMeter(timer),
        // SAFETY: this is the only use of the static, and `main` runs once.
        workspace: unsafe { &mut *workspace },
    };
    crate::run(board, serial)
}
