//! A firmware with no host. It follows a drifting parameter, and prints a line for each round of an
//! experiment, or once a day if the model is a station's.
//!
//! An emulated board has no sensors, so here the model plays the process too. Put your own
//! `Sensors` in place of [`Rounds`], or your own `Instruments` in place of [`Weather`].
#![no_std]
#![no_main]

#[path = "../../board/mod.rs"]
mod board;
mod process;
mod rounds;
mod weather;

use embedded_io::Write;
use rounds::Rounds;
use tinyeki_core::{Error, Estimate, Settings};
use tinyeki_firmware::standalone::{follow, write_line};
use tinyeki_firmware::station::watch;
use tinyeki_firmware::{Board, MappedFlash, Meter};
use weather::{ROWS_A_DAY, Weather};

/// An experiment's estimate rests on about two rounds.
const MEMORY: f32 = 0.5;

fn run(board: Board<impl MappedFlash, impl Meter>, mut serial: impl Write) -> ! {
    // If the line fails, there is nowhere to say so.
    let outcome = board.slots.model().and_then(|model| {
        let (settings, workspace) = (Settings::default(), board.workspace);
        let report = |result: Result<Estimate, Error>| {
            let _ = match result {
                Ok(estimate) => write_line(&mut serial, &model, &estimate),
                Err(error) => write!(serial, "error: {error}\r\n"),
            };
        };
        if !model.is_station() {
            return follow(
                &model,
                workspace,
                settings,
                MEMORY,
                &mut Rounds::new(model),
                report,
            );
        }
        let (workspace, spare) = workspace.split_at_mut(workspace.len() / 2);
        let day = f32::from(ROWS_A_DAY) * model.step();
        watch(
            &model,
            workspace,
            settings,
            day,
            &mut Weather::new(model, spare)?,
            report,
        )
    });
    let _ = match outcome {
        Ok(()) => write!(serial, "done\r\n"),
        Err(error) => write!(serial, "stopped: {error}\r\n"),
    };
    loop {
        core::hint::spin_loop();
    }
}
