//! The evidence: all that is kept of the readings, in constant memory.
//!
//! A reading is linear in the sensor offsets and the coefficients `c`, so it is one row of a
//! least-squares problem. The rows go into a triangular factor. The misfit of any `c` then costs
//! the same for ten readings or a million. Beside the factor there are sums over all readings, a watch
//! on each sensor, and a quarantine for the few readings that may be spikes.

mod belief;
mod conditions;
mod drifting;
mod kept;
mod quarantine;
mod screen;
mod tally;
mod tangent;
mod watch;

pub(crate) use conditions::Conditions;
pub(crate) use kept::{Evidence, Record};
pub(crate) use quarantine::{Appeal, Suspect};
pub(crate) use tangent::{STEP, Tangent};
pub(crate) use watch::{FADING, Watch};
