//! The board's end of the serial line. It hands each request to the application exactly once.

use embedded_io::{Error, ErrorKind, Read, Write};
use tinyeki_core::protocol::{Fault, Frame, Receiver, Request, Response};

/// A port that gives this many errors in a row, and no byte, is broken and not just noisy. An
/// overrun gives one or two, and a host at the wrong speed at most one for each byte of a frame.
const MAX_ERRORS_IN_A_ROW: u32 = 1000;

/// Why no more requests will come.
pub(crate) enum Ended<E> {
    /// A read gave no bytes, which `embedded-io` defines as the end of the input.
    Closed,
    Failed(E),
}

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
    pub(crate) fn request(&mut self) -> Result<Request, Ended<S::Error>> {
        loop {
            if let Some(request) = &self.pending {
                return Ok(request.clone());
            }
            let byte = self.next_byte()?;
            if let Some((sequence, request)) = self.receiver.push(byte) {
                self.take(sequence, request.ok())?;
            }
        }
    }

    pub(crate) fn answer(&mut self, response: &Response) -> Result<(), Ended<S::Error>> {
        self.pending = None;
        self.answer = Frame::new(self.sequence, response).ok();
        self.send_answer()
    }

    /// Answers `Done`, or with the fault.
    pub(crate) fn confirm(&mut self, outcome: Result<(), Fault>) -> Result<(), Ended<S::Error>> {
        self.answer(&outcome.map_or_else(Response::Fault, |()| Response::Done))
    }

    /// Most read errors are noise. A HAL reports an overrun as one, and that happens whenever the
    /// host repeats a request while the board erases. The frame's CRC shows what was lost.
    fn next_byte(&mut self) -> Result<u8, Ended<S::Error>> {
        use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, NotConnected};
        let (mut byte, mut errors) = ([0], 0);
        loop {
            match self.serial.read(&mut byte) {
                Ok(0) => return Err(Ended::Closed),
                Ok(_) => return Ok(byte[0]),
                Err(error) => match error.kind() {
                    ErrorKind::TimedOut => {}
                    BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected => {
                        return Err(Ended::Failed(error));
                    }
                    _ if errors < MAX_ERRORS_IN_A_ROW => errors += 1,
                    _ => return Err(Ended::Failed(error)),
                },
            }
        }
    }

    fn take(&mut self, sequence: u16, request: Option<Request>) -> Result<(), Ended<S::Error>> {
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

    fn send_answer(&mut self) -> Result<(), Ended<S::Error>> {
        if let Some(frame) = &self.answer {
            let bytes = frame.as_bytes();
            self.serial.write_all(bytes).map_err(Ended::Failed)?;
        }
        self.serial.flush().map_err(Ended::Failed)
    }
}
