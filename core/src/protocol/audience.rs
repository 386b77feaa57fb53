//! Which hosts can decode which parts of a result.

use super::message::{Request, Response};
use crate::result::Warning;

/// How much of a result a host has asked for. A board sends it no part that needs more, since an
/// older host could not decode that.
///
/// ```
/// use tinyeki_core::protocol::{Detail, Request, Response};
///
/// let asked = Detail::asked_by(&Request::Next).unwrap();
/// assert!(Response::Running.detail() <= asked);
/// assert!(Response::Correlation(0.5).detail() > asked);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Detail {
    /// What a host of release 0.1 knows.
    Plain,
    /// What a host that sends [`Request::Details`] knows.
    Details,
    /// What a host that sends [`Request::AllDetails`] knows.
    AllDetails,
}

impl Detail {
    /// What the request after a [`Response::Summary`] asks for, if it asks for the result at all.
    pub fn asked_by(request: &Request) -> Option<Self> {
        match request {
            Request::Next => Some(Self::Plain),
            Request::Details => Some(Self::Details),
            Request::AllDetails => Some(Self::AllDetails),
            _ => None,
        }
    }
}

impl Response {
    /// What a host must have asked for to be sent this part of a result.
    // The older parts are listed, so a new response or warning is kept from older hosts by itself.
    pub fn detail(&self) -> Detail {
        match self {
            Self::Info(_)
            | Self::Done
            | Self::Fault(_)
            | Self::Running
            | Self::Summary(_)
            | Self::Parameter(_)
            | Self::Usage { .. }
            | Self::Warning(
                Warning::AtLowerBound { .. }
                | Warning::AtUpperBound { .. }
                | Warning::Uninformed { .. }
                | Warning::Ambiguous { .. }
                | Warning::Stuck { .. }
                | Warning::Spike { .. }
                | Warning::Correlated { .. }
                | Warning::AboveNoise { .. }
                | Warning::Unexplained
                | Warning::NoiseAssumed
                | Warning::Unsettled,
            ) => Detail::Plain,
            // These arise only after a request that a host of release 0.1 never sends.
            Self::Warning(
                Warning::Gap
                | Warning::OutOfRange { .. }
                | Warning::Still
                | Warning::StartingUp
                | Warning::OutOfBudget,
            ) => Detail::Plain,
            Self::Details { .. }
            | Self::Correlation(_)
            | Self::Warning(Warning::Rounded { .. } | Warning::Noisier { .. }) => Detail::Details,
            _ => Detail::AllDetails,
        }
    }

    /// Whether a host that has not sent [`Request::Details`] can decode this part of a result.
    pub fn is_plain(&self) -> bool {
        self.detail() == Detail::Plain
    }
}
