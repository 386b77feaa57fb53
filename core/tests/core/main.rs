//! The core through its public interface, against closed forms and plain `f64` computations.

mod faults;
mod format;
mod inversion;
mod models;
mod pipeline;
mod state;
mod streams;
mod surrogate;
