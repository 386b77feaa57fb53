//! Measures the project's figures and holds each against its target.
//!
//! Nothing here is timed and every draw is seeded, so the tests and the benchmark share it all.
//! Its functions panic where the product fails outright.

pub mod accuracy;
pub mod board;
pub mod calibration;
pub mod drift;
mod figure;
mod posterior;
pub mod real_noise;
pub mod refinement;
pub mod station;
mod subject;
pub mod tails;
mod targets;
pub mod tolerances;
pub mod workloads;

pub use figure::{Figure, Target, Unit};
pub use subject::{NOISE_SHARES, NoiseLevel, Subject, Trial, Truth};
pub use targets::{PAPER_PROBLEMS, PaperProblem};
