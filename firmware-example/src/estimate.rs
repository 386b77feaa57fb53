//! One estimate for the host: its readings come in, and its result goes out part by part.

use embedded_io::{Read, Write};
use tinyeki_core::protocol::{Fault, Reading, Request, Response};
use tinyeki_core::{Error, Estimator, Model, Progress, Settings};

use crate::link::Link;
use crate::meter::{Meter, Tally};

/// Why an estimate ends before its last answer.
enum Stop<E> {
    Serial(E),
    Refused(Fault),
    /// The pending request does not continue this estimate.
    OtherRequest,
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Refused(Fault::Core(error))
    }
}

/// Answers `Begin` and what follows it. Any fault ends the estimate, so that no result can come
/// from a part of the readings.
pub(crate) fn serve<S: Read + Write>(
    link: &mut Link<S>,
    meter: &mut impl Meter,
    model: &Model,
    workspace: &mut [f32],
    settings: Settings,
) -> Result<(), S::Error> {
    match estimate(link, &mut Tally::new(meter), model, workspace, settings) {
        Ok(()) | Err(Stop::OtherRequest) => Ok(()),
        Err(Stop::Refused(fault)) => link.confirm(Err(fault)),
        Err(Stop::Serial(error)) => Err(error),
    }
}

fn estimate<S: Read + Write>(
    link: &mut Link<S>,
    tally: &mut Tally<impl Meter>,
    model: &Model,
    workspace: &mut [f32],
    settings: Settings,
) -> Result<(), Stop<S::Error>> {
    // The estimator gets only the words that are reported as its RAM.
    let words = model.workspace_len(&settings).min(workspace.len());
    let workspace = &mut workspace[..words];
    let held_bytes = size_of::<Estimator>() + size_of_val(workspace);
    let mut estimator = tally.count(|| Estimator::new(model, workspace, settings))?;

    let mut count = 0_u32;
    loop {
        match exchange(link, &Response::Done)? {
            Request::Observe { first, readings } if first == count => {
                tally.count(|| observe(&mut estimator, &readings))?;
                count = count.wrapping_add(readings.len() as u32);
            }
            Request::Run { readings } if readings == count => break,
            _ => return Err(Stop::OtherRequest),
        }
    }

    while tally.count(|| estimator.step())? == Progress::Running {
        send_part(link, &Response::Running)?;
    }
    let estimate = tally.count(|| estimator.run())?;
    send_part(link, &Response::Summary(tally.count(|| estimate.summary())))?;
    let mut parameters = estimate.parameters();
    while let Some(parameter) = tally.count(|| parameters.next()) {
        send_part(link, &Response::Parameter(parameter))?;
    }
    let mut warnings = estimate.warnings();
    while let Some(warning) = tally.count(|| warnings.next()) {
        send_part(link, &Response::Warning(warning))?;
    }

    let usage = Response::Usage {
        ticks: tally.total.ticks,
        ram_bytes: (held_bytes + tally.total.stack_bytes) as u32,
    };
    link.answer(&usage).map_err(Stop::Serial)
}

fn observe(estimator: &mut Estimator, readings: &[Reading]) -> Result<(), Error> {
    readings.iter().try_for_each(|reading| {
        estimator.observe(reading.sensor.into(), reading.time, reading.value)
    })
}

/// Answers, and waits for the next request.
fn exchange<S: Read + Write>(
    link: &mut Link<S>,
    response: &Response,
) -> Result<Request, Stop<S::Error>> {
    link.answer(response).map_err(Stop::Serial)?;
    link.request().map_err(Stop::Serial)
}

/// Sends one part of the result, and waits until the host asks for the next.
fn send_part<S: Read + Write>(link: &mut Link<S>, part: &Response) -> Result<(), Stop<S::Error>> {
    match exchange(link, part)? {
        Request::Next => Ok(()),
        _ => Err(Stop::OtherRequest),
    }
}
