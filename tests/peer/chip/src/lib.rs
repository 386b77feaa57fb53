//! What the benchmark's peers on the chip share.
//!
//! Each runs on the example firmware's board and speaks its protocol, so one meter measures them
//! and tinyeki alike.
#![no_std]

use core::alloc::{GlobalAlloc, Layout};

use embedded_io::{Read, Write};
use tinyeki_core::protocol::{Fault, Frame, Info, Receiver, Request, Response};
use tinyeki_core::{Model, ParameterEstimate, Summary};
use tinyeki_firmware::Cost;

/// `levenberg-marquardt` asks for an allocator, but uses none with sizes that are fixed.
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

/// What a peer has found of two parameters.
pub struct Found {
    pub parameters: [ParameterEstimate; 2],
    /// Since the estimate began.
    pub cost: Cost,
    /// What it keeps between calls.
    pub held_bytes: usize,
}

/// A method that stands in for tinyeki's estimator.
pub trait Peer {
    /// Takes a request that begins an estimate or adds to it. Gives `None` for any other.
    fn take(&mut self, request: Request) -> Option<()>;
    fn run(&mut self) -> Found;
}

/// The parts of one result, in the order of the protocol.
fn parts(found: Found) -> [Response; 4] {
    // Only the parameters and the cost are compared, so the summary is all zeros.
    let summary: Summary = postcard::from_bytes(&[0; 16]).unwrap();
    let [first, second] = found.parameters.map(Response::Parameter);
    let (ticks, ram_bytes) = (found.cost.ticks, (found.held_bytes + found.cost.stack_bytes) as u32);
    [Response::Summary(summary), first, second, Response::Usage { ticks, ram_bytes }]
}

/// Answers the host for ever.
pub fn serve(board: &str, model: &Model, mut peer: impl Peer, mut serial: impl Read + Write) -> ! {
    let (mut receiver, mut result) = (Receiver::new(), None);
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
                    board: board.try_into().unwrap(),
                    checksum: Ok(model.checksum()),
                    slot_bytes: 0,
                    workspace_words: 0,
                })),
                Request::Run { .. } => result.insert(parts(peer.run()).into_iter()).next(),
                Request::Next => result.as_mut().and_then(Iterator::next),
                other => peer.take(other).map(|()| Response::Done),
            };
            let response = response.unwrap_or(Response::Fault(Fault::Unsupported));
            answered = Frame::new(sequence, &response).ok().map(|frame| (sequence, frame));
        }
        if let Some((_, frame)) = &answered {
            let _ = serial.write_all(frame.as_bytes());
        }
    }
}
