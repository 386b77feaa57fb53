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

use crate::arithmetic::{add_carrying, take};
use crate::format::float;
use crate::model::station::Station;
use crate::readings::row::finish_row;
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

/// The numbers that are kept once for the whole station.
const CLOCKS: usize = 6;

/// A station's words of the workspace, by name. All are zero before its first row.
struct State<'s> {
    /// 1 once there has been a row.
    has_row: &'s mut f32,
    /// The time since the model's time 0, and what rounding took from it.
    age: [&'s mut f32; 2],
    spacing: &'s mut f32,
    /// The time for which the last unknown state will still show.
    remaining: &'s mut f32,
    filters: Filters<'s>,
    series: &'s mut [series::Words],
    features: &'s mut [f32],
    /// `exp(−λ t)` of the time since the last unknown state.
    decays: &'s mut [f32],
    start_up: &'s mut [f32],
}

impl<'s> State<'s> {
    #[inline(never)]
    fn new(station: &Station<'s>, words: &'s mut [f32]) -> Option<Self> {
        let ([has_row, age, carry, spacing, remaining, interval], mut rest) =
            words.split_first_chunk_mut::<CLOCKS>()?;
        let rates = station.rates;
        let series = take(&mut rest, series::WORDS * station.series.len());
        Some(Self {
            has_row,
            age: [age, carry],
            spacing,
            remaining,
            series: series.as_chunks_mut().0,
            filters: Filters {
                rates,
                interval,
                shares: take(&mut rest, rates.len()),
            },
            features: take(&mut rest, station.features()),
            decays: take(&mut rest, rates.len()),
            start_up: rest,
        })
    }

    /// Starts the sums that go with the readings afresh, once those have been forgotten.
    #[inline(never)]
    fn begin(&mut self, events: &mut Events) {
        if !core::mem::replace(&mut events.is_begun, true) {
            self.start_up.fill(0.0);
            (self.series.iter_mut()).for_each(|words| Series::new(words).forget());
        }
    }

    /// Writes the mean and the basis of a sensor's reading.
    #[inline(never)]
    fn basis(
        &self,
        model: &Model,
        station: &Station,
        sensor: usize,
        values: &mut [f32],
    ) -> Result<(), Error> {
        if sensor >= model.sensor_count() {
            return Err(Error::UnknownSensor);
        }
        let count = self.features.len();
        let weights = station.weights.get(sensor * count * (1 + model.rank())..);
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
pub(crate) fn len(model: &Model) -> usize {
    model.station().map_or(0, |station| {
        let factors = start_up::len(station.start_columns, model.columns(), model.sensor_count());
        let series = series::WORDS * station.series.len();
        CLOCKS + series + 2 * station.rates.len() + station.features() + factors
    })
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
        let station = &self.model.station().ok_or(Error::NotAStation)?;
        let mut state = State::new(station, self.station).ok_or(Error::WrongShape)?;
        if values.len() != station.series.len() {
            return Err(Error::WrongShape);
        }
        if !(0.0..f32::INFINITY).contains(&elapsed) {
            return Err(Error::InvalidInterval);
        }
        let events = &mut self.readings.totals.station;
        state.begin(events);
        let (is_first, mut spacing) = (*state.has_row == 0.0, Spacing(*state.spacing));
        *state.has_row = 1.0;
        let [age, carry] = &mut state.age;
        add_carrying(age, carry, elapsed);

        // A long first interval may be a gap. Taking it as one costs an unknown start nothing.
        let is_doubtful = spacing.0 == 0.0 && !Spacing(station.step).bridges(elapsed, false);
        let mut is_lost = is_doubtful && !station.start_is_known;
        let mut features = &mut *state.features;
        events.is_still = !station.start_is_known;
        let all = state.series.iter_mut().zip(station.series).zip(values);
        for (number, ((words, [lower, upper, hold]), &value)) in (1..).zip(all) {
            let mut series = Series::new(words);
            let block = take(&mut features, 1 + station.rates.len());
            let (lower, upper, hold) = (float(lower), float(upper), float(hold) != 0.0);
            *series.waited += elapsed;
            let is_gap = series.has_begun() && !spacing.bridges(*series.waited, hold);
            events.has_gap |= is_gap;
            if (lower..=upper).contains(&value) {
                is_lost |= is_gap || !(series.has_begun() || station.start_is_known);
                let value = ((value - lower) - (upper - value)) / (upper - lower);
                let filters = &mut state.filters;
                series.take(value, hold, station.start_is_known, filters, block);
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
            *state.remaining = station.memory;
            state.decays.fill(1.0);
            state.start_up.fill(0.0);
        } else if *state.remaining > 0.0 {
            *state.remaining -= elapsed;
            state.filters.advance(state.decays, elapsed, 0.0, 0.0);
        }
        if !is_first {
            spacing.note(elapsed, station.step);
            *state.spacing = spacing.0;
        }
        Ok(())
    }

    /// Takes a station's reading at the row that [`measure`](Self::measure) last gave. One that is
    /// refused changes nothing.
    ///
    /// A reading cannot be used while a measured value is missing, or just after a start or a gap.
    /// That is no error, and the estimate warns if it befalls most readings.
    pub fn observe_now(&mut self, sensor: usize, value: f32) -> Result<(), Error> {
        let offsets = self.model.offsets();
        let values = self
            .readings
            .row
            .get_mut(offsets..=offsets + self.model.rank());
        let station = &self.model.station().ok_or(Error::NotAStation)?;
        let mut state = State::new(station, self.station).ok_or(Error::WrongShape)?;
        state.basis(&self.model, station, sensor, values.unwrap_or_default())?;
        finish_row(&self.model, sensor, value, self.readings.row)?;
        let ([first, last], age) = (self.model.payload().span, *state.age[0]);
        if age < first * (1.0 - AGE_TOLERANCE) || age * (1.0 - AGE_TOLERANCE) > last {
            return Err(Error::TimeNotCovered);
        }

        let events = &mut self.readings.totals.station;
        state.begin(events);
        let is_starting = *state.remaining > 0.0;
        let is_early = is_starting && station.memory - *state.remaining < station.wait;
        let is_behind = |words| !Series::new(words).is_up_to_date();
        if is_early || state.series.iter_mut().any(is_behind) {
            self.pass_over();
            return Ok(());
        }
        let reading = [age, value];
        let Some(weight) = self.screen(sensor, reading) else {
            return Ok(());
        };
        let left = if is_starting {
            self.without_past(sensor, weight).unwrap_or(0.0)
        } else {
            weight
        };
        if left > TELLING_SHARE * weight {
            self.take_row(sensor, reading, left);
        } else {
            self.pass_over();
        }
        Ok(())
    }

    /// Writes the mean and the `rank` basis functions of a station's sensor at the latest row, as
    /// [`Model::basis`] does for other models.
    #[doc(hidden)]
    pub fn basis_now(&mut self, sensor: usize, values: &mut [f32]) -> Result<(), Error> {
        let station = &self.model.station().ok_or(Error::NotAStation)?;
        let state = State::new(station, self.station).ok_or(Error::WrongShape)?;
        state.basis(&self.model, station, sensor, values)
    }

    /// Takes the start-up columns out of the reading's row, and returns the weight that is left.
    fn without_past(&mut self, sensor: usize, weight: f32) -> Option<f32> {
        let (station, sensors) = (&self.model.station()?, self.model.sensor_count());
        let state = State::new(station, self.station)?;
        *start_up::parts(state.start_up, sensors)?
            .1
            .get_mut(sensor)? = weight;
        self.readings.totals.station.review = Some(fading::apply);
        let rows = (station, sensor, sensors);
        start_up::take(rows, state.start_up, state.decays, self.readings.row, 1.0)
    }

    /// Counts a reading that cannot be used. An estimate from such readings alone is the prior.
    #[inline(never)]
    fn pass_over(&mut self) {
        self.resume_observing();
        let unused = &mut self.readings.totals.station.unused;
        *unused = unused.saturating_add(1);
    }
}
