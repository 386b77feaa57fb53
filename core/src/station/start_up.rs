//! Takes an unknown past out of a station's readings.
//!
//! The filters start as if the first row had stood for ever, and cross a gap on a straight line. What
//! really happened adds a transient to each sensor. Training finds a few decaying functions that
//! span those transients, and scales them so that their amplitudes have a unit prior against the noise.
//!
//! The amplitudes are further unknowns of the least-squares problem, and come first in its triangular
//! factor. Only their rows of that factor are kept here. A reading is rotated through those rows, and
//! what is left of it holds the parameters alone, with the amplitudes integrated out.

use super::filters::weighted_sum;
use super::history::History;
use crate::arithmetic::{copy, nth_row_mut, put, take};
use crate::factor::Factor;
use crate::model::Model;

impl History<'_> {
    /// Takes the start-up columns out of a sensor's row.
    /// The row counts as so many `readings`, and what is left of that number is returned. It is for
    /// the present time, unless the filters' shares hold the decays of another.
    #[inline(never)]
    pub(super) fn remove_past(
        &mut self,
        model: &Model,
        sensor: usize,
        is_other_time: bool,
        row: &mut [f32],
        readings: f32,
    ) -> f32 {
        let decays = if is_other_time {
            &*self.filters.shares
        } else {
            &*self.decays
        };
        let count = self.station.start_columns;
        let words = &mut self
            .start_up
            .get_mut(model.sensor_count()..)
            .unwrap_or_default();
        let longer = take(words, count + row.len());
        for column in 0..count {
            let first = (sensor * count + column) * decays.len();
            let weights = self.station.start_weights.get(first..).unwrap_or_default();
            put(longer, column, weighted_sum(weights, decays));
        }
        let cells = nth_row_mut(words, Factor::leading_len(count, longer.len()), sensor);
        let mut factor = Factor::leading(cells, longer.len());
        copy(longer.get_mut(count..).unwrap_or_default(), row);
        let left = factor.absorb(longer, readings);
        copy(row, longer.get(count..).unwrap_or_default());
        left
    }
}
