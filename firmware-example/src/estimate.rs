//! One estimate for the host: its readings come in, and its result goes out part by part.

use core::convert::Infallible;

use embedded_io::{Read, Write};
use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::protocol::{Detail, Entry, Fault, Reading, Request, Response};
use tinyeki_core::{Error, Estimator, Model, Progress, Settings};

use crate::link::{Ended, Link};
use crate::meter::{Meter, Tally};

/// Why an estimate ends.
enum Stop<E> {
    Serial(Ended<E>),
    Refused(Fault),
    /// The pending request does not continue this estimate.
    OtherRequest,
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Refused(Fault::Core(error))
    }
}

/// Answers `Begin` and what follows it. Whatever the core refuses ends the estimate, so that no
/// result can come from a part of the readings. More readings and runs may follow a result.
pub(crate) fn serve<S: Read + Write>(
    link: &mut Link<S>,
    meter: &mut impl Meter,
    model: &Model,
    workspace: &mut [f32],
    settings: Settings,
) -> Result<(), Ended<S::Error>> {
    match estimate(link, &mut Tally::new(meter), model, workspace, settings) {
        Err(Stop::OtherRequest) => Ok(()),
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
) -> Result<Infallible, Stop<S::Error>> {
    // The estimator gets only the words that are reported as its RAM.
    let words = model.workspace_len(&settings).min(workspace.len());
    let workspace = &mut workspace[..words];
    let held_bytes = size_of::<Estimator>() + size_of_val(workspace);
    // It is borrowed where it was made, since a move would leave a second copy on the stack.
    let made = &mut tally.count(|| Estimator::new(model, workspace, settings));
    let estimator = made.as_mut().map_err(|error| *error)?;

    let mut next_row = [f32::NAN; MAX_SERIES];
    let next_row = &mut next_row[..model.measured().count()];
    let (mut count, mut response) = (0_u32, Response::Done);
    loop {
        response = match exchange(link, &response)? {
            Request::Observe { first, readings } if first == count => {
                tally.count(|| observe(estimator, &readings))?;
                count = count.wrapping_add(readings.len() as u32);
                Response::Done
            }
            Request::Log { first, entries } if first == count => {
                tally
                    .count(|| log(estimator, next_row, &entries))
                    .map_err(Stop::Refused)?;
                count = count.wrapping_add(entries.len() as u32);
                Response::Done
            }
            Request::SetConstant { constant, value } => {
                tally.count(|| estimator.set_constant(constant.into(), value))?;
                Response::Done
            }
            Request::Run { readings } if readings == count => {
                match run(link, tally, estimator) {
                    Ok(()) => Response::Usage {
                        ticks: tally.total.ticks,
                        ram_bytes: (held_bytes + tally.total.stack_bytes) as u32,
                    },
                    // A station must keep its state through a day with no readings.
                    Err(Stop::Refused(fault @ Fault::Core(Error::NoReadings))) => {
                        Response::Fault(fault)
                    }
                    Err(stop) => return Err(stop),
                }
            }
            _ => return Err(Stop::OtherRequest),
        };
    }
}

/// Steps to the end, and sends each part of the result but the last.
fn run<S: Read + Write>(
    link: &mut Link<S>,
    tally: &mut Tally<impl Meter>,
    estimator: &mut Estimator,
) -> Result<(), Stop<S::Error>> {
    while tally.count(|| estimator.step())? == Progress::Running {
        send_part(link, &Response::Running)?;
    }
    send_result(link, tally, estimator)
}

// Its messages would otherwise lie on the stack during every step.
#[inline(never)]
fn send_result<S: Read + Write>(
    link: &mut Link<S>,
    tally: &mut Tally<impl Meter>,
    estimator: &mut Estimator,
) -> Result<(), Stop<S::Error>> {
    let estimate = tally.count(|| estimator.run())?;
    let summary = tally.count(|| estimate.summary());
    let request = exchange(link, &Response::Summary(summary))?;
    let asked = Detail::asked_by(&request).ok_or(Stop::OtherRequest)?;
    // A host that has not asked for a part may be too old to decode it.
    let mut send = |part: Response| match part.detail() <= asked {
        true => send_part(link, &part),
        false => Ok(()),
    };
    send(Response::Details {
        rejected: summary.rejected,
        widening: summary.widening,
    })?;
    let mut parameters = estimate.parameters();
    while let Some(parameter) = tally.count(|| parameters.next()) {
        send(Response::Parameter(parameter))?;
    }
    if asked >= Detail::AllDetails {
        let (scatter, swing, mut best) = (summary.scatter, summary.swing, estimate.best());
        send(Response::Residual { scatter, swing })?;
        while let Some(value) = tally.count(|| best.next()) {
            send(Response::Best(value))?;
        }
    }
    for first in (0..estimate.parameters().len()).filter(|_| asked >= Detail::Details) {
        for second in 0..first {
            let correlation = tally.count(|| estimate.correlation(first, second));
            send(Response::Correlation(correlation.unwrap_or_default()))?;
        }
    }
    // These cost a firmware nothing unless it asks for them, so they are not counted.
    if asked >= Detail::AllDetails {
        for (parameter, budget) in (0..).map_while(|it| Some((it, estimate.budget(it)?))) {
            send(Response::Budget(budget))?;
            let mut sds =
                (0..).map_while(|constant| estimate.sd_from_constant(parameter, constant));
            sds.try_for_each(|sd| send(Response::FromConstant(sd)))?;
        }
        (estimate.constants()).try_for_each(|constant| send(Response::Constant(constant)))?;
    }
    let mut warnings = estimate.warnings();
    while let Some(warning) = tally.count(|| warnings.next()) {
        send(Response::Warning(warning))?;
    }
    Ok(())
}

fn observe(estimator: &mut Estimator, readings: &[Reading]) -> Result<(), Error> {
    readings.iter().try_for_each(|reading| {
        estimator.observe(reading.sensor.into(), reading.time, reading.value)
    })
}

/// `next_row` gathers the measured values until their row comes.
fn log(estimator: &mut Estimator, next_row: &mut [f32], entries: &[Entry]) -> Result<(), Fault> {
    for &entry in entries {
        match entry {
            Entry::Value { series, value } => {
                let place = next_row.get_mut(usize::from(series));
                place.map(|place| *place = value).ok_or(Error::WrongShape)
            }
            Entry::Row { elapsed } => {
                (estimator.measure(elapsed, next_row)).map(|()| next_row.fill(f32::NAN))
            }
            Entry::Reading { sensor, value } => estimator.observe_now(sensor.into(), value),
            Entry::Forget { factor } => estimator.forget(factor),
            _ => return Err(Fault::Unsupported),
        }
        .map_err(Fault::Core)?;
    }
    Ok(())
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
