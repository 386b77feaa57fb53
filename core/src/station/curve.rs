//! What a series does between two rows.
//!
//! A board cannot wait for later rows, so each piece of the curve rests on the row that ends it and on
//! those before. The host draws its curves with this code too.

use crate::model::Between;

/// An earlier row helps to bend the curve only if its interval is at least this share of the present
/// one. The noise of closer rows would bend it more than the series does.
const CLOSEST: f32 = 0.4;
/// Means follow a trend if two steps in a row agree within this factor. Showers of rain seldom do. It is
/// no ratio of small whole numbers, so that no rounded values sit on the edge.
const STEADY: f32 = 2.2;

/// A series over one interval, less its previous value. With `s` from 0 to 1 across the interval, it is
/// `start + rises[0] s + rises[1] s² / 2 + rises[2] s³ / 6`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Piece {
    /// Its value as the interval begins.
    pub start: f32,
    /// Its first three derivatives in `s` there.
    pub rises: [f32; 3],
}

/// The last two changes of a series, and the intervals that they took. The latest comes first.
#[derive(Debug, Clone, Copy, Default)]
pub struct Curve {
    steps: [f32; 2],
    intervals: [f32; 2],
}

impl Curve {
    pub(super) const WORDS: usize = 4;

    pub(super) fn read(&[a, b, c, d]: &[f32; Self::WORDS]) -> Self {
        Self {
            steps: [a, b],
            intervals: [c, d],
        }
    }

    pub(super) fn words(self) -> [f32; Self::WORDS] {
        let ([a, b], [c, d]) = (self.steps, self.intervals);
        [a, b, c, d]
    }

    /// The piece up to a value that comes after `interval`, and differs from the last by `step`.
    #[inline(never)]
    pub fn extend(&mut self, between: Between, interval: f32, step: f32) -> Piece {
        let (start, rises) = match between {
            Between::Hold => (0.0, [0.0; 3]),
            Between::Linear => (0.0, [step, 0.0, 0.0]),
            Between::Smooth => (0.0, self.cubic(interval, step)),
            Between::Mean => {
                let rise = self.trend(interval, step);
                (step - 0.5 * rise, [rise, 0.0, 0.0])
            }
        };
        self.steps = [step, self.steps[0]];
        self.intervals = [interval, self.intervals[0]];
        Piece { start, rises }
    }

    /// The length of an earlier interval over the present one, if it can be used.
    fn ratio(earlier: f32, interval: f32) -> Option<f32> {
        let ratio = earlier / interval;
        (CLOSEST..=1.0 / f32::EPSILON)
            .contains(&ratio)
            .then_some(ratio)
    }

    /// The polynomial through this row and up to three before it, from Newton's divided differences.
    fn cubic(&self, interval: f32, step: f32) -> [f32; 3] {
        let Some(first) = Self::ratio(self.intervals[0], interval) else {
            return [step, 0.0, 0.0];
        };
        let slope = self.steps[0] / first;
        let square = (step - slope) / (1.0 + first);
        let cube = Self::ratio(self.intervals[1], interval).map_or(0.0, |second| {
            let earlier = (slope - self.steps[1] / second) / (first + second);
            (square - earlier) / (1.0 + first + second)
        });
        // step · s + square · s (s − 1) + cube · s (s − 1) (s + first)
        let bend = square + cube * (first - 1.0);
        [step - square - cube * first, 2.0 * bend, 6.0 * cube]
    }

    /// The rise within an interval whose mean is given: that from the last mean, if it is a trend.
    fn trend(&self, interval: f32, step: f32) -> f32 {
        let is_steady = (1.0 / STEADY..=STEADY).contains(&(step / self.steps[0]));
        match Self::ratio(self.intervals[0], interval) {
            Some(first) if is_steady => 2.0 * step / (1.0 + first),
            _ => 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(Piece { start, rises }: Piece, s: f32) -> f32 {
        start + s * (rises[0] + s * (rises[1] / 2.0 + s * rises[2] / 6.0))
    }

    #[test]
    fn a_smooth_curve_follows_a_cubic_at_uneven_rows() {
        let cubic = |t: f32| t * (1.0 + t * (0.3 * t - 2.0));
        let (mut curve, times) = (Curve::default(), [0.0, 1.0, 1.7, 3.0, 3.9, 4.4]);
        for (row, pair) in times.windows(2).enumerate() {
            let (from, interval) = (cubic(pair[0]), pair[1] - pair[0]);
            let piece = curve.extend(Between::Smooth, interval, cubic(pair[1]) - from);
            let miss = from + value(piece, 0.3) - cubic(pair[0] + 0.3 * interval);
            assert!(row < 2 || miss.abs() < 1e-5, "{row}: {miss}");
        }
    }

    #[test]
    fn means_follow_a_ramp_and_leave_a_shower_flat() {
        let mut curve = Curve::default();
        let pieces = [1.0, 1.0, 9.0, -9.0].map(|step| curve.extend(Between::Mean, 2.0, step));
        let ends = pieces.map(|piece| [value(piece, 0.0), value(piece, 1.0)]);
        assert_eq!(ends, [[1.0; 2], [0.5, 1.5], [9.0; 2], [-9.0; 2]]);
    }
}
