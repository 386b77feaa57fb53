//! From a model's bytes and a C program's settings to an estimator.

use core::mem::MaybeUninit;

use tinyeki_core::{Error, Estimator, Model};

use crate::types::{Code, Settings};

/// A checked model, with its settings.
///
/// Checking a model and making an estimator each take some hundred bytes of stack. Each has a function
/// of its own, so that the two do not add up.
pub struct Plan {
    model: Model<'static>,
    settings: tinyeki_core::Settings,
}

impl Plan {
    #[inline(never)]
    pub fn new(model: &'static [u8], settings: Option<&Settings>) -> Result<Self, Code> {
        Ok(Self {
            model: Model::from_slot(model)?,
            settings: settings.copied().unwrap_or_default().try_into()?,
        })
    }

    /// The words of workspace. Settings that are invalid have no size.
    #[inline(never)]
    pub fn words(&self) -> Result<usize, Code> {
        // With no workspace, the estimator only checks them.
        match Estimator::new(&self.model, &mut [], self.settings) {
            Ok(_) | Err(Error::WorkspaceTooSmall { .. }) => {
                Ok(self.model.workspace_len(&self.settings))
            }
            Err(error) => Err(error.into()),
        }
    }

    #[inline(never)]
    pub fn start(
        &self,
        place: &mut MaybeUninit<Estimator<'static>>,
        workspace: &'static mut [f32],
    ) -> Result<(), Code> {
        match Estimator::new(&self.model, workspace, self.settings) {
            Ok(estimator) => place.write(estimator),
            Err(error) => return Err(error.into()),
        };
        Ok(())
    }
}
