//! What is remembered of each sensor, to find a fault once the fit is known.
//!
//! The readings themselves are gone by then. A spike is nearly always a sensor's least reading, its
//! greatest, or the one that surprised the running fit most, so those are kept as witnesses. A stuck
//! sensor shows as a run of equal readings.

/// The readings that are kept of one sensor.
pub(crate) const WITNESSES: usize = 4;

/// A time and a value.
pub(crate) type Reading = [f32; 2];
/// The words of one sensor, in pairs. All are zero before its first reading.
pub(crate) type Words = [[f32; 2]; WITNESSES + 4];

/// One sensor's words, by name.
pub(crate) struct Watch<'a> {
    /// Its least reading, its greatest, the most surprising and the latest. Two may be the same.
    pub witnesses: &'a mut [Reading; WITNESSES],
    pub count: &'a mut f32,
    /// The smallest change between neighbouring readings, or zero if there was none.
    pub resolution: &'a mut f32,
    /// The first and the last time of the longest run of equal readings.
    pub longest_span: &'a mut [f32; 2],
    pub longest_len: &'a mut f32,
    /// The start and the length of the run that the latest reading ends.
    run: &'a mut [f32; 2],
    /// The largest innovation's size.
    surprise: &'a mut f32,
}

impl<'a> Watch<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut Words) -> Self {
        let [
            witnesses @ ..,
            [count, resolution],
            longest_span,
            [longest_len, surprise],
            run,
        ] = words;
        Self {
            witnesses,
            count,
            resolution,
            longest_span,
            longest_len,
            run,
            surprise,
        }
    }

    /// Takes note of a reading, and of how far it lay from the fit to the earlier ones.
    pub fn note(self, reading: Reading, innovation: f32) {
        let [time, value] = reading;
        if *self.count == 0.0 {
            *self.witnesses = [reading; WITNESSES];
            *self.run = [time, 0.0];
        }
        let [least, greatest, oddest, latest] = self.witnesses;
        if value < least[1] {
            *least = reading;
        }
        if value > greatest[1] {
            *greatest = reading;
        }
        if innovation.abs() > *self.surprise {
            (*oddest, *self.surprise) = (reading, innovation.abs());
        }

        let change = (value - latest[1]).abs();
        if change > 0.0 {
            *self.run = [time, 0.0];
            if *self.resolution == 0.0 || change < *self.resolution {
                *self.resolution = change;
            }
        }
        let [start, len] = self.run;
        *len += 1.0;
        if *len > *self.longest_len {
            (*self.longest_span, *self.longest_len) = ([*start, time], *len);
        }
        *latest = reading;
        *self.count += 1.0;
    }
}
