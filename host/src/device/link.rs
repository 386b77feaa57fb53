//! The host's end of the protocol: it repeats each request until the board answers it.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::time::{Duration, Instant};

use tinyeki_core::protocol::{Frame, Info, Receiver, Request, Response};

use super::emulator::Emulator;
use super::failure::{Failure, SAME_VERSION, unexpected};
use super::firmware::Firmware;
use super::line::Line;
use super::spec::{Device, Place};
use crate::{Error, Result};

/// The wait for a first answer, which leaves time for a board or an emulator to start.
const HELLO_LIMIT: Duration = Duration::from_secs(10);
/// The wait for any other. Erasing a slot takes seconds, and so can a step without an FPU.
const WORK_LIMIT: Duration = Duration::from_secs(60);
/// The wait before a request is first repeated. It doubles each time, up to the longest, so that a
/// slow line or board is not flooded.
const FIRST_WAIT: Duration = Duration::from_millis(50);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// How much of what a board sent in place of an answer is kept, to show in the error.
const SHOWN_BYTES: usize = 60;

pub(super) struct Link {
    line: Box<dyn Line>,
    receiver: Receiver,
    sequence: u16,
    /// The first bytes that came since the latest request.
    heard: Vec<u8>,
}

impl Link {
    /// Opens the port, or starts the emulator with `model` in its first slot.
    pub fn open(device: &Device, firmware: Option<&Path>, model: Option<&[u8]>) -> Result<Self> {
        let line: Box<dyn Line> = match &device.0 {
            Place::Emulator(machine) => {
                let firmware = Firmware::open(machine, firmware)?;
                Box::new(Emulator::start(machine, &firmware, model)?)
            }
            Place::Port { .. } if firmware.is_some() => {
                return Err(Error::new("⟨firmware⟩ is only for an emulated board")
                    .remedy("leave it out: a board on a port runs the firmware that it has"));
            }
            #[cfg(feature = "serial")]
            Place::Port { path, baud } => Box::new(super::port::Port::open(path, *baud)?),
            #[cfg(not(feature = "serial"))]
            Place::Port { .. } => {
                return Err(Error::new("this build cannot use a serial port")
                    .remedy("turn on the feature `serial` of the crate `tinyeki`"));
            }
        };
        Ok(Self {
            line,
            receiver: Receiver::new(),
            // At random, so that a late answer to an earlier host is not taken for ours.
            sequence: RandomState::new().hash_one(()) as u16,
            heard: Vec::new(),
        })
    }

    pub fn hello(&mut self) -> Result<Info> {
        match self.ask(&Request::Hello)? {
            Response::Info(info) => Ok(info),
            other => Err(unexpected(&other).into()),
        }
    }

    /// Makes a request that has no other answer than `Done`.
    pub fn tell(&mut self, request: &Request) -> std::result::Result<(), Failure> {
        match self.ask(request)? {
            Response::Done => Ok(()),
            other => Err(unexpected(&other)),
        }
    }

    pub fn ask(&mut self, request: &Request) -> std::result::Result<Response, Failure> {
        self.sequence = self.sequence.wrapping_add(1);
        self.heard.clear();
        let frame = Frame::new(self.sequence, request).map_err(Error::new)?;
        let limit = match request {
            Request::Hello => HELLO_LIMIT,
            _ => WORK_LIMIT,
        };
        let (start, mut wait) = (Instant::now(), FIRST_WAIT);
        while start.elapsed() < limit {
            self.line.send(frame.as_bytes())?;
            match self.answer(Instant::now() + wait)? {
                Some(Response::Fault(fault)) => return Err(fault.into()),
                Some(response) => return Ok(response),
                None => wait = LONGEST_WAIT.min(2 * wait),
            }
        }
        let mut cause = format!("no answer from the board in {} s", limit.as_secs());
        if !self.heard.is_empty() {
            cause += &format!("; it sent \"{}\" instead", self.heard.escape_ascii());
        }
        Err(Error::new(cause).remedy(self.line.if_silent()).into())
    }

    /// Waits for the answer to the latest request, and passes over repeats of earlier ones.
    fn answer(&mut self, deadline: Instant) -> Result<Option<Response>> {
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            let bytes = self.line.receive(left)?;
            let room = SHOWN_BYTES - self.heard.len();
            self.heard.extend(bytes.iter().take(room));
            let frames = bytes.iter().filter_map(|&byte| self.receiver.push(byte));
            let ours = frames.filter(|(sequence, _)| *sequence == self.sequence);
            if let Some((_, response)) = ours.last() {
                return response.map(Some).map_err(|error| {
                    Error::new(format!("cannot read the board's answer: {error}"))
                        .remedy(SAME_VERSION)
                });
            }
        }
        Ok(None)
    }
}
