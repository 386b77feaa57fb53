//! Estimates on a board.

use std::path::Path;

use tinyeki_core::protocol::{BATCH, Reading, Request, Response};
use tinyeki_core::{Model, ParameterEstimate, Settings, Summary, Warning};

use super::failure::{Failure, RESTARTS, unexpected};
use super::link::Link;
use super::spec::{Device, Place};
use crate::{Error, Result};

/// Up to this many readings are kept, to be sent again if the board is reset. That is nearly a
/// minute of the line. Beyond it memory stays flat, and a reset is an error.
const KEPT_READINGS: usize = 1 << 16;

/// More answers than any run gives: it counts its steps in 16 bits, and has a few hundred results.
const MAX_ANSWERS: usize = 1 << 17;

/// A board that holds a given model. It can make any number of estimates, one after another.
pub struct Board {
    device: Device,
    link: Link,
    name: String,
    checksum: u32,
    parameters: usize,
    estimate: Option<Pending>,
}

/// What a board estimated.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The status and the fit.
    pub summary: Summary,
    /// The parameters, in the model's order.
    pub parameters: Vec<ParameterEstimate>,
    /// What the checks on the fit found.
    pub warnings: Vec<Warning>,
    /// What it cost.
    pub usage: Usage,
}

/// What a board measured of an estimate: taking in the readings and running, but not the serial line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The board's name.
    pub board: String,
    /// The instructions executed. Only an emulator that was started for this estimate counts them.
    pub instructions: Option<u64>,
    /// The time on the board's timer. On the example's two real chips it counts processor cycles.
    pub ticks: u64,
    /// The estimator, the workspace that this model needs, and the peak stack.
    pub ram_bytes: usize,
}

/// An estimate under way.
struct Pending {
    settings: Settings,
    /// The readings since the first `dropped`.
    kept: Vec<Reading>,
    dropped: usize,
    /// How many of `kept` the board has.
    sent: usize,
    restarts: u32,
}

type Attempt<T> = std::result::Result<T, Failure>;

impl Board {
    /// Starts an emulated board with `model`, or checks that the board on a port holds it.
    ///
    /// `firmware` is the ELF file to emulate. By default it is the one that
    /// `firmware-example/build` made.
    pub fn connect(device: &Device, firmware: Option<&Path>, model: &Model) -> Result<Self> {
        let connect = || {
            let mut link = Link::open(device, firmware, Some(model.as_bytes()))?;
            let info = link.hello()?;
            let cause = match info.checksum {
                Ok(held) if held == model.checksum() => return Ok((link, info)),
                Ok(_) => "the board holds another model".to_owned(),
                Err(error) => format!("the board holds no model that it can use ({error})"),
            };
            let remedy = format!("send this one with `tinyeki flash MODEL --device {device}`");
            Err(Error::new(cause).remedy(remedy))
        };
        let (link, info) = connect().map_err(|error| error.in_file(device.to_string()))?;
        Ok(Self {
            device: device.clone(),
            link,
            name: info.board.as_str().to_owned(),
            checksum: model.checksum(),
            parameters: model.parameters().count(),
            estimate: None,
        })
    }

    /// Starts an estimate, and drops any that is under way.
    pub fn begin(&mut self, settings: Settings) -> Result<()> {
        self.estimate = None;
        let mut estimate = Pending {
            settings,
            kept: Vec::new(),
            dropped: 0,
            sent: 0,
            restarts: 0,
        };
        let started = self.start(&mut estimate);
        started.map_err(|failure| self.explain(failure))?;
        self.estimate = Some(estimate);
        Ok(())
    }

    /// Adds a reading. Readings go in batches, so the error for one that the board refuses may come
    /// from a later call. Any error ends the estimate.
    pub fn observe(&mut self, sensor: usize, time: f32, value: f32) -> Result<()> {
        let mut estimate = self.estimate.take().ok_or_else(not_begun)?;
        let no_sensor = |_| Error::new(format!("the model has no sensor {sensor}"));
        estimate.kept.push(Reading {
            sensor: sensor.try_into().map_err(no_sensor)?,
            time,
            value,
        });
        if estimate.kept.len() - estimate.sent == BATCH {
            self.despite_resets(&mut estimate, Self::send_readings)?;
        }
        if estimate.sent >= KEPT_READINGS {
            estimate.dropped += estimate.kept.drain(..estimate.sent).len();
            estimate.sent = 0;
        }
        self.estimate = Some(estimate);
        Ok(())
    }

    /// Runs the estimate to its end.
    pub fn finish(&mut self) -> Result<Outcome> {
        let mut estimate = self.estimate.take().ok_or_else(not_begun)?;
        self.despite_resets(&mut estimate, Self::run)
    }

    fn despite_resets<T>(
        &mut self,
        estimate: &mut Pending,
        work: fn(&mut Self, &mut Pending) -> Attempt<T>,
    ) -> Result<T> {
        let mut attempt = work(self, estimate);
        while matches!(attempt, Err(Failure::Reset))
            && estimate.dropped == 0
            && estimate.restarts < RESTARTS
        {
            estimate.restarts += 1;
            attempt = self.start(estimate).and_then(|()| work(self, estimate));
        }
        attempt.map_err(|failure| self.explain(failure))
    }

    fn explain(&self, failure: Failure) -> Error {
        Error::from(failure).in_file(self.device.to_string())
    }

    fn start(&mut self, estimate: &mut Pending) -> Attempt<()> {
        estimate.sent = 0;
        self.link.tell(&Request::Begin {
            checksum: self.checksum,
            settings: estimate.settings,
        })
    }

    fn send_readings(&mut self, estimate: &mut Pending) -> Attempt<()> {
        for batch in estimate.kept[estimate.sent..].chunks(BATCH) {
            self.link.tell(&Request::Observe {
                first: (estimate.dropped + estimate.sent) as u32,
                readings: batch.iter().copied().collect(),
            })?;
            estimate.sent += batch.len();
        }
        Ok(())
    }

    fn run(&mut self, estimate: &mut Pending) -> Attempt<Outcome> {
        self.send_readings(estimate)?;
        let readings = (estimate.dropped + estimate.sent) as u32;
        let mut request = Request::Run { readings };
        let (mut summary, mut parameters, mut warnings) = (None, Vec::new(), Vec::new());
        for _ in 0..MAX_ANSWERS {
            match (self.link.ask(&request)?, summary) {
                (Response::Running, None) => {}
                (Response::Summary(sent), None) => summary = Some(sent),
                (Response::Parameter(parameter), Some(_)) => parameters.push(parameter),
                (Response::Warning(warning), Some(_)) => warnings.push(warning),
                (Response::Usage { ticks, ram_bytes }, Some(summary))
                    if parameters.len() == self.parameters =>
                {
                    return Ok(Outcome {
                        summary,
                        parameters,
                        warnings,
                        usage: self.usage(ticks, ram_bytes),
                    });
                }
                (other, _) => return Err(unexpected(&other)),
            }
            request = Request::Next;
        }
        Err(Error::new("the board's estimate does not end").into())
    }

    fn usage(&self, ticks: u64, ram_bytes: u32) -> Usage {
        let instructions = match self.device.0 {
            Place::Emulator(machine) => Some(ticks.saturating_mul(1000) / machine.timer_mhz),
            Place::Port { .. } => None,
        };
        Usage {
            board: self.name.clone(),
            instructions,
            ticks,
            ram_bytes: ram_bytes as usize,
        }
    }
}

fn not_begun() -> Error {
    Error::new("no estimate is under way on the board").remedy("call `begin` first")
}
