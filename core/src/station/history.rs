//! What a station keeps of its past.

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::guard::Guard;
use super::layout::{Clocks, Layout, shares_in_scratch};
use super::series::Series;
use super::texture::Texture;
use crate::arithmetic::clear;
use crate::evidence::Conditions;
use crate::model::Model;
use crate::model::station::Station;

/// Where a station stands in its log. The default is before its first row.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Course {
    pub(super) has_row: bool,
    /// The time until the next row is not known.
    pub is_interrupted: bool,
    /// The station's own sums have been started afresh, since the readings were last forgotten.
    pub(super) is_begun: bool,
    /// Some of those readings came while an unknown state still showed.
    pub(super) has_start: bool,
}

impl Course {
    pub fn forget(&mut self) {
        (self.is_begun, self.has_start) = (false, false);
    }
}

/// A station's words of the workspace, by name. All are zero before its first row.
pub(crate) struct History<'s> {
    pub(super) station: Station<'s>,
    pub(super) course: &'s mut Course,
    pub(super) clocks: Clocks<&'s mut f32>,
    pub(super) series: &'s mut [[f32; Series::WORDS]],
    pub(super) guards: &'s mut [[f32; Guard::WORDS]],
    pub(super) textures: &'s mut [[f32; Texture::WORDS]],
    pub(super) curves: &'s mut [[f32; Curve::WORDS]],
    /// For the [`Filters`](super::filters::Filters), unless they are in the scratch.
    pub(super) shares: &'s mut [f32],
    pub(super) features: &'s mut [f32],
    /// Each sensor's latest weight, and then the rows of each sensor's start-up factor.
    pub(super) start_up: &'s mut [f32],
}

impl<'s> History<'s> {
    /// The words that a model keeps for its series: none, unless it is a station.
    #[inline(never)]
    pub fn len(model: &Model) -> usize {
        match model.is_station() {
            true => Layout::new(model, &model.station()).len(),
            false => 0,
        }
    }

    /// The words of scratch that it needs beside the evidence's carries.
    pub fn scratch_len(model: &Model) -> usize {
        shares_in_scratch(&model.station())
    }

    /// Takes the front of the lasting `words`. It is `None` unless the model is a station.
    #[inline(never)]
    pub fn new(model: &Model<'s>, words: &'s mut [f32], course: &'s mut Course) -> Option<Self> {
        if !model.is_station() {
            return None;
        }
        let (clocks, mut rest) = words.split_first_chunk_mut()?;
        let station = model.station();
        let layout = Layout::new(model, &station);
        Some(Self {
            course,
            clocks: Clocks::edit(clocks),
            series: rest.split_off_mut(..layout.series)?.as_chunks_mut().0,
            guards: rest.split_off_mut(..layout.guards)?.as_chunks_mut().0,
            textures: rest.split_off_mut(..layout.textures)?.as_chunks_mut().0,
            curves: rest.split_off_mut(..layout.curves)?.as_chunks_mut().0,
            shares: rest.split_off_mut(..layout.shares)?,
            features: rest.split_off_mut(..layout.features)?,
            start_up: rest.split_off_mut(..layout.start_up)?,
            station,
        })
    }

    /// Starts the sums that go with the readings afresh, once those have been forgotten.
    #[inline(never)]
    pub(super) fn begin(&mut self, conditions: &mut Conditions) {
        if !core::mem::replace(&mut self.course.is_begun, true) {
            (conditions.is_stale, conditions.are_rows_inexact) = (true, true);
            *self.clocks.rows = 0.0;
            self.clear_start_up();
            (self.series.iter_mut()).for_each(|words| Series::edit(words).forget());
            (self.guards.iter_mut()).for_each(|words| Guard::edit(words).forget());
            (self.textures.iter_mut()).for_each(|words| Texture::edit(words).forget());
        }
    }

    /// Drops what the series' guards have to warn of, and keeps all else.
    pub fn forget_warnings(&mut self) {
        (self.guards.iter_mut()).for_each(|words| Guard::edit(words).forget());
    }

    /// Takes the state as unknown from now on.
    pub(super) fn lose_the_past(&mut self) {
        *self.clocks.remaining = self.station.memory();
        self.clear_start_up();
    }

    #[inline(never)]
    fn clear_start_up(&mut self) {
        *self.clocks.constant = 0.0;
        clear(self.start_up);
    }

    /// Whether the time until the next row is not known.
    pub fn is_interrupted(&self) -> bool {
        self.course.is_interrupted
    }

    /// The time since the last unknown state, while that still shows.
    pub(super) fn time_since_start(&self) -> f32 {
        self.station.memory() - *self.clocks.remaining
    }
}
