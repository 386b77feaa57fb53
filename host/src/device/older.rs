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
        ..*model.payload()
    };
    let version_1 = postcard::to_stdvec(&payload).map_err(Error::new)?;
    let whole = payload.encode(Vec::new()).map_err(Error::new)?;
    if model.payload().units.is_empty() || whole != version_1 {
        return ModelFile::from_bytes(model.as_bytes().to_vec());
    }
    ModelFile::from_bytes([&header(&version_1)[..], &version_1].concat())
}
