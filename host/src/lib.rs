//! The host side of tinyeki: from a problem file to a model, and from readings to an estimate.
//!
//! Items that are hidden from this documentation serve the command, and may change.

#[doc(hidden)]
pub mod command;
pub mod device;
mod error;
pub mod estimate;
pub mod export;
pub mod model;
#[doc(hidden)]
pub mod output;
pub mod paper;
pub mod problem;
mod quote;
pub mod readings;
pub mod report;
#[doc(hidden)]
pub mod reproduce;
pub mod simulate;
pub mod snapshots;
pub mod solver;
mod statistics;
mod table;
mod time;
pub mod training;

pub use error::{Error, Result};
