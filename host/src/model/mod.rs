//! Model files on the host: opening, describing and evaluating them.

pub(crate) mod attachment;
mod basis;
mod facts;
mod inputs;
mod predict;
mod vector;
mod work;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use tinyeki_core::Model;

use crate::{Error, Result};
pub(crate) use basis::Moments;
pub use facts::{Facts, KERNELS};
pub(crate) use facts::{as_written, describe_prior, describe_times, stated_noise};
pub(crate) use predict::{coefficients, predict, predict_at, reading};
pub(crate) use vector::evaluate;

/// The largest model file that is read: far more than any microcontroller's flash.
pub(crate) const LARGEST_FILE: usize = 64 << 20;

/// The bytes of a model that has passed the core's checks. Its clones share them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModelFile(Arc<Checked>);

// The checks take longer than a small estimate, so their result is kept beside the bytes.
self_cell::self_cell!(
    struct Checked {
        owner: Vec<u8>,
        #[covariant]
        dependent: Model,
    }
    impl {Debug, PartialEq, Eq}
);

impl ModelFile {
    /// Reads and checks a model file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::new(format!("cannot read the model: {cause}")))
            .and_then(|_| Self::from_bytes(bytes))
            .map_err(|error| error.in_file(path))
    }

    /// Checks the bytes of a model file.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self> {
        use tinyeki_core::Error::{NewerVersion, NotAModel};
        let length = bytes.len();
        match Checked::try_new(bytes, |bytes| Model::from_bytes(bytes)) {
            Ok(checked) => Ok(Self(Arc::new(checked))),
            Err(cause @ NotAModel) => {
                Err(Error::new(cause).remedy("`tinyeki train PROBLEM -o MODEL` writes one"))
            }
            Err(cause @ NewerVersion { .. }) => Err(Error::new(cause).remedy("upgrade tinyeki")),
            Err(_) if length > LARGEST_FILE => Err(Error::new(format!(
                "the file is larger than the limit of {} MiB for a model",
                LARGEST_FILE >> 20
            ))),
            Err(cause) => Err(Error::new(cause).remedy("copy the file again, or train it again")),
        }
    }

    /// The model, for the core.
    pub fn model(&self) -> Model<'_> {
        *self.0.borrow_dependent()
    }

    /// The file's bytes.
    pub fn bytes(&self) -> &[u8] {
        self.0.borrow_owner()
    }
}
