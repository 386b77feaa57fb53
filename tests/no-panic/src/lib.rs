//! The calls that a board makes of the core, on input that the compiler cannot see.
//!
//! The two programs in `bin/` are only linked, never run.
#![no_std]

use core::hint::black_box;

use tinyeki_core::protocol::{Frame, Receiver, Request, Response};
use tinyeki_core::{Estimator, Model, Role, Settings, Workspace};

/// A value that could be anything, as far as the compiler knows.
pub fn any<T: Default>() -> T {
    black_box(T::default())
}

/// Keeps the compiler from dropping the code that makes a value.
pub fn used<T>(value: T) {
    black_box(value);
}

/// Checks a model and estimates, as an `experiment`'s firmware does, or a `station`'s, or both.
/// A `node` also makes every other call that a board has a use for. Results are borrowed, so that this adds little code of its own.
pub fn estimate(experiment: bool, station: bool, node: bool) {
    let Ok(model) = &Model::from_slot(any()) else {
        return;
    };
    used(model.checksum());
    let (workspace, settings): (&mut Workspace<16>, Settings) = (&mut any(), any());
    used(model.workspace_len(&settings));
    if let Ok(estimator) = &mut Estimator::new(model, black_box(workspace), settings) {
        // Hidden again, the estimator may be in any state at each call.
        let (estimator, (index, number, numbers)) = (black_box(estimator), any());
        if experiment {
            used(model.covers(any()));
            used(&estimator.observe(index, any(), number));
        }
        if station {
            used(&estimator.measure(number, numbers));
            used(&estimator.observe_now(index, number));
        }
        if node {
            run_a_node(estimator);
        }
        used(&estimator.forget(number));
        used(&estimator.step());
        if let Ok(estimate) = black_box(&estimator.run()) {
            used(&estimate.summary());
            estimate.parameters().for_each(|it| used(&it));
            used(estimate.correlation(index, any()));
            estimate.warnings().for_each(|it| used(&it));
        }
    }
}

fn run_a_node(estimator: &mut Estimator) {
    let (index, number) = any();
    used(&estimator.model().check_interface(any()));
    used(
        estimator
            .model()
            .quantities(black_box(Role::Sensor))
            .nth(index),
    );
    used(&estimator.restore(any()));
    estimator.note_gap();
    used(&estimator.set_constant(index, number));
    used(estimator.constant(index));
    used(&estimator.predict_now(index));
    used(&estimator.pack(any()));
    used(&estimator.save(any()));
    if let Ok(estimate) = black_box(&estimator.run()) {
        estimate.best().for_each(used);
        estimate.constants().for_each(used);
        used(&estimate.budget(index));
        used(estimate.sd_from_constant(index, any()));
    }
}

/// Receives a request and frames a response.
pub fn talk_to_a_host() {
    used(black_box(&mut Receiver::new()).push::<Request>(any()));
    let frame = Frame::new(any(), black_box(&Response::Done));
    used(frame.as_ref().map(Frame::as_bytes));
}
