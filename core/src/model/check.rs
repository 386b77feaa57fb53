//! The rules that a decoded payload must keep to become a [`Model`].

use super::Model;
use super::fields::{Fields, count_strings};
use super::format::{MAX_PARAMETERS, MAX_RANK, MAX_SERIES, TILE, float, words};
use crate::Error;

/// What has been found so far. The checks go on after a fault, since that takes less code.
struct Findings {
    is_consistent: bool,
    is_finite: bool,
}

impl Findings {
    /// Checks that `bytes` are a matrix of this size.
    #[inline(never)]
    fn matrix(&mut self, bytes: &[u8], rows: usize, columns: usize) {
        self.is_consistent &= (4 * rows).checked_mul(columns) == Some(bytes.len());
        for word in words(bytes) {
            self.is_finite &= float(word).is_finite();
        }
    }

    /// Checks that `bytes` are so many numbers, or none.
    #[inline(never)]
    fn optional(&mut self, bytes: &[u8], count: usize) {
        self.matrix(bytes, bytes.len().min(1), count);
    }
}

impl Model<'_> {
    /// Counts the parameters and the sensors, and checks all else against those counts.
    pub(super) fn check(&mut self) -> Result<(), Error> {
        let (mut parameters, mut count) = (Fields::new(self.payload.parameters), 0);
        while !parameters.rest.is_empty() && count < MAX_PARAMETERS {
            let prior = parameters.prior();
            parameters.are_sound &= prior.is_sound();
            self.bounded |= u32::from(prior.is_bounded()) << count;
            count += 1;
        }
        let (sensors, rank) = (count_strings(self.payload.sensors), self.rank());
        if !(parameters.are_sound
            && parameters.rest.is_empty()
            && self.offsets() < count
            && (1..=255).contains(&sensors)
            && (1..=MAX_RANK).contains(&rank))
        {
            return Err(Error::Inconsistent);
        }
        let inputs = count - self.offsets();
        (self.parameter_count, self.inputs) = (count as u8, inputs as u8);
        (self.sensor_count, self.columns) = (sensors as u8, (self.offsets() + rank) as u16);

        let (payload, centres) = (&self.payload, self.centres());
        let (knots, scouts) = (words(payload.knots).len(), self.scout_count());
        let mut found = Findings {
            is_consistent: (payload.offsets.iter()).all(|&sensor| sensor < self.sensor_count)
                && (rank | centres).is_multiple_of(TILE)
                && payload.scout_rank <= payload.rank
                && (1..=256).contains(&scouts)
                && payload.scouts.len() == 2 * scouts * self.scout_len()
                // Half as many bytes as a mean's, for each coefficient.
                && payload.means.len().checked_mul(rank / 2) == Some(payload.basis.len()),
            is_finite: self.scouts_are_finite()
                && (payload.scale + payload.validation_error + payload.span[1]).is_finite(),
        };
        found.matrix(payload.metric, inputs, inputs);
        found.matrix(payload.centres, 2 + inputs, centres);
        found.matrix(payload.weights, rank, 1 + inputs + centres);
        found.matrix(payload.segments, 3, payload.segments.len() / 12);
        found.matrix(payload.knots, 1, knots);
        found.matrix(payload.means, sensors, knots);
        found.optional(payload.gain, inputs);
        found.optional(payload.noise, 3 * sensors);
        found.optional(payload.whitening, 2 * sensors);

        let station = self.station();
        let len = payload.station.len() - station.names.len();
        let numbers = payload.station.get(4..len).unwrap_or_default();
        found.matrix(numbers, 1, numbers.len() / 4);
        // The names come last, so if they are there then all numbers are.
        let has_its_times = match payload.station {
            [] => knots > 0 && self.times_are_ordered(),
            &[series, _, _, known, ..] => {
                (knots | payload.segments.len()) == 0
                    && known < 2
                    && (1..=MAX_SERIES).contains(&series.into())
                    && count_strings(station.names) == series.into()
            }
            _ => false,
        };
        match found {
            _ if !found.is_consistent => Err(Error::Inconsistent),
            _ if !found.is_finite => Err(Error::WeightNotFinite),
            _ if has_its_times && payload.scale >= f32::MIN_POSITIVE => Ok(()),
            _ => Err(Error::Inconsistent),
        }
    }
}
