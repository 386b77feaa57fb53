//! Why a request failed, and how to say so.

use tinyeki_core::protocol::{Fault, Response};

use crate::Error;

/// How often an estimate or an update is started again after the board was reset.
pub(super) const RESTARTS: u32 = 3;

pub(super) enum Failure {
    /// The board no longer knows what it was doing. Starting again may succeed.
    Reset,
    /// There is nothing to estimate from. The board keeps its state.
    NoReadings,
    /// The firmware does not know the request, and has passed it over.
    Unsupported,
    Fatal(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Reset => Error::new("the board was reset, and lost what it had been sent")
                .remedy("check its power and its watchdog, and try again"),
            Failure::NoReadings => Error::new(tinyeki_core::Error::NoReadings),
            Failure::Unsupported => {
                Error::new("the firmware does not know this request").remedy(SAME_VERSION)
            }
            Failure::Fatal(error) => error,
        }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fatal(match fault {
            Fault::OutOfTurn => return Self::Reset,
            Fault::Core(tinyeki_core::Error::NoReadings) => return Self::NoReadings,
            Fault::Core(tinyeki_core::Error::NewerVersion { found }) => too_old(found),
            Fault::Core(error @ tinyeki_core::Error::WorkspaceTooSmall { .. }) => Error::new(error)
                .remedy("use a smaller model or fewer ⟨members⟩, or raise the firmware's WORKSPACE_WORDS"),
            Fault::Core(error) => Error::new(error),
            Fault::OtherModel => Error::new("the board holds another model")
                .remedy("send this one with `tinyeki flash`"),
            Fault::SlotTooSmall { needed, available } => Error::new(format!(
                "the model needs {needed} bytes of flash, and the board's slot has {available}"
            ))
            .remedy(format!("train it with ⟨flash⟩ {}KiB", available / 1024)),
            Fault::NoSpareSlot => Error::new("the board's model takes up both slots, so none is spare")
                .remedy("write the new model with a probe"),
            Fault::FlashNotWritable => Error::new("the board's flash cannot be written").remedy(
                "check its write protection. The flash of qemu:netduinoplus2 is read-only, \
                 so try updates on qemu:microbit",
            ),
            _ => return Self::Unsupported,
        })
    }
}

pub(super) const SAME_VERSION: &str =
    "build the firmware and the command from one version of tinyeki";

pub(super) fn too_old(format_version: u16) -> Error {
    Error::new(format!(
        "the board's firmware is too old for this model, which has format version {format_version}"
    ))
    .remedy("build the firmware from this release of tinyeki, and load it with a probe")
}

pub(super) fn unexpected(response: &Response) -> Failure {
    let cause = format!("the board answered out of turn, with {response:?}");
    Error::new(cause).remedy(SAME_VERSION).into()
}
