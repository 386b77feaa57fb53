//! Readings, taken one at a time in constant memory.
//!
//! A reading is linear in the sensor offsets and the coefficients `c`, so it is one row of a
//! least-squares problem. The rows go into a triangular factor. The misfit of any `c` then costs
//! the same for ten readings or a million, and their order does not matter.

pub(crate) mod factor;
pub(crate) mod row;
pub(crate) mod watch;

use crate::Model;
use crate::arithmetic::{Sum, square, take};
use crate::station::Events;
use factor::Factor;
pub(crate) use row::row_of;
use watch::{Reading, Watch, Words};

/// Up to this many rows, plain sums lose less than a part in 100 000.
const PLAIN_ROWS: u32 = 256;
/// A row that keeps less weight than this has told the factor something new, and so says little
/// about the noise.
const TELLING_WEIGHT: f32 = 0.01;
/// Readings that weigh less than this in all are dropped, before their sums underflow.
const LEAST_WEIGHT: f32 = 1e-6;

const WATCH_LEN: usize = size_of::<Words>() / size_of::<f32>();

/// Sums over the readings, in units of the model's scale.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Totals {
    /// All readings since the start.
    pub count: u32,
    /// Their number, less what was forgotten.
    pub weight: Sum,
    /// The part of the squared residual that no coefficients can remove.
    pub floor: Sum,
    /// The readings' mean.
    pub mean: Sum,
    /// Their squared deviations from it.
    pub variation: Sum,
    /// The number of innovations: residuals against the fit to the earlier readings.
    pub innovations: f32,
    /// Their sizes.
    pub innovation_sizes: f32,
    /// The number of innovations that follow another of the same sensor.
    pub pairs: f32,
    /// Their squared differences from it.
    pub roughness: f32,
    pub station: Events,
}

pub(crate) struct Readings<'a> {
    pub factor: Factor<'a>,
    pub watches: &'a mut [Words],
    /// Each sensor's last innovation.
    innovations: &'a mut [f32],
    /// For [`row_of`]. It is no part of the scratch, so a refused reading disturbs no inversion.
    pub row: &'a mut [f32],
    pub totals: Totals,
}

impl<'a> Readings<'a> {
    /// The words that are kept between readings.
    pub fn len(model: &Model) -> usize {
        Factor::len(model.columns()) + (WATCH_LEN + 1) * model.sensor_count() + model.columns() + 2
    }

    /// The words of scratch that [`add`](Self::add) needs. They start as zeros, and whoever else
    /// uses them leaves zeros, which costs one rounding.
    pub fn scratch_len(model: &Model) -> usize {
        Factor::len(model.columns())
    }

    pub fn new(model: &Model, buffer: &mut &'a mut [f32]) -> Self {
        let mut readings = Self {
            factor: Factor::new(buffer, model.columns()),
            watches: take(buffer, WATCH_LEN * model.sensor_count())
                .as_chunks_mut()
                .0
                .as_chunks_mut()
                .0,
            innovations: take(buffer, model.sensor_count()),
            row: take(buffer, model.columns() + 2),
            totals: Totals::default(),
        };
        readings.forget(0.0);
        readings
    }

    /// Takes the reading that [`row_of`] has written to `self.row`.
    pub fn add(
        &mut self,
        model: &Model,
        sensor: usize,
        reading: Reading,
        weight: f32,
        scratch: &mut [f32],
    ) {
        let row = self.row.get_mut(1..).unwrap_or_default();
        let weight = if self.totals.count < PLAIN_ROWS {
            self.factor.absorb(row, weight)
        } else {
            self.factor.absorb_carrying(row, weight, scratch)
        };
        let residual = row.last().copied().unwrap_or(0.0);

        let totals = &mut self.totals;
        totals.count = totals.count.saturating_add(1);
        totals.weight.add(1.0);
        totals.floor.add(weight * residual * residual);
        let [_, value] = reading;
        let value = value / model.payload().scale;
        let deviation = value - totals.mean.value;
        totals.mean.add(deviation / totals.weight.value);
        totals
            .variation
            .add(deviation * (value - totals.mean.value));

        let mut innovation = 0.0;
        if let (true, Some(last)) = (weight > TELLING_WEIGHT, self.innovations.get_mut(sensor)) {
            innovation = libm::sqrtf(weight) * residual;
            totals.innovations += 1.0;
            totals.innovation_sizes += innovation.abs();
            if *last != 0.0 {
                totals.pairs += 1.0;
                totals.roughness += square(innovation - *last);
            }
            *last = innovation;
        }
        if let Some(words) = self.watches.get_mut(sensor) {
            Watch::new(words).note(reading, innovation);
        }
    }

    /// Multiplies the weight of all readings so far, and starts to watch the sensors afresh.
    pub fn forget(&mut self, factor: f32) {
        self.watches.as_flattened_mut().as_flattened_mut().fill(0.0);
        self.innovations.fill(0.0);
        let totals = &mut self.totals;
        totals.station = Events::default();
        if factor * totals.weight.value < LEAST_WEIGHT {
            *totals = Totals::default();
            return self.factor.reset(0, 0.0);
        }
        self.factor.scale(factor);
        for sum in [&mut totals.weight, &mut totals.floor, &mut totals.variation] {
            sum.scale(factor);
        }
        totals.innovations *= factor;
        totals.innovation_sizes *= factor;
        totals.pairs *= factor;
        totals.roughness *= factor;
    }
}
