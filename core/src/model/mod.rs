//! A checked model, read in place.

mod basis;
mod check;
mod fields;
pub mod format;
pub(crate) mod prior;
mod scouts;
pub(crate) mod station;
mod surrogate;
mod whitening;

use serde::{Deserialize, Serialize};

use crate::Error;
use fields::{Fields, text};
use format::{Header, Payload};
pub use prior::Prior;
pub use station::Measured;

/// One unknown of a model.
///
/// ```
/// # static MODEL: &[u8] = include_bytes!("../../tests/cooling.eki");
/// let model = tinyeki_core::Model::from_bytes(MODEL)?;
/// let rate = model.parameters().next().unwrap();
/// assert_eq!((rate.name, rate.unit), ("rate", "1/min"));
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Parameter<'a> {
    /// Its name in the problem file.
    pub name: &'a str,
    /// Its unit; may be empty.
    pub unit: &'a str,
    /// Its prior.
    pub prior: Prior,
}

/// A model file whose checksum, sizes and numbers have been checked. It borrows the bytes, at any
/// alignment, and is cheap to copy.
///
/// ```
/// use tinyeki_core::{Model, Settings};
/// # static MODEL: &[u8] = include_bytes!("../../tests/cooling.eki");
///
/// let model = Model::from_bytes(MODEL)?;
/// assert!(model.sensors().eq(["probe"]));
/// assert!(model.covers(5.0) && !model.covers(500.0));
/// assert!(model.workspace_len(&Settings::default()) <= 512);
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
// Short instructions reach only the first bytes of a struct, so the fields in most use stay there.
#[repr(C)]
pub struct Model<'a> {
    /// Bit `i` is set where parameter `i` has bounds.
    bounded: u32,
    columns: u16,
    parameter_count: u8,
    inputs: u8,
    sensor_count: u8,
    payload: Payload<'a>,
    bytes: &'a [u8],
}

impl<'a> Model<'a> {
    /// Checks a whole model file.
    #[inline(never)]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut model = Self {
            bytes,
            payload: Payload::default(),
            bounded: 0,
            columns: 0,
            parameter_count: 0,
            inputs: 0,
            sensor_count: 0,
        };
        let header = Header::read(bytes)?;
        match model.payload.decode(header.payload(bytes)?, header.version) {
            true => model.check().map(|()| model),
            false => Err(Error::Inconsistent),
        }
    }

    /// Checks the model at the start of a flash slot, and ignores what follows it.
    pub fn from_slot(slot: &'a [u8]) -> Result<Self, Error> {
        Self::from_bytes(slot.get(..Header::read(slot)?.length).unwrap_or(slot))
    }

    /// The model file.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The version of the file's format.
    pub fn format_version(&self) -> u16 {
        Header::read(self.bytes).map_or(0, |header| header.version)
    }

    /// The CRC-32 in the header, which tells one model from another.
    pub fn checksum(&self) -> u32 {
        Header::read(self.bytes).map_or(0, |header| header.checksum)
    }

    /// The file's fields.
    #[doc(hidden)]
    pub fn payload(&self) -> &Payload<'a> {
        &self.payload
    }

    /// The problem's name.
    pub fn name(&self) -> &'a str {
        text(self.payload.name)
    }

    /// The unknowns, in the order of an estimate. Sensor offsets come last.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> + use<'a> {
        Fields::new(self.payload.parameters).parameters()
    }

    /// The prior of one parameter.
    #[inline(never)]
    pub(crate) fn prior(&self, mut parameter: usize) -> Prior {
        let mut fields = Fields::new(self.payload.parameters);
        loop {
            let prior = fields.prior();
            let Some(left) = parameter.checked_sub(1) else {
                return prior;
            };
            parameter = left;
        }
    }

    /// The sensors' names. A sensor's index is its place here.
    pub fn sensors(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        Fields::new(self.payload.sensors).texts()
    }

    /// The unit of each sensor and then of each measured series, or nothing if the problem gave none.
    #[doc(hidden)]
    pub fn units(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        Fields::new(self.payload.units).texts()
    }

    /// The unit of time; may be empty.
    pub fn time_unit(&self) -> &'a str {
        text(self.payload.time_unit)
    }

    /// The number of coefficients that describe all readings.
    pub fn rank(&self) -> usize {
        self.payload.rank.into()
    }

    /// The number of radial functions.
    #[inline(never)]
    pub fn centres(&self) -> usize {
        self.payload.centres.len() / (4 * (2 + self.inputs()))
    }

    /// The mean relative error, in `f32`, on solves that the model was not fitted to.
    pub fn validation_error(&self) -> f32 {
        self.payload.validation_error
    }

    /// The number of parameters that the surrogate takes: all but the sensor offsets.
    #[doc(hidden)]
    pub fn inputs(&self) -> usize {
        self.inputs.into()
    }

    pub(crate) fn parameter_count(&self) -> usize {
        self.parameter_count.into()
    }

    pub(crate) fn sensor_count(&self) -> usize {
        self.sensor_count.into()
    }

    pub(crate) fn offsets(&self) -> usize {
        self.payload.offsets.len()
    }

    /// The unknowns of the readings' least-squares problem: the offsets, then the coefficients.
    pub(crate) fn columns(&self) -> usize {
        self.columns.into()
    }

    /// The surrogate's input where a parameter's standard normal is `normal`.
    #[inline(never)]
    pub(crate) fn input(&self, parameter: usize, normal: f32) -> f32 {
        prior::input(self.is_bounded(parameter), normal)
    }

    pub(crate) fn is_bounded(&self, parameter: usize) -> bool {
        self.bounded.wrapping_shr(parameter as u32) & 1 == 1
    }
}
