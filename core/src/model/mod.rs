//! A checked model, read in place. Each file adds the methods for one part of it.

mod basis;
mod check;
mod checked;
mod constants;
pub(crate) mod drift;
mod fields;
pub mod format;
pub(crate) mod prior;
mod scouts;
pub(crate) mod station;
mod surrogate;
mod virtual_sensors;
mod whitening;

pub use checked::Model;
pub use constants::Constant;
pub use prior::{Parameter, Prior};
pub use station::{Between, Measured};
