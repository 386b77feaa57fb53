//! A station: a model that measured series drive, for any length of time and in constant memory.
//!
//! Each row of the log moves the [`filters`] on. A reading is linear in their states, the
//! *features*, so it becomes a row of the same least-squares problem as any other reading. Where
//! the past is not known, [`start_up`] first takes out of that row what the past could explain.
//! Nothing here holds a clock: the caller gives the time since the last row.

mod fading;
mod filters;
mod history;
mod rows;
mod series;
mod spacing;
mod start_up;

pub(crate) use history::{Course, History};
pub use spacing::Spacing;
