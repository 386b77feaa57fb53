//! The times of simulated readings.

use super::Simulator;
use crate::problem::Times;

/// About as many rows as fit a screen, and as a log read by hand has.
const DEFAULT_COUNT: u32 = 50;
/// A range that spans this factor is read at times in a geometric series, as a pumping test is.
const GEOMETRIC_FROM: f64 = 100.0;

impl Simulator<'_> {
    /// The listed times, or some fifty round ones across the range.
    pub fn default_times(&self) -> Vec<f64> {
        match self.times {
            Times::At(ref times) => times.clone(),
            // A station's readings come at the rows of its log.
            Times::Range { .. } if !self.series.is_empty() => Vec::new(),
            Times::Range { start, end } => spread(start, end),
        }
    }
}

fn spread(start: f64, end: f64) -> Vec<f64> {
    let count = f64::from(DEFAULT_COUNT);
    let is_geometric = start > 0.0 && end >= GEOMETRIC_FROM * start;
    // Enough digits that neighbours stay apart in a range that is narrow for its place.
    let digits = 3 + (end / (end - start)).log10().round().min(12.0) as usize;
    let inner = (1..DEFAULT_COUNT).map(|step| {
        let share = f64::from(step) / count;
        let time = if is_geometric {
            start * (end / start).powf(share)
        } else {
            start + share * (end - start)
        };
        rounded(time, digits).clamp(start, end)
    });
    // At time 0 there is only the initial state, which says nothing.
    let mut times: Vec<f64> = (start > 0.0)
        .then_some(start)
        .into_iter()
        .chain(inner)
        .chain([end])
        .collect();
    times.dedup();
    times
}

/// `value` to this many significant digits.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_round_and_span_the_range() {
        assert_eq!(
            spread(0.0, 500.0),
            (1..=50)
                .map(|step| f64::from(step) * 10.0)
                .collect::<Vec<_>>()
        );
        let decades = spread(0.001, 100.0);
        assert_eq!(
            [decades[0], decades[1], decades[10], decades[50]],
            [0.001, 0.00126, 0.01, 100.0]
        );
        assert_eq!(spread(1000.0, 1001.0)[..3], [1000.0, 1000.02, 1000.04]);
    }
}
