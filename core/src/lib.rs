//! Estimates the parameters of a diffusion process on a microcontroller, from its own sensors.
//!
//! The `tinyeki` command trains a [`Model`] of some kilobytes. This crate reads it in place from
//! flash, takes readings one at a time in constant RAM, and runs ensemble Kalman inversion in a
//! buffer that the caller owns. It has no heap, no `unsafe` and no panic, and it gives the same
//! bits on every target.
//!
//! ```
//! use tinyeki_core::{Estimator, Model, Settings, Status, Workspace};
//! # static MODEL: &[u8] = include_bytes!("../tests/cooling.eki");
//!
//! let model = Model::from_bytes(MODEL)?;
//! let mut workspace = Workspace::<512>::new();
//! let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
//!
//! // A body that cools as `start * exp(-rate * t)`, read by sensor 0.
//! for (time, value) in [(1.0, 44.4), (2.0, 33.0), (4.0, 18.0), (6.0, 9.9), (9.0, 4.1)] {
//!     estimator.observe(0, time, value)?;
//! }
//!
//! let estimate = estimator.run()?;
//! assert_eq!(estimate.summary().status, Status::Converged);
//! let rate = estimate.parameters().next().unwrap();
//! assert!(rate.lower < 0.3 && 0.3 < rate.upper);
//! # Ok::<(), tinyeki_core::Error>(())
//! ```
//!
//! Items that are hidden from this documentation serve the `tinyeki` crate, and may change.
#![no_std]
#![cfg_attr(
    not(test),
    deny(
        clippy::indexing_slicing,
        clippy::panic,
        clippy::unwrap_used,
        clippy::expect_used
    )
)]

#[cfg(test)]
extern crate std;

mod arithmetic;
mod calibration;
mod crc;
mod diagnosis;
mod eki;
mod elementary;
mod error;
mod estimate;
mod estimator;
mod evidence;
mod experiment;
mod factor;
mod inspection;
mod interface;
mod limits;
mod logging;
mod model;
mod prediction;
pub mod protocol;
#[doc(hidden)]
pub mod radio;
mod result;
mod row;
mod settings;
mod state;
mod station;
mod time_update;
mod tracking;
mod view;
mod wander;
mod workspace;

pub use error::Error;
pub use estimate::Estimate;
pub use estimator::Estimator;
#[doc(hidden)]
pub use inspection::Gaussian;
pub use interface::{Quantity, Role};
#[doc(hidden)]
pub use model::drift::Walk;
#[doc(hidden)]
pub use model::format;
pub use model::{Between, Constant, Measured, Model, Parameter, Prior};
pub use result::{Budget, ParameterEstimate, Progress, Status, Summary, Warning};
pub use settings::{Method, Settings};
#[doc(hidden)]
pub use station::{Curve, Piece, Spacing};
pub use workspace::Workspace;
