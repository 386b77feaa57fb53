//! What an estimate keeps of its posterior, so that its readings can be computed later.

use tinyeki_core::Model;

use super::{Draw, Posterior, as_members};
use crate::{Error, Result};

/// The offsets and coefficients of some members: the posterior's centre first, and then draws.
#[derive(Debug, PartialEq)]
pub(crate) struct Fit {
    /// A row for each unknown offset and then each coefficient, and a column for each member.
    outputs: Vec<f32>,
    members: usize,
    /// The sensor of each unknown offset.
    owners: Vec<u8>,
    /// The standard deviation of each unknown offset, in its sensor's unit.
    offset_sds: Vec<f64>,
    /// For each sensor, the root mean square of the surrogate's error near the answer.
    pub errors: Vec<f64>,
}

impl Posterior<'_, '_> {
    /// The fit with so many draws. `forward` gives the coefficients, as for [`Model::evaluate`].
    pub fn fit(
        &mut self,
        draws: usize,
        mut forward: impl FnMut(&[f32], &mut [f32]) -> Result<()>,
    ) -> Result<Fit> {
        let (model, mut all): (Model, Vec<Draw>) = (*self.estimator.model(), vec![self.centre()?]);
        if draws > 0 {
            all.extend(self.draws(draws)?);
        }
        let (mut inputs, members) = as_members(&model, &all);
        let (mut outputs, mut outcome) = (vec![0.0; model.columns() * members], Ok(()));
        let forward = &mut |_: &Model<'_>, inputs: &[f32], coefficients: &mut [f32]| {
            outcome = forward(inputs, coefficients);
        };
        (self.estimator).outputs_with(forward, &mut inputs, &mut outputs, members);
        outcome?;
        let rows = outputs.chunks(members).flat_map(|row| &row[..all.len()]);
        let estimate = self.estimator.run().map_err(Error::new)?;
        let offsets = estimate.parameters().skip(model.inputs());
        let offset_sds = offsets.map(|it| it.sd.into()).collect();
        let error = |sensor| self.estimator.model_error(sensor).into();
        Ok(Fit {
            outputs: rows.copied().collect(),
            members: all.len(),
            offset_sds,
            owners: model.payload().offsets.to_vec(),
            errors: (0..model.sensors().count()).map(error).collect(),
        })
    }
}

impl Fit {
    pub fn members(&self) -> usize {
        self.members
    }

    /// Each coefficient's values, one for each member.
    pub fn coefficients(&self) -> impl Iterator<Item = &[f32]> {
        self.outputs.chunks(self.members).skip(self.owners.len())
    }

    /// The sensor and the standard deviation of each unknown offset.
    pub fn offset_sds(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        (self.owners.iter().zip(&self.offset_sds)).map(|(&owner, &sd)| (owner.into(), sd))
    }

    /// Each member's offset of a sensor, less its prior's median and in units of the model's scale.
    pub fn offset(&self, sensor: usize) -> Option<&[f32]> {
        let row = (self.owners.iter()).position(|&owner| usize::from(owner) == sensor)?;
        self.outputs.chunks(self.members).nth(row)
    }
}
