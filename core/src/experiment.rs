//! An experiment: a model whose basis is stored for each time, so that any row can be made at will.

use crate::error::Error;
use crate::evidence::Evidence;
use crate::row::{Reading, Rows};

/// Takes a reading. `carries` is asked for once the reading is known to be sound.
pub(crate) fn observe<'c>(
    rows: &mut Rows,
    evidence: &mut Evidence,
    reading: Reading,
    carries: impl FnOnce() -> &'c mut [f32],
) -> Result<(), Error> {
    let row = rows.at(reading)?;
    let (passage, carries) = (evidence.screen(&row, row.size), carries());
    if passage.is_passed {
        evidence.take(row, carries);
    }
    if let Some(released) = passage.released {
        evidence.absorb(rows.at(released)?, carries);
    }
    Ok(())
}
