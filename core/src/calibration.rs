//! Constants that are set on site, so that one model serves a batch of instruments.

use crate::arithmetic::put;
use crate::error::Error;
use crate::estimator::Estimator;
use crate::workspace::{constants, constants_mut};

impl Estimator<'_> {
    /// Sets one of [`Model::constants`](crate::Model::constants) that has a `range`, such as this
    /// probe's own depth. A value that is refused changes nothing.
    ///
    /// The value holds for the readings so far too, outlasts [`forget`](Self::forget), and is part of
    /// the saved state. An inversion that is under way starts again. Where a parameter has a drift,
    /// set it before the first reading, or after `forget(0.0)`.
    ///
    /// ```
    /// # use tinyeki_core::{Error, Estimator};
    /// # fn on_site(estimator: &mut Estimator) -> Result<(), Error> {
    /// let second_depth = 1;
    /// estimator.set_constant(second_depth, 0.207)?;
    /// assert_eq!(estimator.constant(second_depth), Some(0.207));
    /// # Ok(())
    /// # }
    /// ```
    pub fn set_constant(&mut self, index: usize, value: f32) -> Result<(), Error> {
        let constant = self.model.stored_constants().nth(index);
        let [lower, upper] = (constant
            .filter(|it| it.has_range())
            .ok_or(Error::NotSettable)?)
        .range;
        if !(lower..=upper).contains(&value) {
            return Err(Error::OutsideRange);
        }
        if self.model.tracked() > 0 && self.constant(index) != Some(value) {
            if self.evidence.record.tally.count > 0 {
                return Err(Error::ConstantInUse);
            }
            self.evidence.drifting.forget(0.0);
        }
        // Other evidence holds the readings against the basis, which no constant changes.
        put(constants_mut(&self.model, self.lasting), index, value);
        self.stage.resume(self.scratch);
        Ok(())
    }

    /// The value that a constant has now, or `None` if the model has no such constant.
    pub fn constant(&self, index: usize) -> Option<f32> {
        constants(&self.model, self.lasting).get(index).copied()
    }
}
