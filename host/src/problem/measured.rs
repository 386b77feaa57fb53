//! Columns of a log that drive the problem.

pub use tinyeki_core::Between;

use super::Noise;

/// A series that is measured along with the readings, such as the temperature at a surface.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// Its name, which heads its column in a readings file.
    pub name: String,
    /// The least and the greatest value that it can sensibly have.
    pub range: [f64; 2],
    /// Whether [`between`](Self::between) is [`Between::Hold`].
    pub hold: bool,
    /// What it does between its rows.
    pub between: Between,
    /// The noise of its own sensor, if the file states it.
    pub noise: Option<Noise>,
    /// Its unit, or nothing.
    pub unit: String,
}
