//! Model updates on a simulated NOR flash.

use tinyeki_core::protocol::{CHUNK, Fault};
use tinyeki_core::{Error, Settings};
use tinyeki_firmware::{MappedFlash, RegionError, Slots, Update};

use crate::cases::{COOLING, cooling_as, model};
use crate::nor_flash::{PAGE, REMNANTS, SimulatedFlash, cells_with};

fn write(update: &mut Update<impl MappedFlash>, file: &[u8]) -> Result<(), Fault> {
    let mut chunks = (0..).step_by(CHUNK).zip(file.chunks(CHUNK));
    chunks.try_for_each(|(offset, chunk)| update.write(offset, chunk))
}

fn install(flash: SimulatedFlash, file: &[u8], checksum: u32) -> Result<(), Fault> {
    let mut slots = Slots::new(flash);
    let mut update = slots.update(file.len() as u32)?;
    write(&mut update, file)?;
    update.commit(checksum, u32::MAX)
}

fn install_sound(cells: &mut [u8], file: &[u8]) -> Result<(), Fault> {
    install(SimulatedFlash::new(cells), file, model(file).checksum())
}

/// The model that a board would start with.
fn in_use(cells: &mut [u8]) -> Option<Vec<u8>> {
    let slots = Slots::new(SimulatedFlash::new(cells));
    slots.model().ok().map(|model| model.as_bytes().to_vec())
}

#[test]
fn a_power_cut_at_any_point_leaves_the_old_model_or_the_new_one() {
    // Into empty flash, to the second slot, and back to the first over an older model.
    let files = [("a", 300), ("b", 0), ("c", 77)].map(|(name, pad)| cooling_as(name, pad));
    let next = cooling_as("after the cut", 5);
    let mut cells = cells_with(&[], COOLING.len() + 400);
    for new in &files {
        let (old, checksum) = (in_use(&mut cells), model(new).checksum());
        for remnant in REMNANTS {
            let mut switched = false;
            for steps in 0.. {
                let mut cut = cells.clone();
                let flash = SimulatedFlash::cut_after(&mut cut, steps, remnant);
                let finished = install(flash, new, checksum).is_ok();
                let found = in_use(&mut cut);
                switched |= found.as_ref() == Some(new);
                let due = if switched { Some(new) } else { old.as_ref() };
                assert!(found.as_ref() == due, "cut after {steps} steps");
                if finished {
                    assert!(switched && steps > new.len());
                    break;
                }
                // Whatever a cut leaves, the next update works. Each state near the switch is tried.
                if steps % 61 == 0 || steps + 64 > new.len() {
                    install_sound(&mut cut, &next).unwrap();
                    assert!(in_use(&mut cut).as_ref() == Some(&next));
                }
            }
        }
        install_sound(&mut cells, new).unwrap();
    }
}

#[test]
fn only_a_commit_of_a_sound_model_switches() {
    let [first, second, new] = ["first", "second", "new"].map(|name| cooling_as(name, 0));
    let checksum = model(&new).checksum();
    let needed = model(&new).workspace_len(&Settings::default()) as u32;
    let mut damaged = new.clone();
    damaged[200] ^= 4;
    let mut cells = cells_with(&[], new.len());
    // Once with each slot as the spare one.
    for old in [first, second] {
        install_sound(&mut cells, &old).unwrap();

        let mut slots = Slots::new(SimulatedFlash::new(&mut cells));
        write(&mut slots.update(new.len() as u32).unwrap(), &new).unwrap();
        assert!(slots.model().unwrap().as_bytes() == old);

        let mut update = slots.update(new.len() as u32).unwrap();
        update.write(0, &new[..CHUNK]).unwrap();
        assert_eq!(update.write(0, &new[..CHUNK]), Err(Fault::OutOfTurn));
        assert_eq!(update.commit(checksum, needed), Err(Fault::OutOfTurn));

        let mut update = slots.update(new.len() as u32).unwrap();
        write(&mut update, &new).unwrap();
        let available = needed - 1;
        assert_eq!(
            update.commit(checksum, available),
            Err(Fault::Core(Error::WorkspaceTooSmall { needed, available }))
        );

        let refused = install(SimulatedFlash::new(&mut cells), &damaged, checksum);
        assert_eq!(refused, Err(Fault::Core(Error::Damaged)));
        let refused = install(SimulatedFlash::new(&mut cells), &new, !checksum);
        assert_eq!(refused, Err(Fault::OtherModel));
        assert!(in_use(&mut cells) == Some(old));
    }
}

#[test]
fn a_model_longer_than_a_slot_can_only_come_by_probe() {
    let slot = COOLING.len().next_multiple_of(PAGE);
    let long = cooling_as("long", PAGE);
    let (needed, available) = (long.len() as u32, slot as u32);
    let refused = install_sound(&mut cells_with(COOLING, slot), &long);
    assert_eq!(refused, Err(Fault::SlotTooSmall { needed, available }));

    let mut cells = cells_with(&long, slot);
    assert_eq!(install_sound(&mut cells, COOLING), Err(Fault::NoSpareSlot));
    assert!(in_use(&mut cells) == Some(long));
}

#[test]
fn a_probe_overrides_an_update() {
    let mut cells = cells_with(COOLING, COOLING.len() + PAGE);
    install_sound(&mut cells, &cooling_as("updated", 0)).unwrap();
    cells[..COOLING.len()].copy_from_slice(COOLING);
    assert!(in_use(&mut cells).unwrap() == COOLING);
}

/// A flash of 64 pages, of which the models get all but the first and last eight.
const MODELS: std::ops::Range<usize> = 8 * PAGE..56 * PAGE;

#[test]
fn slots_in_a_range_leave_the_rest_of_the_flash_alone() {
    let firmware: Vec<u8> = (0..64 * PAGE).map(|at| (at % 253) as u8).collect();
    let mut cells = firmware.clone();
    let (flash, offsets) = (
        SimulatedFlash::new(&mut cells),
        MODELS.start as u32..MODELS.end as u32,
    );
    let mut slots = Slots::in_range(flash, offsets, |flash| &flash.bytes()[MODELS]).unwrap();
    assert_eq!(slots.slot_bytes() as usize, MODELS.len() / 2);
    // Each fills its slot to the last byte.
    let padding = MODELS.len() / 2 - cooling_as("a", 200).len() + 200;
    for file in ["a", "b", "c"].map(|name| cooling_as(name, padding)) {
        let mut update = slots.update(file.len() as u32).unwrap();
        write(&mut update, &file).unwrap();
        update.commit(model(&file).checksum(), u32::MAX).unwrap();
        assert!(slots.model().unwrap().as_bytes() == file);
    }
    assert!(cells[..MODELS.start] == firmware[..MODELS.start]);
    assert!(cells[MODELS.end..] == firmware[MODELS.end..]);
}

#[test]
fn a_range_that_cannot_hold_slots_is_refused() {
    let page = PAGE as u32;
    let cases = [
        (0x0800_0000..0x0801_0000, RegionError::OutOfBounds),
        (8 * page + 8..56 * page + 8, RegionError::NotAligned),
        (8 * page..9 * page, RegionError::TooShort),
        (56 * page..8 * page, RegionError::TooShort),
        (0..64 * page, RegionError::WrongView),
    ];
    for (offsets, error) in cases {
        let mut cells = [0xff; 64 * PAGE];
        let flash = SimulatedFlash::new(&mut cells);
        let slots = Slots::in_range(flash, offsets, |flash| &flash.bytes()[MODELS]);
        assert_eq!(slots.err(), Some(error));
    }
}
