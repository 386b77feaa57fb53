//! Says where in a log its faults lie, so that a user can find their rows.
//!
//! The core knows no calendar, and keeps no time for a measured value that leaves its range.

use tinyeki_core::Model;

use super::rows::Row;
use crate::measured::Series;
use crate::time::Dates;

/// The values of one measured series that lie outside its range.
#[derive(Clone, Copy)]
pub(super) struct Outside {
    pub rows: u64,
    pub first_time: f64,
    pub first_value: f32,
}

pub(super) struct FaultTimes {
    dates: Option<Dates>,
    unit: String,
    series: Vec<(Series, Option<Outside>)>,
}

impl FaultTimes {
    /// An experiment's times stay numbers, since it is described by the time since its start.
    pub fn new(model: &Model<'_>, dates: Option<&Dates>) -> Self {
        Self {
            dates: dates.filter(|_| model.is_station()).cloned(),
            unit: model.time_unit().to_owned(),
            series: model.measured().map(|it| (it.into(), None)).collect(),
        }
    }

    pub fn see(&mut self, row: &Row) {
        for ((series, outside), &value) in self.series.iter_mut().zip(&row.values) {
            if !value.is_nan() && !series.admits(value.into()) {
                let first = Outside {
                    rows: 0,
                    first_time: row.time,
                    first_value: value,
                };
                outside.get_or_insert(first).rows += 1;
            }
        }
    }

    pub fn forget(&mut self) {
        (self.series.iter_mut()).for_each(|(_, outside)| *outside = None);
    }

    pub fn outside(&self, series: u8) -> Option<Outside> {
        self.series.get(usize::from(series))?.1
    }

    /// A time of the log, as a date if the log has those.
    pub fn name(&self, time: f64) -> String {
        match &self.dates {
            Some(dates) => dates.date(time),
            None => (format!("time {:?} {}", time as f32, self.unit).trim_end()).to_owned(),
        }
    }
}
