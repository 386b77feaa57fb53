//! A simulated NOR flash whose power can be cut.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use tinyeki_firmware::MappedFlash;

pub const PAGE: usize = 256;

/// The bits that do change in the byte being written, or the page being erased, as the power goes.
pub const REMNANTS: [u8; 3] = [0x00, 0x5a, 0xff];

pub struct SimulatedFlash<'a> {
    cells: &'a mut [u8],
    /// How many more bytes can be written, and pages erased, before the power goes.
    steps_left: usize,
    remnant: u8,
    powered: bool,
    may_zero_again: bool,
}

impl<'a> SimulatedFlash<'a> {
    pub fn new(cells: &'a mut [u8]) -> Self {
        Self::cut_after(cells, usize::MAX, 0)
    }

    pub fn cut_after(cells: &'a mut [u8], steps_left: usize, remnant: u8) -> Self {
        Self {
            cells,
            steps_left,
            remnant,
            powered: true,
            may_zero_again: false,
        }
    }

    /// Lets zeros be written over a byte that is not erased.
    pub fn zeroing_again(mut self) -> Self {
        self.may_zero_again = true;
        self
    }

    /// Starts a write or an erase, and returns the bits that it gets to change.
    fn step(&mut self) -> u8 {
        if self.steps_left > 0 {
            self.steps_left -= 1;
            return 0xff;
        }
        self.powered = false;
        std::mem::take(&mut self.remnant)
    }

    fn outcome(&self) -> Result<(), NorFlashErrorKind> {
        self.powered.then_some(()).ok_or(NorFlashErrorKind::Other)
    }
}

/// Two erased slots, with `model` put into the first as by a probe.
pub fn cells_with(model: &[u8], slot_bytes: usize) -> Vec<u8> {
    let mut cells = vec![0xff; 2 * slot_bytes.next_multiple_of(PAGE)];
    cells[..model.len()].copy_from_slice(model);
    cells
}

impl ErrorType for SimulatedFlash<'_> {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for SimulatedFlash<'_> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.cells[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.cells.len()
    }
}

impl NorFlash for SimulatedFlash<'_> {
    const WRITE_SIZE: usize = 8;
    const ERASE_SIZE: usize = PAGE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to).expect("an erase of whole pages");
        for page in (from as usize..to as usize).step_by(PAGE) {
            let bits = self.step();
            self.cells[page..][..PAGE]
                .iter_mut()
                .for_each(|cell| *cell |= bits);
        }
        self.outcome()
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len()).expect("a write of whole units");
        for (address, byte) in (offset as usize..).zip(bytes) {
            let is_allowed = self.cells[address] == 0xff || (self.may_zero_again && *byte == 0);
            assert!(is_allowed, "byte {address} was not erased");
            self.cells[address] &= byte | !self.step();
        }
        self.outcome()
    }
}

impl MappedFlash for SimulatedFlash<'_> {
    fn bytes(&self) -> &[u8] {
        self.cells
    }
}
