//! The part of a model that only a station has: its measured series and the weights of their filters.
//!
//! `docs/internals/model-format.md` gives the layout. It is cut out of the file at each use, which takes a few
//! dozen instructions and no RAM.

use super::checked::Model;
use super::fields::Fields;
use super::format::{Section, TILE, Word, float, words};

/// What a measured series does between its rows.
///
/// ```
/// assert_eq!(tinyeki_core::Between::Smooth.name(), "smooth");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Between {
    /// It follows a straight line.
    Linear,
    /// It keeps its value until the next row.
    Hold,
    /// It follows a curve through its latest rows.
    Smooth,
    /// Each value is its mean over the interval that ends at that row.
    Mean,
}

impl Between {
    /// In the order of their numbers in a model file.
    #[doc(hidden)]
    pub const ALL: [Self; 4] = [Self::Linear, Self::Hold, Self::Smooth, Self::Mean];

    /// Its word in a problem file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Hold => "hold",
            Self::Smooth => "smooth",
            Self::Mean => "mean",
        }
    }

    /// Whether the series may jump at a row.
    #[doc(hidden)]
    pub fn jumps(self) -> bool {
        matches!(self, Self::Hold | Self::Mean)
    }
}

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
    /// Whether [`between`](Self::between) is [`Between::Hold`].
    pub hold: bool,
    /// What it does between its rows.
    pub between: Between,
}

/// The lower and the upper end of a series' range, and 1 if it holds its value.
pub(crate) type Series = [Word; 3];

/// A station's numbers, with sizes that agree.
#[derive(Debug, Clone, Copy)]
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
    /// For each series, or for none: the number of its [`Between`], and the `sd`, `relative` and
    /// `resolution` of its noise.
    pub traits: &'a [[Word; 4]],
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

    #[inline(never)]
    pub fn between(&self, series: usize) -> Between {
        let number = match (self.traits.get(series), self.series.get(series)) {
            (Some([number, ..]), _) | (_, Some([.., number])) => u32::from_le_bytes(*number),
            _ => 0,
        };
        // Comparing the bits takes no routine on a chip without an FPU.
        match () {
            () if number << 1 == 0 => Between::Linear,
            () if number == 2f32.to_bits() => Between::Smooth,
            () if number == 3f32.to_bits() => Between::Mean,
            () => Between::Hold,
        }
    }

    /// A series' lower and upper end.
    pub fn range(&self, series: usize) -> [f32; 2] {
        (self.series.get(series)).map_or([0.0; 2], |[lower, upper, _]| [float(lower), float(upper)])
    }

    pub(super) fn traits_are_sound(&self) -> bool {
        let is_sound = |(index, [number, noise @ ..]): (usize, &[Word; 4])| {
            f32::from(self.between(index) as u8) == float(number)
                && noise.iter().all(|it| float(it) >= 0.0)
        };
        self.traits.iter().enumerate().all(is_sound)
    }

    /// A sensor's weights of the features: those of its mean, and those of its basis.
    #[inline(always)]
    pub fn weights_of(&self, sensor: usize, rank: usize) -> Option<(&[Word], &[Word])> {
        let all = self.weights.get(sensor * self.features * (1 + rank)..)?;
        all.split_at_checked(self.features)
    }

    fn clock(&self, index: usize) -> f32 {
        words(self.clocks).get(index).map_or(0.0, float)
    }
}

impl<'a> Model<'a> {
    /// Whether measured series drive this model. A station takes rows with
    /// [`Estimator::measure`](crate::Estimator::measure).
    pub fn is_station(&self) -> bool {
        self.is_station
    }

    /// A station's measured series, in the order of a row's values; none for other models.
    pub fn measured(&self) -> impl Iterator<Item = Measured<'a>> + use<'a> {
        let station = self.station();
        let names = Fields::new(station.names).texts();
        names.enumerate().map(move |(index, name)| Measured {
            name,
            range: station.range(index),
            hold: station.between(index) == Between::Hold,
            between: station.between(index),
        })
    }

    /// The shortest spacing of rows that a station resolves; 0 for other models.
    #[doc(hidden)]
    pub fn step(&self) -> f32 {
        self.station().step()
    }

    /// The rates of a station's filters; none for other models.
    #[doc(hidden)]
    pub fn rates(&self) -> impl Iterator<Item = f32> + use<'a> {
        self.station().rates.iter().map(float)
    }

    /// A feature's weight in a sensor's mean, which is `column` 0, or in one of its basis functions.
    #[doc(hidden)]
    pub fn feature_weight(&self, sensor: usize, feature: usize, column: usize) -> f32 {
        let station = self.station();
        let (of_mean, of_basis) = station.weights_of(sensor, self.rank()).unwrap_or_default();
        let word = match column.checked_sub(1) {
            None => of_mean.get(feature),
            Some(k) => of_basis.get(TILE * (k / TILE * station.features + feature) + k % TILE),
        };
        word.map_or(0.0, float)
    }

    /// Whether the problem's initial state holds at time 0, as it does for all but some stations.
    #[doc(hidden)]
    pub fn start_is_known(&self) -> bool {
        !self.is_station() || self.station().start_is_known
    }

    /// For other models, it has no series. A part that is cut short leaves none for those after it.
    #[inline(never)]
    pub(crate) fn station(&self) -> Station<'a> {
        let bytes = if self.is_station { self.basis } else { &[] };
        let (head, mut rest) = bytes.split_first_chunk().unwrap_or((&[0; 16], &[]));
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
            traits: words(self.section(Section::Series)).as_chunks().0,
            rates: front(rest, rates),
            fading: front(rest, 1 + self.inputs()),
            start_weights: front(rest, sensors * start_columns * rates),
            weights: front(rest, sensors * features * (1 + self.rank())),
            names: rest,
        }
    }
}

/// Splits so many numbers off `bytes`, or all that it has.
#[inline(always)]
fn front<'a>(bytes: &mut &'a [u8], count: usize) -> &'a [Word] {
    let len = bytes.len().min(4 * count);
    words(bytes.split_off(..len).unwrap_or_default())
}
