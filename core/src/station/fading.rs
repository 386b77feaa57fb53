//! Tells the start-up columns how fast the past fades, once an inversion has found out.
//!
//! The columns must suit the slowest process in the prior, and can therefore explain away a steady
//! level for days. A wall that settles in hours would then be judged by its quick changes alone. So
//! a model holds its slowest time constant as `ln τ = g₀ + g·x`. With the largest `τ` that the answer
//! allows, a transient is at most about `2 s exp(−t / τ)`, where `s` is the readings' swing. That goes
//! into the factors as a few readings of zero, and the inversion runs again.

use super::history::History;
use crate::arithmetic::{at, square};
use crate::elementary::decay;
use crate::evidence::Evidence;
use crate::model::Model;
use crate::model::format::float;
use crate::row::{Reading, Row, Rows};

/// The first times of the readings of zero, over `τ`. They go on by doubling, to the end of the log.
const TIMES: [f32; 6] = [3.0, 5.0, 7.0, 10.0, 15.0, 25.0];
/// No model remembers more than a million of its steps.
const MOST_DOUBLINGS: usize = 20;
/// A transient may start at this many times the swing.
const MARGIN: f32 = 2.0;
/// The share of a transient that the columns do not hold, and so cannot be told to vanish.
const UNHELD: f32 = 5e-4;
/// After this many `τ` a transient is below 1e-4 of the swing, and later readings need no columns.
const FADED: f32 = 10.0;
/// It is worth another inversion if `τ` has fallen below this share of what the factors know.
const WORTHWHILE: f32 = 0.7;

/// The largest `τ` that an answer allows. `far_end` gives the standard normal of an input beyond which the
/// truth surely does not lie, on its upper or its lower side.
pub(crate) fn slowest_time_constant(model: &Model, far_end: impl Fn(usize, bool) -> f32) -> f32 {
    let mut terms = model.station().fading.iter().map(float);
    let mut logarithm = terms.next().unwrap_or(0.0);
    for (index, slope) in terms.enumerate() {
        logarithm += slope * model.input(index, far_end(index, slope > 0.0));
    }
    libm::expf(logarithm)
}

impl History<'_> {
    /// Returns whether the factors have changed. Only then has it used the `scratch`.
    pub fn limit_past(
        &mut self,
        rows: &mut Rows,
        evidence: &mut Evidence,
        constant: f32,
        scratch: &mut [f32],
    ) -> bool {
        let (model, tally) = (rows.model, &evidence.record.tally);
        if !self.course.has_start {
            return false;
        }
        let since = self.time_since_start();
        if since > FADED * constant {
            *self.clocks.remaining = 0.0;
        }

        let noise = tally.floor.value / tally.variation.value;
        let is_news = *self.clocks.constant == 0.0 || constant < WORTHWHILE * *self.clocks.constant;
        // Nothing is gained by a limit beyond the readings.
        if !(is_news && 3.0 * constant < since && noise < f32::MAX) {
            return false;
        }
        *self.clocks.constant = constant;
        // The slowest columns could rise again after the last of those times, and pass for an offset.
        let doubled = core::iter::successors(Some(50.0), |multiple| Some(2.0 * multiple));
        let later = doubled.take_while(|multiple| multiple * constant < 2.0 * since);
        for multiple in TIMES.into_iter().chain(later.take(MOST_DOUBLINGS)) {
            let time = multiple * constant;
            if time < self.station.wait() {
                continue;
            }
            let count = noise / square(MARGIN * (decay(multiple) + UNHELD));
            for sensor in 0..model.sensor_count() {
                let entries = rows.blank();
                let left = self.remove_past(model, (sensor, time), entries, count, scratch);
                let row = Row {
                    reading: Reading::default(),
                    entries,
                    size: evidence.record.tally.mean.value,
                    weight: left * at(self.start_up, sensor),
                    lean: 0.0,
                };
                // Its great weight is no reading's, and must not count toward their mean weight.
                let mut precision = evidence.record.tally.precision;
                precision.add(at(self.start_up, sensor));
                evidence.absorb(row, &mut []);
                evidence.record.tally.precision = precision;
            }
        }
        true
    }
}
