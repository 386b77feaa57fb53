//! A station: a model that measured series drive, for any length of time and in constant memory.
//!
//! Each row of the log moves the [`filters`] on. A reading is linear in their states, the
//! *features*, so it becomes a row of the same least-squares problem as any other reading. Where
//! the past is not known, [`start_up`] first takes out of that row what the past could explain.
//! A [`guard`] keeps each series' faults out, and an [`allowance`] is made for its noise and its bends.
//! Nothing here holds a clock: the caller gives the time since the last row.

mod allowance;
mod curve;
mod fading;
mod felt;
mod filters;
mod guard;
mod history;
mod hooks;
mod layout;
mod logbook;
mod measuring;
mod present;
mod response;
mod rows;
mod series;
mod spacing;
mod start_up;
mod texture;

pub(crate) use allowance::{Blame, Neighbours};
pub use curve::{Curve, Piece};
pub(crate) use fading::slowest_time_constant;
pub(crate) use filters::decayed_powers;
pub(crate) use history::{Course, History};
pub(crate) use hooks::{HOOKS, Hooks};
pub(crate) use logbook::Logbook;
pub use spacing::Spacing;
