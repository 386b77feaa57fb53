//! Estimates on a board.

use std::path::Path;

use tinyeki_core::protocol::{BATCH, Entry, Reading, Request, Response};
use tinyeki_core::{Error as Refusal, Model, Settings};

use super::failure::{Failure, RESTARTS, too_old, unexpected};
use super::link::Link;
use super::older::{version, without_labels};
use super::outcome::{Outcome, Usage};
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
    is_station: bool,
    /// What each estimate starts with.
    constants: Vec<(usize, f32)>,
    has_drift: bool,
    estimate: Option<Pending>,
}

/// An estimate under way.
struct Pending {
    settings: Settings,
    /// The items since the first `dropped`.
    kept: Vec<Item>,
    dropped: usize,
    /// How many of `kept` the board has.
    sent: usize,
    restarts: u32,
}

/// What a board is sent. All items of one estimate are of one kind.
#[derive(Clone, Copy)]
enum Item {
    Timed(Reading),
    Logged(Entry),
}

type Attempt<T> = std::result::Result<T, Failure>;

impl Board {
    /// Starts an emulated board with `model`, or checks that the board on a port holds it.
    ///
    /// `firmware` is the ELF file to emulate. By default it is the one that
    /// `firmware-example/build` made.
    pub fn connect(device: &Device, firmware: Option<&Path>, model: &Model) -> Result<Self> {
        let connect = || {
            let plain = without_labels(model)?;
            let mut link = Link::open(device, firmware, Some(plain.bytes()))?;
            let info = link.hello()?;
            let cause = match info.checksum {
                // A probe writes the file as it is.
                Ok(held) if [model.checksum(), plain.model().checksum()].contains(&held) => {
                    return Ok((link, info.board, held));
                }
                Err(Refusal::NewerVersion { found }) if version(&plain) >= found => {
                    return Err(too_old(version(&plain)));
                }
                Err(Refusal::NewerVersion { .. }) => "the board cannot read its model".to_owned(),
                Ok(_) => "the board holds another model".to_owned(),
                Err(error) => format!("the board holds no model that it can use ({error})"),
            };
            let remedy = format!("send this one with `tinyeki flash MODEL --device {device}`");
            Err(Error::new(cause).remedy(remedy))
        };
        let (link, name, checksum) =
            connect().map_err(|error| error.in_file(device.to_string()))?;
        Ok(Self {
            device: device.clone(),
            link,
            name: name.as_str().to_owned(),
            checksum,
            parameters: model.parameters().count(),
            is_station: model.is_station(),
            constants: Vec::new(),
            has_drift: model.has_drift(),
            estimate: None,
        })
    }

    /// Gives the index and the value of each constant that is set from the next [`begin`](Self::begin) on.
    pub fn set_constants(&mut self, constants: &[(usize, f32)]) {
        self.constants = constants.to_vec();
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
        let Ok(sensor) = sensor.try_into() else {
            self.estimate = None;
            return Err(Error::new(format!("the model has no sensor {sensor}")));
        };
        self.add(Item::Timed(Reading {
            sensor,
            time,
            value,
        }))
    }

    /// Adds to a station's log, in batches as [`observe`](Self::observe) does.
    pub fn log(&mut self, entry: Entry) -> Result<()> {
        self.add(Item::Logged(entry))
    }

    fn add(&mut self, item: Item) -> Result<()> {
        let mut estimate = self.estimate.take().ok_or_else(not_begun)?;
        match (item, self.is_station) {
            (Item::Timed(_), true) => return Err(Error::new(Refusal::IsAStation)),
            (Item::Logged(_), false) => return Err(Error::new(Refusal::NotAStation)),
            _ => estimate.kept.push(item),
        }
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

    /// Runs the estimate to its end. A station keeps its state, even if it had no readings to
    /// estimate from, so its log may go on to another estimate. Its usage counts from the start. The same
    /// holds for any model that has a drift.
    pub fn finish(&mut self) -> Result<Outcome> {
        let mut estimate = self.estimate.take().ok_or_else(not_begun)?;
        let outcome = self.despite_resets(&mut estimate, Self::run)?;
        self.estimate = (self.is_station || self.has_drift).then_some(estimate);
        outcome.ok_or_else(|| self.explain(Failure::NoReadings))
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
        let (checksum, settings) = (self.checksum, estimate.settings);
        self.link.tell(&match settings.max_evaluations {
            None => Request::Begin { checksum, settings },
            Some(max_evaluations) => Request::BeginWithin {
                checksum,
                settings,
                max_evaluations,
            },
        })?;
        self.constants.iter().try_for_each(|&(index, value)| {
            // No model has so many, so the board refuses an index that is too large.
            let constant = index.try_into().unwrap_or(u8::MAX);
            self.link.tell(&Request::SetConstant { constant, value })
        })
    }

    fn send_readings(&mut self, estimate: &mut Pending) -> Attempt<()> {
        for batch in estimate.kept[estimate.sent..].chunks(BATCH) {
            let first = (estimate.dropped + estimate.sent) as u32;
            self.link.tell(&request(first, batch))?;
            estimate.sent += batch.len();
        }
        Ok(())
    }

    /// Gives `None` if there are no readings.
    fn run(&mut self, estimate: &mut Pending) -> Attempt<Option<Outcome>> {
        self.send_readings(estimate)?;
        let readings = (estimate.dropped + estimate.sent) as u32;
        let mut request = Request::Run { readings };
        let mut outcome: Option<Outcome> = None;
        for _ in 0..MAX_ANSWERS {
            let response = match self.link.ask(&request) {
                Err(Failure::NoReadings) => return Ok(None),
                Err(Failure::Unsupported) => {
                    request = for_older_firmware(&request).ok_or(Failure::Unsupported)?;
                    continue;
                }
                response => response?,
            };
            request = Request::Next;
            match (response, &mut outcome) {
                (Response::Running, None) => {}
                (Response::Summary(summary), None) => {
                    outcome = Some(Outcome::new(summary, self.usage(0, 0)));
                    request = Request::AllDetails;
                }
                (Response::Usage { ticks, ram_bytes }, Some(whole))
                    if whole.parameters.len() == self.parameters =>
                {
                    whole.usage = self.usage(ticks, ram_bytes);
                    return Ok(outcome);
                }
                (part, Some(outcome)) => outcome.add(part)?,
                (other, None) => return Err(unexpected(&other)),
            }
        }
        Err(Error::new("the board's estimate does not end").into())
    }

    fn usage(&self, ticks: u64, ram_bytes: u32) -> Usage {
        let (instructions, cycles) = match self.device.0 {
            Place::Emulator(machine) => machine.instructions_and_cycles(ticks),
            Place::Port { .. } => (None, None),
        };
        Usage {
            board: self.name.clone(),
            instructions,
            cycles,
            ticks,
            ram_bytes: ram_bytes as usize,
        }
    }
}

/// What to ask in place of a request that the firmware does not know.
fn for_older_firmware(request: &Request) -> Option<Request> {
    match request {
        Request::AllDetails => Some(Request::Details),
        Request::Details => Some(Request::Next),
        _ => None,
    }
}

/// The request that carries at most [`BATCH`] items.
fn request(first: u32, batch: &[Item]) -> Request {
    let (mut readings, mut entries) = (Vec::new(), Vec::new());
    for &item in batch {
        match item {
            Item::Timed(reading) => readings.push(reading),
            Item::Logged(entry) => entries.push(entry),
        }
    }
    if entries.is_empty() {
        let readings = readings.into_iter().collect();
        return Request::Observe { first, readings };
    }
    let entries = entries.into_iter().collect();
    Request::Log { first, entries }
}

fn not_begun() -> Error {
    Error::new("no estimate is under way on the board").remedy("call `begin` first")
}
