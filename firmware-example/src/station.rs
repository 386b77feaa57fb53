//! A station on its own: it takes a row of measurements every few minutes, for as long as it has
//! power, and reports an estimate once a day.

use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::{Error, Estimate, Estimator, Model, Settings};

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
    let (mut values, sensors) = ([0.0; MAX_SERIES], model.sensors_read());
    let values = &mut values[..model.measured().count()];
    let mut since_report = 0.0;
    while let Some(elapsed) = instruments.next_row() {
        for (series, value) in values.iter_mut().enumerate() {
            *value = instruments.measured(series);
        }
        estimator.measure(elapsed, values)?;
        for sensor in 0..sensors {
            let reading = instruments.reading(sensor);
            if let Some(Err(error)) = reading.map(|value| estimator.observe_now(sensor, value)) {
                report(Err(error));
            }
        }
        since_report += elapsed;
        // Half an interval early, so that rounding never puts a report off by a row.
        if since_report + 0.5 * elapsed >= period {
            report(estimator.run());
            // The readings go, and the state of the process stays.
            estimator.forget(0.0)?;
            since_report = 0.0;
        }
    }
    Ok(())
}
