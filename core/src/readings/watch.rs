//! What is remembered of each sensor, to find a fault once the fit is known.
//!
//! The readings themselves are gone by then. A spike is nearly always a sensor's least reading, its
//! greatest, or the one that surprised the running fit most, so those are kept as witnesses. A stuck
//! sensor shows as a run of equal readings.

/// The `f32` words that one sensor takes.
pub(crate) const WORDS: usize = 16;
/// The readings that are kept of one sensor.
pub(crate) const WITNESSES: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reading {
    pub time: f32,
    pub value: f32,
}

/// Equal readings, one after another.
pub(crate) struct Run {
    pub start: f32,
    pub end: f32,
    pub len: f32,
}

/// One sensor's words, by name. All are zero before its first reading.
pub(crate) struct Watch<'a> {
    count: &'a mut f32,
    least: &'a mut [f32; 2],
    greatest: &'a mut [f32; 2],
    oddest: &'a mut [f32; 2],
    latest: &'a mut [f32; 2],
    /// The start and the length of the run that the latest reading ends.
    run: &'a mut [f32; 2],
    longest_span: &'a mut [f32; 2],
    longest_len: &'a mut f32,
    /// The largest innovation's size.
    surprise: &'a mut f32,
    /// The smallest change between neighbouring readings, or zero if there was none.
    resolution: &'a mut f32,
}

impl<'a> Watch<'a> {
    pub fn new(words: &'a mut [[f32; 2]; WORDS / 2]) -> Self {
        let [
            [count, longest_len],
            [surprise, resolution],
            least,
            greatest,
            oddest,
            latest,
            run,
            longest_span,
        ] = words;
        Self {
            count,
            least,
            greatest,
            oddest,
            latest,
            run,
            longest_span,
            longest_len,
            surprise,
            resolution,
        }
    }

    /// Takes note of a reading, and of how far it lay from the fit to the earlier ones.
    pub fn note(&mut self, Reading { time, value }: Reading, innovation: f32) {
        let reading = [time, value];
        let first = *self.count == 0.0;
        let ([_, least], [_, greatest], [_, latest]) = (*self.least, *self.greatest, *self.latest);
        if first || value < least {
            *self.least = reading;
        }
        if first || value > greatest {
            *self.greatest = reading;
        }
        if first || innovation.abs() > *self.surprise {
            *self.oddest = reading;
            *self.surprise = innovation.abs();
        }

        let change = (value - latest).abs();
        if !first && change > 0.0 && (*self.resolution == 0.0 || change < *self.resolution) {
            *self.resolution = change;
        }
        let [start, len] = self.run;
        if first || change > 0.0 {
            (*start, *len) = (time, 0.0);
        }
        *len += 1.0;
        if *len > *self.longest_len {
            (*self.longest_span, *self.longest_len) = ([*start, time], *len);
        }
        *self.latest = reading;
        *self.count += 1.0;
    }

    pub fn count(&self) -> f32 {
        *self.count
    }

    pub fn resolution(&self) -> Option<f32> {
        (*self.resolution > 0.0).then_some(*self.resolution)
    }

    /// The kept readings. One reading may be kept for several reasons.
    pub fn witnesses(&self) -> [Reading; WITNESSES] {
        [*self.least, *self.greatest, *self.oddest, *self.latest]
            .map(|[time, value]| Reading { time, value })
    }

    pub fn longest_run(&self) -> Run {
        let [start, end] = *self.longest_span;
        let len = *self.longest_len;
        Run { start, end, len }
    }
}
