//! Where a node's record lasts without power, and a store for memory that needs no erasing.

use core::fmt;
use core::sync::atomic::{Ordering, compiler_fence};

use embedded_storage::{ReadStorage, Storage};

/// Keeps one record. If the power fails during a save, the next load gives the old one or the new.
pub trait Store {
    /// Fills `record` with the one that was saved last. If there is none, any bytes will do.
    fn load(&mut self, record: &mut [u8]) -> Result<(), StoreError>;

    /// Replaces the record.
    fn save(&mut self, record: &[u8]) -> Result<(), StoreError>;

    /// Gives up a record that was damaged, so that the next load gives the one before it, if that is kept.
    fn step_back(&mut self) -> Result<(), StoreError> {
        Ok(())
    }
}

/// Why a record could not be loaded or saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoreError {
    /// The memory, a page of it or the store's buffer has no room for the record.
    TooSmall,
    /// The memory reported an error.
    Failed,
}

impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooSmall => "the store has no room for this model's state",
            Self::Failed => "the store cannot be read or written",
        })
    }
}

impl core::error::Error for StoreError {}

/// A store in FRAM or [`Retained`] RAM, which needs twice the record and one byte more.
///
/// The lowest bit of the first byte says which copy counts. A save writes the other copy, and only
/// then flips that bit. EEPROM would wear out, since each row writes that byte.
pub struct TwoCopies<S>(pub S);

impl<S: Storage> TwoCopies<S> {
    fn chosen(&mut self) -> Result<u8, StoreError> {
        let mut first = [0];
        self.0.read(0, &mut first).or(Err(StoreError::Failed))?;
        Ok(first[0] & 1)
    }

    fn start_of(&self, copy: u8, len: usize) -> Result<u32, StoreError> {
        let half = self.0.capacity().saturating_sub(1) / 2;
        let start = 1 + usize::from(copy) * half;
        (len <= half)
            .then_some(start as u32)
            .ok_or(StoreError::TooSmall)
    }
}

impl<S: Storage> Store for TwoCopies<S> {
    fn load(&mut self, record: &mut [u8]) -> Result<(), StoreError> {
        let copy = self.chosen()?;
        let start = self.start_of(copy, record.len())?;
        self.0.read(start, record).or(Err(StoreError::Failed))
    }

    fn save(&mut self, record: &[u8]) -> Result<(), StoreError> {
        let copy = 1 - self.chosen()?;
        let start = self.start_of(copy, record.len())?;
        let written = self.0.write(start, record);
        (written.and_then(|()| self.0.write(0, &[copy]))).or(Err(StoreError::Failed))
    }

    fn step_back(&mut self) -> Result<(), StoreError> {
        let copy = 1 - self.chosen()?;
        self.0.write(0, &[copy]).or(Err(StoreError::Failed))
    }
}

/// RAM that keeps its contents while the rest of the chip is off, such as an STM32's backup SRAM.
pub struct Retained<'a>(pub &'a mut [u8]);

impl Retained<'_> {
    fn part(&mut self, offset: u32, len: usize) -> Result<&mut [u8], StoreError> {
        let rest = self.0.get_mut(offset as usize..).unwrap_or_default();
        rest.get_mut(..len).ok_or(StoreError::TooSmall)
    }
}

impl ReadStorage for Retained<'_> {
    type Error = StoreError;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), StoreError> {
        bytes.copy_from_slice(self.part(offset, bytes.len())?);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.0.len()
    }
}

impl Storage for Retained<'_> {
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), StoreError> {
        self.part(offset, bytes.len())?.copy_from_slice(bytes);
        // A reset may come at any time, so the compiler must keep the writes in their order.
        compiler_fence(Ordering::SeqCst);
        Ok(())
    }
}
