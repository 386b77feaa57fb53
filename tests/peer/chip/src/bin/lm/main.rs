//! The crate `levenberg-marquardt`, a port of MINPACK, in `f32`.
//!
//! For the model `pumping-test` it fits Theis's formula, and for `source` the model's own surrogate.
//! Each fit starts in the middle of the prior. It gives no interval, so those are sent as zero wide.
#![no_std]
#![no_main]

#[path = "../../../../../../firmware-example/src/board/mod.rs"]
mod board;
mod surrogate;
mod theis;

use embedded_io::{Read, Write};
use levenberg_marquardt::LevenbergMarquardt;
use tinyeki_core::protocol::{Reading, Request};
use tinyeki_core::{Model, ParameterEstimate};
use tinyeki_firmware::{Board, MappedFlash, Meter};
use tinyeki_peer::{Found, Peer, serve};

/// The crate's own tolerance is near the rounding of `f32`, and would cost it steps for nothing.
fn solver() -> LevenbergMarquardt<f32> {
    LevenbergMarquardt::new().with_ftol(1e-4).with_xtol(1e-4)
}

struct Fit<'m, M> {
    model: Model<'m>,
    meter: M,
    /// It must keep its readings, where tinyeki keeps a workspace.
    readings: heapless::Vec<Reading, { theis::READINGS }>,
}

impl<M: Meter> Peer for Fit<'_, M> {
    fn take(&mut self, request: Request) -> Option<()> {
        match request {
            Request::Begin { .. } => self.readings.clear(),
            Request::Observe { readings, .. } => self.readings.extend_from_slice(&readings).ok()?,
            _ => return None,
        }
        Some(())
    }

    fn run(&mut self) -> Found {
        let (model, readings, mut found) = (&self.model, &self.readings[..], [0.0; 2]);
        let cost = self.meter.measure(&mut || {
            found = match model.name() {
                "pumping-test" => theis::fit(model, readings),
                _ => surrogate::fit(model, readings),
            };
        });
        let parameters = found.map(|mean| ParameterEstimate { mean, sd: 0.0, lower: mean, upper: mean });
        Found { parameters, cost, held_bytes: size_of_val(readings) }
    }
}

fn run(board: Board<impl MappedFlash, impl Meter>, serial: impl Read + Write) -> ! {
    let model = board.slots.model().unwrap();
    let fit = Fit { model, meter: board.meter, readings: heapless::Vec::new() };
    serve(board.name, &model, fit, serial)
}
