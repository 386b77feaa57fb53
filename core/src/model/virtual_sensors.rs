//! Sensors that are never read, and only predicted. They are the model's last.

use super::checked::Model;
use super::format::{Section, float, words};

impl Model<'_> {
    /// The number of [`sensors`](Self::sensors) that give readings. Any after those are virtual:
    /// they can only be predicted.
    #[inline(never)]
    pub fn sensors_read(&self) -> usize {
        let virtuals = words(self.section(Section::Virtual)).len();
        self.sensor_count().saturating_sub(virtuals)
    }

    /// The standard deviation of the amplitudes of a virtual sensor's start-up columns, in its unit.
    pub(crate) fn start_amplitude(&self, sensor: usize) -> Option<f32> {
        let place = sensor.checked_sub(self.sensors_read())?;
        words(self.section(Section::Virtual)).get(place).map(float)
    }
}
