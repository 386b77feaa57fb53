//! Tells a gap in a log from its usual spacing.

/// A straight line bridges up to three missing rows.
const LONGEST_LINE: f32 = 4.5;
/// A value that lasts until the next row is believed for longer, but not through an outage.
const LONGEST_HOLD: f32 = 12.0;

/// The usual spacing of rows. It follows a logger that changes its pace, but not one gap.
///
/// ```
/// let mut spacing = tinyeki_core::Spacing::default();
/// spacing.note(600.0, 60.0);
/// assert!(spacing.bridges(1800.0, false) && !spacing.bridges(7200.0, false));
/// ```
#[derive(Debug, Clone, Copy, Default)]
pub struct Spacing(pub(super) f32);

impl Spacing {
    /// Whether a series may go this long without a value. Before the first interval, any is usual.
    pub fn bridges(self, interval: f32, hold: bool) -> bool {
        self.0 == 0.0 || interval <= self.0 * if hold { LONGEST_HOLD } else { LONGEST_LINE }
    }

    /// Takes note of an interval between rows, for a model that resolves `step`.
    pub fn note(&mut self, interval: f32, step: f32) {
        use crate::arithmetic::{bounded, larger};
        let usual = match self.0 {
            0.0 => interval,
            usual => bounded(interval, 0.9 * usual, 2.0 * usual),
        };
        self.0 = larger(usual, step);
    }
}
