//! Judges the end of an inversion against the evidence: a status, warnings, and how much wider the
//! intervals must be. It reads, and changes nothing.

mod examine;
mod findings;
mod fit;
mod residuals;
mod spikes;
mod steady;
mod uneven;
mod widening;

pub(crate) use examine::{examine, scratch_len};
pub(crate) use findings::{Findings, Pattern};
