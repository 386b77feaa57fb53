//! Makes the rows of a station's readings.

use super::filters::{weighted_sum, weighted_sums};
use super::history::History;
use super::layout::shares_in_scratch;
use super::series::Series;
use crate::arithmetic::{put, take};
use crate::error::Error;
use crate::evidence::Evidence;
use crate::model::Model;
use crate::row::{Reading, Row, Rows};

/// A row that the start-up columns leave less than this share of its weight has mostly served to
/// find them. It would count as a reading without showing the noise, so it is left out.
const TELLING_SHARE: f32 = 0.1;
/// The age is a sum of rounded intervals, so it may miss the ends of a range by this share.
const AGE_TOLERANCE: f32 = 1e-5;

impl History<'_> {
    /// Takes a reading at the latest row. `scratch` is asked for once the reading is known to be sound.
    pub fn observe<'c>(
        &mut self,
        rows: &mut Rows,
        evidence: &mut Evidence,
        (sensor, value): (u8, f32),
        scratch: impl FnOnce() -> &'c mut [f32],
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

        let mut scratch = scratch();
        let len = scratch.len().wrapping_sub(shares_in_scratch(&self.station));
        let carries = take(&mut scratch, len);
        self.begin(&mut evidence.record.conditions);
        let is_starting = *self.clocks.remaining > 0.0;
        let is_early = is_starting && self.time_since_start() < self.station.wait();
        if !self
            .series
            .iter()
            .all(|it| Series::read(it).is_up_to_date())
        {
            self.release_if_felt(model, evidence, &row, scratch);
        } else if !is_early {
            // A reading follows the measured series, which the mean response mostly explains. The row of
            // one that is released is gone, and there are enough without it.
            if !evidence.screen(&row, row.target()).is_passed {
                return Ok(());
            }
            let mut left = 1.0;
            if is_starting {
                self.course.has_start = true;
                put(self.start_up, sensor.into(), row.weight);
                let place = (sensor.into(), self.time_since_start());
                left = self.remove_past(model, place, row.entries, 1.0, carries);
            }
            // A drift may leave a row only a tenth of its weight by itself.
            if left > TELLING_SHARE || (model.has_drift() && left > TELLING_SHARE * TELLING_SHARE) {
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
        let (Some((of_mean, of_basis)), [mean, basis @ ..]) =
            (self.station.weights_of(sensor, model.rank()), values)
        else {
            return Err(Error::WrongShape);
        };
        *mean = weighted_sum(of_mean, self.features);
        weighted_sums(of_basis, self.features, basis);
        Ok(())
    }
}
