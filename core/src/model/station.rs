//! The part of a model that only a station has: its measured series and the weights of their filters.
//!
//! `docs/internals/model-format.md` gives the layout. It is cut out of the file at each use, which takes a few
//! dozen instructions and no RAM.

use super::checked::Model;
use super::fields::Fields;
use super::format::{Word, float, words};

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
    /// The number of features: for each series its value and its lags, then the constant 1, and
    /// with a known start the lags of that.
    pub features: usize,
    /// The step, the wait and the memory.
    clocks: &'a [u8; 12],
    pub series: &'a [Series],
    pub rates: &'a [Word],
    /// `g₀` and `g` of the slowest time constant, `ln τ = g₀ + g·x`.
    pub fading: &'a [Word],
    /// `sensors × start_columns × rates`.
    pub start_weights: &'a [Word],
    /// For each sensor, the mean's weights of the features, then `rank / 4` matrices of `features × 4`.
    pub weights: &'a [Word],
    pub names: &'a [u8],
}

impl Station<'_> {
    /// The shortest spacing of rows that the model resolves.
    pub fn step(&self) -> f32 {
        self.clock(0)
    }

    /// How long after an unknown state the readings are of no use.
    pub fn wait(&self) -> f32 {
        self.clock(1)
    }

    /// How long after an unknown state it still shows in the readings.
    pub fn memory(&self) -> f32 {
        self.clock(2)
    }

    fn clock(&self, index: usize) -> f32 {
        words(self.clocks).get(index).map_or(0.0, float)
    }
}

impl<'a> Model<'a> {
    /// Whether measured series drive this model. A station takes rows with
    /// [`Estimator::measure`](crate::Estimator::measure).
    pub fn is_station(&self) -> bool {
        !self.station.is_empty()
    }

    /// A station's measured series, in the order of a row's values; none for other models.
    pub fn measured(&self) -> impl Iterator<Item = Measured<'a>> + use<'a> {
        let Station { names, series, .. } = self.station();
        Fields::new(names)
            .texts()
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
        self.station().step()
    }

    /// Whether the problem's initial state holds at time 0, as it does for all but some stations.
    #[doc(hidden)]
    pub fn start_is_known(&self) -> bool {
        !self.is_station() || self.station().start_is_known
    }

    /// For other models, it has no series. A part that is cut short leaves none for those after it.
    #[inline(never)]
    pub(crate) fn station(&self) -> Station<'a> {
        let (head, mut rest) = (self.station.split_first_chunk()).unwrap_or((&[0; 16], &[]));
        let [series, rates, start_columns, known, clocks @ ..] = head;
        let (series, rates) = (usize::from(*series), usize::from(*rates));
        let (start_columns, sensors) = (usize::from(*start_columns), self.sensor_count());
        let features = series * (1 + rates) + 1 + usize::from(*known & 1) * rates;
        let rest = &mut rest;
        Station {
            start_is_known: *known == 1,
            start_columns,
            features,
            clocks,
            series: front(rest, 3 * series).as_chunks().0,
            rates: front(rest, rates),
            fading: front(rest, 1 + self.inputs()),
            start_weights: front(rest, sensors * start_columns * rates),
            weights: front(rest, sensors * features * (1 + self.rank())),
            names: rest,
        }
    }
}

/// Splits so many numbers off `bytes`, or all that it has.
#[inline(never)]
fn front<'a>(bytes: &mut &'a [u8], count: usize) -> &'a [Word] {
    let len = bytes.len().min(4 * count);
    words(bytes.split_off(..len).unwrap_or_default())
}
