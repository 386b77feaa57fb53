//! A program that offers `Slots` the memory that its own code is in, as the whole of a chip's flash.
//! It needs `unsafe`, so `rust_firmware.rs` builds it outside the workspace.

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use tinyeki_firmware::Slots;

const PAGE: usize = 4096;

struct Flash;

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), Self::Error> {
        Err(NorFlashErrorKind::Other)
    }

    fn capacity(&self) -> usize {
        PAGE
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 256;

    fn erase(&mut self, _: u32, _: u32) -> Result<(), Self::Error> {
        panic!("the firmware was erased")
    }

    fn write(&mut self, _: u32, _: &[u8]) -> Result<(), Self::Error> {
        panic!("the firmware was overwritten")
    }
}

#[inline(never)]
fn own_page(_: &Flash) -> &[u8] {
    let start = (own_page as *const u8).map_addr(|address| address / PAGE * PAGE);
    // SAFETY: a page of code can be read, and never changes.
    unsafe { std::slice::from_raw_parts(start, PAGE) }
}

fn main() {
    print!(
        "{:?}",
        Slots::in_range(Flash, 0..PAGE as u32, own_page).err()
    );
}
