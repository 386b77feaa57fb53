//! Keeps a model within reach of firmware that reads only format version 1.

use tinyeki_core::Model;
use tinyeki_core::format::{Payload, header};

use crate::model::ModelFile;
use crate::{Error, Result};

/// The model as a board gets it.
///
/// The units of the sensors are labels for the host's reports, and no board needs them. Where they
/// alone make a model version 2, they are left out. Any other model is sent as it is.
pub(super) fn without_labels(model: &Model) -> Result<ModelFile> {
    let payload = Payload {
        units: &[],
        ..model.payload()
    };
    let payload = payload.encode(Vec::new()).map_err(Error::new)?;
    let plain = ModelFile::from_bytes([&header(&payload)[..], &payload].concat())?;
    if version(&plain) == 1 && !model.payload().units.is_empty() {
        return Ok(plain);
    }
    ModelFile::from_bytes(model.as_bytes().to_vec())
}

/// The format version, which follows the four bytes of the magic number.
pub(super) fn version(file: &ModelFile) -> u16 {
    u16::from_le_bytes([file.bytes()[4], file.bytes()[5]])
}
