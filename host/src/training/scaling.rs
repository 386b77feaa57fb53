//! What an error in a solve's readings is measured against.
//!
//! Relative to the readings themselves, any model of 293 ± 1 K would look accurate. So the size of a
//! solve is taken from a baseline, and is at most a few times the readings' spread over the prior.
//! Where sizes span decades, a *gain* `exp(g·x)` takes out their trend, so that the fit is as good,
//! in relative terms, for the small as for the large.

use faer::Mat;
use faer::linalg::solvers::SolveLstsq;

use super::examples::Examples;
use crate::statistics::{quantile, rms};

/// A solve's size is at most this many times the spread of the readings.
const SPREADS: f64 = 5.0;
/// Readings may vanish somewhere in the prior. No size is below this share of the typical one.
const LEAST_SHARE: f64 = 0.1;
/// A gain is used where the logarithm of the sizes has at least this standard deviation,
const GAIN_SPREAD: f64 = 0.6;
/// and the gain leaves at most this share of it.
const GAIN_LEAVES: f64 = 0.7;

pub(crate) struct Scaling {
    /// Each sensor's reading without any response.
    pub baseline: Vec<f64>,
    /// The root mean square of the readings about their mean over the prior; never zero.
    pub spread: f64,
    /// The slopes `g`, or none.
    pub gain: Vec<f64>,
    /// The least size, at a gain of one.
    least: f64,
}

impl Scaling {
    pub fn new(examples: &Examples) -> Self {
        let (count, sensors) = (examples.len(), examples.sensors());
        let mean = weighted_mean(examples, &vec![1.0; count]);
        let spread = rms(examples.readings.iter().map(|r| distance(r, &mean)));
        let level = rms(mean);
        // A spread below the solver's accuracy means that the parameters change nothing.
        let spread = [spread.max(1e-7 * level), 1.0]
            .into_iter()
            .find(|&s| s > 0.0);

        let sizes = |baseline: &[f64]| -> Vec<f64> {
            let readings = examples.readings.iter();
            readings.map(|r| distance(r, baseline)).collect()
        };
        let first = (0..sensors).map(|s| quantile(examples.readings.iter().map(|r| r[s]), 0.5));
        let (zero, first) = (vec![0.0; sensors], first.collect::<Vec<_>>());
        let small = |baseline| quantile(sizes(baseline), 0.05);
        let starts_off_zero = small(&first) < 0.1 * small(&zero) && examples.times.len() > 1;
        let baseline = if starts_off_zero { first } else { zero };

        let sizes = sizes(&baseline);
        let gain = fit_gain(examples, &sizes);
        let levelled = (0..count).map(|i| sizes[i] / libm::exp(examples.along(i, &gain)));
        let spread = spread.unwrap_or(1.0);
        Self {
            least: (LEAST_SHARE * quantile(levelled, 0.5)).max(1e-7 * spread),
            baseline,
            spread,
            gain,
        }
    }

    pub fn gain(&self, examples: &Examples, example: usize) -> f64 {
        libm::exp(examples.along(example, &self.gain))
    }

    pub fn size(&self, examples: &Examples, example: usize) -> f64 {
        let size = distance(&examples.readings[example], &self.baseline);
        let size = size.max(self.least * self.gain(examples, example));
        // Below a hundredth of the level, `f32` could not hold the accuracy that is asked for.
        let level = rms(examples.readings[example].iter().copied());
        size.min(SPREADS * self.spread).max(0.005 * level)
    }
}

/// The root mean square of the readings less `from`, which repeats if it is shorter.
fn distance(readings: &[f64], from: &[f64]) -> f64 {
    rms(readings.iter().zip(from.iter().cycle()).map(|(a, b)| a - b))
}

pub(crate) fn weighted_mean(examples: &Examples, weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    let mut mean = vec![0.0; examples.slots()];
    for (readings, weight) in examples.readings.iter().zip(weights) {
        for (mean, reading) in mean.iter_mut().zip(readings) {
            *mean += weight / total * reading;
        }
    }
    mean
}

/// The slopes of the logarithm of the sizes, if they are worth having.
fn fit_gain(examples: &Examples, sizes: &[f64]) -> Vec<f64> {
    let (count, inputs) = examples.inputs.shape();
    // Sizes that collapse, as before a front arrives, are no trend to follow.
    let least =
        quantile(sizes.iter().copied(), 0.05).max(1e-4 * quantile(sizes.iter().copied(), 0.9));
    if least <= 0.0 || count < 4 * (inputs + 1) {
        return Vec::new();
    }
    let logarithms = Mat::from_fn(count, 1, |row, _| libm::log(sizes[row].max(least)));
    let features = Mat::from_fn(count, inputs + 1, |row, column| {
        if column < inputs {
            examples.inputs[(row, column)]
        } else {
            1.0
        }
    });
    let slopes = features.qr().solve_lstsq(&logarithms);
    let mean = logarithms.sum() / count as f64;
    let spread = rms(logarithms.col(0).iter().map(|value| value - mean));
    let left = rms((&features * &slopes - &logarithms).col(0).iter().copied());
    if spread > GAIN_SPREAD && left < GAIN_LEAVES * spread {
        slopes.col(0).iter().take(inputs).copied().collect()
    } else {
        Vec::new()
    }
}
