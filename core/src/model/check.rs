//! The rules that a decoded payload must keep to become a [`Model`].

use super::format::{MAX_PARAMETERS, MAX_RANK, Payload, TILE, float, words};
use super::{Model, Parameter, Records};
use crate::Error;

impl<'a> Model<'a> {
    #[inline(never)]
    pub(super) fn checked(bytes: &'a [u8], payload: Payload<'a>) -> Result<Self, Error> {
        let mut model = Self {
            bytes,
            payload,
            bounded: 0,
            parameter_count: 0,
            sensor_count: 0,
        };
        let mut parameters = Records::<Parameter>::new(payload.parameters);
        for Parameter { prior, .. } in parameters.by_ref().take(MAX_PARAMETERS) {
            require(prior.is_sound())?;
            model.bounded |= u32::from(prior.is_bounded()) << model.parameter_count;
            model.parameter_count += 1;
        }
        let mut sensors = Records::<&str>::new(payload.sensors);
        model.sensor_count = sensors.by_ref().take(u8::MAX.into()).count() as u8;
        require(parameters.rest.is_empty() && sensors.rest.is_empty())?;

        model.check_sizes()?;
        model.check_numbers()?;
        require(payload.scale.is_normal() && payload.scale > 0.0 && model.times_are_ordered())?;
        Ok(model)
    }

    fn check_sizes(&self) -> Result<(), Error> {
        let payload = &self.payload;
        let (inputs, rank, centres) = (self.inputs(), self.rank(), self.centres());
        let knots = words(payload.knots).len();
        let scouts = self.scout_count();
        require(
            self.offsets() < self.parameter_count()
                && payload
                    .offsets
                    .iter()
                    .all(|&sensor| sensor < self.sensor_count)
                && (1..=MAX_RANK).contains(&rank)
                && rank.is_multiple_of(TILE)
                && centres.is_multiple_of(TILE)
                && payload.scout_rank <= payload.rank
                && self.sensor_count > 0
                && knots > 0
                && (1..=256).contains(&scouts),
        )?;
        // Each matrix with its rows, and the bytes in a row.
        let matrices = [
            (payload.metric, inputs, 4 * inputs),
            (payload.centres, centres, 4 * (2 + inputs)),
            (payload.weights, 1 + inputs + centres, 4 * rank),
            (payload.gain, payload.gain.len().min(1), 4 * inputs),
            (payload.segments, payload.segments.len() / 12, 12),
            (payload.knots, knots, 4),
            (payload.basis, knots, 4 * (1 + rank) * self.sensor_count()),
            (payload.scouts, scouts, 2 * self.scout_len()),
        ];
        require(
            matrices
                .iter()
                .all(|&(bytes, rows, width)| rows.checked_mul(width) == Some(bytes.len())),
        )
    }

    fn check_numbers(&self) -> Result<(), Error> {
        let payload = &self.payload;
        let scalars = [payload.scale, payload.validation_error].map(f32::to_le_bytes);
        let span = payload.span.map(f32::to_le_bytes);
        let matrices = [
            scalars.as_flattened(),
            span.as_flattened(),
            payload.metric,
            payload.centres,
            payload.weights,
            payload.gain,
            payload.segments,
            payload.knots,
            payload.basis,
        ];
        let finite = |bytes: &&[u8]| words(bytes).iter().all(|word| float(word).is_finite());
        if matrices.iter().all(finite) && self.scouts_are_finite() {
            Ok(())
        } else {
            Err(Error::WeightNotFinite)
        }
    }
}

fn require(rule: bool) -> Result<(), Error> {
    if rule {
        Ok(())
    } else {
        Err(Error::Inconsistent)
    }
}
