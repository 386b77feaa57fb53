//! Sends a model to a running board.

use std::path::Path;

use tinyeki_core::Error::OtherInterface;
use tinyeki_core::protocol::{CHUNK, Request, Response};
use tinyeki_core::{Model, Settings};

use super::Device;
use super::failure::{Failure, RESTARTS, unexpected};
use super::link::Link;
use super::older::without_labels;
use crate::{Error, Result};

/// Writes a model to the board's spare slot. The board checks it, and only then switches to it.
///
/// `progress` is told the bytes sent so far. An emulated board starts with empty slots and stops
/// afterwards, so there this only tries the update out.
pub fn flash(
    device: &Device,
    firmware: Option<&Path>,
    model: &Model,
    mut progress: impl FnMut(usize),
) -> Result<()> {
    Link::open(device, firmware, None)
        .and_then(|mut link| offer(&mut link, model, &mut progress))
        .map_err(|error| error.in_file(device.to_string()))
}

fn offer(link: &mut Link, model: &Model, progress: &mut impl FnMut(usize)) -> Result<()> {
    link.hello()?;
    match link.ask(&Request::Interface) {
        Ok(Response::Interface(Some(built_for))) if built_for != model.interface() => {
            let found = model.interface();
            let cause =
                format!("{OtherInterface}: its interface is {built_for:08x}, not {found:08x}");
            Err(Error::new(cause).remedy(
                "keep the names, units and order of the problem that the firmware was built for, \
                 or build it again",
            ))
        }
        Ok(Response::Interface(_)) => replace(link, model, progress),
        Ok(other) => Err(unexpected(&other).into()),
        Err(Failure::Unsupported) => replace(link, &without_labels(model)?.model(), progress),
        Err(failure) => Err(failure.into()),
    }
}

fn replace(link: &mut Link, model: &Model, progress: &mut impl FnMut(usize)) -> Result<()> {
    let mut attempts = 0;
    // The board's own word decides: a reset can come after the switch but before its answer.
    while link.hello()?.checksum != Ok(model.checksum()) {
        if attempts > RESTARTS {
            return Err(Failure::Reset.into());
        }
        attempts += 1;
        if let Err(Failure::Fatal(error)) = send(link, model, progress) {
            return Err(error);
        }
    }
    Ok(())
}

fn send(
    link: &mut Link,
    model: &Model,
    progress: &mut impl FnMut(usize),
) -> std::result::Result<(), Failure> {
    let narrow = |size: usize| u32::try_from(size).map_err(Error::new);
    link.tell(&Request::Erase {
        bytes: narrow(model.as_bytes().len())?,
        workspace_words: narrow(model.workspace_len(&Settings::default()))?,
    })?;
    let mut sent = 0;
    for chunk in model.as_bytes().chunks(CHUNK) {
        link.tell(&Request::Write {
            offset: narrow(sent)?,
            bytes: chunk.iter().copied().collect(),
        })?;
        sent += chunk.len();
        progress(sent);
    }
    let checksum = model.checksum();
    link.tell(&Request::Commit { checksum })
}
