//! The one error type of the core.

use core::fmt;

use serde::{Deserialize, Serialize};

/// Why a model, a setting or a reading was refused.
///
/// ```
/// use tinyeki_core::{Error, Model};
///
/// assert_eq!(Model::from_bytes(b"time,probe\n1,44.4\n").err(), Some(Error::NotAModel));
/// ```
// Serial messages carry the position of each variant, so new ones go at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
// A whole word keeps a `Result` from being moved byte by byte.
#[repr(u32)]
pub enum Error {
    /// The bytes do not start with a model's magic number.
    NotAModel,
    /// The model is in a later format than this release reads.
    NewerVersion {
        /// The model's format version.
        found: u16,
    },
    /// The model ends early.
    CutShort {
        /// The bytes that it should have.
        expected: u32,
        /// The bytes that it has.
        found: u32,
    },
    /// Other bytes follow the model.
    TrailingBytes {
        /// How many.
        count: u32,
    },
    /// The model's checksum does not match.
    Damaged,
    /// The checksum matches, but the model's parts have sizes or bounds that disagree.
    Inconsistent,
    /// The checksum matches, but the model holds an infinity or a NaN.
    WeightNotFinite,
    /// The workspace is too small for this model and these settings.
    WorkspaceTooSmall {
        /// The `f32` words that are needed.
        needed: u32,
        /// The `f32` words that there are.
        available: u32,
    },
    /// [`Settings::noise_sd`](crate::Settings::noise_sd) is not a positive, finite number.
    InvalidNoise,
    /// [`Settings::members`](crate::Settings::members) is not from 2 to 1024.
    InvalidMembers,
    /// The forgetting factor is not from 0 to 1.
    InvalidFactor,
    /// The model has no sensor with this index.
    UnknownSensor,
    /// The model does not cover the reading's time.
    TimeNotCovered,
    /// The reading is not finite, or a billion times larger than the model's.
    InvalidReading,
    /// There is no reading to estimate from.
    NoReadings,
    /// The lengths of the buffers do not fit the model.
    WrongShape,
    /// [`Method::Paper`](crate::Method::Paper) needs the crate's feature `paper`.
    MethodNotBuilt,
    /// The model is a station's, so its readings go with rows of measured values and have no times.
    IsAStation,
    /// The model has no measured series, so its readings come with their times.
    NotAStation,
    /// The time since a station's last row is negative or not finite.
    InvalidInterval,
    /// [`Settings::max_evaluations`](crate::Settings::max_evaluations) leaves no room for one step.
    BudgetTooSmall {
        /// The least that it may be.
        needed: u32,
    },
    /// The buffer is too small for the state or the message.
    BufferTooSmall {
        /// The bytes that are needed.
        needed: u32,
    },
    /// The model's names, units or their order are not those that the firmware was built for.
    OtherInterface,
    /// The bytes do not start as a saved state does. Erased flash, or RAM after a cold start, gives this.
    NotAState,
    /// The state is in a later format than this release reads.
    NewerState {
        /// The state's format version.
        found: u16,
    },
    /// The state ends early.
    StateCutShort,
    /// The state's checksum does not match, or it holds what no estimator could have saved.
    StateDamaged,
    /// The state was saved with another model.
    StateOfOtherModel,
    /// The state was saved with another [`Settings::noise_sd`](crate::Settings::noise_sd), by which
    /// this model weighs its readings.
    StateOfOtherNoise,
    /// The model has no constant with this index, or the constant has no `range`.
    NotSettable,
    /// The value is outside the constant's range, or is not a number.
    OutsideRange,
    /// The paper's method was chosen for a model with a parameter that drifts.
    MethodCannotTrack,
    /// A model with a parameter that drifts has taken readings under the constant's present value.
    ConstantInUse,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::NewerVersion { found } => {
                let known = crate::limits::VERSION;
                return write!(
                    f,
                    "the model has format version {found}, newer than version {known} that this release reads"
                );
            }
            Self::CutShort { expected, found } => {
                return write!(f, "the model is cut short: {found} of {expected} bytes");
            }
            Self::TrailingBytes { count } => {
                return write!(f, "{count} extra bytes are appended to the model");
            }
            Self::WorkspaceTooSmall { needed, available } => {
                let [needed, available] = [needed, available].map(|words| 4 * u64::from(words));
                return write!(
                    f,
                    "the workspace is too small: {needed} bytes are needed and there are {available}"
                );
            }
            Self::BudgetTooSmall { needed } => {
                return write!(f, "an estimate needs at least {needed} evaluations");
            }
            Self::BufferTooSmall { needed } => {
                return write!(f, "the buffer is too small: {needed} bytes are needed");
            }
            Self::OtherInterface => {
                "the firmware was built for a model with other names or units, or another order of them"
            }
            Self::NewerState { found } => {
                return write!(f, "the state has format version {found}, which is newer than this release");
            }
            Self::NotAState => "this is not a saved state",
            Self::NotSettable => "the model has no such constant with a range",
            Self::OutsideRange => "the value is outside the constant's range",
            Self::StateCutShort => "the state is cut short",
            Self::StateDamaged => "the state is damaged",
            Self::StateOfOtherModel => "the state was saved with another model",
            Self::StateOfOtherNoise => "the state was saved with another noise level in the settings",
            Self::NotAModel => "this is not a tinyeki model",
            Self::Damaged => "the model is damaged: its CRC checksum does not match",
            Self::Inconsistent => "the model is invalid: the sizes or bounds of its parts disagree",
            Self::WeightNotFinite => "the model is invalid: it holds a number that is not finite",
            Self::InvalidNoise => "the noise level must be positive and finite",
            Self::InvalidMembers => "the number of members must be from 2 to 1024",
            Self::InvalidFactor => "the forgetting factor must be from 0 to 1",
            Self::UnknownSensor => "the model has no such sensor",
            Self::TimeNotCovered => "the model does not cover this time",
            Self::InvalidReading => "the reading is not finite, or far too large for the model",
            Self::MethodNotBuilt => "this build of the core lacks the feature `paper`",
            Self::MethodCannotTrack => "the paper's method cannot follow a parameter that drifts",
            Self::ConstantInUse => "the readings so far were tracked under the constant's old value: forget them first",
            Self::IsAStation => "this model is a station's, and needs its measured series",
            Self::NotAStation => "this model has no measured series",
            Self::InvalidInterval => "the time since the last row must be finite and not negative",
            Self::NoReadings => "there are no readings",
            Self::WrongShape => "the lengths of the buffers do not fit the model",
        })
    }
}

impl core::error::Error for Error {}
