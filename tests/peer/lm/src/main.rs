//! The benchmark's peer on the chip: the crate `levenberg-marquardt`, a port of MINPACK, in `f32`.
//!
//! It runs on the example firmware's board and speaks its protocol, so the same meter measures both.
//! For the model `pumping-test` it fits Theis's formula, and for `source` the model's own surrogate.
//! Each fit starts in the middle of the prior. It gives no interval, so those are sent as zero wide.
#![no_std]
#![no_main]

#[path = "../../../../firmware-example/src/board/mod.rs"]
mod board;
mod surrogate;
mod theis;

use core::alloc::{GlobalAlloc, Layout};

use embedded_io::{Read, Write};
use levenberg_marquardt::LevenbergMarquardt;
use tinyeki_core::protocol::{Fault, Frame, Info, Reading, Receiver, Request, Response};
use tinyeki_core::{Model, ParameterEstimate, Summary};
use tinyeki_firmware::{Board, MappedFlash, Meter};

/// The crate asks for an allocator, but uses none with sizes that are fixed.
struct NoHeap;

// SAFETY: an allocator may refuse every request.
unsafe impl GlobalAlloc for NoHeap {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static HEAP: NoHeap = NoHeap;

/// The crate's own tolerance is near the rounding of `f32`, and would cost it steps for nothing.
fn solver() -> LevenbergMarquardt<f32> {
    LevenbergMarquardt::new().with_ftol(1e-4).with_xtol(1e-4)
}

/// The parts of one result, in the order of the protocol.
fn fit(model: &Model, readings: &[Reading], meter: &mut impl Meter) -> [Response; 4] {
    let mut found = [0.0; 2];
    let cost = meter.measure(&mut || {
        found = match model.name() {
            "pumping-test" => theis::fit(model, readings),
            _ => surrogate::fit(model, readings),
        };
    });
    // Only the means and the cost are compared, so the summary is all zeros.
    let summary: Summary = postcard::from_bytes(&[0; 16]).unwrap();
    let [first, second] = found.map(|mean| {
        let (sd, lower, upper) = (0.0, mean, mean);
        Response::Parameter(ParameterEstimate { mean, sd, lower, upper })
    });
    // It must keep its readings, where tinyeki keeps a workspace.
    let (ticks, ram_bytes) = (cost.ticks, (size_of_val(readings) + cost.stack_bytes) as u32);
    [Response::Summary(summary), first, second, Response::Usage { ticks, ram_bytes }]
}

fn run(mut board: Board<impl MappedFlash, impl Meter>, mut serial: impl Read + Write) -> ! {
    let model = board.slots.model().unwrap();
    let mut readings = heapless::Vec::<Reading, { theis::READINGS }>::new();
    let (mut receiver, mut parts) = (Receiver::new(), None);
    let mut answered: Option<(u16, Frame)> = None;
    loop {
        let mut byte = [0];
        let Some((sequence, Ok(request))) = (serial.read(&mut byte).ok()).and_then(|_| receiver.push(byte[0])) else {
            continue;
        };
        // The host repeats a request that waits too long.
        if answered.as_ref().is_none_or(|(last, _)| *last != sequence) {
            let response = match request {
                Request::Hello => Some(Response::Info(Info {
                    board: board.name.try_into().unwrap(),
                    checksum: Ok(model.checksum()),
                    slot_bytes: 0,
                    workspace_words: 0,
                })),
                Request::Begin { .. } => {
                    readings.clear();
                    Some(Response::Done)
                }
                Request::Observe { readings: more, .. } => {
                    readings.extend_from_slice(&more).ok().map(|()| Response::Done)
                }
                Request::Run { .. } => {
                    parts.insert(fit(&model, &readings, &mut board.meter).into_iter()).next()
                }
                Request::Next => parts.as_mut().and_then(Iterator::next),
                _ => None,
            };
            let response = response.unwrap_or(Response::Fault(Fault::Unsupported));
            answered = Frame::new(sequence, &response).ok().map(|frame| (sequence, frame));
        }
        if let Some((_, frame)) = &answered {
            let _ = serial.write_all(frame.as_bytes());
        }
    }
}
