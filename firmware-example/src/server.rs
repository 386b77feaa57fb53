//! The firmware's main loop: it answers a host.

use core::convert::Infallible;

use embedded_io::{Read, Write};
use tinyeki_core::Error;
use tinyeki_core::protocol::{Fault, Info, Request, Response};

use crate::estimate;
use crate::link::{Ended, Link};
use crate::slots::check_workspace;
use crate::{MappedFlash, Meter, Slots};

/// What the application needs of a board, besides a serial line.
pub struct Board<'a, F, M> {
    /// The name that the board reports, of at most 32 bytes.
    pub name: &'a str,
    /// Where the model is.
    pub slots: Slots<F>,
    /// Measures each estimate.
    pub meter: M,
    /// The estimator's memory.
    pub workspace: &'a mut [f32],
}

impl<F: MappedFlash, M: Meter> Board<'_, F, M> {
    /// Estimates for a host and takes model updates from it, until the line closes or fails.
    ///
    /// The line has closed when a read gives no bytes. A read error is taken for noise, as an
    /// overrun is, unless its kind says that the connection is gone or nothing but errors come.
    pub fn serve_until_closed<S: Read + Write>(&mut self, serial: S) -> Result<(), S::Error> {
        match self.answer_requests(&mut Link::new(serial)) {
            Err(Ended::Closed) => Ok(()),
            Err(Ended::Failed(error)) => Err(error),
        }
    }

    /// Repeats [`serve_until_closed`](Self::serve_until_closed) until the line fails. It suits a
    /// UART, which never closes. On a line that stays closed it would never return.
    pub fn serve<S: Read + Write>(&mut self, mut serial: S) -> Result<Infallible, S::Error> {
        loop {
            self.serve_until_closed(&mut serial)?;
        }
    }

    fn answer_requests<S: Read + Write>(
        &mut self,
        link: &mut Link<S>,
    ) -> Result<Infallible, Ended<S::Error>> {
        loop {
            let (bytes, workspace_words) = self.until_update(link)?;
            self.update(link, bytes, workspace_words)?;
        }
    }

    /// Serves with the present model, which borrows the flash. Returns the sizes of the next one.
    fn until_update<S: Read + Write>(
        &mut self,
        link: &mut Link<S>,
    ) -> Result<(u32, u32), Ended<S::Error>> {
        // An older host could not decode the new error. To this firmware, that file is no model.
        let model = self.slots.model().map_err(|error| match error {
            Error::OtherInterface => Error::NotAModel,
            other => other,
        });
        loop {
            match link.request()? {
                Request::Hello => link.answer(&Response::Info(Info {
                    board: self.name.try_into().unwrap_or_default(),
                    checksum: model.as_ref().map(|m| m.checksum()).map_err(|&e| e),
                    slot_bytes: self.slots.slot_bytes(),
                    workspace_words: self.workspace.len() as u32,
                }))?,
                Request::Interface => link.answer(&Response::Interface(self.slots.interface()))?,
                request @ (Request::Begin {
                    checksum,
                    mut settings,
                }
                | Request::BeginWithin {
                    checksum,
                    mut settings,
                    ..
                }) => match &model {
                    Ok(model) if model.checksum() == checksum => {
                        if let Request::BeginWithin {
                            max_evaluations, ..
                        } = request
                        {
                            settings.max_evaluations = Some(max_evaluations);
                        }
                        estimate::serve(link, &mut self.meter, model, self.workspace, settings)?;
                    }
                    _ => link.confirm(Err(Fault::OtherModel))?,
                },
                Request::Erase {
                    bytes,
                    workspace_words,
                } => return Ok((bytes, workspace_words)),
                _ => link.confirm(Err(Fault::OutOfTurn))?,
            }
        }
    }

    /// Takes a model, until it is committed or the host asks for something else.
    // Its buffers would otherwise lie on the stack during every estimate.
    #[inline(never)]
    fn update<S: Read + Write>(
        &mut self,
        link: &mut Link<S>,
        bytes: u32,
        needed: u32,
    ) -> Result<(), Ended<S::Error>> {
        let available = self.workspace.len() as u32;
        let started = check_workspace(needed, available).and_then(|()| self.slots.update(bytes));
        let mut update = match started {
            Ok(update) => update,
            Err(fault) => return link.confirm(Err(fault)),
        };
        link.confirm(Ok(()))?;
        loop {
            match link.request()? {
                Request::Write { offset, bytes } => match update.write(offset, &bytes) {
                    Ok(()) => link.confirm(Ok(()))?,
                    failed => return link.confirm(failed),
                },
                Request::Commit { checksum } => {
                    return link.confirm(update.commit(checksum, available));
                }
                _ => return Ok(()),
            }
        }
    }
}
