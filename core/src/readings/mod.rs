//! Readings, taken one at a time in constant memory.
//!
//! A reading is linear in the sensor offsets and the coefficients `c`, so it is one row of a
//! least-squares problem. The rows go into a triangular factor. The misfit of any `c` then costs
//! the same for ten readings or a million.

pub(crate) mod factor;
pub(crate) mod row;
pub(crate) mod screen;
pub(crate) mod watch;
pub(crate) mod weight;

use heapless::Vec;

use crate::Model;
use crate::arithmetic::{Sum, clear, square, take};
use crate::elementary::sqrt;
use crate::station::Events;
use factor::Factor;
pub(crate) use row::row_of;
use screen::Kept;
use watch::{LASTING_WORDS, Reading, WORDS, Watch, Words};

/// The most times that an estimate starts again, after a spike was taken out or put back.
pub(crate) const REVIEWS: u8 = 5;
/// The share of a sensor's drift that is left after each reading.
pub(crate) const FADING: f32 = 0.95;
/// The spikes that are kept to be named. Further ones are only counted.
const NAMED_SPIKES: usize = 6;
/// Up to this many rows, plain sums lose less than a part in 100 000.
const PLAIN_ROWS: f32 = 8192.0;
/// A row that keeps less than this share of its weight has told the factor something new, and so
/// says little about the noise.
const TELLING_SHARE: f32 = 0.01;
/// Readings that weigh less than this in all are dropped, before their sums underflow.
const LEAST_WEIGHT: f32 = 1e-6;

/// Sums over the readings, in units of the model's scale.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    /// All readings since the start.
    pub count: u32,
    /// Those that were left out as spikes.
    pub rejected: u32,
    /// How often the estimate has started again since the last reading.
    pub reviews: u8,
    /// The number of readings in the factor, less what was forgotten.
    pub weight: Sum,
    /// The sum of their weights, which differs from their number where the noise is stated for each.
    pub precision: Sum,
    /// The part of the squared residual that no coefficients can remove.
    pub floor: Sum,
    /// The readings' mean.
    pub mean: Sum,
    /// Their squared deviations from it.
    pub variation: Sum,
    /// The number of innovations, or residuals against the fit to the earlier readings, that follow
    /// another of the same sensor.
    pub pairs: f32,
    /// Their squared differences from it.
    pub roughness: f32,
    /// Their products with their sensor's drift. It is a weighted sum of the autocovariances.
    pub persistence: f32,
    pub station: Events,
}

pub(crate) struct Readings<'a> {
    pub factor: Factor<'a>,
    pub watches: &'a mut [Words],
    /// For [`row_of`]. It is no part of the scratch, so a refused reading disturbs no inversion.
    pub row: &'a mut [f32],
    pub totals: Totals,
    /// The first readings that were left out.
    pub spikes: Vec<Kept, NAMED_SPIKES, u8>,
    /// That of the settings, on which the weights depend.
    pub noise_sd: Option<f32>,
    /// A station has had enough readings to know its sensors' pace, which it then never forgets.
    is_seasoned: bool,
}

impl<'a> Readings<'a> {
    /// The words that are kept between readings.
    pub fn len(model: &Model) -> usize {
        Factor::len(model.columns()) + WORDS * model.sensor_count() + model.columns() + 2
    }

    /// The words of scratch that [`add`](Self::add) needs. They start as zeros, and whoever else
    /// uses them leaves zeros, which costs one rounding.
    pub fn scratch_len(model: &Model) -> usize {
        Factor::len(model.columns())
    }

    /// Takes its words from the front of `buffer`, which must hold zeros.
    pub fn new(model: &Model, noise_sd: Option<f32>, buffer: &mut &'a mut [f32]) -> Self {
        let mut factor = Factor::new(buffer, model.columns());
        factor.reset(0, 0.0);
        Self {
            factor,
            watches: take(buffer, WORDS * model.sensor_count()).as_chunks_mut().0,
            row: take(buffer, model.columns() + 2),
            totals: Totals::default(),
            spikes: Vec::new(),
            noise_sd,
            is_seasoned: false,
        }
    }

    /// Takes the reading whose row is in `self.row`, or takes it out if its weight is negative.
    /// Without `scratch`, the sums are plain ones.
    #[inline(never)]
    pub fn add(
        &mut self,
        model: &Model,
        sensor: usize,
        reading: Reading,
        weight: f32,
        scratch: &mut [f32],
    ) {
        let row = self.row.get_mut(1..).unwrap_or_default();
        let left = if self.totals.weight.value < PLAIN_ROWS || scratch.is_empty() {
            self.factor.absorb(row, weight)
        } else {
            self.factor.absorb_carrying(row, weight, scratch)
        };
        let residual = row.last().copied().unwrap_or(0.0);
        let squared = left * residual * residual;

        let totals = &mut self.totals;
        totals.weight.add(1f32.copysign(weight));
        totals.precision.add(weight);
        totals.floor.add(squared);
        let [_, value] = reading;
        let value = value / model.scale;
        let deviation = weight * (value - totals.mean.value);
        totals.mean.add(deviation / totals.precision.value);
        totals
            .variation
            .add(deviation * (value - totals.mean.value));

        let Some(mut watch) = self.watches.get_mut(sensor).map(Watch::new) else {
            return;
        };
        *watch.squares += squared;
        let mut innovation = 0.0;
        if left > TELLING_SHARE * weight.abs() {
            innovation = sqrt(left) * residual;
            let [pace, last] = watch.pace_and_innovation.get();
            let [longest, drift] = watch.longest_and_drift.get();
            (watch.longest_and_drift).set([longest, FADING * drift + innovation]);
            if last != 0.0 {
                totals.persistence += innovation * drift;
                totals.pairs += 1.0;
                totals.roughness += square(innovation - last);
            }
            watch.pace_and_innovation.set([pace, innovation]);
        }
        watch.keep(reading, innovation);
    }

    /// Multiplies the weight of all readings so far, and starts to watch the sensors afresh.
    #[inline(never)]
    pub fn forget(&mut self, model: &Model, factor: f32) {
        let totals = &mut self.totals;
        totals.station = Events::default();
        // An experiment starts over, but a station's next reading follows on from its last.
        self.is_seasoned |= model.is_station() && totals.count as usize > 8 * self.watches.len();
        let fresh = WORDS - LASTING_WORDS * usize::from(self.is_seasoned);
        for words in &mut *self.watches {
            clear(words.get_mut(..fresh).unwrap_or_default());
        }
        self.spikes.clear();
        totals.reviews = 0;
        if factor * totals.weight.value < LEAST_WEIGHT {
            *totals = Totals::default();
            return self.factor.reset(0, 0.0);
        }
        self.factor.scale(factor);
        totals.weight.scale(factor);
        totals.precision.scale(factor);
        totals.floor.scale(factor);
        totals.variation.scale(factor);
        totals.pairs *= factor;
        totals.roughness *= factor;
        totals.persistence *= factor;
    }
}
