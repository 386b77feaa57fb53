//! A station: a model that measured series drive, for any length of time and in constant memory.
//!
//! Each row of the log moves the [`filters`] on. A reading is linear in their states, the
//! *features*, so it becomes a row of the same least-squares problem as any other reading. Where
//! the past is not known, [`start_up`] first takes out of that row what the past could explain.
//! Nothing here holds a clock: the caller gives the time since the last row.

mod events;
mod fading;
mod filters;
mod series;
mod spacing;
mod start_up;

use crate::arithmetic::{add_carrying, clear, is_finite, put, take};
use crate::estimate::sensors;
use crate::estimator::Kind;
use crate::format::float;
use crate::model::station::Station;
use crate::readings::row::finish_row;
use crate::readings::screen::Passed;
use crate::{Error, Estimator, Model};
pub(crate) use events::Events;
use filters::{Filters, weighted_sum, weighted_sums};
use series::Series;
pub use spacing::Spacing;

/// A row that the start-up columns leave less than this share of its weight has mostly served to
/// find them. It would count as a reading without showing the noise, so it is left out.
const TELLING_SHARE: f32 = 0.1;
/// The age is a sum of rounded intervals, so it may miss the ends of a range by this share.
const AGE_TOLERANCE: f32 = 1e-5;

const STATION: Kind = Kind {
    review: fading::apply,
    check_sensors: sensors::of_a_station,
};

/// The numbers that are kept once for the whole station.
const CLOCKS: usize = 7;

/// A station's words of the workspace, by name. All are zero before its first row.
struct State<'s> {
    station: Station<'s>,
    /// 1 once there has been a row.
    has_row: &'s mut f32,
    /// The time since the model's time 0, and what rounding took from it.
    age: [&'s mut f32; 2],
    spacing: &'s mut f32,
    /// The time for which the last unknown state will still show.
    remaining: &'s mut f32,
    /// The time constant that the start-up columns have been told of by [`fading`], or zero.
    constant: &'s mut f32,
    filters: Filters<'s>,
    series: &'s mut [series::Words],
    features: &'s mut [f32],
    /// `exp(−λ t)` of the time since the last unknown state.
    decays: &'s mut [f32],
    start_up: &'s mut [f32],
}

impl<'s> State<'s> {
    /// `None` unless the model is a station.
    #[inline(never)]
    fn new(model: &Model<'s>, words: &'s mut [f32]) -> Option<Self> {
        let ([has_row, age, carry, spacing, remaining, constant, interval], mut rest) =
            words.split_first_chunk_mut::<CLOCKS>()?;
        let station @ Station { rates, .. } = model.station();
        Some(Self {
            has_row,
            age: [age, carry],
            spacing,
            remaining,
            constant,
            series: take(&mut rest, series::WORDS * station.series.len())
                .as_chunks_mut()
                .0,
            filters: Filters {
                rates,
                interval,
                shares: take(&mut rest, rates.len()),
            },
            features: take(&mut rest, station.features),
            decays: take(&mut rest, rates.len()),
            start_up: rest,
            station,
        })
    }

    /// Starts the sums that go with the readings afresh, once those have been forgotten.
    #[inline(never)]
    fn begin(&mut self, events: &mut Events) {
        if !core::mem::replace(&mut events.is_begun, true) {
            events.is_stale = true;
            self.clear_start_up();
            (self.series.iter_mut()).for_each(|words| Series::new(words).forget());
        }
    }

    #[inline(never)]
    fn clear_start_up(&mut self) {
        *self.constant = 0.0;
        clear(self.start_up);
    }

    /// The time since the last unknown state, while that still shows.
    fn time_since_start(&self) -> f32 {
        self.station.memory() - *self.remaining
    }

    /// Writes the mean and the basis of a sensor's reading.
    fn basis(&self, model: &Model, sensor: usize, values: &mut [f32]) -> Result<(), Error> {
        if sensor >= model.sensor_count() {
            return Err(Error::UnknownSensor);
        }
        let count = self.features.len();
        let weights = self
            .station
            .weights
            .get(sensor * count * (1 + model.rank())..);
        let (Some((of_mean, of_basis)), [mean, basis @ ..]) =
            (weights.and_then(|all| all.split_at_checked(count)), values)
        else {
            return Err(Error::WrongShape);
        };
        *mean = weighted_sum(of_mean, self.features);
        weighted_sums(of_basis, self.features, basis);
        Ok(())
    }
}

/// The words of workspace that a model keeps for its series: none, unless it is a station.
#[inline(never)]
pub(crate) fn len(model: &Model) -> usize {
    if !model.is_station() {
        return 0;
    }
    let station = model.station();
    let series = series::WORDS * station.series.len();
    let start_up = start_up::len(station.start_columns, model);
    CLOCKS + series + 2 * station.rates.len() + station.features + start_up
}

impl Estimator<'_> {
    /// Moves a station on to its next row. `elapsed` is the time since the last row, or since time 0
    /// for the first, and `values` has one for each of [`Model::measured`].
    ///
    /// A value that is NaN or outside its range is missing. A straight line bridges up to three
    /// missing rows. After a longer gap the state counts as unknown, and the estimate warns of it.
    /// [`forget`](Self::forget) and an estimate leave the state as it is.
    ///
    /// ```
    /// # use tinyeki_core::{Error, Estimator};
    /// # fn read_probe() -> [f32; 4] { [0.0; 4] }
    /// # fn each_ten_minutes(estimator: &mut Estimator) -> Result<(), Error> {
    /// let [top, upper, lower, bottom] = read_probe();
    /// estimator.measure(600.0, &[top, bottom])?;
    /// estimator.observe_now(0, upper)?;
    /// estimator.observe_now(1, lower)?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn measure(&mut self, elapsed: f32, values: &[f32]) -> Result<(), Error> {
        let Some(state) = &mut State::new(&self.model, self.station) else {
            return Err(Error::NotAStation);
        };
        let Station {
            start_is_known,
            series,
            ..
        } = state.station;
        if values.len() != series.len() {
            return Err(Error::WrongShape);
        }
        if elapsed < 0.0 || !is_finite(elapsed) {
            return Err(Error::InvalidInterval);
        }
        let events = &mut self.readings.totals.station;
        state.begin(events);
        let (is_first, mut spacing) = (*state.has_row == 0.0, Spacing(*state.spacing));
        *state.has_row = 1.0;
        let [age, carry] = &mut state.age;
        add_carrying(age, carry, elapsed);

        // A long first interval may be a gap. Taking it as one costs an unknown start nothing.
        let is_doubtful =
            spacing.0 == 0.0 && !Spacing(state.station.step()).bridges(elapsed, false);
        let mut is_lost = is_doubtful && !start_is_known;
        let mut features = &mut *state.features;
        events.is_still = !start_is_known;
        let all = state.series.iter_mut().zip(series).zip(values);
        for (number, ((words, [lower, upper, hold]), &value)) in (1..).zip(all) {
            let mut series = Series::new(words);
            let block = take(&mut features, 1 + state.filters.rates.len());
            let (lower, upper, hold) = (float(lower), float(upper), float(hold) != 0.0);
            *series.waited += elapsed;
            let is_gap = series.has_begun() && !spacing.bridges(*series.waited, hold);
            events.has_gap |= is_gap;
            if lower <= value && value <= upper {
                is_lost |= is_gap || !(series.has_begun() || start_is_known);
                let value = ((value - lower) - (upper - value)) / (upper - lower);
                let filters = &mut state.filters;
                series.take(value, hold, start_is_known, filters, block);
            } else if !value.is_nan() {
                events.out_of_range = number;
            }
            events.is_still &= series.is_still();
        }
        // What the problem itself gives acts as one more series, which steps to 1 at time 0.
        if let [one, lags @ ..] = features {
            (state.filters).advance(lags, elapsed, 1.0 - *one, 0.0);
            *one = 1.0;
        }

        if is_lost {
            *state.remaining = state.station.memory();
            state.decays.fill(1.0);
            state.clear_start_up();
        } else if *state.remaining > 0.0 {
            *state.remaining -= elapsed;
            state.filters.advance(state.decays, elapsed, 0.0, 0.0);
        }
        if !is_first {
            spacing.note(elapsed, state.station.step());
            *state.spacing = spacing.0;
        }
        Ok(())
    }

    /// Takes a station's reading at the row that [`measure`](Self::measure) last gave. One that is
    /// refused changes nothing.
    ///
    /// A reading cannot be used while a measured value is missing, or just after a start or a gap.
    /// That is no error, and the estimate warns if it befalls most readings. If none could be used since
    /// the last [`forget`](Self::forget), the estimate is not converged, whatever is left of older ones.
    pub fn observe_now(&mut self, sensor: usize, value: f32) -> Result<(), Error> {
        let (model, readings) = (&self.model, &mut self.readings);
        let Some(state) = &mut State::new(model, self.station) else {
            return Err(Error::NotAStation);
        };
        // The basis fills whole tiles, and so leaves the row's last word.
        state.basis(
            model,
            sensor,
            readings.row.get_mut(model.offsets()..).unwrap_or_default(),
        )?;
        finish_row(model, sensor, value, readings.row)?;
        let ([first, last], age) = (model.span, *state.age[0]);
        if age < first * (1.0 - AGE_TOLERANCE) || age * (1.0 - AGE_TOLERANCE) > last {
            return Err(Error::TimeNotCovered);
        }

        self.stage.resume(self.scratch);
        self.kind = &STATION;
        state.begin(&mut readings.totals.station);
        let is_starting = *state.remaining > 0.0;
        let is_early = is_starting && state.time_since_start() < state.station.wait();
        let is_behind = |words| !Series::new(words).is_up_to_date();
        if !(is_early || state.series.iter_mut().any(is_behind)) {
            let reading = [age, value];
            // The row of a reading that was held back is gone, and there are enough without it.
            let Some(Passed { weight, .. }) = readings.screen(model, sensor, reading) else {
                return Ok(());
            };
            let mut left = 1.0;
            if is_starting {
                readings.totals.station.has_start = true;
                put(state.start_up, sensor, weight);
                left = state.remove_past(model, sensor, false, readings.row, 1.0);
            }
            if left > TELLING_SHARE {
                readings.add(model, sensor, reading, left * weight, self.scratch);
                readings.totals.station.is_stale = false;
                return Ok(());
            }
        }
        // An estimate from such readings alone is the prior.
        let unused = &mut readings.totals.station.unused;
        *unused = unused.saturating_add(1);
        Ok(())
    }

    /// Writes the mean and the `rank` basis functions of a station's sensor at the latest row, as
    /// [`Model::basis`] does for other models.
    #[doc(hidden)]
    pub fn basis_now(&mut self, sensor: usize, values: &mut [f32]) -> Result<(), Error> {
        let state = State::new(&self.model, self.station).ok_or(Error::NotAStation)?;
        state.basis(&self.model, sensor, values)
    }
}
