//! Full-order readings at many points of the prior, and the files that carry them.

mod columns;
pub(crate) mod design;
mod gather;
#[cfg(test)]
mod tests;

pub use columns::Columns;
pub use design::{design, draws, training_times};

/// The readings of every sensor at every time, for each of many points.
#[derive(Debug, Clone, PartialEq)]
pub struct Snapshots {
    /// The parameter values of each solve, in the problem's order.
    pub points: Vec<Vec<f64>>,
    /// The times that all solves share, ascending.
    pub times: Vec<f64>,
    /// The readings of each solve, at the index `time * sensors + sensor`.
    pub readings: Vec<Vec<f64>>,
}
