//! A model's mean and basis at each row of a log, by the core's own filters.

use tinyeki_core::{Estimator, Model, Settings};

use crate::estimate::Row;
use crate::{Error, Result};

pub(crate) struct Bases<'b> {
    pub model: Model<'b>,
    pub rows: &'b [Row],
    pub sensors: usize,
    /// `rows × sensors × (1 + rank)`.
    numbers: Vec<f32>,
    /// What is known at each row.
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The model does not cover the time, or a measured value is missing.
    Unknown,
    Known,
    /// The filters lack what happened before this row: it follows an unknown start or a gap.
    Restarted,
}

impl<'b> Bases<'b> {
    /// `rows` are in order of time. A station's row with no values at all is one that the log left blank.
    pub fn new(model: Model<'b>, rows: &'b [Row]) -> Result<Self> {
        let (sensors, width) = (model.sensors().count(), 1 + model.rank());
        let mut workspace = vec![0.0; model.workspace_len(&Settings::default())];
        let mut estimator =
            Estimator::new(&model, &mut workspace, Settings::default()).map_err(Error::new)?;
        let mut numbers = vec![0.0; rows.len() * sensors * width];
        let mut states = vec![State::Unknown; rows.len()];
        let (mut last, mut is_restarted) = (None, false);
        let all = rows.iter().zip(numbers.chunks_mut(sensors * width));
        for ((row, numbers), state) in all.zip(&mut states) {
            let mut of_sensors = numbers.chunks_mut(width).enumerate();
            if !model.is_station() {
                if of_sensors.all(|(sensor, it)| model.basis(sensor, row.time as f32, it).is_ok()) {
                    *state = State::Known;
                }
            } else if !row.values.is_empty() && (row.time >= 0.0 || !model.start_is_known()) {
                let elapsed = row.elapsed_since(&mut last);
                (estimator.measure(elapsed, &row.values)).map_err(Error::new)?;
                // The readings tell a real jump of a series from a fault. One that is refused tells nothing.
                for &(sensor, value) in &row.readings {
                    estimator.observe_now(sensor, value).ok();
                }
                is_restarted |= estimator.has_just_lost_its_state();
                if estimator.has_all_values()
                    && row.time as f32 <= model.time_span().1
                    && of_sensors.all(|(sensor, it)| estimator.basis_now(sensor, it).is_ok())
                {
                    *state = match std::mem::take(&mut is_restarted) {
                        true => State::Restarted,
                        false => State::Known,
                    };
                }
            }
        }
        let mut bases = Self {
            model,
            rows,
            sensors,
            numbers,
            states,
        };
        if model.is_station() {
            bases.bridge();
        }
        Ok(bases)
    }

    /// Draws straight lines across the missing rows that the filters have bridged too.
    fn bridge(&mut self) {
        let width = self.sensors * (1 + self.model.rank());
        let mut known = None;
        for row in 0..self.rows.len() {
            if self.states[row] == State::Unknown {
                continue;
            }
            let Some(before) = known.replace(row).filter(|_| !self.restarts(row)) else {
                continue;
            };
            let time = |row: usize| self.rows[row].time - self.rows[before].time;
            for between in before + 1..row {
                let share = (time(between) / time(row)) as f32;
                for place in 0..width {
                    let [from, to] = [before, row].map(|row| self.numbers[row * width + place]);
                    self.numbers[between * width + place] = from + share * (to - from);
                }
                self.states[between] = State::Known;
            }
        }
    }

    /// The mean and then the basis of a sensor's reading, if the row has them.
    pub fn of(&self, row: usize, sensor: usize) -> Option<&[f32]> {
        let width = 1 + self.model.rank();
        let numbers = &self.numbers[(row * self.sensors + sensor) * width..][..width];
        (self.states[row] != State::Unknown).then_some(numbers)
    }

    /// Whether what happened before this row is unknown.
    pub fn restarts(&self, row: usize) -> bool {
        self.states[row] == State::Restarted
    }

    /// The latest row up to this one that [`restarts`](Self::restarts).
    pub fn latest_restart(&self, row: usize) -> Option<usize> {
        (0..=row).rfind(|&row| self.restarts(row))
    }
}
