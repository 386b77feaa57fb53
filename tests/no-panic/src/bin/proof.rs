//! A firmware that uses the whole public interface of the core.
//!
//! Its panic handler calls a function that does not exist. So it links only if the compiler has
//! removed each path to a panic.
#![no_std]
#![no_main]

use core::fmt::{self, Write};
use core::hint::black_box;

use tinyeki_core::protocol::{Frame, FrameError, Receiver, Request, Response};
use tinyeki_core::{Error, Estimator, Model, Status, format};
use tinyeki_no_panic::{any, estimate, talk_to_a_host, used};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn the_core_can_panic() -> !;
    }
    the_core_can_panic()
}

struct Sink;

impl Write for Sink {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        used(text);
        any::<bool>().then_some(()).ok_or(fmt::Error)
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() {
    estimate(true, true, true);
    talk_to_a_host();
    used(black_box(&mut Receiver::new()).push::<Response>(any()));
    used(Frame::new(any(), black_box(&Request::Hello)));
    used(write!(Sink, "{}", black_box(FrameError::TooLong)));
    used(black_box(&Response::Done).detail());
    used(black_box(Status::Converged).name());
    used(format::header(any()));
    if let Err(error) = with_a_model() {
        used(write!(Sink, "{}", black_box(error)));
    }
}

fn with_a_model() -> Result<(), Error> {
    let model = black_box(Model::from_bytes(any())?);
    used((
        model.as_bytes(),
        model.payload(),
        model.name(),
        model.time_unit(),
    ));
    used((
        model.format_version(),
        model.rank(),
        model.centres(),
        model.inputs(),
    ));
    used((model.validation_error(), model.time_span()));
    used(model.evaluations(&any()));
    model.listed_times().for_each(used);
    model.sensors().for_each(used);
    model.measured().for_each(used);
    model.constants().for_each(used);
    for parameter in model.parameters() {
        used((parameter, parameter.prior.value(any())));
    }
    model.basis(any(), any(), any())?;
    model.evaluate::<4>(any(), any())?;
    model.evaluate::<16>(any(), any())?;

    let mut estimator = Estimator::new(&model, any(), any())?;
    used(model.has_drift());
    used(black_box(&mut estimator).predict(any(), any()));
    used(black_box(&mut estimator).step_with(&mut |_, _, outputs| used(outputs)));
    black_box(&mut estimator).standard_residuals(any(), any(), any());
    used(black_box(&mut estimator).predict(any(), any()));
    used(black_box(&mut estimator).predict_now(any()));
    Ok(())
}
