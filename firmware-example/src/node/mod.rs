//! A station on a battery, which has no power between its rows.
//!
//! Each time that it starts, it calls [`Node::wake`] and then powers down. `wake` restores the
//! estimator, takes a row and saves again. Once in each period it also sends the estimate by radio.
//! A board fills in four seams: [`Probe`], [`Clock`], [`Store`] and [`Radio`].
//!
//! ```no_run
//! # use tinyeki_firmware::node::*;
//! # fn start(model: &[u8], workspace: &mut [f32], record: &mut [u8], probe: &mut dyn Probe,
//! #     clock: &mut dyn Clock, retained: &mut [u8], radio: &mut dyn Radio) -> Result<(), Failure> {
//! let model = tinyeki_core::Model::from_bytes(model)?;
//! let store = &mut TwoCopies(Retained(retained));
//! let mut node = Node { probe, clock, store, radio, schedule: Schedule::DAILY };
//! node.wake(&model, workspace, Default::default(), record, |_| ())
//! # }
//! ```

mod flash;
mod record;
mod store;

use core::fmt;
use core::num::NonZeroU32;

use tinyeki_core::{Error, Estimate, Estimator, Model, Role, Settings};

use crate::station::{end_period, take_row};
pub use flash::FlashLog;
pub use record::record_len;
pub use store::{Retained, Store, StoreError, TwoCopies};

/// The thermometers, or whatever else the node reads.
pub trait Probe {
    /// The present value of a [`Role::Series`] or a [`Role::Sensor`], if it can be read.
    fn read(&mut self, role: Role, index: usize) -> Option<f32>;
}

/// A clock that runs while the processor is off. It needs a crystal: a clock that is 5% fast makes
/// a diffusivity 5% low, and nothing can warn of that.
pub trait Clock {
    /// The seconds since any fixed time. A period ends at each multiple of its length.
    fn now(&mut self) -> u32;

    /// Whether it has stopped or been set since this was last asked. That makes a gap in the log.
    fn was_interrupted(&mut self) -> bool;

    /// Has the board start again at this time.
    fn set_alarm(&mut self, time: u32);
}

/// A radio such as a LoRaWAN device of class A, which listens just after it has sent.
pub trait Radio {
    /// Sends a message, and returns the downlink that came in answer; it is empty if none came.
    /// The message is empty after a period with no readings.
    fn send(&mut self, message: &[u8]) -> &[u8];
}

/// When a node takes its rows and sends its messages.
#[derive(Debug, Clone, Copy)]
pub struct Schedule {
    /// The seconds between rows.
    pub row: NonZeroU32,
    /// The seconds between messages.
    pub period: NonZeroU32,
    /// The seconds in the model's unit of time.
    pub unit: f32,
}

impl Schedule {
    /// A row every ten minutes and a message each day, for a model that counts in seconds.
    pub const DAILY: Self = Self {
        row: NonZeroU32::new(600).unwrap(),
        period: NonZeroU32::new(86_400).unwrap(),
        unit: 1.0,
    };
}

/// Why a node could not finish a row. What it saved before is still there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// The model is no station's, or a buffer or the settings do not suit it.
    Core(Error),
    /// The store cannot be read or written.
    Store(StoreError),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl From<StoreError> for Failure {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Core(error) => error.fmt(f),
            Self::Store(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Failure {}

/// The longest message of a model with the most parameters.
const MAX_MESSAGE: usize = 6 + 5 * tinyeki_core::format::MAX_PARAMETERS;

/// The parts of a board.
pub struct Node<'a> {
    /// What it reads.
    pub probe: &'a mut dyn Probe,
    /// What tells the time, and wakes it.
    pub clock: &'a mut dyn Clock,
    /// What keeps its state.
    pub store: &'a mut dyn Store,
    /// What sends its estimates.
    pub radio: &'a mut dyn Radio,
    /// When it does so.
    pub schedule: Schedule,
}

impl Node<'_> {
    /// Does all that is due now. Neither `workspace` nor `record`, which needs [`record_len`] bytes,
    /// has to outlast the call.
    ///
    /// `report` gets each estimate that is sent. It also gets the errors that the node carries on
    /// after: a state, a reading or a downlink that was refused, and a period with no readings.
    pub fn wake(
        &mut self,
        model: &Model,
        workspace: &mut [f32],
        settings: Settings,
        record: &mut [u8],
        mut report: impl FnMut(Result<Estimate, Error>),
    ) -> Result<(), Failure> {
        let Schedule { row, period, unit } = self.schedule;
        let now = self.clock.now();
        // This comes first, so that the node starts again whatever fails below.
        (self.clock).set_alarm((now - now % row).wrapping_add(row.get()));

        let mut estimator = Estimator::new(model, workspace, settings)?;
        let record = record::fitted(model, record)?;
        self.store.load(record)?;
        let is_interrupted = self.clock.was_interrupted();
        let mut restored = record::restore(&mut estimator, record);
        // The record before is only a row older, and still has the constants that were set on site.
        if let Err(error @ Error::StateDamaged) = restored {
            self.store.step_back()?;
            self.store.load(record)?;
            if let earlier @ Ok(Some(_)) = record::restore(&mut estimator, record) {
                report(Err(error));
                restored = earlier;
            }
        }
        let last = match restored {
            Ok(None) => now,
            Ok(Some(last)) if is_interrupted || now < last => {
                estimator.note_gap();
                last
            }
            // A reset has started the node again just after a row, which must not count twice.
            Ok(Some(last)) if now - last < row.get() / 2 => return Ok(()),
            Ok(Some(last)) => last,
            Err(error) => {
                report(Err(error));
                // An empty row stands for those that are lost, so that the next message warns of a gap.
                take_row(&mut estimator, 0.0, |_, _| None, |_| ())?;
                estimator.note_gap();
                now
            }
        };

        let elapsed = now.saturating_sub(last) as f32 / unit;
        let read = |role, index| self.probe.read(role, index);
        take_row(&mut estimator, elapsed, read, |error| report(Err(error)))?;
        if now / period == last / period {
            return self.save(&estimator, now, record);
        }

        let mut message = [0; MAX_MESSAGE];
        let len = estimator.pack(&mut message).unwrap_or(0);
        report(estimator.run());
        end_period(&mut estimator)?;
        // Sending draws the most current. If that resets the board, only this message is lost.
        self.save(&estimator, now, record)?;
        let downlink = self.radio.send(&message[..len]);
        if downlink.is_empty() {
            return Ok(());
        }
        set_constants(&mut estimator, downlink, |error| report(Err(error)));
        self.save(&estimator, now, record)
    }

    fn save(&mut self, estimator: &Estimator, now: u32, record: &mut [u8]) -> Result<(), Failure> {
        record::save(estimator, now, record)?;
        Ok(self.store.save(record)?)
    }
}

/// A downlink has five bytes for each constant that it sets: the index, and a little-endian `f32`.
fn set_constants(estimator: &mut Estimator, downlink: &[u8], mut refused: impl FnMut(Error)) {
    let (settings, []) = downlink.as_chunks::<5>() else {
        return refused(Error::WrongShape);
    };
    for &[index, value @ ..] in settings {
        let (index, value) = (index.into(), f32::from_le_bytes(value));
        let set = match estimator.set_constant(index, value) {
            // What was tracked so far rests on the old value.
            Err(Error::ConstantInUse) => {
                (estimator.forget(0.0)).and_then(|()| estimator.set_constant(index, value))
            }
            set => set,
        };
        set.unwrap_or_else(&mut refused);
    }
}
