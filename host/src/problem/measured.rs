//! Columns of a log that drive the problem.

/// A series that is measured along with the readings, such as the temperature at a surface.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// Its name, which heads its column in a readings file.
    pub name: String,
    /// The least and the greatest value that it can sensibly have.
    pub range: [f64; 2],
    /// Whether a value lasts until the next row. Otherwise the series is linear between rows.
    pub hold: bool,
    /// Its unit, or nothing.
    pub unit: String,
}
