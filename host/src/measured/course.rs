//! A series' course between its values, drawn by the core's own curve.

use tinyeki_core::{Between, Curve};

/// A series that is followed from value to value.
#[derive(Debug, Clone)]
pub(crate) struct Course {
    between: Between,
    curve: Curve,
    /// The time and the value of the latest entry.
    pub latest: Option<[f64; 2]>,
}

/// A series between two of its values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stretch {
    between: Between,
    pub times: [f64; 2],
    /// The value that ends it.
    value: f64,
    /// The series as it begins, and its first three derivatives there, with its length as the unit of time.
    pub start: f64,
    pub rises: [f64; 3],
}

impl Course {
    pub fn new(between: Between) -> Self {
        Self {
            between,
            curve: Curve::default(),
            latest: None,
        }
    }

    /// The stretch up to the next value. The first value has none.
    pub fn extend(&mut self, [time, value]: [f64; 2]) -> Option<Stretch> {
        let [since, before] = self.latest.replace([time, value])?;
        let (between, step) = (self.between, value - before);
        let piece = (self.curve).extend(between, (time - since) as f32, step as f32);
        // The curve works in `f32`, so only its bends are taken from it.
        let [rise, second, third] = piece.rises.map(f64::from);
        let (start, rise) = match between {
            Between::Hold => (before, 0.0),
            Between::Mean => (value - 0.5 * rise, rise),
            _ => (before, step - second / 2.0 - third / 6.0),
        };
        Some(Stretch {
            between,
            times: [since, time],
            value,
            start,
            rises: [rise, second, third],
        })
    }
}

impl Stretch {
    pub fn at(&self, time: f64) -> f64 {
        let ([from, to], [rise, second, third]) = (self.times, self.rises);
        let s = (time - from) / (to - from);
        self.start + s * (rise + s * (second / 2.0 + s * third / 6.0))
    }

    /// What a logger would have written at `time`, had its last row been at `before`.
    pub fn logged(&self, before: f64, time: f64) -> f64 {
        let [from, to] = self.times;
        match self.between {
            Between::Mean if before > from || time < to => self.at(0.5 * (before.max(from) + time)),
            _ if time == to => self.value,
            _ => self.at(time),
        }
    }
}
