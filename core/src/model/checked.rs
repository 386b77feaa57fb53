//! The model's type, its labels and its sizes.

use super::fields::{Fields, text};
use super::format::{HEADER_LEN, Header, Kernel, Payload, Section, Tails};
use super::prior::{self, Parameter, Prior};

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
    // An estimator holds a model, and the C interface has fixed its size. So only the fields that an
    // estimate needs are kept, and `payload` decodes the labels again when they are asked for.
    /// Bit `i` is set where parameter `i` has bounds. Later ones are looked up.
    pub(super) bounded: u32,
    pub(super) columns: u16,
    pub(super) rank: u16,
    pub(super) scout_rank: u16,
    pub(super) parameter_count: u8,
    pub(super) inputs: u8,
    pub(super) constant_count: u8,
    pub(super) uncertain_count: u8,
    pub(super) sensor_count: u8,
    pub(super) tracked: u8,
    pub(super) kernel: Kernel,
    pub(crate) single_search: bool,
    pub(super) is_station: bool,
    pub(crate) scale: f32,
    pub(crate) span: [f32; 2],
    pub(crate) offsets: &'a [u8],
    pub(crate) noise: &'a [u8],
    pub(super) whitening: &'a [u8],
    pub(super) segments: &'a [u8],
    pub(super) knots: &'a [u8],
    pub(super) means: &'a [u8],
    /// An experiment's basis, or a station's whole part of the file. No model has both.
    pub(super) basis: &'a [u8],
    pub(super) parameters: &'a [u8],
    pub(super) scouts: &'a [u8],
    pub(super) tails: Tails,
    pub(super) bytes: &'a [u8],
}

impl<'a> Model<'a> {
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
    #[inline(never)]
    pub fn payload(&self) -> Payload<'a> {
        let mut payload = Payload::default();
        let bytes = self.bytes.get(HEADER_LEN..).unwrap_or_default();
        payload.decode(bytes, self.format_version());
        payload
    }

    /// One section of version 3. It is empty in older models.
    #[doc(hidden)]
    #[inline(never)]
    pub fn section(&self, section: Section) -> &'a [u8] {
        if self.tails.sections == 0 {
            return &[];
        }
        let mut fields = self.tail(self.tails.sections);
        (0..=section as usize).fold(&[], |_, _| fields.bytes())
    }

    /// Whether it is of version 3 or later.
    pub(crate) fn has_sections(&self) -> bool {
        self.tails.sections != 0
    }

    /// The fields in the last `len` bytes of the file.
    pub(super) fn tail(&self, len: usize) -> Fields<'a> {
        let start = self.bytes.len().wrapping_sub(len);
        Fields::new(self.bytes.get(start..).unwrap_or_default())
    }

    /// The problem's name.
    pub fn name(&self) -> &'a str {
        text(self.payload().name)
    }

    /// The unknowns, in the order of an estimate. Sensor offsets come last.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'a>> + use<'a> {
        Fields::new(self.parameters).parameters()
    }

    /// The prior of one parameter.
    #[inline(never)]
    pub(crate) fn prior(&self, mut parameter: usize) -> Prior {
        let mut fields = Fields::new(self.parameters);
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
        Fields::new(self.payload().sensors).texts()
    }

    /// The unit of each sensor and then of each measured series, or nothing if the problem gave none.
    #[doc(hidden)]
    pub fn units(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        Fields::new(self.payload().units).texts()
    }

    /// The unit of time; may be empty.
    pub fn time_unit(&self) -> &'a str {
        text(self.payload().time_unit)
    }

    /// The number of coefficients that describe all readings.
    pub fn rank(&self) -> usize {
        self.rank.into()
    }

    /// The mean relative error, in `f32`, on solves that the model was not fitted to.
    pub fn validation_error(&self) -> f32 {
        self.payload().validation_error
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
        self.offsets.len()
    }

    /// The unknowns of the readings' least-squares problem: the offsets, then the coefficients.
    #[doc(hidden)]
    pub fn columns(&self) -> usize {
        self.columns.into()
    }

    /// The surrogate's input where a parameter's standard normal is `normal`.
    #[inline(never)]
    pub(crate) fn input(&self, parameter: usize, normal: f32) -> f32 {
        prior::input(self.is_bounded(parameter), normal)
    }

    pub(crate) fn is_bounded(&self, parameter: usize) -> bool {
        match self.bounded.checked_shr(parameter as u32) {
            Some(bits) => bits & 1 == 1,
            None => parameter < self.parameter_count() && self.prior(parameter).is_bounded(),
        }
    }
}
