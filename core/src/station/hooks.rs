//! Keeps a station's part of an estimate out of a firmware that only runs experiments.
//!
//! Which kind a model is shows only at run time, so a plain call would link that code into every firmware.
//! The estimate reaches it through these pointers instead. Only the calls that can give a station a past set them.

use super::allowance::{Allowance, Neighbours};
use super::history::History;
use super::logbook::Logbook;
use crate::evidence::Evidence;
use crate::result::Warning;
use crate::row::Rows;

#[derive(Debug)]
pub(crate) struct Hooks {
    /// [`History::limit_past`].
    pub limit_past: fn(&mut History, &mut Rows, &mut Evidence, f32, &mut [f32]) -> bool,
    /// [`Logbook::allowance`].
    pub allowance: fn(&Logbook, &Neighbours, f32) -> Allowance,
    /// [`Logbook::warning`].
    pub warning: fn(&Logbook, u8, bool) -> Option<Warning>,
}

pub(crate) static HOOKS: Hooks = Hooks {
    limit_past: |history, rows, evidence, constant, scratch| {
        history.limit_past(rows, evidence, constant, scratch)
    },
    allowance: |logbook, neighbours, residual| logbook.allowance(neighbours, residual),
    warning: |logbook, place, has_suffered| logbook.warning(place, has_suffered),
};
