//! Turns a solve into the weights of a station's filters.
//!
//! The weights of neighbouring rates are large and cancel, so the distance between two sets of them
//! says little. Training works on `R w`, where `|R w|` is the size of the readings that the weights
//! `w` give in typical weather. Those numbers take the place of an experiment's readings.

use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Col, Mat, Par};

use super::responses::{Horizon, Responses};
use crate::measured::Exponentials;

/// About twenty roundings of `f32`: the error that a weight of one brings with it.
const RIDGE: f64 = 2e-6 * super::responses::SWING;
/// How far a series may stand from the middle of its range for good, in half ranges.
const STEADY_SHARE: f64 = 0.5;

pub(super) struct Filters {
    pub rates: Vec<f64>,
    /// The root mean square of what they miss of the probes, as a share of the readings' swing.
    pub error: f64,
    series: usize,
    driven: Exponentials,
    /// None with an unknown start.
    known: Option<Exponentials>,
    /// `R`: features by features.
    metric: Mat<f64>,
}

impl Filters {
    pub fn new(horizon: &Horizon, rates: Vec<f64>, probes: &[Responses]) -> Self {
        let decays = horizon.lags.decays(&rates);
        let steps = decays.subrows(0, horizon.lags.0.len()).to_owned();
        let (importance, known_importance) = (horizon.importance(), horizon.known_importance());
        let is_known = !horizon.problem.start_is_unknown();
        let series = horizon.problem.measured().len();

        let mut blocks = vec![
            metric(
                &decays,
                &importance,
                horizon.problem.start_is_unknown() || horizon.is_settled
            );
            series
        ];
        blocks.push(match is_known {
            true => metric(&steps, &known_importance, horizon.is_settled),
            false => Mat::identity(1, 1),
        });
        let features = blocks.iter().map(Mat::ncols).sum();
        let (mut whole, mut first) = (Mat::zeros(features, features), 0);
        for block in blocks {
            let size = block.ncols();
            whole
                .submatrix_mut(first, first, size, size)
                .copy_from(block);
            first += size;
        }
        let mut filters = Self {
            rates,
            error: 0.0,
            series,
            driven: Exponentials::new(decays, &importance, RIDGE),
            known: is_known.then(|| Exponentials::new(steps, &known_importance, RIDGE)),
            metric: whole,
        };
        let squares = probes
            .iter()
            .map(|probe| filters.squared_error(probe, &importance, &known_importance));
        filters.error = (squares.sum::<f64>() / probes.len() as f64).sqrt();
        filters
    }

    /// That of the worst sensor, over its squared swing.
    fn squared_error(
        &self,
        solve: &Responses,
        importance: &[f64],
        known_importance: &[f64],
    ) -> f64 {
        let squares = |column: faer::ColRef<f64>, shift: f64, importance: &[f64]| -> f64 {
            let terms = column.iter().zip(importance);
            terms
                .map(|(value, share)| ((value + shift) * share).powi(2))
                .sum()
        };
        let (weights, misses) = self.driven.fit(solve.transients.as_ref());
        let known = self
            .known
            .as_ref()
            .map(|it| it.fit(solve.known_transients.as_ref()).1);
        let of_sensor = |sensor: usize| {
            let mut missed = known.as_ref().map_or(0.0, |misses| {
                squares(misses.col(sensor), 0.0, known_importance)
            });
            let mut size = squares(solve.known_transients.col(sensor), 0.0, known_importance);
            for channel in sensor * self.series..(sensor + 1) * self.series {
                missed += squares(misses.col(channel), 0.0, importance);
                missed += (0.1 * RIDGE * weights.col(channel).norm_l2()).powi(2);
                size += squares(
                    solve.transients.col(channel),
                    solve.finals[channel],
                    importance,
                );
            }
            missed / size.max(f64::MIN_POSITIVE)
        };
        (0..solve.known_finals.len())
            .map(of_sensor)
            .fold(0.0, f64::max)
    }

    pub fn features(&self) -> usize {
        self.metric.ncols()
    }

    /// The feature that is always 1.
    pub fn constant(&self) -> usize {
        self.series * (1 + self.rates.len())
    }

    /// Features by sensors, in the core's order.
    pub fn weights(&self, solve: &Responses) -> Mat<f64> {
        let driven = self.driven.fit(solve.transients.as_ref()).0;
        let known = self
            .known
            .as_ref()
            .map(|it| it.fit(solve.known_transients.as_ref()).0);
        let block = 1 + self.rates.len();
        Mat::from_fn(
            self.features(),
            solve.known_finals.len(),
            |feature, sensor| {
                let (series, rate) = (feature / block, (feature % block).checked_sub(1));
                let channel = sensor * self.series + series;
                match (series < self.series, rate, &known) {
                    (true, None, _) => solve.finals[channel],
                    (true, Some(rate), _) => driven[(rate, channel)],
                    (false, Some(rate), Some(known)) => known[(rate, sensor)],
                    (false, ..) => solve.known_finals[sensor],
                }
            },
        )
    }

    /// `R w` for each sensor, at `feature * sensors + sensor`, with a root mean square of `|R w|`.
    pub fn measure(&self, weights: &Mat<f64>) -> Vec<f64> {
        let measured = &self.metric * weights * (self.features() as f64).sqrt();
        measured
            .row_iter()
            .flat_map(|row| row.iter().copied())
            .collect()
    }

    /// One sensor's weights, from its part of what [`measure`](Self::measure) gives.
    pub fn weights_of(&self, measured: impl Fn(usize) -> f64) -> Col<f64> {
        let root = (self.features() as f64).sqrt();
        let mut weights = Col::from_fn(self.features(), |feature| measured(feature) / root);
        solve_upper_triangular_in_place(self.metric.as_ref(), weights.as_mat_mut(), Par::Seq);
        weights
    }
}

/// `R` for one channel: its final value, then its rates.
fn metric(decays: &Mat<f64>, importance: &[f64], has_steady_state: bool) -> Mat<f64> {
    let samples = decays.nrows();
    // The last row stands for the steady state.
    let functions = Mat::from_fn(samples + 1, 1 + decays.ncols(), |sample, column| {
        match (column.checked_sub(1), sample < samples) {
            (None, _) => 1.0,
            (Some(rate), true) => decays[(sample, rate)],
            (Some(_), false) => 0.0,
        }
    });
    let importance = [importance, &[f64::from(has_steady_state) * STEADY_SHARE]].concat();
    let weighted = Exponentials::weighted(functions.as_ref(), &importance, RIDGE);
    weighted.qr().thin_R().to_owned()
}
