//! Moves a station from row to row of its log, and makes its readings' rows.

use super::filters::{weighted_sum, weighted_sums};
use super::history::History;
use super::series::Series;
use super::spacing::Spacing;
use crate::arithmetic::{add_carrying, is_finite, put, take};
use crate::error::Error;
use crate::evidence::{Conditions, Evidence};
use crate::model::Model;
use crate::model::format::float;
use crate::model::station::Station;
use crate::row::{Reading, Row, Rows};

/// A row that the start-up columns leave less than this share of its weight has mostly served to
/// find them. It would count as a reading without showing the noise, so it is left out.
const TELLING_SHARE: f32 = 0.1;
/// The age is a sum of rounded intervals, so it may miss the ends of a range by this share.
const AGE_TOLERANCE: f32 = 1e-5;

impl History<'_> {
    /// Moves on to the next row.
    pub fn measure(
        &mut self,
        conditions: &mut Conditions,
        elapsed: f32,
        values: &[f32],
    ) -> Result<(), Error> {
        let Station {
            start_is_known,
            series,
            ..
        } = self.station;
        if values.len() != series.len() {
            return Err(Error::WrongShape);
        }
        if elapsed < 0.0 || !is_finite(elapsed) {
            return Err(Error::InvalidInterval);
        }
        self.begin(conditions);
        let is_first = !core::mem::replace(&mut self.course.has_row, true);
        let is_interrupted = core::mem::take(&mut self.course.is_interrupted) && !is_first;
        let mut spacing = Spacing(*self.clocks.spacing);
        add_carrying(self.clocks.age, self.clocks.age_carry, elapsed);

        // A long first interval may be a gap. Taking it as one costs an unknown start nothing.
        let is_doubtful = spacing.0 == 0.0 && !Spacing(self.station.step()).bridges(elapsed, false);
        let mut is_lost = is_interrupted || (is_doubtful && !start_is_known);
        let mut features = &mut *self.features;
        conditions.has_gap |= is_interrupted;
        conditions.is_still = !start_is_known;
        let all = self.series.iter_mut().zip(series).zip(values);
        for (index, ((words, [lower, upper, hold]), &value)) in (0..=u8::MAX).zip(all) {
            let mut series = Series::edit(words);
            let block = take(&mut features, 1 + self.filters.rates.len());
            let (lower, upper, hold) = (float(lower), float(upper), float(hold) != 0.0);
            *series.waited += elapsed;
            let is_gap = series.has_begun() && !spacing.bridges(*series.waited, hold);
            conditions.has_gap |= is_gap;
            if lower <= value && value <= upper {
                is_lost |= is_gap || !(series.has_begun() || start_is_known);
                let value = ((value - lower) - (upper - value)) / (upper - lower);
                series.take(value, hold, start_is_known, &mut self.filters, block);
            } else if !value.is_nan() {
                conditions.out_of_range = Some(index);
            }
            conditions.is_still &= series.is_still();
        }
        // What the problem itself gives acts as one more series, which steps to 1 at time 0.
        if let [one, lags @ ..] = features {
            self.filters.advance(lags, elapsed, 1.0 - *one, 0.0);
            *one = 1.0;
        }

        if is_lost {
            *self.clocks.remaining = self.station.memory();
            self.decays.fill(1.0);
            self.clear_start_up();
        } else if *self.clocks.remaining > 0.0 {
            *self.clocks.remaining -= elapsed;
            self.filters.advance(self.decays, elapsed, 0.0, 0.0);
        }
        if !(is_first || is_interrupted) {
            spacing.note(elapsed, self.station.step());
            *self.clocks.spacing = spacing.0;
        }
        Ok(())
    }

    /// Takes a reading at the latest row. `carries` is asked for once the reading is known to be sound.
    pub fn observe<'c>(
        &mut self,
        rows: &mut Rows,
        evidence: &mut Evidence,
        (sensor, value): (u8, f32),
        carries: impl FnOnce() -> &'c mut [f32],
    ) -> Result<(), Error> {
        let (model, time) = (rows.model, *self.clocks.age);
        self.basis(model, sensor.into(), rows.basis())?;
        let row = rows.finish(Reading {
            sensor,
            time,
            value,
        })?;
        let [first, last] = model.span;
        if time < first * (1.0 - AGE_TOLERANCE) || time * (1.0 - AGE_TOLERANCE) > last {
            return Err(Error::TimeNotCovered);
        }

        let carries = carries();
        self.begin(&mut evidence.record.conditions);
        let is_starting = *self.clocks.remaining > 0.0;
        let is_early = is_starting && self.time_since_start() < self.station.wait();
        let is_behind = |words| !Series::edit(words).is_up_to_date();
        if !(is_early || self.series.iter_mut().any(is_behind)) {
            // A reading follows the measured series, which the mean response mostly explains. The row of
            // one that is released is gone, and there are enough without it.
            if !evidence.screen(&row, row.target()).is_passed {
                return Ok(());
            }
            let mut left = 1.0;
            if is_starting {
                self.course.has_start = true;
                put(self.start_up, sensor.into(), row.weight);
                left = self.remove_past(model, sensor.into(), false, row.entries, 1.0);
            }
            if left > TELLING_SHARE {
                evidence.take(
                    Row {
                        weight: left * row.weight,
                        ..row
                    },
                    carries,
                );
                evidence.record.conditions.is_stale = false;
                return Ok(());
            }
        }
        // An estimate from such readings alone is the prior.
        let unused = &mut evidence.record.conditions.unused;
        *unused = unused.saturating_add(1);
        Ok(())
    }

    /// Writes the mean and the basis of a sensor's reading.
    pub fn basis(&self, model: &Model, sensor: usize, values: &mut [f32]) -> Result<(), Error> {
        if sensor >= model.sensor_count() {
            return Err(Error::UnknownSensor);
        }
        let count = self.features.len();
        let weights = self
            .station
            .weights
            .get(sensor * count * (1 + model.rank())..);
        let (Some((of_mean, of_basis)), [mean, basis @ ..]) =
            (weights.and_then(|all| all.split_at_checked(count)), values)
        else {
            return Err(Error::WrongShape);
        };
        *mean = weighted_sum(of_mean, self.features);
        weighted_sums(of_basis, self.features, basis);
        Ok(())
    }

    /// Starts the sums that go with the readings afresh, once those have been forgotten.
    #[inline(never)]
    fn begin(&mut self, conditions: &mut Conditions) {
        if !core::mem::replace(&mut self.course.is_begun, true) {
            (conditions.is_stale, conditions.are_rows_inexact) = (true, true);
            self.clear_start_up();
            (self.series.iter_mut()).for_each(|words| Series::edit(words).forget());
        }
    }
}
