//! What a station has seen of its series since the readings were forgotten, and the warnings that follow.

use super::guard::Guard;
use super::history::Course;
use super::layout::{Clocks, Layout};
use super::series::Series;
use super::texture::Texture;
use crate::elementary::sqrt;
use crate::model::format::float;
use crate::model::station::Station;
use crate::model::{Model, Prior};
use crate::result::Warning;

/// The second series swings more than the first if its squared steps are this many times as large. A
/// fast flow carries the weather down almost whole, so the two may be nearly equal.
const LARGER: f32 = 1.1;
/// They must also differ by this many times their scatter, which is about their sum over the root of the rows.
const BEYOND_CHANCE: f32 = 2.0;
/// Two series are values of the field that a sensor reads, if their steady gains sum to 1 within this.
const UNIT_GAIN: f32 = 0.02;

/// The words of a station's [`History`](super::history::History) that an estimate reads.
#[derive(Clone, Copy)]
pub(crate) struct Logbook<'l> {
    model: &'l Model<'l>,
    pub(super) station: Station<'l>,
    pub(super) clocks: Clocks,
    pub(super) series: &'l [[f32; Series::WORDS]],
    guards: &'l [[f32; Guard::WORDS]],
    pub(super) textures: &'l [[f32; Texture::WORDS]],
}

impl<'l> Logbook<'l> {
    /// `None` unless the model is a station that has had rows since.
    #[inline(never)]
    pub fn new(model: &'l Model<'l>, words: &'l [f32], course: &Course) -> Option<Self> {
        let (clocks, mut rest) = words.split_first_chunk().filter(|_| course.is_begun)?;
        let station = model.station();
        let layout = Layout::new(model, &station);
        Some(Self {
            model,
            station,
            clocks: Clocks::read(clocks),
            series: rest.split_off(..layout.series)?.as_chunks().0,
            guards: rest.split_off(..layout.guards)?.as_chunks().0,
            textures: rest.split_off(..layout.textures)?.as_chunks().0,
        })
    }

    /// The places for warnings: one for the whole probe, and two for each series.
    pub fn places(model: &Model) -> u8 {
        1 + 2 * model.station().series.len() as u8
    }

    /// The warning in one place. A steady series looks like a stuck one, unless the fit `has_suffered`.
    pub fn warning(&self, place: u8, has_suffered: bool) -> Option<Warning> {
        let Some(place) = place.checked_sub(1) else {
            return self.is_reversed()?.then_some(Warning::Reversed);
        };
        let (series, index) = (place / 2, usize::from(place / 2));
        let guard = Guard::read(self.guards.get(index)?);
        if place % 2 == 0 {
            let time = guard.dropout(&Series::read(self.series.get(index)?), self.clocks.age)?;
            return Some(Warning::Dropout { series, time });
        }
        let mut others = self
            .series
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != index);
        let is_alone = others.any(|(_, words)| !Series::read(words).is_still());
        let is_stuck = has_suffered || (is_alone && guard.is_brisk(self.clocks.spacing));
        let time = guard.stuck_at;
        (time > 0.0 && is_stuck).then_some(Warning::Frozen { series, time })
    }

    /// A layer between two series looks the same upside down, but for the sign of its flow. So the fit
    /// cannot show that a probe is wired in reverse. The weather can: it swings the first series more.
    fn is_reversed(&self) -> Option<bool> {
        let (model, [first, second]) = (self.model, self.textures) else {
            return None;
        };
        let [first, second] = [first, second].map(Texture::read);
        let half_range = |series| match self.station.range(series) {
            [lower, upper] => 0.5 * (upper - lower),
        };
        let (weights, _) = self.station.weights_of(0, model.rank())?;
        let gain = |series: usize| {
            let steady = weights
                .get(series * (1 + self.station.rates.len()))
                .map_or(0.0, float);
            steady * model.whiten(0, 0.0).slope * model.scale / half_range(series)
        };
        let has_either_sign = |input| match model.prior(input) {
            Prior::Uniform { lower, upper } => lower < 0.0 && 0.0 < upper,
            Prior::Normal { mean, sd } => mean.abs() < 2.0 * sd,
            Prior::LogUniform { .. } => false,
        };
        let is_layer =
            (gain(0) + gain(1) - 1.0).abs() < UNIT_GAIN && (0..model.inputs()).any(has_either_sign);

        let ratio = half_range(1) / half_range(0);
        let (near, far) = (first.true_steps(), ratio * ratio * second.true_steps());
        let scatter =
            (first.steps - near + ratio * ratio * second.steps - far) / sqrt(self.clocks.rows);
        // A first series that has stuck or failed swings less too, but has its own warning.
        Some(is_layer && far > LARGER * near + BEYOND_CHANCE * scatter)
    }
}
