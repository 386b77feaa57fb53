//! Which words of the workspace a station has.
//!
//! Exported code holds the size of a model's workspace, so a model of version 2 has no more words than
//! release 0.2 gave it. Its guards and textures take the words that have been saved since. Those are
//! enough for two or three series, and any further ones go without.

use super::curve::Curve;
use super::guard::Guard;
use super::series::Series;
use super::texture::Texture;
use crate::factor::Factor;
use crate::model::Model;
use crate::model::station::Station;
use crate::view::view;

view! {
    /// The words that are kept once for the whole station.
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
        /// The rows since the readings were forgotten.
        rows,
    }
}

/// The words of each part, in the order in which they follow the [`Clocks`].
pub(super) struct Layout {
    pub series: usize,
    pub guards: usize,
    pub textures: usize,
    pub curves: usize,
    /// None if they are in the scratch: see [`shares_in_scratch`].
    pub shares: usize,
    pub features: usize,
    pub start_up: usize,
}

impl Layout {
    #[inline(always)]
    pub fn new(model: &Model, station: &Station) -> Self {
        let (count, rates) = (station.series.len(), station.rates.len());
        let width = station.start_columns + model.columns() + 1;
        let (mut guards, mut textures) = (Guard::WORDS * count, Texture::WORDS * count);
        if !model.has_sections() {
            // Release 0.2 kept a start-up row and a decay for each rate, and no count of the rows.
            let saved = (width + rates).wrapping_sub(1);
            guards = guards.min(saved);
            textures = textures.min(saved - guards);
        }
        let has_curves = !station.traits.is_empty();
        Self {
            series: Series::WORDS * count,
            guards,
            textures,
            curves: if has_curves { Curve::WORDS * count } else { 0 },
            shares: if has_curves { 0 } else { 1 + rates },
            features: station.features,
            start_up: model.sensor_count()
                * (1 + Factor::leading_len(station.start_columns, width)),
        }
    }

    pub fn len(&self) -> usize {
        let of_series = self.series + self.guards + self.textures + self.curves;
        Clocks::WORDS + of_series + self.shares + self.features + self.start_up
    }
}

/// The words at the end of the scratch that hold the filters' shares. Curves need three for each rate,
/// which are not worth a place in the saved state.
pub(super) fn shares_in_scratch(station: &Station) -> usize {
    match station.traits {
        [] => 0,
        _ => 1 + 3 * station.rates.len(),
    }
}
