//! One solve in a model's own terms, and how far from it the model is.

use faer::{Col, ColRef};
use tinyeki_core::Model;

use crate::model::stated_noise;
use crate::statistics::rms;
use crate::training::bytes::read_floats;
use crate::training::station::StoredFilters;

/// The share of a reading that the solver and `f32` leave in doubt, whatever is corrected.
const ACCURACY: f64 = 1e-6;

pub(super) struct Solved {
    /// What the mean and the basis should sum to in each slot.
    pub values: Col<f64>,
    /// What turns an error in each slot into the unit of the scouts' errors.
    shares: Vec<f64>,
    /// For a station, whose slots hold these filters' weights.
    filters: Option<StoredFilters>,
}

impl Solved {
    /// From a number in the readings' unit for each slot. `level` gives the reading that sets the
    /// slot's noise.
    pub fn new(
        model: &Model<'_>,
        readings: &[f64],
        level: &dyn Fn(usize) -> f64,
        filters: Option<StoredFilters>,
    ) -> Self {
        let (scale, sensors) = (f64::from(model.scale()), model.sensors().count());
        let whitening = read_floats(model.payload().whitening);
        let noises: Vec<_> = stated_noise(model).collect();
        let whiten = |(slot, reading): (usize, &f64)| {
            let sensor = slot % sensors;
            let [slope, bend] = *whitening.as_chunks().0.get(sensor).unwrap_or(&[1.0, 0.0]);
            let straight = reading / (scale * slope);
            let value = match bend {
                0.0 => straight,
                _ => (bend * straight).asinh() / bend,
            };
            let unit = noises.get(sensor).map_or(scale, |noise| {
                let rounding = noise.resolution / 12f64.sqrt();
                noise.sd.hypot(rounding).hypot(noise.relative * level(slot))
            });
            (value, scale * slope * (bend * straight).hypot(1.0) / unit)
        };
        let (values, shares): (Vec<_>, _) = readings.iter().enumerate().map(whiten).unzip();
        Self {
            values: Col::from_iter(values),
            shares,
            filters,
        }
    }

    /// The root mean square of the error in a reading that these `errors` in the slots cause.
    pub fn size(&self, errors: ColRef<f64>) -> f64 {
        let errors: Vec<f64> = errors
            .iter()
            .zip(&self.shares)
            .map(|(e, share)| e * share)
            .collect();
        match &self.filters {
            Some(filters) => filters.size(&errors),
            None => rms(errors),
        }
    }

    /// The error that is left where a model has exactly these values.
    pub fn doubt(&self) -> f64 {
        let unheld = self.filters.as_ref().map_or(0.0, |filters| {
            let sensors = self.shares.len() / filters.features();
            let mut swings = self.values.clone();
            swings
                .subrows_mut(filters.constant() * sensors, sensors)
                .fill(0.0);
            filters.error() * self.size(swings.as_ref())
        });
        unheld.hypot(ACCURACY * self.size(self.values.as_ref()))
    }
}
