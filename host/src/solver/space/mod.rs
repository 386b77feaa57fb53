//! Space: Legendre spectral elements, with the Gauss–Lobatto nodes as basis and as quadrature.
//!
//! They turn the equation into `M D^α u + K u = f`, with a diagonal mass matrix M. The unknowns are
//! held as a matrix with a row for each x node and a column for each y node; a one-dimensional
//! problem has one column.

mod axis;
mod element;
mod features;
mod load;
mod mesh;
mod system;

pub(super) use axis::Axis;
pub(super) use load::{Load, Probes};
pub(super) use mesh::{LEVELS, Mesher};
pub(super) use system::System;
