//! The part of a model that only a station has: its measured series and the weights of their filters.
//!
//! `docs/model-format.md` gives the layout. It is cut out of the file at each use, which takes a few
//! dozen instructions and no RAM.

use super::format::{MAX_SERIES, Word, float, words};
use super::{Model, Records};

/// A measured series that drives a station's model, such as the temperature at the top of the soil.
///
/// ```
/// # static MODEL: &[u8] = include_bytes!("../../tests/cooling.eki");
/// let model = tinyeki_core::Model::from_bytes(MODEL)?;
/// for series in model.measured() {
///     println!("{} reads from {} to {}", series.name, series.range[0], series.range[1]);
/// }
/// # Ok::<(), tinyeki_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Measured<'a> {
    /// Its name in the problem file.
    pub name: &'a str,
    /// The least and the greatest value that it can sensibly have. Any other counts as missing.
    pub range: [f32; 2],
    /// Whether a value lasts until the next row. Otherwise the series is linear between rows.
    pub hold: bool,
}

/// The lower and the upper end of a series' range, and 1 if it holds its value.
pub(crate) type Series = [Word; 3];

/// A station's numbers, with sizes that agree.
pub(crate) struct Station<'a> {
    /// Whether the problem's initial state holds at time 0.
    pub start_is_known: bool,
    /// The number of start-up columns of each sensor.
    pub start_columns: usize,
    /// The shortest spacing of rows that the model resolves.
    pub step: f32,
    /// How long after an unknown state the readings are of no use.
    pub wait: f32,
    /// How long after an unknown state it still shows in the readings.
    pub memory: f32,
    pub series: &'a [Series],
    pub rates: &'a [Word],
    /// `g₀` and `g` of the slowest time constant, `ln τ = g₀ + g·x`.
    pub fading: &'a [Word],
    /// `sensors × start_columns × rates`.
    pub start_weights: &'a [Word],
    /// For each sensor, the mean's weights of the features, then `rank / 4` matrices of `features × 4`.
    pub weights: &'a [Word],
    /// All of the above numbers, as bytes.
    pub numbers: &'a [u8],
    pub names: &'a [u8],
}

impl Station<'_> {
    /// The number of features: for each series its value and its lags, then the constant 1, and
    /// with a known start the lags of that.
    pub fn features(&self) -> usize {
        let own = usize::from(self.start_is_known) * self.rates.len();
        self.series.len() * (1 + self.rates.len()) + 1 + own
    }
}

impl<'a> Model<'a> {
    /// Whether measured series drive this model. A station takes rows with
    /// [`Estimator::measure`](crate::Estimator::measure).
    pub fn is_station(&self) -> bool {
        !self.payload.station.is_empty()
    }

    /// A station's measured series, in the order of a row's values; none for other models.
    pub fn measured(&self) -> impl Iterator<Item = Measured<'a>> + use<'a> {
        let (names, series) = (self.station()).map_or((&[][..], &[][..]), |s| (s.names, s.series));
        Records::new(names)
            .zip(series)
            .map(|(name, [lower, upper, hold])| Measured {
                name,
                range: [float(lower), float(upper)],
                hold: float(hold) != 0.0,
            })
    }

    /// The shortest spacing of rows that a station resolves; 0 for other models.
    #[doc(hidden)]
    pub fn step(&self) -> f32 {
        self.station().map_or(0.0, |station| station.step)
    }

    /// Whether the problem's initial state holds at time 0, as it does for all but some stations.
    #[doc(hidden)]
    pub fn start_is_known(&self) -> bool {
        self.station().is_none_or(|station| station.start_is_known)
    }

    #[inline(never)]
    pub(crate) fn station(&self) -> Option<Station<'a>> {
        let (&counts, all) = self.payload.station.split_first_chunk()?;
        let [series, rates, start_columns, known] = counts.map(usize::from);
        let ([step, wait, memory], mut rest) = words(all).split_first_chunk()?;
        let mut station = Station {
            start_is_known: known == 1,
            start_columns,
            step: float(step),
            wait: float(wait),
            memory: float(memory),
            series: rest.split_off(..3 * series)?.as_chunks().0,
            rates: rest.split_off(..rates)?,
            fading: rest.split_off(..1 + self.inputs())?,
            start_weights: rest.split_off(..self.sensor_count() * start_columns * rates)?,
            weights: &[],
            numbers: &[],
            names: &[],
        };
        let per_sensor = station.features() * (1 + self.rank());
        station.weights = rest.split_off(..self.sensor_count().checked_mul(per_sensor)?)?;
        (station.numbers, station.names) =
            all.split_at_checked(4 * (words(all).len() - rest.len()))?;
        ((1..=MAX_SERIES).contains(&series) && known < 2).then_some(station)
    }
}
