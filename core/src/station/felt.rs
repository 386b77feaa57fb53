//! Asks the sensors whether a jump of a series was real.
//!
//! A pump that stops reads 0 for hours, just as a failed thermometer does. Only the sensors can tell the
//! two apart. The model's mean response says roughly how far a real jump would have moved a sensor by
//! now. If the sensor has moved that way, by more than it could have otherwise, the value is released.

use super::guard::Guard;
use super::history::History;
use super::measuring::scaled;
use super::series::Series;
use crate::arithmetic::{larger, nth_row};
use crate::elementary::{decay, sqrt};
use crate::evidence::{Evidence, Watch};
use crate::model::Model;
use crate::model::format::float;
use crate::row::Row;

/// The true response may be this many times the prior's mean one, or so small a share of it.
const LIKE: f32 = 8.0;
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
        let sensor = usize::from(row.reading.sensor);
        let watch = Watch::read(evidence.watches.get(sensor)?);
        // A logger that fails writes the same number into every column.
        let is_alike = scaled(row.reading.value, self.station.range(index)) == guard.seen;
        if !guard.holds(&series) || is_alike || watch.count + watch.pace == 0.0 {
            return None;
        }
        let (rates, (weights, _)) = (
            self.station.rates,
            self.station.weights_of(sensor, model.rank())?,
        );
        let (block, slope) = (1 + rates.len(), model.whiten(sensor, row.size).slope);
        let (steady, of_lags) = weights.get(index * block..)?.split_first()?;
        let (_, lags) = nth_row(self.features, block, index).split_first()?;

        // The features stand at the last value that was taken, and would have faded since.
        let (mut response, mut faded) = (float(steady), 0.0);
        let since_the_jump = 0.5 * (guard.lasted + series.waited);
        for ((weight, rate), lag) in of_lags.iter().zip(rates).zip(lags) {
            response += float(weight) * decay(float(rate) * since_the_jump);
            faded += float(weight) * lag * (decay(float(rate) * series.waited) - 1.0);
        }
        let moved = row.target() - slope * faded - watch.level;
        let rows = larger(series.waited / *self.clocks.spacing, 1.0);
        let unseen = watch.pace + (slope * response * series.pace).abs();
        let otherwise = NOISE * watch.pace * sqrt(rows) + STEEPEST * (rows - 1.0) * unseen;
        let share = moved / (slope * response * (guard.seen - series.latest));
        (moved.abs() > otherwise && (1.0 / LIKE..LIKE).contains(&share)).then_some(guard)
    }
}
