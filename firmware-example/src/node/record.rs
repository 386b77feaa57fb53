//! What a node keeps between its rows: the time of the last one, and the estimator's state.
//!
//! The time comes twice, the second time with all bits flipped. That tells a record from memory that
//! was never written. The state has a checksum of its own.

use tinyeki_core::{Error, Estimator, Model};

const STAMP_LEN: usize = 8;

/// The bytes of a node's record, for a model whose state has `state_len`. That number is `STATE_LEN`
/// in an exported module.
pub const fn record_len(state_len: usize) -> usize {
    STAMP_LEN + state_len
}

/// The part of a buffer that this model's record fills.
pub(super) fn fitted<'a>(model: &Model, buffer: &'a mut [u8]) -> Result<&'a mut [u8], Error> {
    let len = record_len(model.state_len());
    let needed = len as u32;
    (buffer.get_mut(..len)).ok_or(Error::BufferTooSmall { needed })
}

fn stamp(time: u32) -> [[u8; 4]; 2] {
    [time, !time].map(u32::to_le_bytes)
}

pub(super) fn save(estimator: &Estimator, time: u32, record: &mut [u8]) -> Result<(), Error> {
    let (start, state) = record.split_at_mut(STAMP_LEN);
    start.copy_from_slice(stamp(time).as_flattened());
    estimator.save(state).map(drop)
}

/// Returns the time of the last row, or `None` if there is no record or its time is unreadable.
pub(super) fn restore(estimator: &mut Estimator, record: &[u8]) -> Result<Option<u32>, Error> {
    let (start, state) = record.split_at(STAMP_LEN);
    let time = u32::from_le_bytes([start[0], start[1], start[2], start[3]]);
    match (
        start == stamp(time).as_flattened(),
        estimator.restore(state),
    ) {
        (true, restored) => restored.map(|()| Some(time)),
        (false, Ok(())) => {
            estimator.note_gap();
            Ok(None)
        }
        (false, Err(_)) => Ok(None),
    }
}
