//! The boards. Each has one file, with the few register accesses that the three adapters need.
//!
//! A chip whose HAL implements `embedded-io` and `embedded-storage` needs neither `serial` nor
//! `flash`.

mod flash;
mod meter;
mod serial;

#[cfg_attr(feature = "netduinoplus2", path = "netduinoplus2.rs")]
#[cfg_attr(feature = "microbit", path = "microbit.rs")]
#[cfg_attr(feature = "riscv32", path = "riscv32.rs")]
mod chip;

use panic_halt as _;
use tinyeki_core::Workspace;
use tinyeki_firmware::{Board, Slots};

/// As a static, it makes the linker check that it fits the RAM.
static mut WORKSPACE: Workspace<{ chip::WORKSPACE_WORDS }> = Workspace::new();

/// Sets the chip up, and hands it to the program's `run`.
#[chip::entry]
fn main() -> ! {
    let (uart, controller, timer) = chip::start();
    let workspace = &raw mut WORKSPACE;
    let board = Board {
        name: chip::NAME,
        slots: Slots::new(flash::ModelFlash(controller)),
        meter: meter::PaintingMeter(timer),
        // SAFETY: this is the only use of the static, and `main` runs once.
        workspace: unsafe { &mut *workspace },
    };
    crate::run(board, serial::Serial(uart))
}
