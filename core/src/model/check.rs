//! The rules that a decoded payload must keep to become a [`Model`].

use super::format::{MAX_PARAMETERS, MAX_RANK, TILE, float, words};
use super::{Model, Parameter, Records};
use crate::Error;

impl Model<'_> {
    /// Counts the parameters and the sensors, and checks all else against those counts.
    pub(super) fn check(&mut self) -> Result<(), Error> {
        let mut parameters = Records::<Parameter>::new(self.payload.parameters);
        for Parameter { prior, .. } in &mut parameters {
            require(prior.is_sound() && usize::from(self.parameter_count) < MAX_PARAMETERS)?;
            self.bounded |= u32::from(prior.is_bounded()) << self.parameter_count;
            self.parameter_count += 1;
        }
        let mut sensors = Records::<&str>::new(self.payload.sensors);
        let sensor_count = sensors.by_ref().count();
        self.sensor_count = sensor_count as u8;

        let payload = &self.payload;
        let (inputs, rank, centres) = (self.inputs(), self.rank(), self.centres());
        let (knots, scouts) = (words(payload.knots).len(), self.scout_count());
        require(
            parameters.rest.is_empty()
                && sensors.rest.is_empty()
                && (1..=255).contains(&sensor_count)
                && self.offsets() < self.parameter_count()
                && payload
                    .offsets
                    .iter()
                    .all(|&sensor| sensor < self.sensor_count)
                && (1..=MAX_RANK).contains(&rank)
                && (rank | centres).is_multiple_of(TILE)
                && payload.scout_rank <= payload.rank
                && (knots == 0) == self.is_station()
                && (1..=256).contains(&scouts)
                && payload.scouts.len() == 2 * scouts * self.scout_len(),
        )?;
        matrix(payload.metric, inputs, inputs)?;
        matrix(payload.centres, 2 + inputs, centres)?;
        matrix(payload.weights, 1 + inputs + centres, rank)?;
        matrix(payload.gain, payload.gain.len().min(1), inputs)?;
        matrix(payload.segments, payload.segments.len() / 12, 3)?;
        matrix(payload.knots, knots, 1)?;
        matrix(payload.means, sensor_count, knots)?;
        matrix(payload.noise, payload.noise.len().min(1), 3 * sensor_count)?;
        let whitened = payload.whitening.len().min(1);
        matrix(payload.whitening, whitened, 2 * sensor_count)?;
        // Half as many bytes as a mean's, for each coefficient.
        require(payload.basis.len() as u64 == payload.means.len() as u64 * (rank / 2) as u64)?;
        let [_, end] = payload.span;
        if !(self.scouts_are_finite()
            && (payload.scale + payload.validation_error + end).is_finite())
        {
            return Err(Error::WeightNotFinite);
        }
        require(payload.scale >= f32::MIN_POSITIVE)?;
        if !self.is_station() {
            return require(self.times_are_ordered());
        }
        let station = self.station().ok_or(Error::Inconsistent)?;
        matrix(station.numbers, station.numbers.len() / 4, 1)?;
        let named = Records::<&str>::new(station.names).count();
        require(payload.segments.is_empty() && named == station.series.len())
    }
}

#[inline(never)]
fn matrix(bytes: &[u8], rows: usize, columns: usize) -> Result<(), Error> {
    require(rows as u64 * 4 * columns as u64 == bytes.len() as u64)?;
    let is_finite = words(bytes).iter().all(|word| float(word).is_finite());
    is_finite.then_some(()).ok_or(Error::WeightNotFinite)
}

fn require(rule: bool) -> Result<(), Error> {
    rule.then_some(()).ok_or(Error::Inconsistent)
}
