//! The C interface. `include/tinyeki.h` documents each function, and what its caller must ensure.
//!
//! A pointer to one value arrives as an `Option` of a reference, which has the same layout and is
//! `None` for NULL. So only the arrays need `unsafe`.
#![no_std]

mod plan;
mod pointers;
mod types;

use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::slice;

use plan::Plan;
use pointers::{Out, bytes, present, room};
use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::{Estimate, Estimator, Model, Progress};
use types::{Budget, Code, Parameter, Quantity, ROLES, Settings, Summary, Warning};

/// The caller keeps the model and the buffer for as long as it uses the estimator.
type Handle<'a> = Option<&'a mut Estimator<'static>>;

/// `TINYEKI_BUFFER_SIZE(0)`: room for the estimator, and to align it.
const ESTIMATOR_BYTES: usize = 416 + 48 * size_of::<usize>();
const _: () = assert!(align_of::<Estimator>() - 1 + size_of::<Estimator>() <= ESTIMATOR_BYTES);
const _: () = assert!(align_of::<Estimator>() >= align_of::<f32>());

// Only chips as small as the Cortex-M0 lack atomic words.
#[cfg(all(target_arch = "arm", not(target_has_atomic = "32")))]
core::arch::global_asm!(include_str!("cortex_m0_floats.s"), options(raw));

/// A `no_std` library must have this. Neither the core nor this crate can panic.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

fn code(work: impl FnOnce() -> Result<(), Code>) -> c_int {
    work().map_or_else(|code| code as c_int, |()| 0)
}

fn size_for(words: usize) -> usize {
    ESTIMATOR_BYTES + words * size_of::<f32>()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_buffer_size(
    model: *const u8,
    model_size: usize,
    settings: Option<&Settings>,
    size: Out<usize>,
) -> c_int {
    code(|| {
        // SAFETY: the header asks this of the caller.
        let plan = Plan::new(unsafe { bytes(model, model_size) }?, settings);
        let words = plan.as_ref().map_err(|&code| code)?.words()?;
        present(size)?.write(size_for(words));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_init(
    model: *const u8,
    model_size: usize,
    settings: Option<&Settings>,
    buffer: *mut u8,
    buffer_size: usize,
    estimator: Out<*mut Estimator<'static>>,
) -> c_int {
    code(|| {
        let handle = present(estimator)?.write(core::ptr::null_mut());
        if buffer.is_null() {
            return Err(Code::NullPointer);
        }
        // SAFETY: the header asks this of the caller.
        let plan = Plan::new(unsafe { bytes(model, model_size) }?, settings);
        // Borrowed, the plan is not copied.
        let plan = plan.as_ref().map_err(|&code| code)?;
        let len = plan.words()?;
        if buffer_size < size_for(len) {
            return Err(Code::BufferTooSmall);
        }
        let padding = buffer.addr().wrapping_neg() % align_of::<Estimator>();
        // SAFETY: the buffer is ours, and holds the padding, an estimator and then the words, each
        // aligned. The words are initialised before they are borrowed.
        unsafe {
            let place = buffer.add(padding).cast::<MaybeUninit<Estimator>>();
            let words = place.add(1).cast::<f32>();
            words.write_bytes(0, len);
            plan.start(&mut *place, slice::from_raw_parts_mut(words, len))?;
            *handle = place.cast();
        }
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_observe(estimator: Handle, sensor: usize, time: f32, value: f32) -> c_int {
    code(|| Ok(present(estimator)?.observe(sensor, time, value)?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_measure(
    estimator: Handle,
    elapsed: f32,
    values: *const f32,
    count: usize,
) -> c_int {
    code(|| {
        if values.is_null() {
            return Err(Code::NullPointer);
        }
        if count > MAX_SERIES {
            return Err(Code::InvalidArgument);
        }
        // SAFETY: the header asks for `count` values.
        let values = unsafe { slice::from_raw_parts(values, count) };
        Ok(present(estimator)?.measure(elapsed, values)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_observe_now(estimator: Handle, sensor: usize, value: f32) -> c_int {
    code(|| Ok(present(estimator)?.observe_now(sensor, value)?))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_set_constant(estimator: Handle, index: usize, value: f32) -> c_int {
    code(|| Ok(present(estimator)?.set_constant(index, value)?))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_forget(estimator: Handle, factor: f32) -> c_int {
    code(|| Ok(present(estimator)?.forget(factor)?))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_step(estimator: Handle, done: Out<bool>) -> c_int {
    code(|| {
        present(done)?.write(present(estimator)?.step()? == Progress::Done);
        Ok(())
    })
}

/// Does any steps that are left, and then `work`. That gets a stack frame of its own, which does not
/// add to that of the steps. An error of the steps is left for `work` to meet.
fn after_the_steps<R>(estimator: &mut Estimator, work: impl FnOnce(&mut Estimator) -> R) -> R {
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    while let Ok(Progress::Running) = estimator.step() {}
    apart(|| work(estimator))
}

/// Writes what `read` finds in the finished estimate.
fn answer<T>(estimator: Handle, out: Out<T>, read: impl FnOnce(Estimate) -> Option<T>) -> c_int {
    code(|| {
        let out = present(out)?;
        after_the_steps(present(estimator)?, |estimator| {
            out.write(read(estimator.run()?).ok_or(Code::InvalidArgument)?);
            Ok(())
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_run(estimator: Handle, summary: Out<Summary>) -> c_int {
    answer(estimator, summary, |estimate| Some(estimate.into()))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_parameter(
    estimator: Handle,
    index: usize,
    parameter: Out<Parameter>,
) -> c_int {
    answer(estimator, parameter, |estimate| {
        estimate.parameters().nth(index).map(Into::into)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_best(estimator: Handle, index: usize, best: Out<f32>) -> c_int {
    answer(estimator, best, |estimate| estimate.best().nth(index))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_residual(estimator: Handle, scatter: Out<f32>, swing: Out<f32>) -> c_int {
    let Some(swing) = swing else {
        return Code::NullPointer as c_int;
    };
    answer(estimator, scatter, |estimate| {
        let summary = estimate.summary();
        swing.write(summary.swing);
        Some(summary.scatter)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_correlation(
    estimator: Handle,
    first: usize,
    second: usize,
    correlation: Out<f32>,
) -> c_int {
    answer(estimator, correlation, |estimate| {
        estimate.correlation(first, second)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_budget(estimator: Handle, index: usize, budget: Out<Budget>) -> c_int {
    answer(estimator, budget, |estimate| {
        estimate.budget(index).map(Into::into)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_sd_from_constant(
    estimator: Handle,
    parameter: usize,
    constant: usize,
    sd: Out<f32>,
) -> c_int {
    answer(estimator, sd, |estimate| {
        estimate.sd_from_constant(parameter, constant)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_predict(
    estimator: Handle,
    sensor: usize,
    time: f32,
    value: Out<Parameter>,
) -> c_int {
    code(|| {
        let value = present(value)?;
        value.write(after_the_steps(present(estimator)?, |it| it.predict(sensor, time))?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_predict_now(
    estimator: Handle,
    sensor: usize,
    value: Out<Parameter>,
) -> c_int {
    code(|| {
        let value = present(value)?;
        value.write(after_the_steps(present(estimator)?, |it| it.predict_now(sensor))?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_warning(estimator: Handle, index: usize, warning: Out<Warning>) -> c_int {
    answer(estimator, warning, |estimate| {
        estimate.warnings().nth(index).map(Into::into)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_pack(
    estimator: Handle,
    message: *mut u8,
    capacity: usize,
    size: Out<usize>,
) -> c_int {
    code(|| {
        let estimator = present(estimator)?;
        // SAFETY: the header asks this of the caller.
        let message = unsafe { room(message, capacity, estimator.model().message_len(), size) }?;
        after_the_steps(estimator, |it| it.pack(message))?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_check_interface(
    model: *const u8,
    model_size: usize,
    expected: u32,
) -> c_int {
    code(|| {
        // SAFETY: the header asks this of the caller.
        let model = unsafe { bytes(model, model_size) }?;
        Ok(Model::from_slot(model)?.check_interface(expected)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_model(estimator: Handle, model: Out<types::Model>) -> c_int {
    code(|| {
        present(model)?.write(present(estimator)?.model().into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_quantity(
    estimator: Handle,
    role: usize,
    index: usize,
    quantity: Out<Quantity>,
) -> c_int {
    code(|| {
        let (model, quantity) = (present(estimator)?.model(), present(quantity)?);
        let found = (ROLES.get(role)).and_then(|&role| model.quantities(role).nth(index));
        quantity.write(found.ok_or(Code::InvalidArgument)?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_save(
    estimator: Handle,
    state: *mut u8,
    capacity: usize,
    size: Out<usize>,
) -> c_int {
    code(|| {
        let estimator = present(estimator)?;
        // SAFETY: the header asks this of the caller.
        let state = unsafe { room(state, capacity, estimator.model().state_len(), size) }?;
        estimator.save(state)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn tinyeki_restore(estimator: Handle, state: *const u8, size: usize) -> c_int {
    // SAFETY: the header asks this of the caller.
    code(|| Ok(present(estimator)?.restore(unsafe { bytes(state, size) }?)?))
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_note_gap(estimator: Handle) -> c_int {
    code(|| {
        present(estimator)?.note_gap();
        Ok(())
    })
}
