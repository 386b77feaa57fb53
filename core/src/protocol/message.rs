//! The messages. postcard numbers variants and fields by position, so new variants go at the end
//! and nothing else may change.

use heapless::{String, Vec};
use serde::{Deserialize, Serialize};

use super::sizes::{BATCH, CHUNK};
use crate::error::Error;
use crate::result::{Budget, ParameterEstimate, Summary, Warning};
use crate::settings::Settings;

/// What a host asks of a board.
///
/// ```
/// use tinyeki_core::protocol::{Reading, Request};
///
/// let reading = Reading { sensor: 0, time: 0.25, value: 0.013 };
/// let request = Request::Observe { first: 0, readings: [reading].into() };
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request {
    /// Drops any estimate or update under way, and asks for [`Response::Info`].
    Hello,
    /// Starts an estimate with no readings.
    Begin {
        /// The checksum of the model that the host expects.
        checksum: u32,
        /// The settings of the estimator.
        settings: Settings,
    },
    /// Adds readings to the estimate.
    Observe {
        /// How many readings were sent before these. The board checks it against its own count.
        first: u32,
        /// The readings.
        readings: Vec<Reading, BATCH>,
    },
    /// Takes the first step of the estimate.
    Run {
        /// How many readings were sent in all.
        readings: u32,
    },
    /// Takes the next step, or fetches the next part of the result.
    Next,
    /// Starts an update, by erasing the spare slot.
    Erase {
        /// The length of the new model.
        bytes: u32,
        /// The workspace that it needs with the default settings, for a refusal before it is sent.
        /// The commit checks this too, so 0 will do.
        workspace_words: u32,
    },
    /// Writes the next chunk of the new model.
    Write {
        /// How many bytes were sent before these.
        offset: u32,
        /// [`CHUNK`] bytes, or what is left of the model.
        bytes: Vec<u8, CHUNK>,
    },
    /// Checks the new model and switches to it.
    Commit {
        /// The checksum of the new model.
        checksum: u32,
    },
    /// Adds to a station's log. It may also follow an estimate's [`Response::Usage`], since a
    /// station keeps its state.
    Log {
        /// How many entries were sent before these. The board checks it against its own count, which
        /// is also what [`Request::Run`] gives.
        first: u32,
        /// The entries.
        entries: Vec<Entry, BATCH>,
    },
    /// In place of the [`Request::Next`] after a [`Response::Summary`], asks for
    /// [`Response::Details`] and for all that follows it. Firmware of release 0.1 answers
    /// [`Fault::Unsupported`], and goes on as if it had not been asked.
    Details,
    /// As [`Request::Begin`], whose settings do not carry [`Settings::max_evaluations`].
    BeginWithin {
        /// The checksum of the model that the host expects.
        checksum: u32,
        /// The other settings of the estimator.
        settings: Settings,
        /// The most evaluations of one estimate.
        max_evaluations: u32,
    },
    /// As [`Request::Details`], from a host that also knows the responses and warnings of release
    /// 0.3. Older firmware answers [`Fault::Unsupported`], and goes on as if it had not been asked.
    AllDetails,
    /// Asks for [`Response::Interface`], before an update.
    Interface,
    /// Sets a constant of the estimate under way, as
    /// [`Estimator::set_constant`](crate::Estimator::set_constant) does.
    SetConstant {
        /// Its place in the model's list.
        constant: u8,
        /// Its value.
        value: f32,
    },
}

/// What a board answers. A run gives `Running` for each step but the last, then `Summary`, each
/// `Parameter`, each `Warning`, and at last `Usage`.
///
/// ```
/// use tinyeki_core::protocol::Response;
///
/// let is_last = |response: &Response| matches!(response, Response::Usage { .. });
/// assert!(!is_last(&Response::Running));
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Response {
    /// The answer to [`Request::Hello`].
    Info(Info),
    /// The request was carried out.
    Done,
    /// The request was refused.
    Fault(Fault),
    /// The estimate needs more steps.
    Running,
    /// The estimate is done.
    Summary(Summary),
    /// The estimate of the next parameter.
    Parameter(ParameterEstimate),
    /// The next warning.
    Warning(Warning),
    /// What the estimator's calls have cost since [`Request::Begin`].
    Usage {
        /// Their time, on a timer of the board's choice.
        ticks: u64,
        /// The estimator, the workspace that this model needs, and the peak stack.
        ram_bytes: u32,
    },
    /// The fields that [`Response::Summary`] does not carry.
    Details {
        /// [`Summary::rejected`].
        rejected: u32,
        /// [`Summary::widening`].
        widening: f32,
    },
    /// The correlation of the next pair of parameters: 1 with 0, then 2 with 0 and 1, and so on.
    Correlation(f32),
    /// The [`Model::interface`](crate::Model::interface) that the firmware was built for, unless it
    /// takes any model.
    Interface(Option<u32>),
    /// The next parameter's [`best`](crate::Estimate::best) value.
    Best(f32),
    /// The fields of the summary that tell a small residual from a large one.
    Residual {
        /// [`Summary::scatter`].
        scatter: f32,
        /// [`Summary::swing`].
        swing: f32,
    },
    /// The budget of the next parameter.
    Budget(Budget),
    /// The standard deviation that the next constant adds to that parameter.
    FromConstant(f32),
    /// The estimate of the next constant.
    Constant(ParameterEstimate),
}

/// One value of one sensor.
///
/// ```
/// let reading = tinyeki_core::protocol::Reading { sensor: 2, time: 60.0, value: 21.5 };
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Reading {
    /// The sensor's place in the model's list.
    pub sensor: u8,
    /// The time, in the model's unit.
    pub time: f32,
    /// What the sensor read.
    pub value: f32,
}

/// One step of a station's log.
///
/// ```
/// use tinyeki_core::protocol::Entry;
///
/// let row = [
///     Entry::Value { series: 0, value: 14.2 },
///     Entry::Row { elapsed: 600.0 },
///     Entry::Reading { sensor: 0, value: 12.9 },
/// ];
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Entry {
    /// A measured value of the next row. A series that gets none is missing there.
    Value {
        /// The series' place in the model's list.
        series: u8,
        /// What was measured.
        value: f32,
    },
    /// Moves on to that row, as [`Estimator::measure`](crate::Estimator::measure) does.
    Row {
        /// The time since the last row, in the model's unit.
        elapsed: f32,
    },
    /// A reading at the latest row.
    Reading {
        /// The sensor's place in the model's list.
        sensor: u8,
        /// What the sensor read.
        value: f32,
    },
    /// Weighs the readings so far down, as [`Estimator::forget`](crate::Estimator::forget) does.
    Forget {
        /// From 0 to 1.
        factor: f32,
    },
}

/// What a board is, and what it holds.
///
/// ```
/// use tinyeki_core::{Model, protocol::Info};
///
/// fn holds(board: &Info, model: &Model) -> bool {
///     board.checksum == Ok(model.checksum())
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Info {
    /// The name of the board.
    pub board: String<32>,
    /// The checksum of the model in use, or what is wrong with the contents of the first slot.
    pub checksum: Result<u32, Error>,
    /// The length of the longest model that an update can bring.
    pub slot_bytes: u32,
    /// The length of the estimator's workspace.
    pub workspace_words: u32,
}

/// Why a board refused a request.
///
/// ```
/// use tinyeki_core::protocol::{Fault, Response};
///
/// let was_reset = |response: Response| response == Response::Fault(Fault::OutOfTurn);
/// assert!(!was_reset(Response::Done));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// The request, or its version of the protocol, is unknown.
    Unsupported,
    /// The request does not continue what the board was doing, as after a reset. The host must
    /// start its estimate or update again.
    OutOfTurn,
    /// The board does not hold the model with that checksum, or was not built for the new one.
    OtherModel,
    /// The core refused the workspace, the settings, a reading or the new model.
    Core(Error),
    /// The new model is longer than a slot.
    SlotTooSmall {
        /// The bytes needed.
        needed: u32,
        /// The bytes that there are.
        available: u32,
    },
    /// The model in use reaches into the second slot, so no update could be made safely.
    NoSpareSlot,
    /// The flash reported an error, or does not hold what was erased or written.
    FlashNotWritable,
}
