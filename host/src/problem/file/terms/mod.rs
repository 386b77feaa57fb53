//! The optional terms of the equation. Each file reads one, refuses what it cannot go with, and adds
//! it to the [`Equation`].

mod second;
mod space_order;
mod storage;
mod velocity;

use super::entry::{Checked, Entry, Table};
use super::scope::Scope;
use crate::problem::Equation;

type ReadTerm = fn(&Entry, &Scope, &mut Equation) -> Checked<()>;
type ReadEdgeTerm = fn((usize, &Entry, &Table), &Scope, &mut Equation) -> Checked<()>;

/// The terms of `[equation]` by their keys. They are read in this order, after those of the edges,
/// so each sees what comes before it.
pub(super) const IN_EQUATION: &[(&str, ReadTerm)] = &[
    ("second", second::read),
    ("velocity", velocity::read),
    ("space-order", space_order::read),
];

/// The terms of an edge in `[boundary]`. Each is read if the edge has any of its keys.
pub(super) const AT_EDGE: &[(&[&str], ReadEdgeTerm)] = &[(&["storage", "initial"], storage::read)];
