//! Columns of a log that drive the problem.

use super::Noise;

/// What a measured series does between its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Between {
    /// It follows a straight line.
    Linear,
    /// It keeps its value until the next row.
    Hold,
    /// It follows a curve through its latest rows.
    Smooth,
    /// Each value is its mean over the interval that ends at that row.
    Mean,
}

impl Between {
    pub(crate) const ALL: [Self; 4] = [Self::Linear, Self::Hold, Self::Smooth, Self::Mean];

    /// Its word in a problem file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Hold => "hold",
            Self::Smooth => "smooth",
            Self::Mean => "mean",
        }
    }
}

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
