//! Asks the sensors whether a jump of a series was real.
//!
//! A pump that stops reads 0 for hours, just as a failed thermometer does. Only the sensors can tell the
//! two apart. The model's mean response says roughly how far a real jump would have moved a sensor by
//! now. If the sensor has moved that way, by more than it could have otherwise, the value is released.

use super::guard::Guard;
use super::history::History;
use super::measuring::scaled;
use super::series::Series;
use crate::arithmetic::{at, larger};
use crate::elementary::{decay, sqrt};
use crate::evidence::{Evidence, Watch};
use crate::model::Model;
use crate::model::format::float;
use crate::row::Row;

/// The true response may be this many times the prior's mean one, or so small a share of it.
const LIKE: f32 = 8.0;
/// A slow change is believed only if it is this close to the mean response, after this many rows. Before
/// that, the response of a distant sensor is as small as its drift.
const CLOSELY_LIKE: f32 = 2.5;
const PATIENT_ROWS: f32 = 8.0;
/// Noise moves a sensor by this many times its pace about once in a million rows.
const NOISE: f32 = 4.5;
/// A wave at its steepest moves by 1.6 times its mean pace, and that of a calm hour is less still.
const STEEPEST: f32 = 2.0;

impl History<'_> {
    /// Releases each held value that this reading has felt.
    #[inline(never)]
    pub(super) fn release_if_felt(
        &mut self,
        model: &Model,
        evidence: &mut Evidence,
        row: &Row,
        shares: &mut [f32],
    ) {
        for number in (0..=u8::MAX).take(self.guards.len()) {
            if let Some(guard) = self.felt(model, evidence, row, number.into()) {
                let conditions = &mut evidence.record.conditions;
                return self.release(conditions, number, [guard.seen; 2], guard.lasted, shares);
            }
        }
    }

    fn felt(&self, model: &Model, evidence: &Evidence, row: &Row, index: usize) -> Option<Guard> {
        let (guard, series) = (
            Guard::read(self.guards.get(index)?),
            Series::read(self.series.get(index)?),
        );
        let (sensor, waited) = (usize::from(row.reading.sensor), series.waited);
        let watch = Watch::read(evidence.watches.get(sensor)?);
        // A logger that fails writes the same number into every column.
        let is_alike = scaled(row.reading.value, self.station.range(index)) == guard.seen;
        if !guard.holds(&series) || is_alike || watch.count + watch.pace == 0.0 {
            return None;
        }
        let (weights, _) = self.station.weights_of(sensor, model.rank())?;
        let (rates, slope) = (self.station.rates, model.whiten(sensor, row.size).slope);
        let block = 1 + rates.len();
        // What is left after a time of a series' level and its lags, which are all 1 after a step.
        let left = |series: usize, time: f32, features: &dyn Fn(usize) -> f32| {
            let rates = core::iter::once(0.0).chain(rates.iter().map(float));
            let terms = weights.iter().skip(series * block).zip(rates).enumerate();
            let term =
                |(place, (weight, rate))| float(weight) * features(place) * decay(rate * time);
            slope * terms.map(term).sum::<f32>()
        };
        let response = |series| left(series, 0.5 * (guard.lasted + waited), &|_| 1.0);

        // The features stand at the last value that was taken, and would have faded since.
        let features = &|place| at(self.features, index * block + place);
        let faded = left(index, waited, features) - left(index, 0.0, features);
        let moved = row.target() - faded - watch.level;

        let share = moved / (response(index) * (guard.seen - series.latest));
        let rows = larger(waited / *self.clocks.spacing, 1.0);
        let is_felt = |noise: f32, pace: f32, like: f32| {
            let otherwise = NOISE * noise + STEEPEST * (rows - 1.0) * pace;
            moved.abs() > otherwise && (1.0 / like..like).contains(&share)
        };
        // Without the jump, the sensor would move by its own pace, and by that of the series unseen.
        let passed = |(other, words)| Series::read(words).pace * response(other).abs();
        let pace = watch.pace + series.pace * response(index).abs();
        // A source that is switched off may move a noisy sensor by less than that in each row. But it
        // goes on doing so, by more than any series could.
        let may_be_off = guard.seen == -1.0 && rows > PATIENT_ROWS;
        let of_all = || self.series.iter().enumerate().map(passed).sum();
        (is_felt(watch.pace * sqrt(rows), pace, LIKE)
            || (may_be_off && is_felt(watch.pace, of_all(), CLOSELY_LIKE)))
        .then_some(guard)
    }
}
