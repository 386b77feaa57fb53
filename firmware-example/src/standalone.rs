//! A board on its own: it reads its sensors round by round, and reports an estimate after each.
//!
//! A round is one run of the experiment that the model describes, such as a heater pulse and the
//! cooling after it. Before each round the readings so far are weighed down by a factor `memory`,
//! so the estimate rests on about `1 / (1 - memory)` rounds and follows a parameter that drifts.

use embedded_io::{Write, WriteFmtError};
use tinyeki_core::protocol::Reading;
use tinyeki_core::{Error, Estimate, Estimator, Model, Settings, Status};

/// The sensors of a board.
pub trait Sensors {
    /// Waits until the next round starts. Returns `false` if there is none.
    fn start_round(&mut self) -> bool;

    /// Waits for the next reading, timed from the start of the round. Returns `None` at its end.
    fn read(&mut self) -> Option<Reading>;
}

/// Runs for as long as the sensors do. `report` gets each round's estimate, and the error for each
/// reading that was refused and each round that gave no estimate. Neither stops the loop.
///
/// It fails if the workspace or the settings do not suit the model, or `memory` is not in [0, 1].
pub fn follow(
    model: &Model,
    workspace: &mut [f32],
    settings: Settings,
    memory: f32,
    sensors: &mut impl Sensors,
    mut report: impl FnMut(Result<Estimate, Error>),
) -> Result<(), Error> {
    let mut estimator = Estimator::new(model, workspace, settings)?;
    let mut kept = memory;
    while sensors.start_round() {
        estimator.forget(kept)?;
        while let Some(reading) = sensors.read() {
            let sensor = reading.sensor.into();
            if let Err(error) = estimator.observe(sensor, reading.time, reading.value) {
                report(Err(error));
            }
        }
        let estimate = estimator.run();
        // Forgetting clears the evidence of a faulty sensor, so its readings must go with it.
        let is_spoilt = estimate.is_ok_and(|it| it.summary().status == Status::PoorFit);
        kept = if is_spoilt { 0.0 } else { memory };
        report(estimate);
    }
    Ok(())
}

/// Writes an estimate as one line of text, such as `Converged: x0 = 0.2 +- 0.004`.
pub fn write_line<W: Write>(
    out: &mut W,
    model: &Model,
    estimate: &Estimate,
) -> Result<(), WriteFmtError<W::Error>> {
    write_estimate(out, model, estimate)?;
    write!(out, "\r\n")
}

/// As [`write_line`], but leaves the line open.
pub fn write_estimate<W: Write>(
    out: &mut W,
    model: &Model,
    estimate: &Estimate,
) -> Result<(), WriteFmtError<W::Error>> {
    write!(out, "{:?}:", estimate.summary().status)?;
    for (parameter, value) in model.parameters().zip(estimate.parameters()) {
        write!(out, " {} = {} +- {}", parameter.name, value.mean, value.sd)?;
    }
    for warning in estimate.warnings() {
        write!(out, " [{warning:?}]")?;
    }
    Ok(())
}
