//! What a station keeps of its past.

use serde::{Deserialize, Serialize};

use super::filters::Filters;
use super::series::Series;
use crate::arithmetic::{clear, take};
use crate::factor::Factor;
use crate::model::Model;
use crate::model::station::Station;
use crate::view::view;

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

view! {
    /// The times that are kept once for the whole station.
    pub(super) struct Clocks {
        /// The time since the model's time 0, and what rounding took from it.
        age,
        age_carry,
        /// The usual interval between rows.
        spacing,
        /// The time for which the last unknown state will still show.
        remaining,
        /// The time constant that the start-up columns have been told of by [`fading`](super::fading), or zero.
        constant,
    }
}

/// A station's words of the workspace, by name. All are zero before its first row.
pub(crate) struct History<'s> {
    pub(super) station: Station<'s>,
    pub(super) course: &'s mut Course,
    pub(super) clocks: Clocks<&'s mut f32>,
    pub(super) filters: Filters<'s>,
    pub(super) series: &'s mut [[f32; Series::WORDS]],
    pub(super) features: &'s mut [f32],
    /// `exp(−λ t)` of the time since the last unknown state.
    pub(super) decays: &'s mut [f32],
    /// Each sensor's latest weight, a row to work in, and the rows of each sensor's start-up factor.
    pub(super) start_up: &'s mut [f32],
}

impl<'s> History<'s> {
    /// The words that a model keeps for its series: none, unless it is a station.
    #[inline(never)]
    pub fn len(model: &Model) -> usize {
        if !model.is_station() {
            return 0;
        }
        let station = &model.station();
        let series = Series::WORDS * station.series.len();
        let filters = 1 + 2 * station.rates.len() + station.features;
        Clocks::WORDS + series + filters + start_up_len(station, model)
    }

    /// Takes the front of the lasting `words`. It is `None` unless the model is a station.
    #[inline(never)]
    pub fn new(model: &Model<'s>, words: &'s mut [f32], course: &'s mut Course) -> Option<Self> {
        if !model.is_station() {
            return None;
        }
        let (clocks, rest) = words.split_first_chunk_mut()?;
        let (interval, mut rest) = rest.split_first_mut()?;
        let station @ Station { rates, .. } = model.station();
        Some(Self {
            course,
            clocks: Clocks::edit(clocks),
            series: take(&mut rest, Series::WORDS * station.series.len())
                .as_chunks_mut()
                .0,
            filters: Filters {
                rates,
                interval,
                shares: take(&mut rest, rates.len()),
            },
            features: take(&mut rest, station.features),
            decays: take(&mut rest, rates.len()),
            start_up: take(&mut rest, start_up_len(&station, model)),
            station,
        })
    }

    #[inline(never)]
    pub(super) fn clear_start_up(&mut self) {
        *self.clocks.constant = 0.0;
        clear(self.start_up);
    }

    /// The time since the last unknown state, while that still shows.
    pub(super) fn time_since_start(&self) -> f32 {
        self.station.memory() - *self.clocks.remaining
    }
}

fn start_up_len(station: &Station, model: &Model) -> usize {
    let width = station.start_columns + model.columns() + 1;
    width + model.sensor_count() * (1 + Factor::leading_len(station.start_columns, width))
}
