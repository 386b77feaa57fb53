//! The firmware that `tinyeki estimate --device` and `tinyeki flash` talk to.
#![no_std]
#![no_main]

#[path = "../board/mod.rs"]
mod board;

use embedded_io::{Read, Write};
use tinyeki_firmware::{Board, MappedFlash, Meter};

fn run(mut board: Board<impl MappedFlash, impl Meter>, mut serial: impl Read + Write) -> ! {
    loop {
        // After an error on the line the host starts again, as it does after a reset.
        let _ = board.serve_until_closed(&mut serial);
    }
}
