//! The C interface. `include/tinyeki.h` documents each function, and what its caller must ensure.
//!
//! A pointer to one value arrives as an `Option` of a reference, which has the same layout and is
//! `None` for NULL. So only the model, the buffer and a row of values need `unsafe`.
#![no_std]

mod types;

use core::ffi::c_int;
use core::mem::MaybeUninit;
use core::slice;

use tinyeki_core::format::MAX_SERIES;
use tinyeki_core::{Error, Estimator, Model, Progress};
use types::{Budget, Code, Parameter, Quantity, ROLES, Settings, Summary, Warning};

/// The caller keeps the model and the buffer for as long as it uses the estimator.
type Handle<'a> = Option<&'a mut Estimator<'static>>;

/// Where a result goes.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// `TINYEKI_BUFFER_SIZE(0)`: room for the estimator, and to align it.
const STATE_BYTES: usize = 416 + 48 * size_of::<usize>();
const _: () = assert!(align_of::<Estimator>() - 1 + size_of::<Estimator>() <= STATE_BYTES);
const _: () = assert!(align_of::<Estimator>() >= align_of::<f32>());

/// A `no_std` library must have this. Neither the core nor this crate can panic.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

fn code(work: impl FnOnce() -> Result<(), Code>) -> c_int {
    work().map_or_else(|code| code as c_int, |()| 0)
}

fn present<T>(pointer: Option<T>) -> Result<T, Code> {
    pointer.ok_or(Code::NullPointer)
}

/// # Safety
/// `start` is NULL, or points to `size` bytes that do not change while the result is in use.
unsafe fn bytes<'a>(start: *const u8, size: usize) -> Result<&'a [u8], Code> {
    if start.is_null() {
        return Err(Code::NullPointer);
    }
    // SAFETY: the caller vouches for the bytes.
    Ok(unsafe { slice::from_raw_parts(start, size) })
}

/// The first `needed` bytes of a caller's buffer. `size` is told that number even if they are not there.
///
/// # Safety
/// `start` is NULL, or points to `capacity` bytes that nothing else uses while the result is in use.
unsafe fn room<'a>(
    start: *mut u8,
    capacity: usize,
    needed: usize,
    size: Out<usize>,
) -> Result<&'a mut [u8], Code> {
    present(size)?.write(needed);
    if start.is_null() {
        return Err(Code::NullPointer);
    }
    if capacity < needed {
        return Err(Code::BufferTooSmall);
    }
    // SAFETY: the caller vouches for the bytes, and they are initialised before they are borrowed.
    unsafe {
        start.write_bytes(0, needed);
        Ok(slice::from_raw_parts_mut(start, needed))
    }
}

/// A checked model, with what it needs under some settings.
struct Plan {
    model: Model<'static>,
    settings: tinyeki_core::Settings,
    words: usize,
}

impl Plan {
    /// # Safety
    /// `model` is NULL, or points to `size` bytes that do not change while the result is in use.
    unsafe fn new(
        model: *const u8,
        size: usize,
        settings: Option<&Settings>,
    ) -> Result<Self, Code> {
        // SAFETY: the caller vouches for the bytes.
        let model = Model::from_slot(unsafe { bytes(model, size) }?)?;
        let settings = settings.copied().unwrap_or_default().try_into()?;
        // Settings that are invalid have no size. With no workspace, the estimator only checks them.
        let words = match Estimator::new(&model, &mut [], settings) {
            Ok(_) | Err(Error::WorkspaceTooSmall { .. }) => model.workspace_len(&settings),
            Err(error) => return Err(error.into()),
        };
        Ok(Self {
            model,
            settings,
            words,
        })
    }

    fn buffer_size(&self) -> usize {
        STATE_BYTES + self.words * size_of::<f32>()
    }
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
        let plan = unsafe { Plan::new(model, model_size, settings) }?;
        present(size)?.write(plan.buffer_size());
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
        let plan = unsafe { Plan::new(model, model_size, settings) }?;
        if buffer_size < plan.buffer_size() {
            return Err(Code::BufferTooSmall);
        }
        let padding = buffer.addr().wrapping_neg() % align_of::<Estimator>();
        // SAFETY: the buffer is ours, and holds the padding, an estimator and then the words, each
        // aligned. The words are initialised before they are borrowed.
        unsafe {
            let state = buffer.add(padding).cast::<Estimator>();
            let words = state.add(1).cast::<f32>();
            words.write_bytes(0, plan.words);
            let workspace = slice::from_raw_parts_mut(words, plan.words);
            state.write(Estimator::new(&plan.model, workspace, plan.settings)?);
            *handle = state;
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

#[unsafe(no_mangle)]
extern "C" fn tinyeki_run(estimator: Handle, summary: Out<Summary>) -> c_int {
    code(|| {
        present(summary)?.write(present(estimator)?.run()?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_parameter(
    estimator: Handle,
    index: usize,
    parameter: Out<Parameter>,
) -> c_int {
    code(|| {
        let parameter = present(parameter)?;
        let found = present(estimator)?.run()?.parameters().nth(index);
        parameter.write(found.ok_or(Code::InvalidArgument)?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_best(estimator: Handle, index: usize, best: Out<f32>) -> c_int {
    code(|| {
        let best = present(best)?;
        let found = present(estimator)?.run()?.best().nth(index);
        best.write(found.ok_or(Code::InvalidArgument)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_residual(estimator: Handle, scatter: Out<f32>, swing: Out<f32>) -> c_int {
    code(|| {
        let (scatter, swing) = (present(scatter)?, present(swing)?);
        let summary = present(estimator)?.run()?.summary();
        scatter.write(summary.scatter);
        swing.write(summary.swing);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_correlation(
    estimator: Handle,
    first: usize,
    second: usize,
    correlation: Out<f32>,
) -> c_int {
    code(|| {
        let correlation = present(correlation)?;
        let found = present(estimator)?.run()?.correlation(first, second);
        correlation.write(found.ok_or(Code::InvalidArgument)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_budget(estimator: Handle, index: usize, budget: Out<Budget>) -> c_int {
    code(|| {
        let budget = present(budget)?;
        let found = present(estimator)?.run()?.budget(index);
        budget.write(found.ok_or(Code::InvalidArgument)?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_sd_from_constant(estimator: Handle, parameter: usize, constant: usize, sd: Out<f32>) -> c_int {
    code(|| {
        let sd = present(sd)?;
        let found = present(estimator)?.run()?.sd_from_constant(parameter, constant);
        sd.write(found.ok_or(Code::InvalidArgument)?);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_predict(estimator: Handle, sensor: usize, time: f32, value: Out<Parameter>) -> c_int {
    code(|| {
        present(value)?.write(present(estimator)?.predict(sensor, time)?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_predict_now(estimator: Handle, sensor: usize, value: Out<Parameter>) -> c_int {
    code(|| {
        present(value)?.write(present(estimator)?.predict_now(sensor)?.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn tinyeki_get_warning(estimator: Handle, index: usize, warning: Out<Warning>) -> c_int {
    code(|| {
        let warning = present(warning)?;
        let found = present(estimator)?.run()?.warnings().nth(index);
        warning.write(found.ok_or(Code::InvalidArgument)?.into());
        Ok(())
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
        estimator.pack(message)?;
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
