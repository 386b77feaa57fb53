//! The application, which knows nothing of any chip.
//!
//! [`Board::serve_until_closed`] estimates for a host and takes model updates from it.
//! [`standalone`], [`station`] and [`node`] need no host. All use the model in [`Slots`]. A board brings a serial line
//! (`embedded-io`), flash (`embedded-storage`) and a [`Meter`].
#![no_std]
#![forbid(unsafe_code)]

mod estimate;
mod link;
mod meter;
pub mod node;
mod region;
mod server;
mod slots;
pub mod standalone;
pub mod station;

pub use meter::{Cost, Meter};
pub use region::{Region, RegionError};
pub use server::Board;
pub use slots::{MappedFlash, Slots, Update};
