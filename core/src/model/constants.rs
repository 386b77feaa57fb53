//! The constants that are uncertain or set on site: the surrogate's inputs after the parameters.
//!
//! A constant's true value is `set + sd · z`, where `set` is the value that was set on site or else
//! the file's, and `z` is a standard normal. The inversion takes the `z` of each uncertain constant as
//! one more unknown, after all the parameters.

use super::checked::Model;
use super::fields::{Fields, text};
use super::format::{MAX_PARAMETERS, MAX_UNKNOWNS, Section};
use crate::arithmetic::{copy, is_finite, nth_row, take};

/// A constant of the problem file that has an `sd`, a `range` or both.
///
/// ```
/// # let model = tinyeki_core::Model::from_bytes(include_bytes!("../../tests/cooling.eki"))?;
/// for constant in model.constants().filter(|constant| constant.range.is_some()) {
///     println!("{} is {} until it is set", constant.name, constant.value);
/// }
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Constant<'a> {
    /// Its name in the problem file.
    pub name: &'a str,
    /// Its unit; may be empty.
    pub unit: &'a str,
    /// Its value, until another is set.
    pub value: f32,
    /// Its standard uncertainty, or 0.
    pub sd: f32,
    /// The least and the greatest value that may be set, if any may.
    pub range: Option<[f32; 2]>,
}

/// A constant as the file holds it. Names stay bytes, so that a firmware need not check UTF-8.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    name: &'a [u8],
    unit: &'a [u8],
    pub value: f32,
    pub sd: f32,
    /// Both ends are the value if there is no range.
    pub range: [f32; 2],
    /// The surrogate's input is the true value less `centre`, over `spread`.
    centre: f32,
    spread: f32,
}

impl<'a> Stored<'a> {
    #[inline(never)]
    fn read(fields: &mut Fields<'a>) -> Self {
        Self {
            name: fields.bytes(),
            unit: fields.bytes(),
            value: fields.float(),
            sd: fields.float(),
            range: [fields.float(), fields.float()],
            centre: fields.float(),
            spread: fields.float(),
        }
    }

    pub fn is_uncertain(&self) -> bool {
        self.sd > 0.0
    }

    pub fn has_range(&self) -> bool {
        self.range[0] < self.range[1]
    }

    /// The surrogate's input where the constant is set to `value`, and is truly `normal` standard
    /// deviations from that.
    fn input(&self, value: f32, normal: f32) -> f32 {
        (value - self.centre + self.sd * normal) / self.spread
    }

    fn is_sound(&self) -> bool {
        let [lower, upper] = self.range;
        let ends = self.input(lower, 0.0) + self.input(upper, 1e3);
        (lower..=upper).contains(&self.value)
            && (self.sd >= 0.0 && self.spread > 0.0)
            && is_finite(ends + self.spread)
    }
}

impl<'a> Model<'a> {
    /// The constants that are uncertain or set on site. A constant's index is its place here.
    pub fn constants(&self) -> impl Iterator<Item = Constant<'a>> + use<'a> {
        self.stored_constants().map(|stored| Constant {
            name: text(stored.name),
            unit: text(stored.unit),
            value: stored.value,
            sd: stored.sd,
            range: stored.has_range().then_some(stored.range),
        })
    }

    pub(crate) fn stored_constants(&self) -> impl Iterator<Item = Stored<'a>> + use<'a> {
        let mut fields = Fields::new(self.section(Section::Constants));
        (0..self.constant_count).map(move |_| Stored::read(&mut fields))
    }

    pub(crate) fn constant_count(&self) -> usize {
        self.constant_count.into()
    }

    /// The number of the surrogate's inputs: the [`inputs`](Self::inputs), then the constants.
    #[doc(hidden)]
    pub fn surrogate_inputs(&self) -> usize {
        self.inputs() + self.constant_count()
    }

    /// The number of standard normals that an inversion moves: those of the parameters, then those
    /// of the uncertain constants.
    #[doc(hidden)]
    pub fn unknowns(&self) -> usize {
        self.parameter_count() + usize::from(self.uncertain_count)
    }

    /// The rows that an evaluation needs: the unknowns', then those that the constants are gathered in.
    #[doc(hidden)]
    pub fn input_rows(&self) -> usize {
        match self.constant_count {
            0 => self.unknowns(),
            _ => self.unknowns() + self.surrogate_inputs(),
        }
    }

    /// Writes a row for each of the surrogate's inputs, from a row for each of the `unknowns` and the
    /// `values` that the constants are set to. All rows have a column for each of the `members`.
    #[inline(never)]
    pub(crate) fn gather_inputs(
        &self,
        unknowns: &[f32],
        values: &[f32],
        mut inputs: &mut [f32],
        members: usize,
    ) {
        copy(take(&mut inputs, self.inputs() * members), unknowns);
        let mut unknown = self.parameter_count();
        for (constant, &value) in self.stored_constants().zip(values) {
            // An exact constant has no row of its own. Any other serves, since it is multiplied by 0.
            let row = if constant.is_uncertain() { unknown } else { 0 };
            unknown += usize::from(constant.is_uncertain());
            let normals = nth_row(unknowns, members, row);
            for (input, &normal) in take(&mut inputs, members).iter_mut().zip(normals) {
                *input = constant.input(value, normal);
            }
        }
    }

    /// Counts the constants, once the parameters are counted. Returns whether their section is sound.
    pub(super) fn count_constants(&mut self) -> bool {
        let mut fields = Fields::new(self.section(Section::Constants));
        while !fields.rest.is_empty()
            && self.inputs() + self.constant_count() < MAX_PARAMETERS
            && self.parameter_count() + self.constant_count() < MAX_UNKNOWNS
        {
            let constant = Stored::read(&mut fields);
            fields.are_sound &= constant.is_sound();
            self.constant_count += 1;
            self.uncertain_count += u8::from(constant.is_uncertain());
        }
        fields.are_sound && fields.rest.is_empty()
    }
}
