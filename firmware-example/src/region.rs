//! One range of a HAL's flash, as a flash of its own.

use core::fmt;
use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash, check_erase, check_read,
    check_write,
};

use crate::MappedFlash;

/// The part of a flash that [`Slots::in_range`](crate::Slots::in_range) was given. Its offsets
/// count from the start of that part, and it refuses any that lie beyond the end.
pub struct Region<F> {
    flash: F,
    offsets: Range<u32>,
    view: fn(&F) -> &[u8],
}

/// Why a range of flash cannot hold the model slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionError {
    /// It ends beyond the flash. Addresses were probably given in place of offsets.
    OutOfBounds,
    /// It starts or ends inside an erase unit.
    NotAligned,
    /// It has less than one erase unit for each of the two slots.
    TooShort,
    /// The view is longer or shorter than the range.
    WrongView,
    /// The running firmware is in it.
    HoldsFirmware,
}

impl fmt::Display for RegionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfBounds => "the range ends beyond the flash: give offsets, not addresses",
            Self::NotAligned => "the range must start and end at the edge of an erase unit",
            Self::TooShort => "the range must have at least two erase units",
            Self::WrongView => "the view must be as long as the range",
            Self::HoldsFirmware => "the range holds the firmware, which an update would erase",
        })
    }
}

impl core::error::Error for RegionError {}

impl<F: NorFlash> Region<F> {
    pub(crate) fn new(
        flash: F,
        offsets: Range<u32>,
        view: fn(&F) -> &[u8],
    ) -> Result<Self, RegionError> {
        let Range { start, end } = offsets;
        if end as usize > flash.capacity() {
            return Err(RegionError::OutOfBounds);
        }
        if offsets.len() < 2 * F::ERASE_SIZE {
            return Err(RegionError::TooShort);
        }
        check_erase(&flash, start, end).map_err(|_| RegionError::NotAligned)?;
        let bytes = view(&flash);
        if bytes.len() != offsets.len() {
            return Err(RegionError::WrongView);
        }
        // Only the linker knows where the firmware ends, but `view` is a piece of it.
        if bytes.as_ptr_range().contains(&(view as *const u8)) {
            return Err(RegionError::HoldsFirmware);
        }
        Ok(Self {
            flash,
            offsets,
            view,
        })
    }
}

impl<F> ErrorType for Region<F> {
    type Error = NorFlashErrorKind;
}

impl<F: NorFlash> ReadNorFlash for Region<F> {
    const READ_SIZE: usize = F::READ_SIZE;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        let read = self.flash.read(self.offsets.start + offset, bytes);
        read.map_err(|error| error.kind())
    }

    fn capacity(&self) -> usize {
        self.offsets.len()
    }
}

impl<F: NorFlash> NorFlash for Region<F> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = F::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        let start = self.offsets.start;
        let erased = self.flash.erase(start + from, start + to);
        erased.map_err(|error| error.kind())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        let written = self.flash.write(self.offsets.start + offset, bytes);
        written.map_err(|error| error.kind())
    }
}

impl<F: NorFlash> MappedFlash for Region<F> {
    fn bytes(&self) -> &[u8] {
        (self.view)(&self.flash)
    }
}
