//! `embedded-storage` for the whole of the Pico's flash.
//!
//! Most HALs have this, and `rp2040-hal` does not. It only names the boot ROM's routines, which
//! section 2.8.3.1.3 of the RP2040's datasheet describes.

use core::ptr;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use rp2040_hal::{pac::XIP_SSI, rom_data};

/// Where the processor reads offset 0.
const ADDRESS: usize = 0x1000_0000;
const CAPACITY: usize = 2 << 20;
/// The ROM writes whole pages. A byte of 0xff leaves its cell as it is.
const PAGE: usize = 256;
const SECTOR: usize = 4096;
/// The size of the larger unit that the ROM erases where it can, and the flash's command for that.
const BLOCK: (u32, u8) = (1 << 16, 0xd8);

/// The flash. The second core must not be running.
pub struct Flash {
    _interface: XIP_SSI,
}

impl Flash {
    pub fn new(interface: XIP_SSI) -> Self {
        Self {
            _interface: interface,
        }
    }

    /// Writes a page if one is given, and otherwise erases `length` bytes.
    fn change(&mut self, offset: u32, length: usize, page: Option<&[u8; PAGE]>) {
        // SAFETY: the flash starts with the second stage of the boot loader, which is 256 bytes of
        // Thumb code that runs anywhere. Called as a function, it sets up fast reading and returns.
        unsafe {
            let boot2 = ptr::with_exposed_provenance::<[u32; 64]>(ADDRESS).read();
            let entry = boot2.as_ptr().byte_add(1);
            let routines = Routines {
                connect: rom_data::connect_internal_flash::ptr(),
                stop_reading: rom_data::flash_exit_xip::ptr(),
                erase: rom_data::flash_range_erase::ptr(),
                program: rom_data::flash_range_program::ptr(),
                flush_cache: rom_data::flash_flush_cache::ptr(),
                start_reading: core::mem::transmute::<*const u32, unsafe extern "C" fn()>(entry),
            };
            cortex_m::interrupt::free(|_| change_from_ram(&routines, offset, length, page));
        }
    }
}

/// These are looked up beforehand, since the code that does so is in the flash.
struct Routines {
    connect: unsafe extern "C" fn(),
    stop_reading: unsafe extern "C" fn(),
    erase: unsafe extern "C" fn(u32, usize, u32, u8),
    program: unsafe extern "C" fn(u32, *const u8, usize),
    flush_cache: unsafe extern "C" fn(),
    start_reading: unsafe extern "C" fn(),
}

/// No code can run from the flash while it changes, so this is in RAM and calls only `routines`.
///
/// # Safety
/// Interrupts are off, and the range holds nothing that is in use.
#[inline(never)]
#[unsafe(link_section = ".data.change_from_ram")]
unsafe fn change_from_ram(
    routines: &Routines,
    offset: u32,
    length: usize,
    page: Option<&[u8; PAGE]>,
) {
    // SAFETY: this is the order that the datasheet asks for.
    unsafe {
        (routines.connect)();
        (routines.stop_reading)();
        match page {
            Some(page) => (routines.program)(offset, &raw const page[0], length),
            None => (routines.erase)(offset, length, BLOCK.0, BLOCK.1),
        }
        (routines.flush_cache)();
        (routines.start_reading)();
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        let start = ptr::with_exposed_provenance(ADDRESS + offset as usize);
        // SAFETY: the range was checked, and all of the flash is readable.
        bytes.copy_from_slice(unsafe { core::slice::from_raw_parts(start, bytes.len()) });
        Ok(())
    }

    fn capacity(&self) -> usize {
        CAPACITY
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = SECTOR;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        self.change(from, (to - from) as usize, None);
        Ok(())
    }

    fn write(&mut self, mut offset: u32, mut bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        while !bytes.is_empty() {
            let skipped = offset as usize % PAGE;
            let (now, later) = bytes.split_at(bytes.len().min(PAGE - skipped));
            let mut page = [0xff; PAGE];
            page[skipped..][..now.len()].copy_from_slice(now);
            self.change(offset - skipped as u32, PAGE, Some(&page));
            (offset, bytes) = (offset + now.len() as u32, later);
        }
        Ok(())
    }
}
