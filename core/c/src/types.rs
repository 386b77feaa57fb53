//! The codes and structures of `tinyeki.h`, and their conversion from and to the core's.
//!
//! The core's enums may grow, so each `match` needs a wildcard arm. A test converts every variant,
//! and fails if one reaches that arm or differs from the header.

use core::ffi::c_char;

use tinyeki_core::{Error, Estimate, ParameterEstimate, Role, Status};

#[derive(Debug, Clone, Copy)]
pub enum Code {
    NullPointer = 1,
    BufferTooSmall = 2,
    NotAModel = 3,
    NewerModel = 4,
    ModelCutShort = 5,
    ModelDamaged = 6,
    ModelInvalid = 7,
    InvalidArgument = 8,
    UnknownSensor = 9,
    TimeNotCovered = 10,
    InvalidReading = 11,
    NoReadings = 12,
    IsAStation = 13,
    NotAStation = 14,
    InvalidInterval = 15,
    OtherInterface = 16,
    NotAState = 17,
    NewerState = 18,
    StateCutShort = 19,
    StateDamaged = 20,
    StateOfOtherModel = 21,
    StateOfOtherNoise = 22,
    OtherError = 255,
}

impl From<Error> for Code {
    fn from(error: Error) -> Self {
        match error {
            Error::WorkspaceTooSmall { .. } | Error::BufferTooSmall { .. } => Self::BufferTooSmall,
            Error::OtherInterface => Self::OtherInterface,
            Error::NotAState => Self::NotAState,
            Error::NewerState { .. } => Self::NewerState,
            Error::StateCutShort => Self::StateCutShort,
            Error::StateDamaged => Self::StateDamaged,
            Error::StateOfOtherModel => Self::StateOfOtherModel,
            Error::StateOfOtherNoise => Self::StateOfOtherNoise,
            Error::NotAModel => Self::NotAModel,
            Error::NewerVersion { .. } => Self::NewerModel,
            Error::CutShort { .. } => Self::ModelCutShort,
            Error::Damaged | Error::TrailingBytes { .. } => Self::ModelDamaged,
            Error::Inconsistent | Error::WeightNotFinite => Self::ModelInvalid,
            Error::UnknownSensor => Self::UnknownSensor,
            Error::TimeNotCovered => Self::TimeNotCovered,
            Error::InvalidReading => Self::InvalidReading,
            Error::NoReadings => Self::NoReadings,
            Error::IsAStation => Self::IsAStation,
            Error::NotAStation => Self::NotAStation,
            Error::InvalidInterval => Self::InvalidInterval,
            Error::InvalidNoise
            | Error::InvalidMembers
            | Error::BudgetTooSmall { .. }
            | Error::InvalidFactor
            | Error::NotSettable
            | Error::OutsideRange
            | Error::ConstantInUse
            | Error::MethodCannotTrack
            | Error::WrongShape
            | Error::MethodNotBuilt => Self::InvalidArgument,
            _ => Self::OtherError,
        }
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Settings {
    noise_sd: f32,
    members: u32,
    seed: u32,
    reserved: [u32; 4],
}

impl TryFrom<Settings> for tinyeki_core::Settings {
    type Error = Code;

    fn try_from(given: Settings) -> Result<Self, Code> {
        let [max_evaluations, 0, 0, 0] = given.reserved else {
            return Err(Code::InvalidArgument);
        };
        // A number that is too large stays too large, for the core to refuse.
        let members = u16::try_from(given.members).unwrap_or(u16::MAX);
        let mut settings = Self::default();
        settings.noise_sd = (given.noise_sd != 0.0).then_some(given.noise_sd);
        settings.members = (members != 0).then_some(members);
        settings.seed = given.seed;
        settings.max_evaluations = (max_evaluations != 0).then_some(max_evaluations);
        Ok(settings)
    }
}

#[repr(C)]
pub struct Summary {
    status: i32,
    parameters: u32,
    warnings: u32,
    readings: u32,
    noise_sd: f32,
    rms_residual: f32,
    iterations: u32,
    evaluations: u32,
    rejected: u32,
    widening: f32,
    reserved: [u32; 2],
}

pub fn status(status: Status) -> i32 {
    match status {
        Status::Converged => 0,
        Status::PoorFit => 1,
        _ => 2,
    }
}

impl From<Estimate<'_>> for Summary {
    fn from(estimate: Estimate) -> Self {
        let summary = estimate.summary();
        Self {
            status: status(summary.status),
            parameters: estimate.parameters().len() as u32,
            warnings: estimate.warnings().count() as u32,
            rejected: summary.rejected,
            widening: summary.widening,
            reserved: [0; 2],
            readings: summary.readings,
            noise_sd: summary.noise_sd,
            rms_residual: summary.rms_residual,
            iterations: summary.iterations.into(),
            evaluations: summary.evaluations,
        }
    }
}

#[repr(C)]
pub struct Parameter {
    mean: f32,
    sd: f32,
    lower: f32,
    upper: f32,
}

impl From<ParameterEstimate> for Parameter {
    fn from(estimate: ParameterEstimate) -> Self {
        Self {
            mean: estimate.mean,
            sd: estimate.sd,
            lower: estimate.lower,
            upper: estimate.upper,
        }
    }
}

#[repr(C)]
pub struct Budget {
    noise: f32,
    model: f32,
    repeatability: f32,
    reserved: [u32; 2],
}

impl From<tinyeki_core::Budget> for Budget {
    fn from(budget: tinyeki_core::Budget) -> Self {
        Self {
            noise: budget.noise,
            model: budget.model,
            repeatability: budget.repeatability,
            reserved: [0; 2],
        }
    }
}

#[repr(C)]
pub struct Warning {
    pub kind: i32,
    index: u32,
    time: f32,
    value: f32,
}

impl From<tinyeki_core::Warning> for Warning {
    fn from(warning: tinyeki_core::Warning) -> Self {
        use tinyeki_core::Warning as Core;
        let (kind, index, time, value) = match warning {
            Core::AtLowerBound { parameter } => (0, parameter, 0.0, 0.0),
            Core::AtUpperBound { parameter } => (1, parameter, 0.0, 0.0),
            Core::Uninformed { parameter } => (2, parameter, 0.0, 0.0),
            Core::Ambiguous { parameter } => (3, parameter, 0.0, 0.0),
            Core::Stuck { sensor } => (4, sensor, 0.0, 0.0),
            Core::Spike {
                sensor,
                time,
                value,
            } => (5, sensor, time, value),
            Core::Correlated { correlation } => (6, 0, 0.0, correlation),
            Core::AboveNoise { ratio } => (7, 0, 0.0, ratio),
            Core::Unexplained => (8, 0, 0.0, 0.0),
            Core::NoiseAssumed => (9, 0, 0.0, 0.0),
            Core::Unsettled => (10, 0, 0.0, 0.0),
            Core::Gap => (11, 0, 0.0, 0.0),
            Core::OutOfRange { series } => (12, series, 0.0, 0.0),
            Core::Still => (13, 0, 0.0, 0.0),
            Core::StartingUp => (14, 0, 0.0, 0.0),
            Core::Rounded { sensor, step } => (15, sensor, 0.0, step),
            Core::Noisier { sensor, ratio } => (16, sensor, 0.0, ratio),
            Core::OutOfBudget => (17, 0, 0.0, 0.0),
            Core::NothingLearnt => (18, 0, 0.0, 0.0),
            Core::UnevenNoise { ratio } => (19, 0, 0.0, ratio),
            Core::OutOfTolerance { constant, value } => (20, constant, 0.0, value),
            Core::Onset { series, time } => (21, series, time, 0.0),
            Core::Dropout { series, time } => (22, series, time, 0.0),
            Core::Frozen { series, time } => (23, series, time, 0.0),
            Core::Coarse { series } => (24, series, 0.0, 0.0),
            Core::NoisySeries { series } => (25, series, 0.0, 0.0),
            Core::Reversed => (26, 0, 0.0, 0.0),
            _ => (255, 0, 0.0, 0.0),
        };
        Self {
            kind,
            index: index.into(),
            time,
            value,
        }
    }
}

#[repr(C)]
pub struct Text {
    start: *const c_char,
    length: usize,
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        let (start, length) = (text.as_ptr().cast(), text.len());
        Self { start, length }
    }
}

#[repr(C)]
pub struct Model {
    name: Text,
    time_unit: Text,
    checksum: u32,
    interface_hash: u32,
    counts: [u32; 4],
    message_size: u32,
    state_size: u32,
    reserved: [u32; 4],
}

/// The lists by their numbers in the header.
pub const ROLES: [Role; 4] = [Role::Sensor, Role::Series, Role::Constant, Role::Parameter];

impl From<&tinyeki_core::Model<'_>> for Model {
    fn from(model: &tinyeki_core::Model) -> Self {
        Self {
            name: model.name().into(),
            time_unit: model.time_unit().into(),
            checksum: model.checksum(),
            interface_hash: model.interface(),
            counts: ROLES.map(|role| model.quantities(role).count() as u32),
            message_size: model.message_len() as u32,
            state_size: model.state_len() as u32,
            reserved: [0; 4],
        }
    }
}

#[repr(C)]
pub struct Quantity {
    name: Text,
    unit: Text,
    lower: f32,
    upper: f32,
}

impl From<tinyeki_core::Quantity<'_>> for Quantity {
    fn from(quantity: tinyeki_core::Quantity) -> Self {
        let [lower, upper] = quantity.bounds;
        Self {
            name: quantity.name.into(),
            unit: quantity.unit.into(),
            lower,
            upper,
        }
    }
}
