//! What the end-to-end tests and the benchmark share.

pub mod command;
pub mod figures;
pub mod instruments;
pub mod manual;
pub mod models;
pub mod streambed;
pub mod waves;
