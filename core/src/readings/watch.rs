//! What is remembered of each sensor, to find a fault once the fit is known.
//!
//! The readings themselves are gone by then. A spike that got past the [`screen`](super::screen) is
//! nearly always a sensor's least reading, its greatest, or the one that surprised the running fit
//! most, so those are kept as witnesses. A stuck sensor shows as a run of equal readings.

/// The readings that are kept of one sensor.
pub(crate) const WITNESSES: usize = 4;
/// The words of one sensor. Exported code holds the size of a model's workspace, so they cannot grow.
pub(super) const WORDS: usize = 17;
/// The last words say how the sensor behaves, which still holds when a station forgets its readings.
pub(super) const LASTING_WORDS: usize = 3;

/// A time and a value. A witness whose time is NaN stands for no reading.
pub(crate) type Reading = [f32; 2];
/// The words of one sensor. All are zero before its first reading.
pub(crate) type Words = [f32; WORDS];

/// As `==`, which becomes a loop in a build for size.
pub(crate) fn is_same([a, b]: Reading, [c, d]: Reading) -> bool {
    a == c && b == d
}

/// One sensor's words, by name.
pub(crate) struct Watch<'a> {
    /// The times and values of its least reading, its greatest, the most surprising and the latest.
    witnesses: &'a mut [f32; 2 * WITNESSES],
    pub count: &'a mut f32,
    /// The longest run of equal readings, from when it became the longest to its end.
    pub longest_span: [&'a mut f32; 2],
    /// That run's length, and the drift: the sum of the innovations, with the older ones fading.
    pub longest_and_drift: Pair<'a>,
    /// The length of the run that the latest reading ends. It is negative while the run is held back.
    pub run: &'a mut f32,
    /// The sum of its squared innovations: its residuals against the fit to the earlier readings.
    pub squares: &'a mut f32,
    /// The last reading that passed the screen, as the screen sees it.
    pub level: &'a mut f32,
    /// The usual jump from one reading to the next, and the last innovation.
    pub pace_and_innovation: Pair<'a>,
    /// The smallest change between neighbouring readings (or zero), and the largest innovation's size.
    pub resolution_and_surprise: Pair<'a>,
}

/// Two numbers that need only two or three digits, as the upper halves of two `f32` in one word.
pub(crate) struct Pair<'a>(&'a mut f32);

impl Pair<'_> {
    const UPPER: u32 = 0xffff_0000;

    pub fn get(&self) -> [f32; 2] {
        let bits = self.0.to_bits();
        [bits & Self::UPPER, bits << 16].map(f32::from_bits)
    }

    pub fn set(&mut self, [first, second]: [f32; 2]) {
        *self.0 = f32::from_bits(first.to_bits() & Self::UPPER | second.to_bits() >> 16);
    }
}

impl<'a> Watch<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut Words) -> Self {
        let [
            witnesses @ ..,
            count,
            start,
            end,
            longest,
            run,
            squares,
            level,
            pace,
            resolution,
        ] = words;
        Self {
            witnesses,
            count,
            longest_span: [start, end],
            longest_and_drift: Pair(longest),
            run,
            squares,
            level,
            pace_and_innovation: Pair(pace),
            resolution_and_surprise: Pair(resolution),
        }
    }

    /// The least reading, the greatest, the most surprising and the latest. Two may be the same.
    #[inline(always)]
    pub fn witnesses(&mut self) -> &mut [Reading] {
        self.witnesses.as_chunks_mut().0
    }

    /// The witnesses that went into the factor.
    #[inline(always)]
    pub fn taken_witnesses(&self) -> &[Reading] {
        let len = match *self.run {
            0.0 => 0,
            run => WITNESSES - usize::from(run < 0.0),
        };
        self.witnesses.as_chunks().0.get(..len).unwrap_or_default()
    }

    /// The latest reading, whether or not it is held back.
    pub fn latest(&self) -> Reading {
        let [.., time, value] = *self.witnesses;
        [time, value]
    }

    /// The signal of a station's reading that is held back. A station has no use for its witnesses,
    /// so this takes the first one's word.
    pub fn held_signal(&mut self) -> &mut f32 {
        &mut self.witnesses[0]
    }

    pub fn longest_len(&self) -> f32 {
        self.longest_and_drift.get()[0]
    }

    pub fn resolution(&self) -> f32 {
        self.resolution_and_surprise.get()[0]
    }

    /// Takes note of any reading, and returns whether it repeats the one before.
    #[inline(always)]
    pub fn see(&mut self, [time, value]: Reading) -> bool {
        if *self.count == 0.0 {
            let none = f32::NAN;
            *self.witnesses = [none, f32::MAX, none, f32::MIN, none, none, none, none];
        }
        let [.., last_time, last_value] = self.witnesses;
        let change = (value - *last_value).abs();
        let [resolution, surprise] = self.resolution_and_surprise.get();
        if change > 0.0 && (resolution == 0.0 || change < resolution) {
            self.resolution_and_surprise.set([change, surprise]);
        }
        *self.run = if change == 0.0 { self.run.abs() } else { 0.0 } + 1.0;
        let [longest, drift] = self.longest_and_drift.get();
        if *self.run > longest {
            let [start, end] = &mut self.longest_span;
            if **end != *last_time {
                **start = time;
            }
            **end = time;
            self.longest_and_drift.set([*self.run, drift]);
        }
        (*last_time, *last_value) = (time, value);
        *self.count += 1.0;
        change == 0.0
    }

    /// Takes note of a reading that went into the factor, and of its innovation.
    #[inline(always)]
    pub fn keep(&mut self, [time, value]: Reading, innovation: f32) {
        let [t0, least, t1, greatest, t2, oddest, ..] = self.witnesses;
        if value < *least {
            (*t0, *least) = (time, value);
        }
        if value > *greatest {
            (*t1, *greatest) = (time, value);
        }
        let [resolution, surprise] = self.resolution_and_surprise.get();
        if innovation.abs() > surprise {
            (*t2, *oddest) = (time, value);
            (self.resolution_and_surprise).set([resolution, innovation.abs()]);
        }
    }
}
