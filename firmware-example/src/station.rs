//! A station on its own: it takes a row of measurements every few minutes, for as long as it has
//! power, and reports an estimate once a day. A [`node`](crate::node) also outlasts a loss of power.

use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::{Error, Estimate, Estimator, Model, Role, Settings};

/// The instruments of a station.
pub trait Instruments {
    /// Waits for the next row, and returns the time since the last in the model's unit. Returns
    /// `None` if there is none.
    fn next_row(&mut self) -> Option<f32>;

    /// The value of a measured series at this row, or NaN if it could not be read.
    fn measured(&mut self, series: usize) -> f32;

    /// The reading of a sensor at this row, if it could be read.
    fn reading(&mut self, sensor: usize) -> Option<f32>;
}

/// Runs for as long as the instruments do. After each `period`, `report` gets the estimate from
/// that period's readings. It also gets the error for each reading that was refused and each period
/// that gave no estimate. Neither stops the loop.
///
/// It fails if the model is no station's, or the workspace or the settings do not suit it.
pub fn watch(
    model: &Model,
    workspace: &mut [f32],
    settings: Settings,
    period: f32,
    instruments: &mut impl Instruments,
    mut report: impl FnMut(Result<Estimate, Error>),
) -> Result<(), Error> {
    let mut estimator = Estimator::new(model, workspace, settings)?;
    let mut since_report = 0.0;
    while let Some(elapsed) = instruments.next_row() {
        let read = |role, index| match role {
            Role::Series => Some(instruments.measured(index)),
            _ => instruments.reading(index),
        };
        take_row(&mut estimator, elapsed, read, |error| report(Err(error)))?;
        since_report += elapsed;
        // Half an interval early, so that rounding never puts a report off by a row.
        if since_report + 0.5 * elapsed >= period {
            report(estimator.run());
            end_period(&mut estimator)?;
            since_report = 0.0;
        }
    }
    Ok(())
}

/// Reads each series and then each sensor, and gives the estimator what could be read.
pub(crate) fn take_row(
    estimator: &mut Estimator,
    elapsed: f32,
    mut read: impl FnMut(Role, usize) -> Option<f32>,
    mut refused: impl FnMut(Error),
) -> Result<(), Error> {
    let model = estimator.model();
    let (mut values, sensors) = ([0.0; MAX_SERIES], model.sensors_read());
    let values = &mut values[..model.measured().count()];
    for (series, value) in values.iter_mut().enumerate() {
        *value = read(Role::Series, series).unwrap_or(f32::NAN);
    }
    estimator.measure(elapsed, values)?;
    for sensor in 0..sensors {
        if let Some(value) = read(Role::Sensor, sensor) {
            (estimator.observe_now(sensor, value)).unwrap_or_else(&mut refused);
        }
    }
    Ok(())
}

/// The readings go, and the state of the process stays. A model with a drift weighs its old readings
/// down by itself, so there only the warnings go.
pub(crate) fn end_period(estimator: &mut Estimator) -> Result<(), Error> {
    let kept = if estimator.model().has_drift() {
        1.0
    } else {
        0.0
    };
    estimator.forget(kept)
}
