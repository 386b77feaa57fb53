//! A store in NOR flash. `sequential-storage` spreads the wear, and survives a loss of power.

use core::ops::Range;
use core::pin::pin;
use core::task::{Context, Poll, Waker};

use embedded_storage::nor_flash::{ErrorType, NorFlash};
use embedded_storage_async::nor_flash as asynchronous;
use sequential_storage::Error;
use sequential_storage::cache::Cache;
use sequential_storage::map::{MapConfig, MapStorage};

use super::{Store, StoreError};

/// The record is the only item of the map.
const KEY: u8 = 0;

/// A store that appends each record to a ring of pages.
///
/// A page has `PAGE` bytes: a whole number of the flash's erase units, and at least 128 more than a
/// record. Each page is erased once in `pages × records in a page` rows. So at 144 rows a day and three
/// records in a page, a ring of 16 pages is erased 5,500 times in five years.
///
/// If the power fails while a page is being marked as full, that mark of zeros is written again. So the
/// flash must allow a second write of zeros, as plain NOR flash does.
pub struct FlashLog<'a, F, const PAGE: usize = 16_384> {
    /// A HAL's flash.
    pub flash: F,
    /// At least two whole pages of it that hold nothing else, in offsets as the HAL counts them.
    pub offsets: Range<u32>,
    /// Room for a record and 32 bytes more, aligned as the HAL's writes need.
    pub buffer: &'a mut [u8],
}

impl<F: NorFlash, const PAGE: usize> Store for FlashLog<'_, F, PAGE> {
    fn load(&mut self, record: &mut [u8]) -> Result<(), StoreError> {
        let pages = MapConfig::try_new(self.offsets.clone()).or(Err(StoreError::TooSmall))?;
        let flash = Paged::<F, PAGE>(&mut self.flash);
        let mut map = MapStorage::new(flash, pages, Cache::new_uncached());
        record.fill(0);
        match block_on(map.fetch_item::<&[u8]>(self.buffer, &KEY)) {
            Ok(found) => {
                let bytes = record.iter_mut().zip(found.unwrap_or_default());
                bytes.for_each(|(byte, found)| *byte = *found);
                Ok(())
            }
            // The pages held something else, or the longer records of an earlier model.
            Err(Error::Corrupted { .. } | Error::BufferTooSmall(_)) => {
                block_on(map.erase_all()).map_err(reason)
            }
            Err(error) => Err(reason(error)),
        }
    }

    fn save(&mut self, record: &[u8]) -> Result<(), StoreError> {
        let pages = MapConfig::try_new(self.offsets.clone()).or(Err(StoreError::TooSmall))?;
        let flash = Paged::<F, PAGE>(&mut self.flash);
        let mut map = MapStorage::new(flash, pages, Cache::new_uncached());
        block_on(map.store_item(self.buffer, &KEY, &record)).map_err(reason)
    }
}

fn reason<E>(error: Error<E>) -> StoreError {
    match error {
        Error::Storage { .. } | Error::Corrupted { .. } | Error::LogicBug { .. } => {
            StoreError::Failed
        }
        _ => StoreError::TooSmall,
    }
}

/// The flash below never waits, so the first poll does all the work.
fn block_on<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

/// A blocking flash with the `async` traits, and with erase units that are large enough for a record.
struct Paged<'a, F, const PAGE: usize>(&'a mut F);

impl<F: NorFlash, const PAGE: usize> ErrorType for Paged<'_, F, PAGE> {
    type Error = F::Error;
}

impl<F: NorFlash, const PAGE: usize> asynchronous::ReadNorFlash for Paged<'_, F, PAGE> {
    const READ_SIZE: usize = F::READ_SIZE;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), F::Error> {
        self.0.read(offset, bytes)
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

impl<F: NorFlash, const PAGE: usize> asynchronous::NorFlash for Paged<'_, F, PAGE> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = {
        assert!(
            PAGE.is_multiple_of(F::ERASE_SIZE),
            "PAGE must be whole erase units"
        );
        PAGE
    };

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), F::Error> {
        self.0.erase(from, to)
    }

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), F::Error> {
        self.0.write(offset, bytes)
    }
}
