//! What an inversion works on. It reads the evidence, and changes none of it.

use crate::arithmetic::{copy, nth_row, nth_row_mut, take};
use crate::evidence::Evidence;
use crate::limits::TILE;
use crate::model::Model;
use crate::settings::Settings;

/// Maps a model's inputs to its coefficients, laid out as for [`Model::evaluate`].
pub(crate) type Forward<'f> = dyn FnMut(&Model, &[f32], &mut [f32]) + 'f;

/// The default method's least ensemble.
pub(super) const MEMBERS: usize = 8;

/// The size of the ensemble. The members go in pairs, one pair more than there are unknowns.
#[inline(never)]
pub(super) fn members(model: &Model, settings: &Settings, default: usize) -> usize {
    let least = 2 * (model.unknowns() + 1);
    let wanted = settings.members.map_or(default, usize::from);
    wanted.max(least).next_multiple_of(TILE)
}

pub(crate) struct Data<'d, 'a, 'f> {
    pub model: &'d Model<'a>,
    pub settings: &'d Settings,
    pub evidence: &'d Evidence<'a>,
    /// What the model's constants are set to.
    pub constants: &'d [f32],
    pub forward: &'d mut Forward<'f>,
}

impl Data<'_, '_, '_> {
    /// From a row of inputs per unknown to a row per column of the factor: the offsets, then the
    /// coefficients. Both have a column per member. `room` starts with those inputs, which it keeps,
    /// and has [`Model::input_rows`] in all.
    #[inline(never)]
    pub fn evaluate(&mut self, mut room: &mut [f32], outputs: &mut [f32], members: usize) {
        let model = self.model;
        let coefficients = outputs.get_mut(model.offsets() * members..);
        let inputs = &*take(&mut room, model.unknowns() * members);
        let leading = match self.constants {
            [] => inputs,
            values => {
                model.gather_inputs(inputs, values, room, members);
                room
            }
        };
        let leading = nth_row(leading, model.surrogate_inputs() * members, 0);
        (self.forward)(model, leading, coefficients.unwrap_or_default());
        for offset in 0..model.offsets() {
            let (parameter, row) = (
                model.inputs() + offset,
                nth_row_mut(outputs, members, offset),
            );
            copy(row, nth_row(inputs, members, parameter));
            let prior = model.prior(parameter);
            // The basis's mean holds the offset's median.
            let median = prior.value(0.0);
            for value in row {
                *value = (prior.value(*value) - median) / model.scale;
            }
        }
    }
}
