//! Forecasts what an instrument will tell, before it is built.
//!
//! The model makes up readings with white noise, and the core estimates from them as it will from real
//! ones. So a forecast holds all that an interval does: the uncertain constants, the unknown offsets, a
//! station's unknown start, and the surrogate's error.

mod placement;
mod result;
mod trial;

pub(crate) use placement::best_constants;
pub use result::{Plan, PlannedConstant};
pub(crate) use trial::Trials;
