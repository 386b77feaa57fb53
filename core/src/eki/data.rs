//! What an inversion works on. It reads the evidence, and changes none of it.

use crate::arithmetic::{clear, copy, nth_row, nth_row_mut, take};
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

/// The number of residuals that [`Data::residuals`] gives a member.
pub(super) fn residual_count(model: &Model) -> usize {
    model.columns() + model.tracked()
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
    /// From a row of inputs per unknown to a row of residuals for each of the factor's directions, and
    /// then for each of the Gaussian prior's, if there is one. Both have a column per member.
    #[inline(never)]
    pub fn residuals(&mut self, room: &mut [f32], mut residuals: &mut [f32], members: usize) {
        let of_readings = take(&mut residuals, self.model.columns() * members);
        if let Some(prior) = self.evidence.drifting.prior() {
            copy(residuals, room);
            prior.residuals(residuals, members);
            if prior.is_whole {
                return clear(of_readings);
            }
        }
        self.evaluate(room, of_readings, members);
        self.evidence.factor.residuals(0, of_readings, members);
    }

    /// From a row of inputs per unknown to a row per column of the factor: the offsets, then the
    /// coefficients. Both have a column per member. `room` starts with those inputs, which it keeps,
    /// and has [`Model::input_rows`] in all.
    pub fn evaluate(&mut self, room: &mut [f32], outputs: &mut [f32], members: usize) {
        Self::outputs(
            (self.model, self.constants),
            self.forward,
            room,
            outputs,
            members,
        );
    }

    /// [`evaluate`](Self::evaluate), which needs no evidence.
    #[inline(never)]
    pub fn outputs(
        (model, constants): (&Model, &[f32]),
        forward: &mut Forward,
        mut room: &mut [f32],
        outputs: &mut [f32],
        members: usize,
    ) {
        let coefficients = outputs.get_mut(model.offsets() * members..);
        let inputs = &*take(&mut room, model.unknowns() * members);
        let leading = match constants {
            [] => inputs,
            values => {
                model.gather_inputs(inputs, values, room, members);
                room
            }
        };
        let leading = nth_row(leading, model.surrogate_inputs() * members, 0);
        forward(model, leading, coefficients.unwrap_or_default());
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
