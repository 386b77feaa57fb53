//! Scouts: draws from the prior, stored with their leading coefficients.
//!
//! They show where to start a search, at no cost in kernels. Three digits are enough for that, so
//! each number is a bfloat16: the upper half of an `f32`.

use super::checked::Model;

type Half = [u8; 2];

fn widen(half: &Half) -> f32 {
    f32::from_bits(u32::from(u16::from_le_bytes(*half)) << 16)
}

impl<'a> Model<'a> {
    pub(crate) fn scout_count(&self) -> usize {
        self.scouts.len() / (2 * self.scout_len())
    }

    /// The number of coefficients that each scout has.
    pub(crate) fn scout_rank(&self) -> usize {
        self.scout_rank.into()
    }

    /// The root mean square of the surrogate's error near a scout, in units of the scale.
    pub(crate) fn scout_error(&self, scout: usize) -> f32 {
        self.scout_number(scout, 0)
    }

    /// A scout's standard normal for one input.
    pub(crate) fn scout_normal(&self, scout: usize, input: usize) -> f32 {
        self.scout_number(scout, 1 + input)
    }

    /// A scout's error, standard normals and coefficients, from this place on. The next scout's follow.
    pub(crate) fn scout_numbers(
        &self,
        scout: usize,
        place: usize,
    ) -> impl Iterator<Item = f32> + use<'a> {
        self.scout_from(scout, place).iter().map(widen)
    }

    #[inline(never)]
    fn scout_number(&self, scout: usize, place: usize) -> f32 {
        self.scout_from(scout, place).first().map_or(0.0, widen)
    }

    #[inline(never)]
    fn scout_from(&self, scout: usize, place: usize) -> &'a [Half] {
        let halves = self.scouts.as_chunks().0;
        (halves.get(scout * self.scout_len() + place..)).unwrap_or_default()
    }

    pub(super) fn scout_len(&self) -> usize {
        1 + self.inputs() + self.scout_rank()
    }

    pub(super) fn scouts_are_finite(&self) -> bool {
        let halves = self.scouts.as_chunks().0;
        halves.iter().all(|half| widen(half).is_finite())
    }
}
