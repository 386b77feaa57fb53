//! One estimate's readings at the rows of its log, from the fitted state.

use std::collections::BTreeMap;
use std::ops::Range;

use super::bases::Bases;
use super::filters::Filters;
use super::past::{Past, Sums};
use crate::posterior::Fit;
use crate::statistics::robust_sd;

/// A residual of so many standard deviations is a spike. Noise gives one in 500 million.
const SPIKE: f64 = 6.0;
/// A past no longer shows once it is below this share of the surrogate's error.
const FADED: f64 = 0.1;

pub(crate) struct Curves<'c> {
    pub bases: &'c Bases<'c>,
    pub(super) fit: &'c Fit,
    pub(super) filters: Option<Filters>,
    /// The rows whose readings gave the estimate.
    pub(super) window: Range<usize>,
    /// By the row at which each begins: the row before which it shows, and its fit.
    pasts: BTreeMap<usize, (usize, Past)>,
    /// The standard deviation of each sensor's residuals, without its spikes.
    sds: Vec<f64>,
    scale: f64,
}

/// A reading less the fit.
#[derive(Clone, Copy)]
pub(crate) struct Residual {
    pub row: usize,
    pub sensor: usize,
    pub reading: f32,
    pub value: f64,
    pub is_spike: bool,
}

impl<'c> Curves<'c> {
    /// Curves for the rows that are `wanted`, from the readings of those in `window`.
    pub fn new(bases: &'c Bases, fit: &'c Fit, window: Range<usize>, wanted: Range<usize>) -> Self {
        let mut curves = Self {
            bases,
            fit,
            filters: Filters::new(&bases.model, fit),
            window: window.clone(),
            pasts: BTreeMap::new(),
            sds: Vec::new(),
            scale: bases.model.payload().scale.into(),
        };
        curves.measure_noise();
        let rows = window.start.min(wanted.start)..window.end.max(wanted.end);
        // The first round's noise holds the transients, and its spikes are judged without them.
        for _ in 0..2 {
            curves.pasts = curves.fit_pasts(rows.clone());
            curves.measure_noise();
        }
        curves
    }

    /// Writes the first members' readings, and returns the variance that an unknown past adds.
    /// None if the row has no fit.
    pub fn readings(&self, row: usize, sensor: usize, readings: &mut [f64]) -> Option<f64> {
        self.without_past(row, sensor, readings)?;
        let latest = self.pasts.range(..=row).next_back();
        let Some((&first, (_, past))) = latest.filter(|(_, (end, _))| row < *end) else {
            return Some(0.0);
        };
        let transients = self.columns(first, row, sensor);
        past.add_to(readings, &transients);
        Some(past.variance(&transients))
    }

    /// Those of the window's readings, in order.
    pub fn residuals(&self) -> impl Iterator<Item = Residual> {
        self.readings_in(self.window.clone())
            .filter_map(|(row, sensor, reading)| {
                let mut fit = [0.0];
                self.readings(row, sensor, &mut fit)?;
                let value = f64::from(reading) - fit[0];
                Some(Residual {
                    row,
                    sensor,
                    reading,
                    value,
                    is_spike: (self.sds.get(sensor)).is_some_and(|sd| value.abs() > SPIKE * sd),
                })
            })
    }

    /// The number of unknowns that the pasts have taken from the readings.
    pub fn unknowns_of_the_past(&self) -> f64 {
        self.pasts.values().map(|(_, it)| it.determined()).sum()
    }

    fn readings_in(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, usize, f32)> {
        let rows = rows.start.max(self.window.start)..rows.end.min(self.window.end);
        rows.flat_map(|row| {
            let readings = self.bases.rows[row].readings.iter();
            readings.map(move |&(sensor, value)| (row, sensor, value))
        })
    }

    fn without_past(&self, row: usize, sensor: usize, readings: &mut [f64]) -> Option<()> {
        let (mean, basis) = self.bases.of(row, sensor)?.split_first()?;
        readings.fill(f64::from(*mean));
        let add = |readings: &mut [f64], factor: f64, terms: &[f32]| {
            (readings.iter_mut().zip(terms)).for_each(|(sum, &it)| *sum += factor * f64::from(it));
        };
        for (&value, coefficients) in basis.iter().zip(self.fit.coefficients()) {
            add(readings, value.into(), coefficients);
        }
        (readings.iter_mut())
            .for_each(|it| *it = self.bases.model.reading(sensor, *it as f32).into());
        add(readings, self.scale, self.fit.offset(sensor).unwrap_or(&[]));
        Some(())
    }

    /// What each amplitude of the past that begins at the row `first` adds to a reading.
    fn transients(&self, first: usize, row: usize, sensor: usize) -> Vec<f64> {
        let since = self.bases.rows[row].time - self.bases.rows[first].time;
        (self.filters.as_ref()).map_or_else(Vec::new, |it| it.transients(sensor, since))
    }

    /// The same, and then a shift for each unknown offset. A slow past looks much like an offset,
    /// so the estimate's offsets suit only the past that the core fitted.
    fn columns(&self, first: usize, row: usize, sensor: usize) -> Vec<f64> {
        let shifts = self
            .fit
            .offset_sds()
            .map(|(owner, sd)| f64::from(owner == sensor) * sd);
        let mut columns = self.transients(first, row, sensor);
        columns.extend(shifts);
        columns
    }

    fn measure_noise(&mut self) {
        let mut residuals = vec![Vec::new(); self.bases.sensors];
        (self.residuals()).for_each(|it| residuals[it.sensor].push(it.value));
        let sd = |(residuals, error): (Vec<f64>, &f64)| robust_sd(residuals).max(*error);
        self.sds = residuals
            .into_iter()
            .zip(&self.fit.errors)
            .map(sd)
            .collect();
    }

    /// The pasts that show in these rows.
    fn fit_pasts(&self, rows: Range<usize>) -> BTreeMap<usize, (usize, Past)> {
        let earlier = self.bases.latest_restart(rows.start);
        let later = (rows.start + 1..rows.end).filter(|&row| self.bases.restarts(row));
        let firsts: Vec<usize> = earlier.into_iter().chain(later).collect();
        let ends = firsts.iter().skip(1).chain([&rows.end]);
        let fit = |(&first, &end): (&usize, &usize)| {
            let shows = |&row: &usize| {
                (self.fit.errors.iter().enumerate()).any(|(sensor, error)| {
                    norm(&self.transients(first, row, sensor)) > FADED * error
                })
            };
            let end = (first.max(rows.start)..end).take_while(shows).last()? + 1;
            Some((first, (end, self.fit_past(first..end)?)))
        };
        firsts.iter().zip(ends).filter_map(fit).collect()
    }

    fn fit_past(&self, rows: Range<usize>) -> Option<Past> {
        let amplitudes = self.filters.as_ref()?.amplitudes() + self.fit.offset_sds().len();
        let mut sums = Sums::new(amplitudes, self.fit.members());
        let mut residuals = vec![0.0; self.fit.members()];
        for (row, sensor, reading) in self.readings_in(rows.clone()) {
            let (reading, mut so_far) = (f64::from(reading), [0.0]);
            if self.readings(row, sensor, &mut so_far).is_none() {
                continue;
            }
            let (transients, sd) = (self.columns(rows.start, row, sensor), self.sds[sensor]);
            let doubt = match self.pasts.contains_key(&rows.start) {
                true => sd,
                false => sd.hypot(norm(&transients)),
            };
            if (reading - so_far[0]).abs() <= SPIKE * doubt {
                self.without_past(row, sensor, &mut residuals)?;
                residuals.iter_mut().for_each(|it| *it = reading - *it);
                sums.add(&transients, &residuals, sd);
            }
        }
        sums.solve()
    }
}

fn norm(numbers: &[f64]) -> f64 {
    numbers.iter().map(|it| it * it).sum::<f64>().sqrt()
}
