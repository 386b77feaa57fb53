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

pub use chip::{NAME, WORKSPACE_WORDS, entry};

/// Sets the chip up, and returns its serial line, its model slots' flash and its meter.
pub fn start() -> (
    serial::Serial<impl serial::Uart>,
    impl tinyeki_firmware::MappedFlash,
    impl tinyeki_firmware::Meter,
) {
    let (uart, controller, timer) = chip::start();
    (
        serial::Serial(uart),
        flash::ModelFlash(controller),
        meter::PaintingMeter(timer),
    )
}
