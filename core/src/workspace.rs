//! The memory that an estimate needs, which the caller owns.

use core::ops::{Deref, DerefMut};

use crate::arithmetic::{tail, tail_mut};
use crate::evidence::Evidence;
use crate::model::Model;
use crate::row::Rows;
use crate::settings::Settings;
use crate::station::History;
use crate::{diagnosis, eki, wander};

/// A buffer of `WORDS` floats for an [`Estimator`](crate::Estimator), fit for a `static`.
///
/// Any `&mut [f32]` serves as well. [`Model::workspace_len`] gives the size that a model needs.
///
/// ```
/// const EMPTY: tinyeki_core::Workspace<512> = tinyeki_core::Workspace::new();
/// assert_eq!(size_of_val(&EMPTY), 2048);
/// ```
#[derive(Debug, Clone)]
pub struct Workspace<const WORDS: usize>([f32; WORDS]);

impl<const WORDS: usize> Workspace<WORDS> {
    /// A workspace of zeros, which takes no flash in a `static`.
    pub const fn new() -> Self {
        Self([0.0; WORDS])
    }
}

impl<const WORDS: usize> Default for Workspace<WORDS> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const WORDS: usize> Deref for Workspace<WORDS> {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        &self.0
    }
}

impl<const WORDS: usize> DerefMut for Workspace<WORDS> {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }
}

impl Model<'_> {
    /// The `f32` words of workspace that an estimate with these settings needs, on any target.
    /// No later release needs more for the same model and settings.
    pub fn workspace_len(&self, settings: &Settings) -> usize {
        let judging = eki::Posterior::covariance_len(self) + diagnosis::scratch_len(self);
        let stage = eki::Inversion::scratch_len(self, settings).max(judging);
        #[cfg(feature = "paper")]
        let stage = match settings.is_paper() {
            true => stage.max(eki::Paper::scratch_len(self, settings)),
            false => stage,
        };
        // Taking readings and inverting never overlap, so they share their scratch.
        let inverting = eki::Answer::len(self) + stage;
        let observing =
            Evidence::carries_len(self) + wander::scratch_len(self) + History::scratch_len(self);
        let scratch = inverting.max(observing);
        Evidence::len(self) + lasting_len(self) + Rows::len(self) + scratch
    }
}

/// The words that last beside the evidence. A station's come first, and the constants' values last.
pub(crate) fn lasting_len(model: &Model) -> usize {
    History::len(model) + model.constant_count()
}

/// What the constants are set to.
pub(crate) fn constants<'w>(model: &Model, lasting: &'w [f32]) -> &'w [f32] {
    tail(lasting, lasting.len().wrapping_sub(model.constant_count()))
}

pub(crate) fn constants_mut<'w>(model: &Model, lasting: &'w mut [f32]) -> &'w mut [f32] {
    tail_mut(lasting, lasting.len().wrapping_sub(model.constant_count()))
}
