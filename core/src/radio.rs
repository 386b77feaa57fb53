//! An estimate in a few bytes, for a radio. `docs/internals/radio-message.md` gives it bit by bit.
//!
//! An interval is sent as its *anchor*, the end that is further from zero, and the ratio of its other
//! end to that. Both are short floats that are rounded outward. The ratio is finest near 1 and near 0,
//! so one layout serves an interval of ±0.1% and one that spans decades, whatever the prior.

use crate::crc::crc32;
use crate::error::Error;
use crate::estimate::Estimate;
use crate::estimator::Estimator;
use crate::model::Model;
use crate::model::format::saturated;
use crate::result::{ParameterEstimate, Status, Warning};

/// The version of the message.
pub const VERSION: u32 = 1;
/// The bytes of the version, the status and the warnings.
pub const HEAD_LEN: usize = 4;
/// The bytes of each parameter.
pub const PARAMETER_LEN: usize = 5;
/// The bytes of the [`check`].
pub const CHECK_LEN: usize = 2;
/// The bits for kinds of warning. The last stands for its own kind and for all later ones.
pub const WARNING_BITS: u32 = 28;

/// An anchor keeps 12 of the 23 bits of an `f32`'s fraction. That moves it by 0.025% at most, which
/// is an eighth of an interval of ±0.1%.
const ANCHOR_SHIFT: u32 = 11;
/// A small float has 5 bits of exponent and 4 of fraction, which widens an interval by a sixteenth
/// at most. It is the top of an `f32` with a smaller bias, and 0 stands for zero.
const SMALL_SHIFT: u32 = 19;
const SMALL_BIAS: u32 = (127 - 31) << 4;

/// How a ratio is made from its small float `m`.
const NEGATIVE: u32 = 0; // −m
const NEAR_ZERO: u32 = 1; // m
const NEAR_ONE: u32 = 2; // 1 − m

impl Model<'_> {
    /// The bytes that [`Estimator::pack`] writes: 6, and 5 for each parameter that is no sensor's offset.
    pub fn message_len(&self) -> usize {
        let sent = self.parameter_count().saturating_sub(self.offsets());
        HEAD_LEN + PARAMETER_LEN * sent + CHECK_LEN
    }
}

impl Estimator<'_> {
    /// Does any steps that are left, writes the estimate as a message of [`Model::message_len`] bytes,
    /// and returns that length. It holds the status, the kinds of warning, and each parameter's mean
    /// and interval, but not the sensors' offsets. `tinyeki decode` reads it.
    ///
    /// ```
    /// # use tinyeki_core::{Estimator, Model, Settings, Workspace};
    /// # let model = Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
    /// # let mut workspace = Workspace::<512>::new();
    /// # let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
    /// # estimator.observe(0, 1.0, 44.4)?;
    /// # fn send(_: &[u8]) {}
    /// let mut message = [0; 32];
    /// let len = estimator.pack(&mut message)?;
    /// send(&message[..len]);
    /// # Ok::<(), tinyeki_core::Error>(())
    /// ```
    pub fn pack(&mut self, message: &mut [u8]) -> Result<usize, Error> {
        let (len, checksum) = (self.model.message_len(), self.model.checksum());
        let needed = saturated(len);
        let message = (message.get_mut(..len)).ok_or(Error::BufferTooSmall { needed })?;
        write_estimate(checksum, &self.run()?, message);
        Ok(len)
    }
}

/// Apart from [`Estimator::pack`], its stack does not add to that of the steps.
#[inline(never)]
fn write_estimate(checksum: u32, estimate: &Estimate, message: &mut [u8]) {
    let (status, warnings) = (estimate.summary().status, estimate.warnings());
    write(checksum, status, warnings, estimate.parameters(), message);
}

/// Fills `message`, whose length says how many of the parameters it takes.
pub fn write(
    checksum: u32,
    status: Status,
    warnings: impl Iterator<Item = Warning>,
    parameters: impl Iterator<Item = ParameterEstimate>,
    message: &mut [u8],
) {
    let Some((body, end)) = message.split_last_chunk_mut() else {
        return;
    };
    if let Some((head, rest)) = body.split_first_chunk_mut() {
        let kinds = warnings.fold(0, |kinds, warning| kinds | 1 << bit_of(&warning));
        *head = (VERSION | (status as u32) << 2 | kinds << 4).to_le_bytes();
        for (bytes, parameter) in rest.as_chunks_mut().0.iter_mut().zip(parameters) {
            *bytes = interval(&parameter);
        }
    }
    *end = check(checksum, body);
}

/// The bytes that end a message. They tie it to the model with this checksum.
pub fn check(checksum: u32, body: &[u8]) -> [u8; CHECK_LEN] {
    ((crc32(body) ^ checksum) as u16).to_le_bytes()
}

/// A warning's bit is its number in the serial protocol, which is the first byte of its encoding.
fn bit_of(warning: &Warning) -> u32 {
    // Fields that find no room do no harm.
    let mut number = [u8::MAX];
    let _ = postcard::to_slice(warning, &mut number);
    u32::from(u8::from_le_bytes(number)).min(WARNING_BITS - 1)
}

fn interval(parameter: &ParameterEstimate) -> [u8; PARAMETER_LEN] {
    let (far, near) = match parameter.upper.abs() >= parameter.lower.abs() {
        true => (parameter.upper, parameter.lower),
        false => (parameter.lower, parameter.upper),
    };
    let size = ((far.abs().to_bits() >> ANCHOR_SHIFT) + 1).min(f32::MAX.to_bits() >> ANCHOR_SHIFT);
    let anchor = f32::from_bits(size << ANCHOR_SHIFT).copysign(far);

    // Each case rounds the ratio down, by more than the error of its one division.
    let (form, small, ratio) = match (near / anchor).abs() {
        ratio if near != 0.0 && (near < 0.0) != (anchor < 0.0) => {
            let small = small_above(ratio);
            (NEGATIVE, small, -value_of(small))
        }
        ratio if ratio <= 0.5 => {
            let small = small_below(ratio);
            (NEAR_ZERO, small, value_of(small))
        }
        _ => {
            let small = small_above((anchor - near) / anchor);
            (NEAR_ONE, small, 1.0 - value_of(small))
        }
    };
    // The cast holds a mean that is outside its interval to the nearer end.
    let place = (255.0 * (parameter.mean / anchor - ratio) / (1.0 - ratio) + 0.5) as u8;
    let ends = anchor.to_bits() | form << 9 | small & 0x1ff;
    let [a, b, c, d] = ends.to_le_bytes();
    [a, b, c, d, place]
}

fn small_above(value: f32) -> u32 {
    (value.abs().to_bits() >> SMALL_SHIFT).saturating_sub(SMALL_BIAS) + 1
}

fn small_below(value: f32) -> u32 {
    (value.to_bits().saturating_sub(1) >> SMALL_SHIFT).saturating_sub(SMALL_BIAS)
}

fn value_of(small: u32) -> f32 {
    match small {
        0 => 0.0,
        _ => f32::from_bits((small + SMALL_BIAS) << SMALL_SHIFT),
    }
}
