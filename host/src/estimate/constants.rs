//! The constants that are set for an estimation.

use tinyeki_core::Estimator;

use super::Estimation;
use crate::problem::Constant;
use crate::{Error, Result};

impl<'a> Estimation<'a> {
    /// Gives values to some of the model's constants that have a `range`. The others have the
    /// problem file's.
    ///
    /// # Errors
    /// A name is repeated or is not that of such a constant, or a value lies outside the range.
    pub fn with_constants(mut self, values: &[(impl AsRef<str>, f64)]) -> Result<Self> {
        let known: Vec<Constant> = self.model.constants().map(Constant::from).collect();
        let is_named = |it: &Constant| values.iter().any(|(name, _)| name.as_ref() == it.name);
        let constants = Constant::set(&known, values)?.into_iter().enumerate();
        let named: Vec<_> = constants.filter(|(_, it)| is_named(it)).collect();
        self.set = (named.iter())
            .map(|(index, it)| (*index, it.value as f32))
            .collect();
        self.provenance.constants = named
            .into_iter()
            .map(|(_, it)| (it.name, it.value))
            .collect();
        Ok(self)
    }

    /// An estimator with the settings and the constants, and no readings.
    pub(crate) fn estimator<'w>(&self, workspace: &'w mut [f32]) -> Result<Estimator<'w>>
    where
        'a: 'w,
    {
        let mut estimator =
            Estimator::new(&self.model, workspace, self.settings).map_err(Error::new)?;
        for &(index, value) in &self.set {
            estimator.set_constant(index, value).map_err(Error::new)?;
        }
        Ok(estimator)
    }
}
