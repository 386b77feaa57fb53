//! Two model slots, and an update that survives a loss of power at any point.
//!
//! A slot holds a model file as it is, so a probe can write one too. **The model in use is that of
//! the first slot which passes the core's check.** An update
//!
//! 1. erases the other slot;
//! 2. writes all of the new model but its first bytes, so that it cannot pass the check yet;
//! 3. on commit, writes those bytes and checks the model;
//! 4. erases the start of the old model.
//!
//! The old model is whole until step 4, and the new one from step 3. A write or an erase that is
//! cut short leaves a slot that fails its CRC, or one that is whole.

use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;
use tinyeki_core::protocol::{CHUNK, Fault};
use tinyeki_core::{Error, Model, Settings};

use crate::{Region, RegionError};

/// What NOR flash holds after an erase.
const ERASED: u8 = 0xff;

/// The bytes held back until the commit. They include the magic number, and fill the widest write
/// unit in common use (256 bits).
const HEAD: usize = 32;

/// NOR flash that the processor can read in place, as the core reads its weights.
pub trait MappedFlash: NorFlash {
    /// All of the flash, from offset 0.
    fn bytes(&self) -> &[u8];
}

/// Flash that is split into two slots of whole erase units.
pub struct Slots<F> {
    flash: F,
    interface: Option<u32>,
}

impl<F: NorFlash> Slots<Region<F>> {
    /// Keeps the models in one range of a HAL's flash, and never touches the rest.
    ///
    /// `offsets` count as the HAL does, which is usually from the start of the chip's flash. They
    /// must be whole erase units, clear of the firmware. `view` gives the same range as the
    /// processor reads it in place.
    pub fn in_range(
        flash: F,
        offsets: Range<u32>,
        view: fn(&F) -> &[u8],
    ) -> Result<Self, RegionError> {
        Region::new(flash, offsets, view).map(Self::new)
    }
}

impl<F: MappedFlash> Slots<F> {
    /// Takes flash that holds nothing but models: an update erases it from offset 0. For a HAL's
    /// flash, which holds the firmware too, use [`Slots::in_range`].
    pub fn new(flash: F) -> Self {
        const { assert!(HEAD.is_multiple_of(F::WRITE_SIZE) && CHUNK.is_multiple_of(HEAD)) };
        let interface = None;
        Self { flash, interface }
    }

    /// Takes only models with this [`Model::interface`], which `tinyeki export` writes as `INTERFACE`.
    /// A firmware that knows a sensor or a parameter by its place needs this. Otherwise a new model
    /// could make it send one quantity as another.
    pub fn built_for(mut self, interface: u32) -> Self {
        self.interface = Some(interface);
        self
    }

    pub(crate) fn interface(&self) -> Option<u32> {
        self.interface
    }

    /// The length of each slot.
    pub fn slot_bytes(&self) -> u32 {
        (self.flash.capacity() / 2 / F::ERASE_SIZE * F::ERASE_SIZE) as u32
    }

    /// The model in use, or else what is wrong with the first slot. A model that a probe wrote to
    /// the first slot may reach into the second.
    pub fn model(&self) -> Result<Model<'_>, Error> {
        self.model_at(0)
            .or_else(|error| self.model_at(self.slot_bytes()).map_err(|_| error))
    }

    /// Starts an update to a model of this many bytes, by erasing the spare slot.
    pub fn update(&mut self, length: u32) -> Result<Update<'_, F>, Fault> {
        let slot_bytes = self.slot_bytes();
        if length > slot_bytes {
            return Err(Fault::SlotTooSmall {
                needed: length,
                available: slot_bytes,
            });
        }
        let (spare, old) = match self.model_at(0) {
            Ok(model) if model.as_bytes().len() > slot_bytes as usize => {
                return Err(Fault::NoSpareSlot);
            }
            Ok(_) => (slot_bytes, 0),
            Err(_) => (0, slot_bytes),
        };
        self.erase(spare, length)?;
        Ok(Update {
            slots: self,
            spare,
            old,
            length,
            written: 0,
            head: [ERASED; HEAD],
        })
    }

    fn model_at(&self, start: u32) -> Result<Model<'_>, Error> {
        let model = Model::from_slot(self.bytes_from(start))?;
        if let Some(interface) = self.interface {
            model.check_interface(interface)?;
        }
        Ok(model)
    }

    fn bytes_from(&self, start: u32) -> &[u8] {
        self.flash.bytes().get(start as usize..).unwrap_or_default()
    }

    /// Erases at least `length` bytes and one unit. Like `write` it reads back, because worn,
    /// protected and emulated flash can all fail in silence.
    fn erase(&mut self, start: u32, length: u32) -> Result<(), Fault> {
        let length = length.max(1).next_multiple_of(F::ERASE_SIZE as u32);
        let done = self.flash.erase(start, start + length).is_ok();
        let mut erased = self.bytes_from(start).iter().take(length as usize);
        (done && erased.all(|&byte| byte == ERASED))
            .then_some(())
            .ok_or(Fault::FlashNotWritable)
    }

    fn write(&mut self, start: u32, bytes: &[u8]) -> Result<(), Fault> {
        let done = self.flash.write(start, bytes).is_ok();
        (done && self.bytes_from(start).starts_with(bytes))
            .then_some(())
            .ok_or(Fault::FlashNotWritable)
    }
}

/// An update under way. If it is dropped, the old model stays in use.
pub struct Update<'a, F> {
    slots: &'a mut Slots<F>,
    spare: u32,
    old: u32,
    length: u32,
    written: u32,
    head: [u8; HEAD],
}

impl<F: MappedFlash> Update<'_, F> {
    /// Writes the next [`CHUNK`] bytes of the model, or what is left of it.
    pub fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Fault> {
        let due = CHUNK.min((self.length - self.written) as usize);
        if offset != self.written || bytes.len() != due || due == 0 {
            return Err(Fault::OutOfTurn);
        }
        let mut padded = [ERASED; CHUNK];
        padded[..due].copy_from_slice(bytes);
        let mut held = 0;
        if offset == 0 {
            self.head.copy_from_slice(&padded[..HEAD]);
            held = HEAD;
        }
        let units = &padded[held..due.next_multiple_of(HEAD)];
        self.slots.write(self.spare + offset + held as u32, units)?;
        self.written += due as u32;
        Ok(())
    }

    /// Checks that the spare slot holds a sound model with this checksum, which a workspace of so
    /// many words can run, and switches to it.
    pub fn commit(self, checksum: u32, workspace_words: u32) -> Result<(), Fault> {
        if self.written != self.length {
            return Err(Fault::OutOfTurn);
        }
        self.slots.write(self.spare, &self.head)?;
        let checked = match self.slots.model_at(self.spare) {
            Ok(model) if model.checksum() == checksum => {
                let needed = model.workspace_len(&Settings::default());
                check_workspace(needed as u32, workspace_words)
            }
            // Hosts of all releases can decode this fault.
            Ok(_) | Err(Error::OtherInterface) => Err(Fault::OtherModel),
            Err(error) => Err(Fault::Core(error)),
        };
        let dropped = if checked.is_ok() {
            self.old
        } else {
            self.spare
        };
        self.slots.erase(dropped, 1)?;
        checked
    }
}

/// Refuses a model that needs more words of workspace than there are.
pub(crate) fn check_workspace(needed: u32, available: u32) -> Result<(), Fault> {
    (needed <= available)
        .then_some(())
        .ok_or(Fault::Core(Error::WorkspaceTooSmall { needed, available }))
}
