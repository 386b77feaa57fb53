//! The evidence's type, and how a row joins it or leaves it.

use serde::{Deserialize, Serialize};

use super::conditions::Conditions;
use super::drifting::Drifting;
use super::quarantine::{Quarantine, Suspect};
use super::tally::Tally;
use super::watch::{FADING, Watch};
use crate::arithmetic::{at_least_one, bounded, clear, is_finite, larger, smaller, square, take};
use crate::elementary::sqrt;
use crate::factor::Factor;
use crate::model::Model;
use crate::row::Row;

/// Up to this many rows, plain sums lose less than a part in 100 000.
const PLAIN_ROWS: f32 = 8192.0;
/// A row that keeps less than this share of its weight has told the factor something new. Its residual
/// is then divided by over ten, and rounding would show in it.
const TELLING_SHARE: f32 = 0.01;
/// Readings that weigh less than this in all are dropped, before their sums underflow.
const LEAST_WEIGHT: f32 = 1e-6;
/// Taking a reading out divides by one less its leverage. Beyond this, rounding would ruin the factor.
const MOST_LEVERAGE: f32 = 0.99;
/// A sensor's pace is known after this many readings.
const SEASONED: usize = 8;

/// The part of the evidence whose size does not depend on the model.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub tally: Tally,
    pub conditions: Conditions,
    pub quarantine: Quarantine,
    /// The earliest and the latest time of a reading in the factor, once it has one.
    pub times: [f32; 2],
    /// The sensors' paces are known from before the readings were last forgotten.
    pub is_seasoned: bool,
}

impl Record {
    /// Whether one that was read back could have come from so many sensors' readings.
    pub fn is_sound(&self, sensors: usize) -> bool {
        let tally = &self.tally;
        let sums = [
            &tally.weight,
            &tally.precision,
            &tally.floor,
            &tally.mean,
            &tally.variation,
        ];
        let is_sound = |it: &Suspect| {
            usize::from(it.sensor) < sensors && is_finite(it.time) && is_finite(it.value)
        };
        sums.iter().all(|sum| sum.is_finite())
            && is_finite(self.conditions.gap_time)
            && is_finite(self.conditions.out_of_range_time)
            && is_finite(tally.pairs + tally.roughness + tally.persistence)
            && self.quarantine.suspects.iter().all(is_sound)
    }
}

#[derive(Debug)]
pub(crate) struct Evidence<'a> {
    pub factor: Factor<'a>,
    pub watches: &'a mut [[f32; Watch::WORDS]],
    pub drifting: Drifting<'a>,
    pub record: Record,
}

impl<'a> Evidence<'a> {
    /// The words that it takes of the workspace.
    pub fn len(model: &Model) -> usize {
        Factor::len(model.columns()) + Watch::WORDS * model.sensor_count() + Drifting::len(model)
    }

    /// The words in which [`take`](Self::take) carries rounding errors from row to row. They start as
    /// zeros, and may be cleared at any time at the cost of one rounding.
    pub fn carries_len(model: &Model) -> usize {
        Factor::len(model.columns())
    }

    /// Takes its words from the front of `buffer`, which must hold zeros.
    pub fn new(model: &Model, buffer: &mut &'a mut [f32]) -> Self {
        let mut factor = Factor::new(buffer, model.columns());
        factor.reset(0, 0.0);
        Self {
            factor,
            watches: take(buffer, Watch::WORDS * model.sensor_count())
                .as_chunks_mut()
                .0,
            drifting: Drifting::new(model, buffer),
            record: Record::default(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.record.tally.count == 0 && self.record.conditions.unused == 0
    }

    /// Takes a sensor's next reading, which has passed the screen.
    #[inline(never)]
    pub fn take(&mut self, row: Row, carries: &mut [f32]) {
        let (reading, size, weight) = (row.reading, row.size, row.weight);
        let [first, last] = &mut self.record.times;
        (*first, *last) = match self.record.tally.weight.value {
            0.0 => (reading.time, reading.time),
            _ => (smaller(reading.time, *first), larger(reading.time, *last)),
        };
        let (left, residual) = self.absorb(row, carries);
        let Some(mut watch) = self
            .watches
            .get_mut(usize::from(reading.sensor))
            .map(Watch::edit)
        else {
            return;
        };
        watch.keep(reading.value);
        let (squared, tally) = (left * residual * residual, &mut self.record.tally);
        *watch.squares += squared;
        tally.loud_squares = smaller(
            tally.loud_squares + weight * size * size * squared,
            f32::MAX,
        );
        if left > TELLING_SHARE * weight {
            let innovation = sqrt(left) * residual;
            if *watch.innovation != 0.0 {
                tally.persistence += innovation * *watch.memory;
                tally.pairs += 1.0;
                tally.roughness += square(innovation - *watch.innovation);
            }
            *watch.memory = FADING * *watch.memory + innovation;
            *watch.innovation = innovation;
        }
    }

    /// Puts any row into the factor, or takes it out if its weight is negative. Without `carries`, the
    /// sums are plain ones. Returns the weight that is left on its residual, and that residual.
    #[inline(never)]
    pub fn absorb(&mut self, row: Row, carries: &mut [f32]) -> (f32, f32) {
        let tally = &mut self.record.tally;
        if let (true, Some(target)) = (row.lean != 0.0, row.entries.last_mut()) {
            // The noise that the readings show counts, and not the stated one, which is only the least.
            let freedom = at_least_one(tally.weight.value - self.factor.columns() as f32);
            // The expansion holds only while the bias is small against the reading.
            let most = 0.25 * row.size.abs();
            *target -= bounded(row.lean * tally.floor.value / freedom, -most, most);
        }
        let tracker = self.drifting.tracker();
        let tracked =
            tracker.and_then(|mut it| it.absorb(row.entries, row.reading.sensor, row.weight));
        let left = match tracked {
            Some(left) => left,
            None if tally.weight.value < PLAIN_ROWS || carries.is_empty() => {
                self.factor.absorb(row.entries, row.weight)
            }
            None => self
                .factor
                .absorb_carrying(row.entries, row.weight, carries),
        };
        let residual = row.target();
        tally.add(row.size, row.weight, left * residual * residual);
        (left, residual)
    }

    /// Puts a held reading into the factor.
    #[inline(never)]
    pub fn admit(&mut self, row: Row) {
        let reading = row.reading;
        self.absorb(row, &mut []);
        self.record.quarantine.mark(reading, false);
        self.record.tally.rejected = self.record.tally.rejected.saturating_sub(1);
        // If it is the sensor's latest, the screen must not release it once more.
        if let Some(watch) = self
            .watches
            .get_mut(usize::from(reading.sensor))
            .map(Watch::edit)
            && (*watch.run_start, *watch.value) == (reading.time, reading.value)
        {
            *watch.level = *watch.signal;
        }
    }

    /// Whether a row that is in the factor could be taken out of it.
    pub fn can_expel(&self, row: Row) -> bool {
        let [entries @ .., _] = row.entries else {
            return false;
        };
        row.weight * self.factor.spread(entries) <= MOST_LEVERAGE
    }

    /// Takes out a spike that got past the screen.
    pub fn expel(&mut self, row: Row) {
        let Record {
            tally, quarantine, ..
        } = &mut self.record;
        quarantine.mark(row.reading, true);
        tally.rejected = tally.rejected.saturating_add(1);
        // It has spoilt the innovations of all readings that followed it.
        tally.scale_innovations(0.0);
        for watch in self.watches.iter_mut().map(Watch::edit) {
            *watch.squares = 0.0;
        }
        self.absorb(
            Row {
                weight: -row.weight,
                ..row
            },
            &mut [],
        );
    }

    /// Drops what there is to warn of, and keeps all else. A sensor is watched afresh only once it has
    /// had enough readings to be judged by.
    pub fn forget_warnings(&mut self) {
        let record = &mut self.record;
        record.is_seasoned |= record.tally.count as usize > SEASONED * self.watches.len();
        record.conditions.forget_warnings();
        record.quarantine = Quarantine::default();
        for watch in self.watches.iter_mut().map(Watch::edit) {
            if *watch.count >= SEASONED as f32 && record.is_seasoned && *watch.pace > 0.0 {
                (*watch.count, *watch.run, *watch.longest, *watch.squares) = (0.0, 0.0, 0.0, 0.0);
            }
        }
    }

    /// Multiplies the weight of all readings so far, and starts to watch the sensors afresh. If each
    /// sensor's next reading `follows_on` from its last, the screen goes on as it was.
    #[inline(never)]
    pub fn forget(&mut self, factor: f32, follows_on: bool) {
        let record = &mut self.record;
        record.is_seasoned |=
            follows_on && record.tally.count as usize > SEASONED * self.watches.len();
        match record.is_seasoned {
            true => (self.watches.iter_mut()).for_each(|words| Watch::edit(words).forget()),
            false => clear(self.watches.as_flattened_mut()),
        }
        (record.conditions, record.quarantine) = Default::default();
        if factor * record.tally.weight.value < LEAST_WEIGHT {
            record.tally = Tally::default();
            self.drifting.forget(0.0);
            self.factor.reset(0, 0.0);
        } else {
            record.tally.scale(factor);
            self.drifting.forget(factor);
            self.factor.scale(factor);
        }
    }
}
