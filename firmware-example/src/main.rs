//! The firmware: the application on the board that a cargo feature chose.
#![no_std]
#![no_main]

mod board;

use panic_halt as _;
use tinyeki_core::Workspace;
use tinyeki_firmware::{Server, Slots};

/// As a static, it makes the linker check that it fits the RAM.
static mut WORKSPACE: Workspace<{ board::WORKSPACE_WORDS }> = Workspace::new();

#[board::entry]
fn main() -> ! {
    let workspace = &raw mut WORKSPACE;
    let (serial, flash, meter) = board::start();
    let mut server = Server {
        board: board::NAME,
        slots: Slots::new(flash),
        meter,
        // SAFETY: this is the only use of the static, and `main` runs once.
        workspace: unsafe { &mut *workspace },
    };
    let Err(never) = server.serve(serial);
    match never {}
}
