//! The 95% band around a fitted curve: where the true value lies, without the noise of a reading.
//!
//! Its ends are the posterior's quantiles, with four more errors added in quadrature: the unknown
//! past, the surrogate's error, the measured series' noise, and what the model lacks. The last two
//! both show as slow residuals, so only the larger counts.

use super::curves::Curves;
use crate::statistics::{NORMAL_QUANTILE, interval, quantile, rms, robust_sd};

/// Slow residuals count once they are so many standard errors above zero.
const EVIDENT: f64 = 3.0;
/// A fourth difference of white noise has this many times its variance: 1 + 16 + 36 + 16 + 1.
const FOURTH_DIFFERENCE: f64 = 70.0;

pub(super) struct Bands<'b> {
    curves: &'b Curves<'b>,
    /// For each sensor, the variance that is the same at all rows.
    variances: Vec<f64>,
}

/// The part of a sensor's residuals that neighbours share, which white noise has none of.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slow {
    pub variance: f64,
    /// The standard error of that.
    pub doubt: f64,
}

impl Slow {
    /// From residuals in order of time.
    pub fn of(residuals: &[f64]) -> Self {
        let pairs = residuals.len().saturating_sub(1).max(1) as f64;
        Self {
            variance: residuals.windows(2).map(|it| it[0] * it[1]).sum::<f64>() / pairs,
            doubt: rms(residuals.iter().copied()).powi(2) / pairs.sqrt(),
        }
    }

    /// The variance, or 0 if chance could give it.
    pub fn evident(self) -> f64 {
        match self.variance > EVIDENT * self.doubt {
            true => self.variance,
            false => 0.0,
        }
    }
}

impl<'b> Bands<'b> {
    pub fn new(curves: &'b Curves<'b>) -> Self {
        let sensors = 0..curves.bases.sensors;
        let mut residuals = vec![Vec::new(); sensors.len()];
        let sound = curves.residuals().filter(|it| !it.is_spike);
        sound.for_each(|it| residuals[it.sensor].push(it.value));
        let slow = |it: &Vec<f64>| (it.len() > 1).then(|| Slow::of(it));
        let slow: Vec<Option<Slow>> = residuals.iter().map(slow).collect();
        let read = || (sensors.clone()).filter_map(|sensor| Some((sensor, slow[sensor]?)));

        // A rough series, such as rain, is no noisy one. It passes no more than the residuals allow.
        let passed = passed_noise(curves);
        let allowed = |(sensor, it): (usize, Slow)| {
            (it.variance + EVIDENT * it.doubt).max(0.0) / passed[sensor]
        };
        let share = read().map(allowed).fold(1.0, f64::min);

        // Where nothing is read, the model is taken to lack the same share of the swing as elsewhere.
        let swings: Vec<f64> = sensors.clone().map(|it| swing(curves, it)).collect();
        let lacks = read().map(|(sensor, it)| (it.evident().sqrt() / swings[sensor]).min(1.0));
        let lack = rms(lacks);
        let variance = |sensor: usize| {
            let lacking = slow[sensor].map_or((lack * swings[sensor]).powi(2), Slow::evident);
            curves.fit.errors[sensor].powi(2) + lacking.max(share * passed[sensor])
        };
        Self {
            curves,
            variances: sensors.clone().map(variance).collect(),
        }
    }

    /// The fit, and the lower and the upper end of its band. None if the row has no fit.
    pub fn at(&self, row: usize, sensor: usize) -> Option<[f32; 3]> {
        let mut readings = vec![0.0; self.curves.fit.members()];
        let variance = self.variances[sensor] + self.curves.readings(row, sensor, &mut readings)?;
        let [lower, median, upper] = interval(&mut readings[1..]);
        // The centre of a bent posterior may lie beside it.
        let centre = Some(readings[0]).filter(|it| (lower..=upper).contains(it));
        let (fit, margin) = (centre.unwrap_or(median), NORMAL_QUANTILE * variance.sqrt());
        let (below, above) = ((fit - lower).hypot(margin), (upper - fit).hypot(margin));
        let band = [fit, fit - below, fit + above].map(|it| it as f32);
        band.iter().all(|it| it.is_finite()).then_some(band)
    }
}

/// The standard deviation of a sensor's fit over the window.
fn swing(curves: &Curves, sensor: usize) -> f64 {
    let fit = |row| {
        let mut fit = [0.0];
        curves.readings(row, sensor, &mut fit).map(|_| fit[0])
    };
    let fits: Vec<f64> = curves.window.clone().filter_map(fit).collect();
    let mean = fits.iter().sum::<f64>() / fits.len() as f64;
    rms(fits.iter().map(|it| it - mean))
}

/// For each sensor, the variance that it would get from the series if all their jitter were noise.
fn passed_noise(curves: &Curves) -> Vec<f64> {
    let (rows, mut passed) = (
        &curves.bases.rows[curves.window.clone()],
        vec![0.0; curves.bases.sensors],
    );
    let (Some(filters), [_, _, ..]) = (&curves.filters, rows) else {
        return passed;
    };
    let spacing = quantile(rows.windows(2).map(|it| it[1].time - it[0].time), 0.5);
    for (index, series) in curves.bases.model.measured().enumerate() {
        let values = rows.iter().filter_map(|row| row.values.get(index));
        let values: Vec<f64> = values.map(|&it| it.into()).collect();
        let fourth = |it: &[f64]| it[0] - 4.0 * it[1] + 6.0 * it[2] - 4.0 * it[3] + it[4];
        let jitter = robust_sd(values.windows(5).map(fourth).filter(|it| it.is_finite()));
        let half_range = 0.5 * f64::from(series.range[1] - series.range[0]);
        let variance = (jitter / half_range).powi(2) / FOURTH_DIFFERENCE;
        for (sensor, passed) in passed.iter_mut().enumerate() {
            *passed += variance * filters.noise_gain(sensor, index, spacing);
        }
    }
    passed
}
