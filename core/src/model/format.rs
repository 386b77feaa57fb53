//! The model file, for programs that write one.
//!
//! A file is a 16-byte [`header`], then a [`Payload`] in postcard's encoding. Postcard cannot
//! borrow `&[f32]`, so each matrix is a string of bytes: little-endian `f32` unless said, row after row.
//! `docs/internals/model-format.md` gives the meaning of every number.

use serde::{Deserialize, Serialize};

use super::fields::Fields;
use crate::crc::crc32;
use crate::error::Error;
pub use crate::limits::{MAX_PARAMETERS, MAX_RANK, MAX_SERIES, MAX_UNKNOWNS, TILE, VERSION};

/// The value of 1 in the stored basis.
pub const BASIS_UNIT: f32 = 1.0 / 4096.0;

const MAGIC: [u8; 4] = *b"TEKI";
pub(super) const HEADER_LEN: usize = 16;

/// The byte strings that version 3 has after those of version 2, in their order. Each may be empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    /// The constants that are uncertain, or set on site.
    Constants,
    /// What is known of the measured series, beyond their ranges.
    Series,
    /// How fast the unknowns change.
    Drift,
    /// The sensors that are only predicted.
    Virtual,
    /// The quantities that the host derives from the parameters.
    Derived,
}

/// The number of [`Section`]s.
pub const SECTIONS: usize = Section::Derived as usize + 1;

/// The radial function of `s = 1 + ε² r²`.
///
/// ```
/// use tinyeki_core::format::Kernel;
///
/// assert_eq!(postcard::from_bytes(&[1]), Ok(Kernel::Multiquadric));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Kernel {
    /// `1 / s`, which needs no root or exponential.
    #[default]
    InverseQuadratic,
    /// `√s`.
    Multiquadric,
    /// `1 / √s`.
    InverseMultiquadric,
    /// `exp(1 − s)`.
    Gaussian,
}

/// The fields of a model file, unchecked. `inputs` below is the number of parameters that are
/// not sensor offsets.
///
/// ```
/// # static MODEL: &[u8] = include_bytes!("../../tests/cooling.eki");
/// use tinyeki_core::format::Payload;
///
/// let payload: Payload = postcard::from_bytes(&MODEL[16..]).unwrap();
/// assert_eq!(payload.name, b"cooling");
/// ```
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Payload<'a> {
    /// The problem's name, in UTF-8.
    pub name: &'a [u8],
    /// The unit of time, in UTF-8; may be empty.
    pub time_unit: &'a [u8],
    /// The reading that 1 in the basis stands for.
    pub scale: f32,
    /// The mean relative error on solves that the model was not fitted to.
    pub validation_error: f32,
    /// The first and the last time.
    pub span: [f32; 2],
    /// The number of coefficients.
    pub rank: u16,
    /// The number of coefficients that each scout has.
    pub scout_rank: u16,
    /// The radial function.
    pub kernel: Kernel,
    /// Training found that one search is enough when every listed reading is there.
    pub single_search: bool,
    /// One postcard [`Parameter`](crate::Parameter) after another. Sensor offsets come last.
    pub parameters: &'a [u8],
    /// One postcard string after another: the sensors' names.
    pub sensors: &'a [u8],
    /// For each unknown offset, the index of its sensor.
    pub offsets: &'a [u8],
    /// `scouts × (1 + inputs + scout_rank)`, as bfloat16: draws from the prior, each with the
    /// surrogate's error near it, its standard normals and its coefficients.
    pub scouts: &'a [u8],
    /// Data for the host's pictures, which the core does not read.
    pub attachment: &'a [u8],
    /// `inputs × inputs`: the map under which distances are measured.
    pub metric: &'a [u8],
    /// `(2 + inputs) × centres`: each centre's `s` as a quadratic in the inputs.
    pub centres: &'a [u8],
    /// `(1 + inputs + centres) × rank`: the constant, the linear tail and the kernels' weights.
    pub weights: &'a [u8],
    /// `inputs` values, or none: the logarithm of a factor on all coefficients, per input.
    pub gain: &'a [u8],
    /// `segments × 3`: last time, origin of the logarithm and count of knots. None for listed times.
    pub segments: &'a [u8],
    /// The listed times, or each segment's knots as `ln(t − origin)`.
    pub knots: &'a [u8],
    /// `sensors × knots`: the mean reading.
    pub means: &'a [u8],
    /// `sensors × knots × rank`, as `i16` in steps of [`BASIS_UNIT`]. With many switches this is
    /// most of a model, and 16 bits hold it to about 3e-5.
    pub basis: &'a [u8],
    /// `sensors × 3`, or none: the noise's `sd`, `relative` and `resolution`. Version 2 only.
    #[serde(skip)]
    pub noise: &'a [u8],
    /// Postcard strings, or none: the unit of each sensor, then of each measured series. Version 2 only.
    #[serde(skip)]
    pub units: &'a [u8],
    /// The measured series and their filters, or none. A model that has them has no segments, knots,
    /// means or basis. Version 2 only.
    #[serde(skip)]
    pub station: &'a [u8],
    /// `sensors × 2`, or none: the slope and the bend of the map from the basis to a reading. Version 2 only.
    #[serde(skip)]
    pub whitening: &'a [u8],
    /// One for each [`Section`]. Version 3 only.
    #[serde(skip)]
    pub sections: [&'a [u8]; SECTIONS],
}

/// The bytes from two of the payload's fields to the end of the file. A checked model keeps these in place
/// of the fields that follow, which saves it RAM.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tails {
    pub from_metric: usize,
    pub sections: usize,
}

impl<'a> Payload<'a> {
    /// Appends the payload to `bytes`, in the lowest version that holds it. The derived `Serialize`
    /// alone writes the fields of version 1.
    pub fn encode<B: Extend<u8>>(&self, bytes: B) -> postcard::Result<B> {
        let bytes = postcard::to_extend(self, bytes)?;
        let second = [self.noise, self.units, self.station, self.whitening];
        let is_empty = |fields: &[&[u8]]| fields.iter().all(|field| field.is_empty());
        let are_few = Fields::new(self.parameters).parameters().count() <= MAX_PARAMETERS;
        match (is_empty(&second), is_empty(&self.sections) && are_few) {
            (true, true) => Ok(bytes),
            (false, true) => postcard::to_extend(&second, bytes),
            (_, false) => postcard::to_extend(&(second, self.sections), bytes),
        }
    }

    /// As the derived `Deserialize`, in a quarter of the code. Returns `None` unless `bytes` are exactly
    /// a payload of this version.
    #[inline(never)]
    pub(super) fn decode(&mut self, bytes: &'a [u8], version: u16) -> Option<Tails> {
        let mut fields = Fields::new(bytes);
        (self.name, self.time_unit) = (fields.bytes(), fields.bytes());
        (self.scale, self.validation_error) = (fields.float(), fields.float());
        self.span = [fields.float(), fields.float()];
        self.rank = fields.number(u16::MAX.into()) as u16;
        self.scout_rank = fields.number(u16::MAX.into()) as u16;
        self.kernel = match fields.number(3) {
            0 => Kernel::InverseQuadratic,
            1 => Kernel::Multiquadric,
            2 => Kernel::InverseMultiquadric,
            _ => Kernel::Gaussian,
        };
        self.single_search = fields.number(1) == 1;
        (self.parameters, self.sensors) = (fields.bytes(), fields.bytes());
        (self.offsets, self.scouts) = (fields.bytes(), fields.bytes());
        self.attachment = fields.bytes();
        let from_metric = fields.rest.len();
        (self.metric, self.centres) = (fields.bytes(), fields.bytes());
        (self.weights, self.gain) = (fields.bytes(), fields.bytes());
        (self.segments, self.knots) = (fields.bytes(), fields.bytes());
        (self.means, self.basis) = (fields.bytes(), fields.bytes());
        if version >= 2 {
            (self.noise, self.units) = (fields.bytes(), fields.bytes());
            (self.station, self.whitening) = (fields.bytes(), fields.bytes());
        }
        let sections = fields.rest.len();
        if version >= 3 {
            self.sections.fill_with(|| fields.bytes());
        }
        (fields.are_sound && fields.rest.is_empty()).then_some(Tails {
            from_metric,
            sections,
        })
    }
}

/// The header that goes before an encoded [`Payload`], with the lowest version that reads all of it.
pub fn header(payload: &[u8]) -> [u8; HEADER_LEN] {
    let reads_all = |version: &u16| Payload::default().decode(payload, *version).is_some();
    let version = (1..VERSION).find(reads_all).unwrap_or(VERSION);
    // The version's complement tells a flipped bit from a later version.
    let version = u32::from(version) | u32::from(!version) << 16;
    let length = saturated(payload.len().saturating_add(HEADER_LEN));
    let words = [u32::from_le_bytes(MAGIC), version, length, crc32(payload)];
    let mut header = [0; HEADER_LEN];
    for (bytes, word) in header.as_chunks_mut().0.iter_mut().zip(words) {
        *bytes = word.to_le_bytes();
    }
    header
}

/// What a sound header says.
pub(super) struct Header {
    pub version: u16,
    pub length: usize,
    pub checksum: u32,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.is_empty() || bytes.iter().zip(MAGIC).any(|(&a, b)| a != b) {
            return Err(Error::NotAModel);
        }
        let &[_, version, length, checksum, ..] = bytes.as_chunks().0 else {
            return Err(cut_short(HEADER_LEN, bytes));
        };
        let [version, length, checksum] = [version, length, checksum].map(u32::from_le_bytes);
        let (found, complement) = (version as u16, (version >> 16) as u16);
        if found != !complement || found == 0 || (length as usize) < HEADER_LEN {
            return Err(Error::Damaged);
        }
        if found > VERSION {
            return Err(Error::NewerVersion { found });
        }
        let length = length as usize;
        Ok(Self {
            version: found,
            length,
            checksum,
        })
    }

    /// The payload of a file with this header, once its length and checksum are found right.
    pub fn payload<'a>(&self, bytes: &'a [u8]) -> Result<&'a [u8], Error> {
        let payload = bytes.get(HEADER_LEN..).unwrap_or_default();
        match (crc32(payload) == self.checksum, bytes.len() == self.length) {
            (true, true) => Ok(payload),
            // With a whole payload, it is the length in the header that is wrong.
            (true, false) | (false, true) => Err(Error::Damaged),
            _ if bytes.len() < self.length => Err(cut_short(self.length, bytes)),
            _ => Err(Error::TrailingBytes {
                count: saturated(bytes.len() - self.length),
            }),
        }
    }
}

fn cut_short(expected: usize, bytes: &[u8]) -> Error {
    Error::CutShort {
        expected: saturated(expected),
        found: saturated(bytes.len()),
    }
}

pub(crate) fn saturated(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}

/// One stored `f32`, at any alignment.
pub(crate) type Word = [u8; 4];

pub(crate) fn words(bytes: &[u8]) -> &[Word] {
    bytes.as_chunks().0
}

#[inline(always)]
pub(crate) fn float(word: &Word) -> f32 {
    f32::from_le_bytes(*word)
}
