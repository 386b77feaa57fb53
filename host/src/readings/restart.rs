//! A logger that starts again counts its time from zero again, and nothing else may show it.

/// Rows that fall back more often than one in this many are merely out of order.
const ROWS_PER_RESTART: u64 = 10;

/// Follows one sensor's times.
#[derive(Clone, Default)]
pub(super) struct Restarts {
    last: f64,
    rows: u64,
    falls: u64,
    /// The first line whose time is less than half the one before.
    line: Option<u64>,
}

impl Restarts {
    pub(super) fn see(&mut self, time: f64, line: u64) {
        if self.rows > 0 && time < self.last {
            self.falls += 1;
            if time < 0.5 * self.last {
                self.line.get_or_insert(line);
            }
        }
        (self.last, self.rows) = (time, self.rows + 1);
    }

    pub(super) fn note(&self) -> Option<String> {
        let line = self
            .line
            .filter(|_| self.falls * ROWS_PER_RESTART < self.rows)?;
        Some(format!(
            "the time starts again on line {line}; unless the experiment did too, correct or remove the rows from there on"
        ))
    }
}
