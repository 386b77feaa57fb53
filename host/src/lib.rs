//! The host side of tinyeki: from a problem file to a model, and from readings to an estimate.

mod error;
pub mod snapshots;

pub use error::{Error, Result};
