//! A firmware with no host: it follows a drifting parameter, and prints a line for each round.
//!
//! An emulated board has no sensors, so here the model plays the process too. Put your own
//! [`Sensors`] in place of [`Simulated`].
#![no_std]
#![no_main]

#[path = "../board/mod.rs"]
mod board;

use embedded_io::Write;
use tinyeki_core::format::{MAX_PARAMETERS, TILE};
use tinyeki_core::protocol::Reading;
use tinyeki_core::{Model, Settings};
use tinyeki_firmware::standalone::{Sensors, follow, write_line};
use tinyeki_firmware::{Board, MappedFlash, Meter};

/// The estimate rests on about two rounds.
const MEMORY: f32 = 0.5;

fn run(board: Board<impl MappedFlash, impl Meter>, mut serial: impl Write) -> ! {
    // If the line fails, there is nowhere to say so.
    let outcome = board.slots.model().and_then(|model| {
        let (settings, sensors) = (Settings::default(), &mut Simulated::new(model));
        follow(
            &model,
            board.workspace,
            settings,
            MEMORY,
            sensors,
            |round| {
                let _ = match round {
                    Ok(estimate) => write_line(&mut serial, &model, &estimate),
                    Err(error) => write!(serial, "error: {error}\r\n"),
                };
            },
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

const ROUNDS: u8 = 20;
/// How often each sensor is read in a round, where the model lists no times.
const TIMES: usize = 16;
/// The simulation keeps its numbers on the stack, so it takes no larger model than this.
const MAX_RANK: usize = 48;

/// A process whose first parameter drifts across the middle half of its prior.
struct Simulated<'a> {
    model: Model<'a>,
    round: u8,
    taken: usize,
    coefficients: [[f32; TILE]; MAX_RANK],
}

impl<'a> Simulated<'a> {
    fn new(model: Model<'a>) -> Self {
        Self {
            model,
            round: 0,
            taken: 0,
            coefficients: [[0.0; TILE]; MAX_RANK],
        }
    }

    fn time(&self, index: usize) -> Option<f32> {
        let (mut listed, (start, end)) = (self.model.listed_times(), self.model.time_span());
        if listed.len() > 0 {
            return listed.nth(index);
        }
        (index < TIMES).then(|| start + (end - start) * (index as f32 + 0.5) / TIMES as f32)
    }
}

impl Sensors for Simulated<'_> {
    fn start_round(&mut self) -> bool {
        (self.round, self.taken) = (self.round + 1, 0);
        // The surrogate's inputs run from -1 to 1 across a prior.
        let mut inputs = [[0.0; TILE]; MAX_PARAMETERS];
        inputs[0] = [f32::from(self.round) / f32::from(ROUNDS) - 0.5; TILE];
        let inputs = inputs[..self.model.inputs()].as_flattened();
        let outputs = self.coefficients[..self.model.rank().min(MAX_RANK)].as_flattened_mut();
        self.round <= ROUNDS && self.model.evaluate::<TILE>(inputs, outputs).is_ok()
    }

    fn read(&mut self) -> Option<Reading> {
        let sensors = self.model.sensors().count();
        let (sensor, time) = (self.taken % sensors, self.time(self.taken / sensors)?);
        self.taken += 1;
        let mut basis = [0.0; 1 + MAX_RANK];
        let row = &mut basis[..=self.model.rank()];
        self.model.basis(sensor, time, row).ok()?;
        let terms = basis[1..].iter().zip(&self.coefficients);
        let sum: f32 = terms.map(|(mode, coefficient)| mode * coefficient[0]).sum();
        let value = self.model.reading(sensor, basis[0] + sum);
        Some(Reading {
            sensor: sensor as u8,
            time,
            value,
        })
    }
}
