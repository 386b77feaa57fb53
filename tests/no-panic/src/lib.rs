//! The calls that a board makes of the core, on input that the compiler cannot see.
//!
//! The two programs in `bin/` are only linked, never run.
#![no_std]

use core::hint::black_box;

use tinyeki_core::protocol::{Frame, Receiver, Request, Response};
use tinyeki_core::{Error, Estimator, Model, Settings, Workspace};

/// A value that could be anything, as far as the compiler knows.
pub fn any<T: Default>() -> T {
    black_box(T::default())
}

/// Keeps the compiler from dropping the code that makes a value.
pub fn used<T>(value: T) {
    black_box(value);
}

/// Checks a model and estimates.
pub fn estimate() -> Result<(), Error> {
    let model = Model::from_slot(any())?;
    used((model.checksum(), model.covers(any())));
    let mut workspace = Workspace::<16>::new();
    let settings: Settings = any();
    used(model.workspace_len(&settings));
    let mut estimator = Estimator::new(&model, black_box(&mut *workspace), settings)?;
    // Hidden again, the estimator may be in any state at each call.
    black_box(&mut estimator).observe(any(), any(), any())?;
    black_box(&mut estimator).measure(any(), any())?;
    black_box(&mut estimator).observe_now(any(), any())?;
    black_box(&mut estimator).forget(any())?;
    used(black_box(&mut estimator).step()?);
    let estimate = black_box(black_box(&mut estimator).run()?);
    used(estimate.summary());
    estimate.parameters().for_each(used);
    used(estimate.correlation(any(), any()));
    estimate.warnings().for_each(used);
    Ok(())
}

/// Receives a request and frames a response.
pub fn talk_to_a_host() {
    used(black_box(&mut Receiver::new()).push::<Request>(any()));
    let frame = Frame::new(any(), black_box(&Response::Done));
    used(frame.as_ref().map(Frame::as_bytes));
}
