//! Joins a station's values and readings into rows, as they come and in flat memory.
//!
//! The series need not share their times with each other or with the sensors, and a cell may be
//! empty. A row waits here until each series has a later value to draw its course to. Where that
//! would cross a gap, the value stays missing, and the core takes the state as unknown.

use std::collections::VecDeque;

use tinyeki_core::{Between, Model, Spacing};

use super::on_change::OnChange;
use crate::Result;
use crate::measured::{Course, Series};
use crate::readings::Reading;

/// No more rows wait for a series' first or second value, before its spacing is known.
const MOST_WAITING: usize = 100_000;
/// A series that has come so many times at one pace is logged by the clock, and not as it changes.
const REGULAR: u32 = 12;
/// Intervals that differ by less than this share are at one pace.
const SAME_PACE: f32 = 0.1;

/// All that a log holds at one time.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub time: f64,
    /// One for each series; NaN where it is missing.
    pub values: Vec<f32>,
    /// Pairs of a sensor and its reading.
    pub readings: Vec<(usize, f32)>,
}

impl Row {
    /// A row that holds nothing but its time.
    pub fn blank(time: f64) -> Self {
        Self {
            time,
            values: Vec::new(),
            readings: Vec::new(),
        }
    }

    /// The time since the `last` row, which this one then is. The first counts from time 0.
    pub fn elapsed_since(&self, last: &mut Option<f64>) -> f32 {
        (last.replace(self.time)).map_or(self.time.max(0.0), |last| self.time - last) as f32
    }
}

struct Track {
    series: Series,
    /// That of its sound entries.
    course: Course,
    /// Whether a value outside the range has come since.
    is_broken: bool,
    spacing: Spacing,
    /// An interval between its values, and how many in a row have been like it, up to [`REGULAR`].
    pace: (f32, u32),
}

pub(super) struct Rows {
    sensors: usize,
    step: f32,
    start_is_known: bool,
    tracks: Vec<Track>,
    /// One for each sensor, then for each series.
    columns: Vec<OnChange>,
    waiting: VecDeque<Row>,
}

impl Rows {
    pub fn new(model: &Model<'_>) -> Self {
        let track = |series: tinyeki_core::Measured<'_>| Track {
            series: series.into(),
            course: Course::new(series.between),
            is_broken: false,
            spacing: Spacing::default(),
            pace: (0.0, 0),
        };
        Self {
            sensors: model.sensors_read(),
            step: model.step(),
            start_is_known: model.start_is_known(),
            tracks: model.measured().map(track).collect(),
            columns: vec![OnChange::default(); model.sensors().count() + model.measured().count()],
            waiting: VecDeque::new(),
        }
    }

    /// Takes a value or a reading, in order of time, and gives `emit` the rows that are then whole.
    pub fn take(
        &mut self,
        reading: Reading,
        emit: &mut impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let Reading {
            sensor,
            time,
            value,
        } = reading;
        if self.waiting.back().is_none_or(|row| row.time < time) {
            while self.is_ready(time) {
                self.waiting.pop_front().map_or(Ok(()), &mut *emit)?;
            }
            self.waiting.push_back(Row {
                time,
                values: self.tracks.iter().map(|it| it.held(time)).collect(),
                readings: Vec::with_capacity(self.sensors),
            });
        }
        match sensor.checked_sub(self.sensors) {
            Some(series) => self.take_value(series, time, value),
            None => self.take_reading(sensor, time, value),
        }
        Ok(())
    }

    /// The rows that still wait.
    pub fn finish(mut self) -> impl Iterator<Item = Row> {
        for row in &mut self.waiting {
            for (value, column) in row.values.iter_mut().zip(&self.columns[self.sensors..]) {
                if let (true, Some(last)) = (value.is_nan(), column.after_the_last(row.time)) {
                    *value = last as f32;
                }
            }
        }
        self.waiting.into_iter()
    }

    /// A station's sensor that is logged as it changes gets a reading in each row. Those at its changes
    /// alone would all lie ahead of the truth, by half a step.
    fn take_reading(&mut self, sensor: usize, time: f64, value: f64) {
        let mut rows = self.waiting.iter_mut().rev();
        (rows.next().into_iter()).for_each(|row| row.readings.push((sensor, value as f32)));
        if !self.tracks.is_empty()
            && let Some([since, stood]) = self.columns[sensor].see(time, value)
        {
            let silent = rows.take_while(|row| row.time > since);
            silent.for_each(|row| row.readings.push((sensor, stood as f32)));
        }
    }

    fn take_value(&mut self, index: usize, time: f64, value: f64) {
        let (track, last) = (&mut self.tracks[index], self.waiting.len() - 1);
        // The core sees a value outside the range too, so that its estimate warns of it.
        self.waiting[last].values[index] = value as f32;
        track.is_broken = !track.series.admits(value);
        if track.is_broken {
            return;
        }
        let (before, between) = (track.course.latest, track.series.between);
        let stretch = track.course.extend([time, value]);
        let stood = match between {
            Between::Hold | Between::Mean => None,
            _ => self.columns[self.sensors + index].see(time, value),
        };
        let since = before.map_or(f64::NEG_INFINITY, |[time, _]| time);
        let interval = (time - since) as f32;
        let is_bridged = between != Between::Hold && track.spacing.bridges(interval, false);
        let first = self.waiting.partition_point(|row| row.time <= since);
        let mut previous = since;
        for row in self.waiting.range_mut(first..) {
            let filled = match (stood, stretch) {
                (Some([_, stood]), _) if row.time < time => stood,
                (_, Some(stretch)) if is_bridged => stretch.logged(previous, row.time),
                (_, None) if self.start_is_known => value,
                _ => f64::NAN,
            };
            // The rows before this one take their shares of a mean, and it keeps only its own.
            if row.values[index].is_nan() || (row.time == time && !filled.is_nan()) {
                row.values[index] = filled as f32;
            }
            previous = row.time;
        }
        if before.is_some() && interval > 0.0 {
            track.spacing.note(interval, self.step);
            let (last, count) = track.pace;
            let is_alike = (interval - last).abs() < SAME_PACE * last;
            if count < REGULAR {
                track.pace = (interval, if is_alike { count + 1 } else { 0 });
            }
        }
    }

    /// Whether nothing that comes at `now` or later can change the first row.
    fn is_ready(&self, now: f64) -> bool {
        let Some(row) = self.waiting.front() else {
            return false;
        };
        let is_final = |track: &Track| match track.course.latest {
            None => !self.start_is_known,
            Some([time, _]) => {
                let is_lost = !track.spacing.bridges((now - time) as f32, false);
                track.series.between == Between::Hold || time >= row.time || is_lost
            }
        };
        let is_awaited = self.columns.iter().any(|it| it.is_awaited(row.time, now));
        self.waiting.len() > MOST_WAITING || (self.tracks.iter().all(is_final) && !is_awaited)
    }
}

impl Track {
    /// Its value at a new row, as far as that is known already.
    ///
    /// A series that is logged only as it changes may be silent for any time. One that is logged by the
    /// clock and falls silent has failed, and its last value says nothing of what followed.
    fn held(&self, now: f64) -> f32 {
        let is_lost = |since: f64| {
            self.is_broken
                || (self.pace.1 == REGULAR && !self.spacing.bridges((now - since) as f32, false))
        };
        match self.course.latest {
            Some([time, value]) if self.series.between == Between::Hold && !is_lost(time) => {
                value as f32
            }
            _ => f32::NAN,
        }
    }
}
