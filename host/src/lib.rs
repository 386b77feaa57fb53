//! The host side of tinyeki: from a problem file to a model, and from readings to an estimate.
//!
//! A well is pumped, and the water level falls in two wells nearby. How permeable is the aquifer?
//!
//! ```
//! use tinyeki::{Problem, Status};
//!
//! let problem = Problem::built_in("pumping-test")?; // or Problem::open("aquifer.toml")
//! let model = problem.train()?.file;
//! let estimate = model.estimate([
//!     ("time", [0.02, 0.05, 0.1, 0.3, 1.0]), // days
//!     ("p100", [-0.18, -0.28, -0.36, -0.49, -0.64]), // metres
//!     ("p200", [-0.05, -0.13, -0.20, -0.32, -0.47]),
//! ])?;
//! let k = estimate.parameter("k").unwrap();
//! println!("k is between {} and {} {}", k.lower, k.upper, k.unit);
//! assert_eq!(estimate.status, Status::Converged);
//! # assert!(k.lower < 283.0 && 283.0 < k.upper && k.upper - k.lower < 60.0, "{estimate}");
//! # Ok::<(), tinyeki::Error>(())
//! ```
//!
//! Training takes seconds and an estimate far less, so [`save`](ModelFile::save) the model and
//! [`open`](ModelFile::open) it again. The same file runs on a microcontroller, with the
//! `tinyeki-core` crate, and gives the same bits there.
//!
//! # Warnings and errors
//!
//! Each has a sentence for a person, and a kind for a program.
//!
//! ```no_run
//! use tinyeki::{ErrorKind, ModelFile, Warning, WarningKind};
//!
//! let model = ModelFile::open("aquifer.eki")?;
//! match model.estimate_file("log.csv") {
//!     Ok(estimate) => {
//!         for kind in estimate.warning_kinds() {
//!             if let WarningKind::Fit(Warning::Stuck { sensor }) = kind {
//!                 println!("go and look at sensor {sensor}");
//!             }
//!         }
//!     }
//!     Err(error) if error.kind() == ErrorKind::Readings => println!("skipped: {error}"),
//!     Err(error) => return Err(error),
//! }
//! # Ok::<(), tinyeki::Error>(())
//! ```
//!
//! # Each stage, with its options
//!
//! | Module | Job |
//! |---|---|
//! | [`problem`] | Reads and checks a problem file |
//! | [`solver`], [`simulate`] | Compute the readings for given parameters |
//! | [`training`], [`snapshots`] | Make a model, from this solver or from another one's results |
//! | [`model`], [`export`] | Open and describe a model, and write it as Rust or C |
//! | [`readings`] | Reads the files that loggers write |
//! | [`estimate`], [`device`] | Estimate, here or on a board |
//! | [`radio`] | Reads the messages that a node sends |
//! | [`fitted`], [`compare`] | Give the fitted curves with their bands, and rank models on one log |
//! | [`plan`] | Forecasts the intervals before there are readings |
//! | [`report`] | Draws estimates on an HTML page |
//! | [`job`] | Does a whole task of the command, with all its options |
//!
//! # Features
//!
//! Both are on by default. `command` builds the `tinyeki` command, and `serial` lets a
//! [`Device`](device::Device) be a serial port.
//!
//! Items that are hidden from this documentation serve the command, and may change.

#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
pub mod compare;
pub mod device;
mod digits;
mod error;
pub mod estimate;
pub mod export;
pub mod fitted;
pub mod job;
mod measured;
pub mod model;
#[doc(hidden)]
pub mod output;
pub mod paper;
pub mod plan;
mod posterior;
pub mod problem;
mod quote;
pub mod radio;
pub mod readings;
mod refine;
pub mod report;
#[doc(hidden)]
pub mod reproduce;
pub mod simulate;
pub mod snapshots;
pub mod solver;
mod spelling;
mod statistics;
mod table;
mod time;
pub mod training;
mod workflow;

pub use error::{Error, ErrorKind, Result};
pub use estimate::{Estimate, WarningKind};
pub use model::ModelFile;
pub use problem::Problem;
pub use spelling::Spelling;
pub use tinyeki_core::{Method, Settings, Status, Warning};
