//! The firmware, the serial link and the C interface, from a simulated flash up to emulated boards.

mod boards;
mod c_header;
mod c_interface;
mod c_on_chips;
mod cases;
mod chips;
mod emulator;
mod interface;
mod link;
mod node;
mod nor_flash;
mod package;
mod pico;
mod port;
mod protocol;
mod radio;
mod released;
mod released_0_2;
mod released_host;
mod rust_firmware;
mod simulated;
mod soil_log;
mod standalone;
mod stores;
mod tools;
mod update;
