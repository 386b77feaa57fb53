//! Finds a station's sensor that froze for a while.
//!
//! The core cannot look a station's fit up again, so it names only a sensor that is stuck for much of
//! the time. A sensor may also stand still for a good reason. So a run of
//! equal values is named only if it is far longer than the column's others, and the fit has suffered
//! by more than rounding could explain.

use tinyeki_core::{Model, Status, Warning};

use super::rows::Row;
use super::{Estimate, WarningKind, Window};

/// No shorter run is suspect: rounding often gives a dozen equal readings as a daily cycle turns.
const FEWEST_ROWS: u64 = 20;
/// A suspect run is this many times as long as the mean of the column's others.
const UNUSUAL: f64 = 15.0;

/// Equal values that follow each other.
#[derive(Clone, Copy, Default)]
struct Run {
    value: f32,
    times: [f64; 2],
    rows: u64,
}

#[derive(Clone, Default)]
struct Column {
    latest: Run,
    longest: Run,
    rows: u64,
    runs: u64,
    /// The sum of the changes between its runs.
    travel: f64,
}

/// A column for each sensor.
pub(super) struct Repeats(Vec<Column>);

impl Repeats {
    pub fn new(model: &Model<'_>) -> Self {
        Self(vec![Column::default(); model.sensors().count()])
    }

    /// Takes a station's row, and passes over an experiment's.
    pub fn see(&mut self, row: &Row) {
        if row.values.is_empty() {
            return;
        }
        for &(index, value) in &row.readings {
            self.0[index].see(row.time, value);
        }
    }

    /// A sentence for each column that may have spoilt this estimate, and that it does not name yet.
    pub fn warnings(
        &self,
        model: &Model<'_>,
        estimate: &Estimate,
        stretch: impl Fn([f64; 2]) -> Window,
    ) -> Vec<String> {
        let has = |is_it: &dyn Fn(Warning) -> bool| {
            (estimate.warning_kinds()).any(|kind| matches!(kind, WarningKind::Fit(it) if is_it(it)))
        };
        if estimate.status == Status::Converged
            && !has(&|it| matches!(it, Warning::Correlated { .. }))
        {
            return Vec::new();
        }
        let sensors = (0..=u8::MAX).zip(model.sensors()).zip(&self.0);
        let sensors = sensors.filter_map(|((sensor, name), column)| {
            let is_named = has(&|it| match it {
                Warning::Spike {
                    sensor: other,
                    value,
                    ..
                } => other == sensor && value == column.longest.value,
                _ => it == Warning::Stuck { sensor },
            });
            (!is_named).then_some((name, column))
        });
        sensors
            .filter(|(.., column)| column.is_suspect(estimate.rms_residual.into()))
            .map(|(name, Column { longest, .. })| {
                format!(
                    "the sensor `{name}` stays at {:?} from {}; if it was stuck and not just steady, empty those cells",
                    longest.value,
                    stretch(longest.times)
                )
            })
            .collect()
    }
}

impl Column {
    fn see(&mut self, time: f64, value: f32) {
        if self.rows == 0 || value != self.latest.value {
            if self.rows > 0 {
                self.travel += f64::from(value - self.latest.value).abs();
            }
            let (times, rows) = ([time; 2], 0);
            (self.latest, self.runs) = (Run { value, times, rows }, self.runs + 1);
        }
        self.latest.times[1] = time;
        self.latest.rows += 1;
        self.rows += 1;
        if self.latest.rows > self.longest.rows {
            self.longest = self.latest;
        }
    }

    fn is_suspect(&self, residual: f64) -> bool {
        let rows = self.longest.rows;
        // Rounding leaves at most half a step, and a sensor that rests moves by single steps.
        let is_rounding = residual * (self.runs.saturating_sub(1) as f64) < 0.5 * self.travel;
        rows >= FEWEST_ROWS
            && !is_rounding
            && rows as f64 * (self.runs - 1) as f64 >= UNUSUAL * (self.rows - rows) as f64
    }
}
