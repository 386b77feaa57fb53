//! The start-up columns: a few decaying functions for each sensor that span what an unknown past
//! leaves in its readings.
//!
//! A step of a series at the time `T` before the start leaves `Σ_p w_p exp(−λ_p T) exp(−λ_p t)`. The
//! columns are the POD of those transients over the prior and over `T`, each times its typical size.

use faer::Mat;

use super::filters::Filters;
use super::responses::{Horizon, Responses, SWING};
use crate::{Error, Result};

/// What the columns may leave of a transient at any time, as a share of the readings' swing.
const TOLERANCE: f64 = 5e-4;
/// The columns' prior is set against a noise of this share of the swing. With more noise than that,
/// the prior is wider than it need be, which costs a little information and no honesty.
const QUIETEST: f64 = 2e-3;
/// The first readings need the most columns, so these many steps of them may be left out.
const WAITS: [f64; 4] = [0.5, 1.5, 3.5, 7.5];
/// Each column costs a row of RAM for each sensor. The wait grows while more than the first are
/// needed, and there are never more than the second.
const COLUMNS: (usize, usize) = (6, 16);
/// A column below this no longer shows.
const FADED: f64 = 0.1;

pub(super) struct StartUp {
    pub wait: f64,
    pub memory: f64,
    /// For each sensor, rates by columns.
    pub columns: Vec<Mat<f64>>,
    /// For each sensor, the usual size of its columns' amplitudes, in its own unit.
    pub amplitudes: Vec<f64>,
}

impl StartUp {
    /// `probes` holds the filters' weights at some points of the prior, and `swings` each sensor's.
    pub fn new(
        horizon: &Horizon,
        filters: &Filters,
        probes: &[Mat<f64>],
        swings: &[f64],
    ) -> Result<Self> {
        let pasts: Vec<Mat<f64>> = (swings.iter().enumerate())
            .map(|(sensor, swing)| pasts(horizon, filters, probes, sensor) / *swing)
            .collect();
        let mut start_up = Self::after(WAITS[0] * horizon.step, horizon, filters, &pasts)?;
        for wait in &WAITS[1..] {
            if start_up.count() > COLUMNS.0 {
                start_up = Self::after(wait * horizon.step, horizon, filters, &pasts)?;
            }
        }
        start_up.amplitudes = swings.iter().map(|swing| QUIETEST * swing).collect();
        Ok(start_up)
    }

    pub fn count(&self) -> usize {
        self.columns[0].ncols()
    }

    fn after(wait: f64, horizon: &Horizon, filters: &Filters, pasts: &[Mat<f64>]) -> Result<Self> {
        let later = horizon.lags.0.iter().copied().filter(|&time| time > wait);
        let times: Vec<f64> = [wait].into_iter().chain(later).collect();
        let decays = Mat::from_fn(times.len(), filters.rates.len(), |time, rate| {
            libm::exp(-filters.rates[rate] * times[time])
        });
        let (mut count, mut modes) = (1, Vec::new());
        for pasts in pasts {
            let svd = (&decays * pasts).thin_svd();
            let svd =
                svd.map_err(|_| Error::new("the responses are too large to be decomposed"))?;
            let functions = svd.U() * svd.S();
            let is_enough = |&count: &usize| {
                let left = functions.subcols(count, functions.ncols() - count);
                left.row_iter().all(|row| row.norm_l2() <= TOLERANCE)
            };
            let most = COLUMNS.1.min(functions.ncols());
            count = count.max((1..most).find(is_enough).unwrap_or(most));
            modes.push(pasts * svd.V() / QUIETEST);
        }
        let columns: Vec<Mat<f64>> = modes
            .iter()
            .map(|it| it.subcols(0, count).to_owned())
            .collect();
        let shows = |&time: &usize| {
            columns
                .iter()
                .any(|it| (decays.row(time) * it).norm_l2() > FADED)
        };
        let last = (0..times.len()).rfind(shows).map_or(0, |time| time + 1);
        Ok(Self {
            wait,
            memory: times[last.min(times.len() - 1)],
            columns,
            amplitudes: Vec::new(),
        })
    }
}

/// `g₀` and `g` such that `exp(g₀ + g·x)` is at least the slowest time constant at each of `points`.
pub(super) fn fading(horizon: &Horizon, points: &[Vec<f64>], solves: &[Responses]) -> Vec<f64> {
    let constants = solves.iter().map(|solve| time_constant(horizon, solve));
    let (mut slopes, worst) = horizon.log_linear(points, &constants.collect::<Vec<_>>());
    slopes[0] += worst;
    slopes
}

/// The least `τ` for which each transient is below `exp(−t / τ)` of its sensor's response, from a
/// twentieth of that response down to a thousandth.
pub(super) fn time_constant(horizon: &Horizon, solve: &Responses) -> f64 {
    let (series, times) = (horizon.problem.measured().len(), &horizon.lags.0);
    let importance = horizon.importance();
    let mut constant = horizon.step;
    for first in (0..solve.finals.len()).step_by(series) {
        let transients = solve.transients.subcols(first, series);
        let responses = Mat::from_fn(transients.nrows(), series, |sample, index| {
            importance[sample] / SWING * (transients[(sample, index)] + solve.finals[first + index])
        });
        for folds in [3.0, 5.0, 7.0] {
            let level = libm::exp(-folds) * responses.norm_l2();
            let last = (0..times.len()).rfind(|&time| transients.row(time).norm_l2() > level);
            constant = constant.max(last.map_or(0.0, |time| times[time]) / folds);
        }
    }
    constant
}

/// A square root of the covariance of one sensor's `w_p y_p` over the prior and typical pasts.
fn pasts(horizon: &Horizon, filters: &Filters, probes: &[Mat<f64>], sensor: usize) -> Mat<f64> {
    let (rates, times) = (&filters.rates, &horizon.lags.0);
    let (series, importance) = (horizon.problem.measured().len(), horizon.importance());
    // The times are half of the samples.
    let share = (2.0 / probes.len() as f64).sqrt();
    let decays = horizon.lags.decays(rates);
    let all = Mat::from_fn(
        probes.len() * series * times.len(),
        rates.len(),
        |past, rate| {
            let (time, channel) = (past % times.len(), past / times.len());
            let feature = channel % series * (1 + rates.len()) + 1 + rate;
            let weight = probes[channel / series][(feature, sensor)];
            share * importance[time] * weight * decays[(time, rate)]
        },
    );
    all.qr().thin_R().transpose().to_owned()
}
