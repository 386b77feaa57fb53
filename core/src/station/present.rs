//! What is known of a station's state at its latest row.

use super::history::History;
use super::series::Series;
use crate::arithmetic::{clear, square, squares, take};
use crate::model::Model;

impl History<'_> {
    /// Whether the row had a sound value for each series.
    pub fn is_up_to_date(&self) -> bool {
        (self.series.iter()).all(|words| Series::read(words).is_up_to_date())
    }

    /// Whether it is the first row after an unknown start or a gap.
    pub fn has_just_lost_its_state(&self) -> bool {
        *self.clocks.remaining > 0.0 && self.time_since_start() == 0.0
    }

    /// The variance that the unknown past leaves in a sensor's reading, if that can be told.
    pub fn variance_of_the_past(
        &self,
        model: &Model,
        sensor: usize,
        mut scratch: &mut [f32],
    ) -> Option<f32> {
        if !self.is_up_to_date() {
            return None;
        }
        if *self.clocks.remaining <= 0.0 {
            return Some(0.0);
        }
        let columns = take(&mut scratch, self.station.start_columns);
        clear(columns);
        self.start_columns(sensor, self.time_since_start(), columns);
        Some(square(model.start_amplitude(sensor)?) * squares(columns))
    }
}
