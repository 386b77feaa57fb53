//! The readings that a report draws: all of a short log, and the outline of a long one, in flat memory.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::readings::Reading;

/// The stretches of time over all sensors. Each keeps up to three readings.
const STRETCHES: usize = 900;
/// A sensor has no fewer stretches than the first, and no more than the second.
const PER_SENSOR: (usize, usize) = (12, 200);

pub(super) struct Sample {
    /// Each sensor's times and values.
    sensors: Vec<Vec<[f64; 2]>>,
    stretches: usize,
    is_thinned: bool,
}

impl Sample {
    pub fn new(sensors: usize) -> Self {
        let stretches = (STRETCHES / sensors).clamp(PER_SENSOR.0, PER_SENSOR.1);
        Self {
            sensors: vec![Vec::new(); sensors],
            stretches,
            is_thinned: false,
        }
    }

    pub fn add(&mut self, reading: Reading) {
        let kept = &mut self.sensors[reading.sensor];
        kept.push([reading.time, reading.value]);
        if kept.len() >= 16 * self.stretches {
            thin(kept, self.stretches);
            self.is_thinned = true;
        }
    }

    /// Drops a sensor's readings of one value, as the core has it.
    pub fn drop_value(&mut self, sensor: usize, value: f32) {
        if let Some(kept) = self.sensors.get_mut(sensor) {
            kept.retain(|reading| reading[1] as f32 != value);
        }
    }

    /// Each sensor's readings, by time, and whether any were dropped.
    pub fn finish(&mut self) -> (&[Vec<[f64; 2]>], bool) {
        self.is_thinned |= self
            .sensors
            .iter()
            .any(|kept| kept.len() > 6 * self.stretches);
        for kept in &mut self.sensors {
            if self.is_thinned && kept.len() > 3 * self.stretches {
                thin(kept, self.stretches);
            }
            kept.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        (&self.sensors, self.is_thinned)
    }
}

/// Keeps the least and the greatest reading of each stretch of time, so that a spike stays, and one
/// by lot. The stretches are partly even and partly geometric, to suit either kind of axis.
fn thin(kept: &mut Vec<[f64; 2]>, stretches: usize) {
    kept.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (first, last) = (kept[0][0], kept[kept.len() - 1][0]);
    let least = kept
        .iter()
        .map(|reading| reading[0])
        .find(|&time| time > 0.0)
        .unwrap_or(1.0);
    let stretch = |&[time, _]: &[f64; 2]| {
        let even = (time - first) / (last - first);
        let geometric = (time.max(least) / least).ln() / (last / least).ln();
        // Where all times are one, a share is NaN, and `max` makes it 0.
        ((0.7 * even.max(0.0) + 0.3 * geometric.max(0.0)) * (stretches - 1) as f64) as usize
    };
    let outline = kept
        .chunk_by(|a, b| stretch(a) == stretch(b))
        .flat_map(|readings| {
            let mut chosen = [readings[0]; 3];
            for &reading in readings {
                if lot(reading) < lot(chosen[0]) {
                    chosen[0] = reading;
                }
                if reading[1] < chosen[1][1] {
                    chosen[1] = reading;
                } else if reading[1] > chosen[2][1] {
                    chosen[2] = reading;
                }
            }
            chosen.sort_by(|a, b| a[0].total_cmp(&b[0]));
            chosen
        });
    *kept = outline.collect();
    kept.dedup();
}

/// A number that looks random and stays with its reading, so that thinning again draws the same.
fn lot(reading: [f64; 2]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(reading.map(f64::to_bits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_readings_keep_their_spike_and_their_start() {
        let mut sample = Sample::new(1);
        for index in 1..=1_000_000 {
            let value = if index == 654_321 {
                9.0
            } else {
                f64::from(index).sin()
            };
            sample.add(Reading {
                sensor: 0,
                time: index.into(),
                value,
            });
            assert!(sample.sensors[0].len() <= 3200);
        }
        let kept = &sample.finish().0[0];
        assert!(kept.len() <= 600 && kept.contains(&[654_321.0, 9.0]));
        for decade in [1.0, 1e1, 1e2, 1e3, 1e4, 1e5] {
            assert!(
                kept.iter()
                    .filter(|reading| (decade..10.0 * decade).contains(&reading[0]))
                    .count()
                    >= 8
            );
        }
    }
}
