//! From a posterior and its diagnosis to an estimate: values in their units, a status and warnings.

mod budget;
mod figures;
mod marginal;

pub use figures::Estimate;
