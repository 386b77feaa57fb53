//! One solve as the weights of the filters that a stored model has.

use faer::Mat;

use super::filters::Filters;
use super::responses::Horizon;
use crate::Result;
use crate::solver::Solver;
use crate::statistics::rms;

/// A model's filters, with what they miss of one solve. Weights are at `feature * sensors + sensor`.
pub(crate) struct StoredFilters(Filters);

impl StoredFilters {
    /// The filters that have these `rates`, and their weights at `point` in the readings' unit.
    pub fn solve(solver: &Solver, rates: &[f64], point: &[f64]) -> Result<(Self, Vec<f64>)> {
        let horizon = Horizon::of_rates(solver.problem(), solver, rates);
        let responses = [horizon.solve(point)?];
        let filters = Filters::new(&horizon, rates.to_vec(), &responses);
        let weights = filters.weights(&responses[0]);
        let weights = weights.row_iter().flat_map(|row| row.iter().copied());
        Ok((Self(filters), weights.collect()))
    }

    pub fn features(&self) -> usize {
        self.0.features()
    }

    /// The feature that is always 1.
    pub fn constant(&self) -> usize {
        self.0.constant()
    }

    /// What the filters miss, as a share of the readings' swing.
    pub fn error(&self) -> f64 {
        self.0.error
    }

    /// The root mean square of the readings that these weights give in typical weather.
    pub fn size(&self, weights: &[f64]) -> f64 {
        let sensors = weights.len() / self.features();
        let weight = |feature: usize, sensor: usize| weights[feature * sensors + sensor];
        rms(self
            .0
            .measure(&Mat::from_fn(self.features(), sensors, weight)))
    }
}
