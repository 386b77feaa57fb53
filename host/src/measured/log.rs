//! The measured series of a whole log, with a value for each at every row.

use crate::model::as_written;
use crate::problem::Measured;
use crate::{Error, Result};

/// What a problem or a model says of one measured series.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub name: String,
    pub range: [f64; 2],
    pub hold: bool,
}

impl From<&Measured> for Series {
    fn from(series: &Measured) -> Self {
        Self {
            name: series.name.clone(),
            range: series.range,
            hold: series.hold,
        }
    }
}

impl From<tinyeki_core::Measured<'_>> for Series {
    fn from(series: tinyeki_core::Measured<'_>) -> Self {
        Self {
            name: series.name.to_owned(),
            range: series.range.map(as_written),
            hold: series.hold,
        }
    }
}

impl Series {
    /// Whether a value lies in the range, as the core judges it in `f32`.
    pub fn admits(&self, value: f64) -> bool {
        (self.range[0] as f32..=self.range[1] as f32).contains(&(value as f32))
    }

    /// The value at `time`, between a value at or before it and one after it.
    pub fn between(&self, [start, from]: [f64; 2], [end, to]: [f64; 2], time: f64) -> f64 {
        match self.hold {
            true => from,
            false => from + (to - from) * (time - start) / (end - start),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Log {
    pub series: Vec<Series>,
    /// Rising, and at least one.
    pub times: Vec<f64>,
    /// At the index `row * series + j`.
    pub values: Vec<f64>,
}

impl Log {
    /// Joins each series' pairs of a time and a value, which are in order of time. There is a row
    /// for each time. Values that are missing or out of range are bridged, with a warning for the latter.
    pub fn join(
        series: Vec<Series>,
        mut pairs: Vec<Vec<[f64; 2]>>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut times: Vec<f64> = pairs.iter().flatten().map(|[time, _]| *time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        for (series, pairs) in series.iter().zip(&mut pairs) {
            let (name, [lower, upper], count) = (&series.name, series.range, pairs.len());
            pairs.retain(|&[_, value]| series.admits(value));
            if pairs.is_empty() {
                return Err(Error::new(format!(
                    "the measured series `{name}` has no value in its range of {lower} to {upper}"
                ))
                .remedy("check its unit and its column, or widen `range`"));
            }
            if pairs.len() < count {
                warnings.push(format!(
                    "{} values of the measured series `{name}` lie outside its range of {lower} to {upper}, and were bridged",
                    count - pairs.len()
                ));
            }
        }
        let value_at = |time: f64, series: &Series, pairs: &[[f64; 2]]| {
            let after = pairs.partition_point(|pair| pair[0] <= time);
            match (after.checked_sub(1), pairs.get(after)) {
                (Some(before), Some(&next)) => series.between(pairs[before], next, time),
                _ => pairs[after.saturating_sub(1)][1],
            }
        };
        let row = |&time: &f64| (series.iter().zip(&pairs)).map(move |(s, p)| value_at(time, s, p));
        Ok(Self {
            values: times.iter().flat_map(row).collect(),
            series,
            times,
        })
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.series.len()..][..self.series.len()]
    }

    /// Each row's values, followed by its share of `readings`.
    pub fn beside(&self, readings: &[f64]) -> Vec<f64> {
        let rows = readings
            .chunks(readings.len() / self.times.len())
            .enumerate();
        rows.flat_map(|(row, readings)| self.row(row).iter().chain(readings))
            .copied()
            .collect()
    }

    /// Drops the rows before time 0, at which the values in force then take their place.
    pub fn start_at_zero(&mut self) -> Result<()> {
        let (early, width) = (self.times.partition_point(|&t| t < 0.0), self.series.len());
        let Some(&next) = self.times.get(early) else {
            return Err(Error::new("all measured values lie before time 0").remedy("check ⟨start⟩"));
        };
        let Some(last) = early.checked_sub(1) else {
            return Ok(());
        };
        let dropped = if next == 0.0 { early } else { last };
        for (index, series) in self.series.iter().enumerate() {
            let [from, to] =
                [last, early].map(|row| [self.times[row], self.values[row * width + index]]);
            self.values[last * width + index] = series.between(from, to, 0.0);
        }
        self.times[last] = 0.0;
        self.times.drain(..dropped);
        self.values.drain(..dropped * width);
        Ok(())
    }
}
