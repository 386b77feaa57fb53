//! The choices for one estimate.

use serde::{Deserialize, Serialize};

use crate::arithmetic::is_finite;
use crate::error::Error;

/// Most members of an ensemble. The update's cost grows with their square.
const MAX_MEMBERS: u16 = 1024;

/// How to estimate. The default suits nearly all problems.
///
/// ```
/// let mut settings = tinyeki_core::Settings::default();
/// settings.noise_sd = Some(0.05);
/// ```
// Version 1 of the serial protocol carries these fields. A later one takes `#[serde(skip)]`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Settings {
    /// The standard deviation of the noise, in the readings' unit. Estimated if `None`.
    pub noise_sd: Option<f32>,
    /// The least size of the ensemble, from 2 to 1024. It is raised to what the method needs,
    /// and to a multiple of four.
    pub members: Option<u16>,
    /// Seeds the placing of the members.
    pub seed: u32,
    /// The kind of inversion.
    pub method: Method,
    /// The most evaluations of the surrogate that one estimate may take. An estimate that needs
    /// more gives its best so far, as not converged and with
    /// [`Warning::OutOfBudget`](crate::Warning::OutOfBudget). See
    /// [`Model::evaluations`](crate::Model::evaluations).
    #[serde(skip)]
    pub max_evaluations: Option<u32>,
}

/// The kind of ensemble Kalman inversion.
///
/// ```
/// use tinyeki_core::{Method, Settings};
///
/// let mut settings = Settings::default();
/// settings.method = Method::Paper;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Method {
    /// Tempered, deterministic updates of a small ensemble.
    #[default]
    Default,
    /// Yang and Yan's regularising iteration with perturbed data, for comparison. It needs the
    /// crate's feature `paper`.
    Paper,
}

impl Settings {
    /// Known to be false without the feature, so that the code for it drops out.
    pub(crate) fn is_paper(&self) -> bool {
        cfg!(feature = "paper") && self.method == Method::Paper
    }

    /// `needed` is the fewest evaluations that give an estimate.
    pub(crate) fn check(&self, needed: u32) -> Result<(), Error> {
        if self.method == Method::Paper && !self.is_paper() {
            return Err(Error::MethodNotBuilt);
        }
        if self.noise_sd.is_some_and(|sd| sd <= 0.0 || !is_finite(sd)) {
            return Err(Error::InvalidNoise);
        }
        if !matches!(self.members, None | Some(2..=MAX_MEMBERS)) {
            return Err(Error::InvalidMembers);
        }
        match self.max_evaluations {
            Some(most) if most < needed => Err(Error::BudgetTooSmall { needed }),
            _ => Ok(()),
        }
    }
}
