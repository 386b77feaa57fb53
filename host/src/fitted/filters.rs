//! A station's filters at the fit: what its sensors read of an unknown past, and of a series' noise.
//!
//! A reading is `Σ w_jp y_jp` and more, over the lags `y_jp` of each series `j` at each rate `λ_p`.
//! The filters start with all lags at 0. Each true lag `y` therefore leaves `w y exp(−λ t)`.

use faer::{Mat, Side};
use tinyeki_core::Model;

use crate::posterior::Fit;

/// Before a log, a series is taken to have wandered by this share of its half range on each time
/// scale: 3.5 K for a range of 35 K, as much as a day's or a week's weather does.
const WANDER: f64 = 0.2;
/// Those time scales lie this factor apart.
const DECADE: f64 = 10.0;

pub(super) struct Filters {
    rates: Vec<f64>,
    /// For each sensor and series, the weights of its level and then its lags, in the sensor's unit.
    weights: Vec<Vec<Vec<f64>>>,
    /// A square root of the covariance of one series' lags before a log.
    past: Mat<f64>,
}

impl Filters {
    /// None for an experiment.
    pub fn new(model: &Model<'_>, fit: &Fit) -> Option<Self> {
        let rates: Vec<f64> = model.rates().map(f64::from).collect();
        let series = model.measured().count();
        let weight = |sensor: usize, feature: usize| {
            let stored = |column| f64::from(model.feature_weight(sensor, feature, column));
            let terms = (1..).zip(fit.coefficients());
            let sum: f64 = terms.map(|(k, of)| stored(k) * f64::from(of[0])).sum();
            f64::from(model.reading(sensor, 1.0)) * (stored(0) + sum)
        };
        let block = 1 + rates.len();
        let of_sensor = |sensor| {
            let of_series = |j| (0..block).map(|p| weight(sensor, j * block + p)).collect();
            (0..series).map(of_series).collect()
        };
        Some(Self {
            past: (series > 0).then(|| past(&rates, model.step().into()))??,
            weights: (0..fit.errors.len()).map(of_sensor).collect(),
            rates,
        })
    }

    /// The number of standard normals that describe an unknown past.
    pub fn amplitudes(&self) -> usize {
        self.weights[0].len() * self.past.ncols()
    }

    /// What each of those adds to a sensor's reading, so long after the filters started.
    pub fn transients(&self, sensor: usize, since: f64) -> Vec<f64> {
        let decays: Vec<f64> = self.rates.iter().map(|it| (-it * since).exp()).collect();
        let mut all = Vec::with_capacity(self.amplitudes());
        for weights in &self.weights[sensor] {
            for axis in 0..self.past.ncols() {
                let terms =
                    (self.past.col_as_slice(axis).iter()).zip(weights[1..].iter().zip(&decays));
                all.push(
                    terms
                        .map(|(lag, (weight, decay))| lag * weight * decay)
                        .sum(),
                );
            }
        }
        all
    }

    /// The variance of a sensor's reading for white noise of variance 1 on a series, which runs from
    /// −1 to 1 across its range and has rows this far apart.
    pub fn noise_gain(&self, sensor: usize, series: usize, spacing: f64) -> f64 {
        let [level, weights @ ..] = &self.weights[sensor][series][..] else {
            return 0.0;
        };
        // One value of 1 among zeros gives `first` at once, and then `Σ later · decay^k`.
        let (mut first, mut modes) = (*level, Vec::new());
        for (weight, rate) in weights.iter().zip(&self.rates) {
            let folds = (rate * spacing).max(1e-9);
            let (share, decay) = (-(-folds).exp_m1() / folds, (-folds).exp());
            first += weight * share;
            modes.push((weight * share * (decay - 1.0), decay));
        }
        let pairs = modes
            .iter()
            .flat_map(|one| modes.iter().map(move |other| (one, other)));
        let later: f64 = pairs.map(|((a, p), (b, q))| a * b / (1.0 - p * q)).sum();
        first * first + later.max(0.0)
    }
}

/// The series is a sum of Ornstein–Uhlenbeck processes. One of variance 1 and rate `μ` gives the lags
/// at the rates `p` and `q` the covariance `μ (2 p q + μ (p + q)) / ((p + q) (p + μ) (q + μ))`.
fn past(rates: &[f64], step: f64) -> Option<Mat<f64>> {
    let slowest = (rates.iter().copied().filter(|&rate| rate > 0.0)).fold(1.0 / step, f64::min);
    let paces = std::iter::successors(Some(1.0 / (DECADE * step)), |pace| {
        Some(pace / DECADE).filter(|&pace| pace * DECADE > slowest)
    });
    let covariance = Mat::from_fn(rates.len(), rates.len(), |one, other| {
        let [p, q] = [one, other].map(|index| rates[index].max(1e-6 * slowest));
        let of = |mu: f64| mu * (2.0 * p * q + mu * (p + q)) / ((p + q) * (p + mu) * (q + mu));
        WANDER * WANDER * paces.clone().map(of).sum::<f64>()
    });
    let axes = covariance.self_adjoint_eigen(Side::Lower).ok()?;
    let root = |row, axis: usize| axes.U()[(row, axis)] * axes.S()[axis].max(0.0).sqrt();
    Some(Mat::from_fn(rates.len(), rates.len(), root))
}
