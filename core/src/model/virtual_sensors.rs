//! Sensors that are never read, and only predicted. They are the model's last.

use super::checked::Model;
use super::format::{Section, words};

impl Model<'_> {
    /// The number of [`sensors`](Self::sensors) that give readings. Any after those are virtual:
    /// they can only be predicted.
    #[inline(never)]
    pub fn sensors_read(&self) -> usize {
        let virtuals = words(self.section(Section::Virtual)).len();
        self.sensor_count().saturating_sub(virtuals)
    }
}
