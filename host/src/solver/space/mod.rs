//! Space: Legendre spectral elements, with the Gauss–Lobatto nodes as basis and as quadrature.
//!
//! They turn the equation into `Σ M_k T_k u + K u = f`, with a diagonal mass matrix `M_k` for each
//! store. The unknowns are held as a matrix with a row for each x node and a column for each y node.
//! A one-dimensional problem has one column, and one body has one row too.

mod axis;
mod element;
mod features;
mod fronts;
mod layers;
mod load;
mod mesh;
mod probes;
mod system;

pub(super) use axis::Axis;
pub(super) use load::Load;
pub(super) use mesh::{LEVELS, Mesher};
pub(super) use probes::Probes;
pub(super) use system::System;
