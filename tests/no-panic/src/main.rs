//! Calls the core, on input that the compiler cannot see.
//!
//! It is never run. With the feature `proof` its panic handler calls a function that does not
//! exist, so it links only if the compiler has removed each path to a panic. Without that feature
//! it makes only the calls of a board, and its size is the flash that the core takes.
#![no_std]
#![no_main]

use core::hint::black_box;

use tinyeki_core::{Error, Estimator, Model, Settings, Workspace};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        #[cfg(feature = "proof")]
        proof::the_core_can_panic();
        core::hint::spin_loop();
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    loop {
        used(estimate());
        #[cfg(feature = "protocol")]
        talk_to_a_host();
        #[cfg(feature = "proof")]
        proof::call_the_rest();
    }
}

fn any<T: Default>() -> T {
    black_box(T::default())
}

fn used<T>(value: T) {
    black_box(value);
}

/// Checks a model and estimates.
fn estimate() -> Result<(), Error> {
    let model = Model::from_slot(any())?;
    used((model.checksum(), model.covers(any())));
    let mut workspace = Workspace::<16>::new();
    let settings: Settings = any();
    used(model.workspace_len(&settings));
    let mut estimator = Estimator::new(&model, black_box(&mut *workspace), settings)?;
    // Hidden again, the estimator may be in any state at each call.
    black_box(&mut estimator).observe(any(), any(), any())?;
    black_box(&mut estimator).forget(any())?;
    used(black_box(&mut estimator).step()?);
    let estimate = black_box(black_box(&mut estimator).run()?);
    used(estimate.summary());
    estimate.parameters().for_each(used);
    estimate.warnings().for_each(used);
    Ok(())
}

#[cfg(feature = "protocol")]
fn talk_to_a_host() {
    use tinyeki_core::protocol::{Frame, Receiver, Request, Response};

    used(black_box(&mut Receiver::new()).push::<Request>(any()));
    let frame = Frame::new(any(), black_box(&Response::Done));
    used(frame.as_ref().map(Frame::as_bytes));
}

#[cfg(feature = "proof")]
mod proof;
