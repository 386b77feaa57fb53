//! A firmware with no host. It follows a drifting parameter, and prints a line for each round of an
//! experiment. With a station's model it is a node that loses its RAM after every row, and prints
//! each day's estimate and message.
//!
//! An emulated board has no sensors, so here the model plays the process too. Put your own
//! `Sensors` in place of [`Rounds`], or your own parts into the `Node` of [`station`].
#![no_std]
#![no_main]

#[path = "../../board/mod.rs"]
mod board;
mod process;
mod rounds;
mod station;
mod weather;

use embedded_io::Write;
use rounds::Rounds;
use tinyeki_core::{Error, Estimate, Model, Settings};
use tinyeki_firmware::standalone::{follow, write_line};
use tinyeki_firmware::{Board, MappedFlash, Meter};

/// An experiment's estimate rests on about two rounds.
const MEMORY: f32 = 0.5;

fn run(mut board: Board<impl MappedFlash, impl Meter>, mut serial: impl Write) -> ! {
    let outcome = match board.slots.model() {
        Ok(model) if model.is_station() => {
            station::run(model, board.workspace, &mut board.meter, &mut serial)
        }
        Ok(model) => experiment(model, board.workspace, &mut serial).map_err(Into::into),
        Err(error) => Err(error.into()),
    };
    // If the line fails, there is nowhere to say so.
    let _ = match outcome {
        Ok(()) => write!(serial, "done\r\n"),
        Err(error) => write!(serial, "stopped: {error}\r\n"),
    };
    // The example starts over, which ends a QEMU that was given `-no-reboot`.
    #[cfg(target_arch = "arm")]
    if outcome.is_ok() {
        let _ = serial.flush();
        cortex_m::peripheral::SCB::sys_reset();
    }
    loop {
        core::hint::spin_loop();
    }
}

// Apart from `run`, its stack is free again for a station.
#[inline(never)]
fn experiment(model: Model, workspace: &mut [f32], serial: &mut impl Write) -> Result<(), Error> {
    let report = |result: Result<Estimate, Error>| {
        let _ = match result {
            Ok(estimate) => write_line(serial, &model, &estimate),
            Err(error) => write!(serial, "error: {error}\r\n"),
        };
    };
    let rounds = &mut Rounds::new(model);
    follow(
        &model,
        workspace,
        Settings::default(),
        MEMORY,
        rounds,
        report,
    )
}
