//! Puts readings in order of time, in flat memory.
//!
//! This is an external merge sort. Each batch is sorted in memory and written to a temporary file,
//! and the batches are merged as they are read back. It serves alike for several files, several
//! time columns and a log that runs backward.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use crate::{Error, Result};

/// A batch takes 4 MiB. Ten years of ten-minute rows with four columns make 16 of them.
const BATCH: usize = if cfg!(test) { 100 } else { 1 << 17 };
/// So many entries of each batch are in memory during the merge: a thousandth of the whole.
const PAGE: usize = if cfg!(test) { 7 } else { 128 };

/// Entries sort by their numbers, from the first to the last.
pub(super) type Entry = [u64; 4];

/// A number that sorts as `time` does, and from which [`time_of`] gets it back.
pub(super) fn key_of(time: f64) -> u64 {
    // Adding zero makes -0 and 0 one time.
    let bits = (time + 0.0).to_bits();
    if bits >> 63 == 0 {
        bits | 1 << 63
    } else {
        !bits
    }
}

pub(super) fn time_of(key: u64) -> f64 {
    f64::from_bits(if key >> 63 == 1 { key ^ 1 << 63 } else { !key })
}

#[derive(Default)]
pub(super) struct Sorter {
    batch: Vec<Entry>,
    /// The full batches, one after another.
    file: Option<File>,
    batches: usize,
    /// The log is in memory anyway, so no file is needed.
    is_in_memory: bool,
}

/// The part of a sorted batch that is still to be merged.
struct Remainder {
    page: std::vec::IntoIter<Entry>,
    /// The entries that are still in the file.
    unread: std::ops::Range<usize>,
}

impl Sorter {
    pub(super) fn new(is_in_memory: bool) -> Self {
        Self {
            is_in_memory,
            ..Self::default()
        }
    }

    pub(super) fn push(&mut self, entry: Entry) -> Result<()> {
        if self.batch.len() == BATCH && !self.is_in_memory {
            self.spill().map_err(no_room)?;
        }
        self.batch.push(entry);
        Ok(())
    }

    fn spill(&mut self) -> io::Result<()> {
        self.batch.sort_unstable();
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile()?),
        };
        let mut out = BufWriter::with_capacity(1 << 16, file);
        for number in self.batch.drain(..).flatten() {
            out.write_all(&number.to_le_bytes())?;
        }
        self.batches += 1;
        out.flush()
    }

    /// Hands each entry to `take`, the least first.
    pub(super) fn drain(&mut self, mut take: impl FnMut(Entry) -> Result<()>) -> Result<()> {
        self.batch.sort_unstable();
        let Some(file) = &self.file else {
            return self.batch.iter().copied().try_for_each(take);
        };
        let spilled = (0..self.batches).map(|batch| Remainder {
            page: Vec::new().into_iter(),
            unread: batch * BATCH..(batch + 1) * BATCH,
        });
        let last = Remainder {
            page: self.batch.clone().into_iter(),
            unread: 0..0,
        };
        let mut batches: Vec<Remainder> = spilled.chain([last]).collect();
        let mut next = |batch: usize| {
            let entry = batches[batch].next(file).map_err(no_room)?;
            Ok::<_, Error>(entry.map(|entry| Reverse((entry, batch))))
        };
        let mut heads = BinaryHeap::new();
        for batch in 0..=self.batches {
            heads.extend(next(batch)?);
        }
        while let Some(Reverse((entry, batch))) = heads.pop() {
            take(entry)?;
            heads.extend(next(batch)?);
        }
        Ok(())
    }
}

impl Remainder {
    fn next(&mut self, mut file: &File) -> io::Result<Option<Entry>> {
        if self.page.len() == 0 && !self.unread.is_empty() {
            let mut page = vec![[[0; 8]; 4]; PAGE.min(self.unread.len())];
            file.seek(SeekFrom::Start(
                self.unread.start as u64 * size_of::<Entry>() as u64,
            ))?;
            file.read_exact(page.as_flattened_mut().as_flattened_mut())?;
            self.unread.start += page.len();
            let entries = page.into_iter().map(|entry| entry.map(u64::from_le_bytes));
            self.page = entries.collect::<Vec<_>>().into_iter();
        }
        Ok(self.page.next())
    }
}

fn no_room(error: io::Error) -> Error {
    Error::new(format!("cannot sort the rows in a temporary file: {error}"))
        .remedy("make room in the folder for temporary files, or name another in TMPDIR")
}
