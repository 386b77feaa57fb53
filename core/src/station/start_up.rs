//! Takes an unknown past out of a station's readings.
//!
//! The filters start as if the first row had stood for ever, and cross a gap on a straight line. What
//! really happened adds a transient to each sensor. Training finds a few decaying functions that
//! span those transients, and scales them so that their amplitudes have a unit prior against the noise.
//!
//! The amplitudes are further unknowns of the least-squares problem, and come first in its triangular
//! factor. Only their rows of that factor are kept here. A reading is rotated through those rows, and
//! what is left of it holds the parameters alone, with the amplitudes integrated out.

use super::history::History;
use crate::arithmetic::{clear, copy, nth_row_mut, rows_mut, tail, tail_mut};
use crate::elementary::decay;
use crate::factor::Factor;
use crate::model::Model;
use crate::model::format::float;
use crate::time_update::Step;

impl History<'_> {
    /// Adds a sensor's start-up columns to `columns`, at so long after the unknown state.
    #[inline(never)]
    pub(super) fn start_columns(&self, sensor: usize, since: f32, columns: &mut [f32]) {
        let (rates, count) = (self.station.rates, self.station.start_columns);
        for (index, rate) in rates.iter().enumerate() {
            let left = decay(float(rate) * since);
            // The faster rates soon leave nothing.
            if left > 0.0 {
                let mut place = sensor * count * rates.len() + index;
                for column in columns.iter_mut().take(count) {
                    *column += self.station.start_weights.get(place).map_or(0.0, float) * left;
                    place += rates.len();
                }
            }
        }
    }

    /// Takes the start-up columns out of a sensor's row, at so long after the unknown state. The row counts
    /// as so many `readings`, and what is left of that number is returned.
    ///
    /// It works in the last words of `scratch`, and leaves zeros there.
    #[inline(never)]
    pub(super) fn remove_past(
        &mut self,
        model: &Model,
        (sensor, since): (usize, f32),
        row: &mut [f32],
        readings: f32,
        scratch: &mut [f32],
    ) -> f32 {
        let count = self.station.start_columns;
        let longer = tail_mut(scratch, scratch.len().wrapping_sub(count + row.len()));
        clear(longer);
        self.start_columns(sensor, since, longer);
        copy(tail_mut(longer, count), row);
        let words = tail_mut(self.start_up, model.sensor_count());
        let cells = nth_row_mut(words, Factor::leading_len(count, longer.len()), sensor);
        let left = Factor::leading(cells, longer.len()).absorb(longer, readings);
        copy(row, tail(longer, count));
        clear(longer);
        left
    }

    /// Whether an unknown state still shows in the readings.
    pub fn is_starting(&self) -> bool {
        *self.clocks.remaining > 0.0
    }

    /// Carries a drift's `step`, which has passed the factor's rows, on through each sensor's start-up rows.
    #[inline(never)]
    pub fn loosen_start_up(&mut self, model: &Model, step: &Step, row: &mut [f32]) {
        let count = self.station.start_columns;
        let width = count + model.columns() + 1;
        let sensors = if self.is_starting() {
            model.sensor_count()
        } else {
            0
        };
        let words = tail_mut(self.start_up, model.sensor_count());
        for cells in rows_mut(words, Factor::leading_len(count, width)).take(sensors) {
            let mut own = Step::new(
                step.direction,
                count + step.first,
                step.variance,
                nth_row_mut(row, width, 0),
            );
            copy(tail_mut(own.row, count), step.row);
            Factor::leading(cells, width).loosen(&mut own);
        }
    }
}
