//! A node's stores, with the power cut at every byte of a save.

use embedded_storage::{ReadStorage, Storage};
use tinyeki_firmware::node::{FlashLog, Store, StoreError, TwoCopies};

use crate::nor_flash::{REMNANTS, SimulatedFlash};

/// FRAM that takes so many more bytes, and then gets only some bits of the next.
struct Fram<'a> {
    cells: &'a mut [u8],
    steps_left: usize,
    remnant: u8,
}

impl ReadStorage for Fram<'_> {
    type Error = ();

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), ()> {
        bytes.copy_from_slice(&self.cells[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.cells.len()
    }
}

impl Storage for Fram<'_> {
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), ()> {
        for (cell, byte) in self.cells[offset as usize..].iter_mut().zip(bytes) {
            if self.steps_left == 0 {
                *cell ^= (*cell ^ byte) & self.remnant;
                return Err(());
            }
            (*cell, self.steps_left) = (*byte, self.steps_left - 1);
        }
        Ok(())
    }
}

/// Lends the store in these cells, whose power goes after so many steps and leaves this remnant.
type Open = fn(&mut [u8], usize, u8, &mut dyn FnMut(&mut dyn Store));

const FRAM: Open = |cells, steps_left, remnant, work| {
    work(&mut TwoCopies(Fram {
        cells,
        steps_left,
        remnant,
    }));
};

/// Three pages of two records and two erase units each.
const FLASH: Open = |cells, steps, remnant, work| {
    let (flash, buffer) = (
        SimulatedFlash::cut_after(cells, steps, remnant).zeroing_again(),
        &mut [0; LEN + 32],
    );
    work(&mut FlashLog::<_, 512> {
        flash,
        offsets: 0..3 * 512,
        buffer,
    });
};

const LEN: usize = 203;

fn record(number: usize) -> [u8; LEN] {
    std::array::from_fn(|at| (31 * number + at * at) as u8)
}

fn save(open: Open, cells: &mut [u8], number: usize, steps: usize, remnant: u8) -> bool {
    let mut outcome = Ok(());
    open(cells, steps, remnant, &mut |store| {
        outcome = store.save(&record(number))
    });
    assert_ne!(outcome, Err(StoreError::TooSmall));
    outcome.is_ok()
}

fn load(open: Open, cells: &mut [u8]) -> [u8; LEN] {
    let mut found = [0; LEN];
    open(cells, usize::MAX, 0, &mut |store| {
        store.load(&mut found).unwrap()
    });
    found
}

/// Eight saves take the flash round its ring of pages.
fn each_cut_leaves_the_old_record_or_the_new_one(open: Open) {
    let mut cells = vec![0xff; 3 * 512];
    assert!(save(open, &mut cells, 0, usize::MAX, 0));
    for new in 1..=8 {
        for remnant in REMNANTS {
            for steps in 0.. {
                let mut cut = cells.clone();
                let is_finished = save(open, &mut cut, new, steps, remnant);
                let found = load(open, &mut cut);
                let is_old = found == record(new - 1) && !is_finished;
                assert!(
                    is_old || found == record(new),
                    "save {new}, cut after {steps} steps"
                );
                // Whatever a cut leaves, the next saves work.
                for next in 100..103 {
                    assert!(save(open, &mut cut, next, usize::MAX, 0));
                    assert!(load(open, &mut cut) == record(next));
                }
                if is_finished {
                    assert!(steps > LEN);
                    break;
                }
            }
        }
        assert!(save(open, &mut cells, new, usize::MAX, 0));
    }
}

#[test]
fn fram_outlasts_a_cut_at_every_byte() {
    each_cut_leaves_the_old_record_or_the_new_one(FRAM);
}

#[test]
fn flash_outlasts_a_cut_at_every_byte() {
    each_cut_leaves_the_old_record_or_the_new_one(FLASH);
}

#[test]
fn flash_that_held_something_else_is_taken_over() {
    let mut cells: Vec<u8> = (0..3 * 512).map(|at: usize| (at * at / 5) as u8).collect();
    assert_eq!(load(FLASH, &mut cells), [0; LEN]);
    for number in 0..8 {
        assert!(save(FLASH, &mut cells, number, usize::MAX, 0));
        assert!(load(FLASH, &mut cells) == record(number));
    }
}
