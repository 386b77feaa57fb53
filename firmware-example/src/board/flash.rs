//! `embedded-storage` on the `MODELS` region of the memory map.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use tinyeki_firmware::MappedFlash;

unsafe extern "C" {
    static _models_start: u8;
    static _models_end: u8;
}

/// A chip's flash controller. It need not report errors, since the slots read everything back.
pub trait Controller {
    /// The bytes in an erase unit.
    const ERASE_SIZE: usize;

    /// Erases the unit that starts at `address`.
    ///
    /// # Safety
    /// The unit is in the `MODELS` region, and nothing borrows it.
    unsafe fn erase(&mut self, address: *mut u32);

    /// Writes erased words, from `address` on.
    ///
    /// # Safety
    /// The words are in the `MODELS` region, and nothing borrows them.
    unsafe fn write(&mut self, address: *mut u32, words: impl Iterator<Item = u32>);
}

pub struct ModelFlash<C>(pub C);

/// The region is no Rust object, so its pointers are made from the bare address.
fn address<T>(offset: u32) -> *mut T {
    core::ptr::with_exposed_provenance_mut((&raw const _models_start).addr() + offset as usize)
}

impl<C: Controller> MappedFlash for ModelFlash<C> {
    fn bytes(&self) -> &[u8] {
        // SAFETY: the region is readable, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(address(0), self.capacity()) }
    }
}

impl<C> ErrorType for ModelFlash<C> {
    type Error = NorFlashErrorKind;
}

impl<C: Controller> ReadNorFlash for ModelFlash<C> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.bytes()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        (&raw const _models_end).addr() - (&raw const _models_start).addr()
    }
}

impl<C: Controller> NorFlash for ModelFlash<C> {
    const WRITE_SIZE: usize = size_of::<u32>();
    const ERASE_SIZE: usize = C::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        for unit in (from..to).step_by(C::ERASE_SIZE) {
            // SAFETY: the range was checked, and `&mut self` shows that nothing borrows it.
            unsafe { self.0.erase(address(unit)) };
        }
        // The compiler cannot see that the controller changed memory.
        core::hint::black_box(address::<u8>(from));
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        let words = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes);
        // SAFETY: the range was checked, and `&mut self` shows that nothing borrows it.
        unsafe { self.0.write(address(offset), words) };
        Ok(())
    }
}
