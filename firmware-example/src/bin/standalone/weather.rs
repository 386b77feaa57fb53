//! A simulated station, under a made-up daily cycle.

use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::{Error, Estimator, Model, Settings};
use tinyeki_firmware::station::Instruments;

use super::process::{Process, ROUNDS};

/// A day of rows that are ten minutes apart. Here they are the model's `step` apart.
pub const ROWS_A_DAY: u16 = 144;

pub struct Weather<'a> {
    model: Model<'a>,
    process: Process<'a>,
    /// Carries the state of the process. It takes no readings.
    state: Estimator<'a>,
    rows: u16,
    values: [f32; MAX_SERIES],
}

impl<'a> Weather<'a> {
    pub fn new(model: Model<'a>, workspace: &'a mut [f32]) -> Result<Self, Error> {
        Ok(Self {
            model,
            process: Process::new(model),
            state: Estimator::new(&model, workspace, Settings::default())?,
            rows: 0,
            values: [0.0; MAX_SERIES],
        })
    }
}

impl Instruments for Weather<'_> {
    fn next_row(&mut self) -> Option<f32> {
        // The first row is at time 0, and each day ends with its row at midnight.
        let step = if self.rows == 0 {
            0.0
        } else {
            self.model.step()
        };
        let (day, row) = (
            self.rows.div_ceil(ROWS_A_DAY).max(1) as u8,
            self.rows % ROWS_A_DAY,
        );
        self.rows += 1;
        if row <= 1 && !(day <= ROUNDS && self.process.drift(day)) {
            return None;
        }
        // Two arcs of a parabola make a wave. Each further series swings a quarter as much.
        let phase = 2.0 * f32::from(row) / f32::from(ROWS_A_DAY) - 1.0;
        let (mut wave, mut count) = (0.4 * phase * (1.0 - phase.abs()), 0);
        for (value, series) in self.values.iter_mut().zip(self.model.measured()) {
            let [lower, upper] = series.range;
            *value = lower + (0.45 + wave) * (upper - lower);
            (wave, count) = (0.25 * wave, count + 1);
        }
        self.state.measure(step, &self.values[..count]).ok()?;
        Some(step)
    }

    fn measured(&mut self, series: usize) -> f32 {
        self.values[series]
    }

    fn reading(&mut self, sensor: usize) -> Option<f32> {
        (self.process).reading(sensor, |basis| self.state.basis_now(sensor, basis))
    }
}
