//! A simulated experiment that is run again and again.

use tinyeki_core::Model;
use tinyeki_core::protocol::Reading;
use tinyeki_firmware::standalone::Sensors;

use crate::process::{Process, ROUNDS};

/// How often each sensor is read in a round, where the model lists no times.
const TIMES: usize = 16;

pub struct Rounds<'a> {
    model: Model<'a>,
    round: u8,
    taken: usize,
    process: Process<'a>,
}

impl<'a> Rounds<'a> {
    pub fn new(model: Model<'a>) -> Self {
        Self {
            model,
            round: 0,
            taken: 0,
            process: Process::new(model),
        }
    }

    fn time(&self, index: usize) -> Option<f32> {
        let (mut listed, (start, end)) = (self.model.listed_times(), self.model.time_span());
        if listed.len() > 0 {
            return listed.nth(index);
        }
        (index < TIMES).then(|| start + (end - start) * (index as f32 + 0.5) / TIMES as f32)
    }
}

impl Sensors for Rounds<'_> {
    fn start_round(&mut self) -> bool {
        (self.round, self.taken) = (self.round + 1, 0);
        self.round <= ROUNDS && self.process.drift(self.round)
    }

    fn read(&mut self) -> Option<Reading> {
        let sensors = self.model.sensors_read();
        let (sensor, time) = (self.taken % sensors, self.time(self.taken / sensors)?);
        self.taken += 1;
        let value =
            (self.process).reading(sensor, |basis| self.model.basis(sensor, time, basis))?;
        Some(Reading {
            sensor: sensor as u8,
            time,
            value,
        })
    }
}
