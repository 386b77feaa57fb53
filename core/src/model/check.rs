//! The rules that a decoded payload must keep to become a [`Model`].

use super::checked::Model;
use super::fields::{Fields, count_strings};
use super::format::{
    Header, MAX_PARAMETERS, MAX_RANK, MAX_SERIES, MAX_UNKNOWNS, Payload, Section, TILE, Tails,
    float, words,
};
use crate::error::Error;

/// What has been found so far. The checks go on after a fault, since that takes less code.
struct Soundness {
    is_consistent: bool,
    is_finite: bool,
}

impl Soundness {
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

impl<'a> Model<'a> {
    /// Checks a whole model file.
    #[inline(never)]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        let (header, payload) = (Header::read(bytes)?, &mut Payload::default());
        let tails = payload.decode(header.payload(bytes)?, header.version);
        let mut model = Self::unchecked(bytes, payload, tails.ok_or(Error::Inconsistent)?);
        model.check(payload).map(|()| model)
    }

    /// Checks the model at the start of a flash slot, and ignores what follows it.
    pub fn from_slot(slot: &'a [u8]) -> Result<Self, Error> {
        Self::from_bytes(slot.get(..Header::read(slot)?.length).unwrap_or(slot))
    }

    fn unchecked(bytes: &'a [u8], payload: &Payload<'a>, tails: Tails) -> Self {
        let is_station = !payload.station.is_empty();
        Self {
            bounded: 0,
            columns: 0,
            parameter_count: 0,
            inputs: 0,
            constant_count: 0,
            uncertain_count: 0,
            sensor_count: 0,
            tracked: 0,
            rank: payload.rank,
            scout_rank: payload.scout_rank,
            kernel: payload.kernel,
            single_search: payload.single_search,
            scale: payload.scale,
            span: payload.span,
            offsets: payload.offsets,
            noise: payload.noise,
            whitening: payload.whitening,
            segments: payload.segments,
            knots: payload.knots,
            means: payload.means,
            basis: if is_station {
                payload.station
            } else {
                payload.basis
            },
            is_station,
            parameters: payload.parameters,
            scouts: payload.scouts,
            tails,
            bytes,
        }
    }

    /// Counts the parameters and the sensors, and checks all else against those counts.
    fn check(&mut self, payload: &Payload) -> Result<(), Error> {
        let (mut parameters, mut count) = (Fields::new(payload.parameters), 0);
        let most = if self.tails.sections == 0 {
            MAX_PARAMETERS
        } else {
            MAX_UNKNOWNS
        };
        while !parameters.rest.is_empty() && count < most {
            let prior = parameters.prior();
            parameters.are_sound &= prior.is_sound();
            self.bounded |= u32::from(prior.is_bounded()).unbounded_shl(count as u32);
            count += 1;
        }
        let (sensors, rank) = (count_strings(payload.sensors), self.rank());
        if !(parameters.are_sound
            && parameters.rest.is_empty()
            && (1..=MAX_PARAMETERS).contains(&count.wrapping_sub(self.offsets()))
            && (1..=255).contains(&sensors)
            && (1..=MAX_RANK).contains(&rank))
        {
            return Err(Error::Inconsistent);
        }
        (self.parameter_count, self.inputs) = (count as u8, (count - self.offsets()) as u8);
        (self.sensor_count, self.columns) = (sensors as u8, (self.offsets() + rank) as u16);

        let has_its_constants = self.count_constants();
        let (inputs, centres) = (self.surrogate_inputs(), self.centres());
        let (knots, scouts) = (words(payload.knots).len(), self.scout_count());
        let mut found = Soundness {
            is_consistent: (payload.offsets.iter()).all(|&sensor| sensor < self.sensor_count)
                && has_its_constants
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
        found.optional(self.section(Section::Drift), self.drift_len());
        found.is_consistent &= self.count_tracked();
        let read = self.sensors_read();
        found.matrix(self.section(Section::Virtual), 1, sensors - read.max(1));

        let station = self.station();
        let len = payload.station.len() - station.names.len();
        let numbers = payload.station.get(4..len).unwrap_or_default();
        found.matrix(numbers, 1, numbers.len() / 4);
        found.optional(self.section(Section::Series), 4 * station.series.len());
        found.is_consistent &= station.traits_are_sound();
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
