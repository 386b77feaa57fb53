//! The pointers that a C program passes, as references.

use core::mem::MaybeUninit;
use core::slice;

use crate::types::Code;

/// Where a result goes.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn present<T>(pointer: Option<T>) -> Result<T, Code> {
    pointer.ok_or(Code::NullPointer)
}

/// # Safety
/// `start` is NULL, or points to `size` bytes that do not change while the result is in use.
pub unsafe fn bytes<'a>(start: *const u8, size: usize) -> Result<&'a [u8], Code> {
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
pub unsafe fn room<'a>(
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
