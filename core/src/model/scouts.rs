//! Scouts: draws from the prior, stored with their leading coefficients.
//!
//! They show where to start a search, at no cost in kernels. Three digits are enough for that, so
//! each number is a bfloat16: the upper half of an `f32`.

use super::Model;

type Half = [u8; 2];

fn widen(half: &Half) -> f32 {
    f32::from_bits(u32::from(u16::from_le_bytes(*half)) << 16)
}

/// One stored draw.
pub(crate) struct Scout<'a> {
    record: &'a [Half],
    inputs: usize,
}

impl Scout<'_> {
    /// The root mean square of the surrogate's error near this draw, in units of the scale.
    pub fn error(&self) -> f32 {
        self.record.first().map_or(0.0, widen)
    }

    /// The standard normal of one input.
    #[inline(never)]
    pub fn normal(&self, input: usize) -> f32 {
        self.record.get(1 + input).map_or(0.0, widen)
    }

    /// The standard normals of all inputs.
    pub fn normals(&self) -> impl Iterator<Item = f32> {
        let halves = self.record.get(1..1 + self.inputs);
        halves.unwrap_or_default().iter().map(widen)
    }

    /// Its coefficients. The next scout's numbers follow them.
    pub fn coefficients(&self) -> impl Iterator<Item = f32> {
        let halves = self.record.get(1 + self.inputs..);
        halves.unwrap_or_default().iter().map(widen)
    }
}

impl<'a> Model<'a> {
    #[inline(never)]
    pub(crate) fn scout_count(&self) -> usize {
        self.payload.scouts.len() / (2 * self.scout_len())
    }

    #[inline(never)]
    pub(crate) fn scout(&self, index: u8) -> Scout<'a> {
        let halves = self.payload.scouts.as_chunks().0;
        let record = halves.get(usize::from(index) * self.scout_len()..);
        Scout {
            record: record.unwrap_or_default(),
            inputs: self.inputs(),
        }
    }

    pub(super) fn scout_len(&self) -> usize {
        1 + self.inputs() + usize::from(self.payload.scout_rank)
    }

    pub(super) fn scouts_are_finite(&self) -> bool {
        let halves = self.payload.scouts.as_chunks().0;
        halves.iter().all(|half| widen(half).is_finite())
    }
}
