//! The measured series of a whole log, with a value for each at every row.

use super::course::Course;
use crate::model::as_written;
use crate::problem::{Between, Measured};
use crate::{Error, Result};

/// What a problem or a model says of one measured series.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub name: String,
    pub range: [f64; 2],
    pub between: Between,
}

impl From<&Measured> for Series {
    fn from(series: &Measured) -> Self {
        Self {
            name: series.name.clone(),
            range: series.range,
            between: series.between,
        }
    }
}

impl From<tinyeki_core::Measured<'_>> for Series {
    fn from(series: tinyeki_core::Measured<'_>) -> Self {
        Self {
            name: series.name.to_owned(),
            range: series.range.map(as_written),
            between: series.between,
        }
    }
}

impl Series {
    /// Whether a value lies in the range, as the core judges it in `f32`.
    pub fn admits(&self, value: f64) -> bool {
        (self.range[0] as f32..=self.range[1] as f32).contains(&(value as f32))
    }

    /// Its value at each of `times`, among which are those of its `pairs`. It is level beyond them.
    fn at_each(&self, times: &[f64], pairs: &[[f64; 2]]) -> Vec<f64> {
        let (mut course, mut values) = (Course::new(self.between), Vec::new());
        for &pair @ [end, value] in pairs {
            let stretch = course.extend(pair);
            while let Some(&time) = times.get(values.len()).filter(|&&time| time <= end) {
                let before = times[values.len().saturating_sub(1)];
                values.push(stretch.map_or(value, |it| it.logged(before, time)));
            }
        }
        values.resize(times.len(), pairs[pairs.len() - 1][1]);
        values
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
        let columns: Vec<Vec<f64>> = (series.iter().zip(&pairs))
            .map(|(series, pairs)| series.at_each(&times, pairs))
            .collect();
        let row = |row: usize| columns.iter().map(move |column| column[row]);
        Ok(Self {
            values: (0..times.len()).flat_map(row).collect(),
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
            let mut course = Course::new(series.between);
            course.extend(from);
            let stretch = course.extend(to).expect("it has had a value");
            self.values[last * width + index] = stretch.at(0.0);
        }
        self.times[last] = 0.0;
        self.times.drain(..dropped);
        self.values.drain(..dropped * width);
        Ok(())
    }
}
