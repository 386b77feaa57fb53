//! The board's end of the serial line. It hands each request to the application exactly once.

use embedded_io::{Read, Write};
use tinyeki_core::protocol::{Fault, Frame, Receiver, Request, Response};

pub(crate) struct Link<S> {
    serial: S,
    receiver: Receiver,
    /// The request that waits for an answer.
    pending: Option<Request>,
    sequence: u16,
    /// The answer to `sequence`, kept in case the line loses it.
    answer: Option<Frame>,
}

impl<S: Read + Write> Link<S> {
    pub(crate) fn new(serial: S) -> Self {
        Self {
            serial,
            receiver: Receiver::new(),
            pending: None,
            sequence: 0,
            answer: None,
        }
    }

    /// Waits for a request. The same one is returned until it is answered, so a part of the
    /// application can leave a request that is not its own to its caller.
    pub(crate) fn request(&mut self) -> Result<Request, S::Error> {
        loop {
            if let Some(request) = &self.pending {
                return Ok(request.clone());
            }
            let mut byte = [0];
            if self.serial.read(&mut byte)? == 1
                && let Some((sequence, request)) = self.receiver.push(byte[0])
            {
                self.take(sequence, request.ok())?;
            }
        }
    }

    pub(crate) fn answer(&mut self, response: &Response) -> Result<(), S::Error> {
        self.pending = None;
        self.answer = Frame::new(self.sequence, response).ok();
        self.send_answer()
    }

    /// Answers `Done`, or with the fault.
    pub(crate) fn confirm(&mut self, outcome: Result<(), Fault>) -> Result<(), S::Error> {
        self.answer(&outcome.map_or_else(Response::Fault, |()| Response::Done))
    }

    fn take(&mut self, sequence: u16, request: Option<Request>) -> Result<(), S::Error> {
        // A new host may start with the number that the last one ended with.
        let is_new_host = matches!(request, Some(Request::Hello));
        if sequence == self.sequence && self.answer.is_some() && !is_new_host {
            return self.send_answer();
        }
        self.sequence = sequence;
        self.pending = request;
        if self.pending.is_none() {
            self.confirm(Err(Fault::Unsupported))?;
        }
        Ok(())
    }

    fn send_answer(&mut self) -> Result<(), S::Error> {
        if let Some(frame) = &self.answer {
            self.serial.write_all(frame.as_bytes())?;
        }
        self.serial.flush()
    }
}
