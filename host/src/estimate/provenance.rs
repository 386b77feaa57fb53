//! What an estimate was made from, so that it can be made again.

use std::collections::BTreeMap;

use serde::Serialize;
use tinyeki_core::{Model, Settings};

use crate::readings::HashedInput;

/// What an estimate was made from.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Provenance {
    /// The version of tinyeki.
    pub version: &'static str,
    /// The model file's checksum, as [`Facts`](crate::model::Facts) gives it.
    pub model_checksum: u32,
    /// The seed that placed the members.
    pub seed: u32,
    /// The constants that were set, by name.
    pub constants: BTreeMap<String, f64>,
    /// Each file or frame that was read, after the problem file if that took a model's place.
    pub inputs: Vec<HashedInput>,
}

impl Provenance {
    pub(super) fn new(model: &Model<'_>, settings: &Settings) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION"),
            model_checksum: model.checksum(),
            seed: settings.seed,
            ..Self::default()
        }
    }
}
