//! Logs of the built-in instruments as they truly are, with their depths, gains and power off.
//!
//! The physics is written out again here and solved by finite volumes, so it shares no code with the
//! product.

mod line;
mod logs;

pub use logs::{Log, Truth, heat_pulse, sap_flow, slug_test, soil, streambed, tracer, wall};
