//! A checked model, read in place.

mod basis;
mod check;
pub mod format;
pub(crate) mod prior;
mod scouts;
pub(crate) mod station;
mod surrogate;
mod whitening;

use serde::{Deserialize, Serialize};

use crate::Error;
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
pub struct Model<'a> {
    bytes: &'a [u8],
    payload: Payload<'a>,
    /// Bit `i` is set where parameter `i` has bounds.
    bounded: u32,
    parameter_count: u8,
    sensor_count: u8,
}

impl<'a> Model<'a> {
    /// Checks a whole model file.
    #[inline(never)]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut model = Self {
            bytes,
            payload: Payload::default(),
            bounded: 0,
            parameter_count: 0,
            sensor_count: 0,
        };
        let header = Header::read(bytes)?;
        match model.payload.decode(header.payload(bytes)?, header.version) {
            Ok([]) => model.check().map(|()| model),
            _ => Err(Error::Inconsistent),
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
        self.payload.name
    }

    /// The unknowns, in the order of an estimate. Sensor offsets come last.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> + use<'a> {
        Records::new(self.payload.parameters)
    }

    /// The sensors' names. A sensor's index is its place here.
    pub fn sensors(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        Records::new(self.payload.sensors)
    }

    /// The unit of each sensor and then of each measured series, or nothing if the problem gave none.
    #[doc(hidden)]
    pub fn units(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        Records::new(self.payload.units)
    }

    /// The unit of time; may be empty.
    pub fn time_unit(&self) -> &'a str {
        self.payload.time_unit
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
    #[inline(never)]
    pub fn inputs(&self) -> usize {
        usize::from(self.parameter_count.saturating_sub(self.offsets() as u8))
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
        self.offsets() + self.rank()
    }

    pub(crate) fn is_bounded(&self, parameter: usize) -> bool {
        self.bounded.wrapping_shr(parameter as u32) & 1 == 1
    }
}

/// Postcard values that follow each other, up to the first that does not decode.
struct Records<'a, T> {
    rest: &'a [u8],
    item: core::marker::PhantomData<T>,
}

impl<'a, T> Records<'a, T> {
    fn new(rest: &'a [u8]) -> Self {
        let item = core::marker::PhantomData;
        Self { rest, item }
    }
}

impl<'a, T: Deserialize<'a>> Iterator for Records<'a, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let (record, rest) = postcard::take_from_bytes(self.rest).ok()?;
        self.rest = rest;
        Some(record)
    }
}
