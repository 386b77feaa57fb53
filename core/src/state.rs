//! Saves all that an estimator keeps between readings, and restores it.
//!
//! `docs/internals/state-format.md` gives the layout. It holds no pointer, and is the same on every target.

use crate::arithmetic::clear;
use crate::crc::crc32;
use crate::error::Error;
use crate::estimator::{Estimator, Stage};
use crate::evidence::{Evidence, Record};
use crate::model::Model;
use crate::model::format::{Word, float, saturated};
use crate::station::Course;
use crate::workspace::lasting_len;

const MAGIC: u32 = u32::from_le_bytes(*b"TEKS");
/// The latest version of the layout.
const VERSION: u16 = 1;

/// The header is the magic number, the version and the length, each of the last two with its complement,
/// and the checksum of the rest.
type Header = [Word; 5];
/// The model's checksum and the stated noise, on which the rest depends.
type Owner = [Word; 2];
/// The room for the typed part in postcard's encoding, which zeros fill up.
const TYPED_LEN: usize = 256;
const FRONT_LEN: usize = size_of::<Header>() + size_of::<Owner>() + TYPED_LEN;

impl Model<'_> {
    /// The bytes of this model's state, as [`Estimator::save`] writes it. No later release needs more.
    #[inline(never)]
    pub fn state_len(&self) -> usize {
        let words = Evidence::len(self) + lasting_len(self) + Evidence::carries_len(self);
        FRONT_LEN + size_of::<Word>() * words
    }
}

impl Estimator<'_> {
    /// Writes all that the estimator has taken in to the start of `state`, and returns its length, which
    /// is [`Model::state_len`]. An inversion that is under way is not saved, and starts again after a restore.
    ///
    /// ```
    /// # use tinyeki_core::{Estimator, Model, Settings, Workspace};
    /// # let model = Model::from_bytes(include_bytes!("../tests/cooling.eki"))?;
    /// let (mut workspace, mut retained) = (Workspace::<512>::new(), [0; 1024]);
    /// let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
    /// estimator.observe(0, 1.0, 44.4)?;
    /// estimator.save(&mut retained)?;
    ///
    /// // After a reset:
    /// let mut estimator = Estimator::new(&model, &mut workspace, Settings::default())?;
    /// estimator.restore(&retained)?;
    /// assert_eq!(estimator.run()?.summary().readings, 1);
    /// # Ok::<(), tinyeki_core::Error>(())
    /// ```
    pub fn save(&self, state: &mut [u8]) -> Result<usize, Error> {
        let len = self.model.state_len();
        let too_small = Error::BufferTooSmall {
            needed: saturated(len),
        };
        let state = state.get_mut(..len).ok_or(too_small)?;
        state.fill(0);
        let (header, body) = state
            .split_at_mut_checked(size_of::<Header>())
            .ok_or(too_small)?;
        let (owner, rest) = body
            .split_at_mut_checked(size_of::<Owner>())
            .ok_or(too_small)?;
        let (typed, words) = rest.split_at_mut_checked(TYPED_LEN).ok_or(too_small)?;

        write(owner, &self.owner());
        postcard::to_slice(&(&self.evidence.record, &self.course), typed).map_err(|_| too_small)?;
        // An inversion has cleared the carries.
        let carries = match self.stage {
            Stage::Observing => &*self.scratch,
            _ => &[],
        };
        let evidence = &self.evidence;
        let mut words = words.as_chunks_mut().0.iter_mut();
        for part in [
            evidence.factor.cells(),
            evidence.watches.as_flattened(),
            evidence.drifting.words,
            self.lasting,
            carries,
        ] {
            for (value, word) in part.iter().zip(&mut words) {
                *word = value.to_le_bytes();
            }
        }
        let (version, length) = (
            u32::from(VERSION) | u32::from(!VERSION) << 16,
            saturated(len),
        );
        write(header, &[MAGIC, version, length, !length, crc32(body)]);
        Ok(len)
    }

    /// Goes on from a state that [`save`](Self::save) wrote for the same model, on any target. Bytes
    /// that follow the state, as in a slot of flash, are ignored. On an error, nothing changes.
    ///
    /// If the time since a station's last row is not known, call [`note_gap`](Self::note_gap) next.
    pub fn restore(&mut self, state: &[u8]) -> Result<(), Error> {
        let (owner, rest) = body_of(state)?
            .split_first_chunk::<{ size_of::<Owner>() }>()
            .ok_or(Error::StateDamaged)?;
        let [a, b, c, d, e, f, g, h] = *owner;
        match (
            self.owner(),
            u32::from_le_bytes([a, b, c, d]),
            u32::from_le_bytes([e, f, g, h]),
        ) {
            ([ours, _], model, _) if ours != model => return Err(Error::StateOfOtherModel),
            ([_, ours], _, noise) if ours != noise => return Err(Error::StateOfOtherNoise),
            _ => {}
        }
        let (typed, words) = rest
            .split_at_checked(TYPED_LEN)
            .ok_or(Error::StateDamaged)?;
        let is_whole = FRONT_LEN + words.len() == self.model.state_len();
        let words = words.as_chunks().0;
        if !(is_whole && words.iter().all(|word| float(word).is_finite())) {
            return Err(Error::StateDamaged);
        }
        let typed: (Record, Course) =
            postcard::from_bytes(typed).map_err(|_| Error::StateDamaged)?;
        if !typed.0.is_sound(self.evidence.watches.len()) {
            return Err(Error::StateDamaged);
        }

        (self.evidence.record, self.course) = typed;
        self.hooks = Some(&crate::station::HOOKS);
        self.stage = Stage::Observing;
        clear(self.scratch);
        let (evidence, mut words) = (&mut self.evidence, words.iter());
        for part in [
            evidence.factor.cells_mut(),
            evidence.watches.as_flattened_mut(),
            evidence.drifting.words,
            self.lasting,
            self.scratch,
        ] {
            for (value, word) in part.iter_mut().zip(&mut words) {
                *value = float(word);
            }
        }
        Ok(())
    }

    /// The readings' weights depend on the settings' noise only where the model states its own.
    fn owner(&self) -> [u32; 2] {
        let noise_sd = self
            .settings
            .noise_sd
            .filter(|_| !self.model.noise.is_empty());
        [self.model.checksum(), noise_sd.map_or(0, f32::to_bits)]
    }
}

fn write(bytes: &mut [u8], numbers: &[u32]) {
    for (word, number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
        *word = number.to_le_bytes();
    }
}

/// What follows the header, once its length and its checksum are found right.
fn body_of(state: &[u8]) -> Result<&[u8], Error> {
    let differing = |(found, wanted): (&u8, u8)| (found ^ wanted).count_ones();
    match state.iter().zip(MAGIC.to_le_bytes()).map(differing).sum() {
        0 if !state.is_empty() => {}
        1 => return Err(Error::StateDamaged),
        _ => return Err(Error::NotAState),
    }
    let &[_, version, length, complement, checksum, ..] = state.as_chunks().0 else {
        return Err(Error::StateCutShort);
    };
    let [version, length, complement, checksum] =
        [version, length, complement, checksum].map(u32::from_le_bytes);
    let found = version as u16;
    if found != !(version >> 16) as u16 || found == 0 || length != !complement {
        return Err(Error::StateDamaged);
    }
    if found > VERSION {
        return Err(Error::NewerState { found });
    }
    let whole = state.get(..length as usize).ok_or(Error::StateCutShort)?;
    let body = whole.get(size_of::<Header>()..);
    body.filter(|body| crc32(body) == checksum)
        .ok_or(Error::StateDamaged)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evidence::Suspect;

    #[test]
    fn the_largest_typed_part_fits_its_room() {
        // A whole number may take five bytes. Nothing else is longer in postcard than in memory.
        let mut record = Record::default();
        let suspect = Suspect {
            sensor: 0,
            is_held: true,
            time: 0.0,
            value: 0.0,
            jump: 0.0,
        };
        while record.quarantine.suspects.push(suspect).is_ok() {}
        (record.tally.count, record.tally.rejected) = (u32::MAX, u32::MAX);
        (record.conditions.unused, record.conditions.out_of_range) = (u32::MAX, Some(0));
        record.conditions.gap = Some(0);
        assert!(postcard::to_slice(&(record, Course::default()), &mut [0; TYPED_LEN]).is_ok());
        assert!(size_of::<(Record, Course)>() <= TYPED_LEN + 16);
    }
}
